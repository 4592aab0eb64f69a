"""How long each command and each Python call keeps its user waiting.

    python benchmarks/waits.py [commands] [films]

Each is a new process. It runs with an empty cache ("cold"), and then again ("warm"), with all kept but the
segments of films. The small input is one move with a caption. The large one is a talk of 20 minutes, with 80
slides. `films` checks each shipped film, and renders its middle second at 1080p.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from release import CHECKOUT

import animate

SMALL = """
scene = { alpha = -3.2, conjugate = true, phi = 0.4 }
key = [{ at = 2, alpha = -3.6 }]
caption = [{ text = 'At $\\alpha = {alpha}$' }]
"""
SLIDE = """
[[key]]
at = {start}
[[key]]
takes = 1
alpha = {alpha}
[[chapter]]
at = {start}
title = "Slide {number}"
[[heading]]
at = {start}
text = 'The sum of {number} terms'
[[text]]
at = {start}
lasts = 14
text = 'For each $k$, $\\sum_{{j=1}}^{{{number}}} z_j^k \\le {number} R^k$.'
"""
TALK = "scene = { alpha = -3.2, conjugate = true }\nvideo = { duration = 1200 }\n" + "".join(
    SLIDE.format(start=15 * number - 14, number=number, alpha=-3.2 - number / 20) for number in range(1, 81)
)
COMMANDS = {
    "check": "check {}",
    "still": "still {} --at 1",
    "still, as PDF": "still {} --at 1 -o figure.pdf",
    "sheet": "sheet {}",
    "render, 2 s": "render {} --to 2",
    "render --draft": "render {} --draft",
    "slides, as PDF": "slides {} -o talk.pdf",
    "slides --draft, as HTML": "slides {} --draft -o talk.html",
    "measure": "measure {} --columns alpha,petals",
}
CALLS = {
    "animate.load": "animate.load('{}')",
    "animate.still": "animate.still('{}', at=1)",
    "animate.measure": "animate.measure(animate.load('{}').at(1))",
    "animate.series": "animate.series(animate.load('{}'), 'petals')",
}
ALONE = {"new": "new", "schema": "schema", "cascade": "cascade", "cache": "cache"}


def cold_and_warm(folder: Path, *arguments: str) -> str:
    cache, seconds = folder / "cache", []
    shutil.rmtree(cache, ignore_errors=True)
    for _ in range(2):
        shutil.rmtree(cache / "segments", ignore_errors=True)
        began, environment = time.perf_counter(), os.environ | {"PETALREEL_CACHE": str(cache)}
        done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True)
        seconds.append(time.perf_counter() - began)
        if done.returncode:
            raise SystemExit(done.stderr.decode())
    return "{:.1f}, {:.1f}".format(*seconds)


def command(folder: Path, words: str) -> str:
    return cold_and_warm(folder, "-m", "animate", *words.split())


def commands(folder: Path) -> None:
    inputs = {"small.toml": SMALL, "talk.toml": TALK}
    for name, text in inputs.items():
        (folder / name).write_text(text, encoding="utf-8")
    print("| Seconds: cold, warm | Small | Large |")
    for name, words in COMMANDS.items():
        print(f"| {name} |", *(f"{command(folder, words.format(each))} |" for each in inputs), flush=True)
    for name, call in CALLS.items():
        times = (cold_and_warm(folder, "-c", f"import animate; {call.format(each)}") for each in inputs)
        print(f"| {name} |", *(f"{each} |" for each in times), flush=True)
    for name, words in ALONE.items():
        print(f"| {name} | {command(folder, words)} | |", flush=True)


def films(folder: Path) -> None:
    print("| Seconds: cold, warm | check | A second of film |")
    for path in sorted(CHECKOUT.glob("timelines/*.toml")):
        middle = round(animate.load(path).duration / 2)
        checked = cold_and_warm(folder, "-m", "animate", "check", str(path))
        stretch = "--from", str(middle), "--to", str(middle + 1)
        rendered = cold_and_warm(folder, "-m", "animate", "render", str(path), *stretch)
        print(f"| {path.stem} | {checked} | {rendered} |", flush=True)


if __name__ == "__main__":
    for step in sys.argv[1:] or ("commands", "films"):
        with tempfile.TemporaryDirectory() as name:
            {"commands": commands, "films": films}[step](Path(name))
