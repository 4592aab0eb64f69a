"""Redraw the manual's pictures: python renders/gallery/make.py STEP [NAME ...]

films     a still of each shipped film, or of those named
figures   each figure of the papers, or those named, by its command on the gallery page
tutorial  the pictures of the tutorial
gif       the film at the top of the README
"""

import argparse
import contextlib
import re
import shlex
import tempfile
from pathlib import Path

from PIL import Image

import animate
from animate.cli import main

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SIZE = "480x270"
# Where the middle of a film is not its best picture, in seconds.
MOMENTS = {
    "bifurcation": 1,
    "births": 22.6,
    "buds": 8,
    "cascade": 21,
    "cut": 5.9,
    "dive": 82.3,
    "flower": 7,
    "flower-swapped": 2,
    "four-ranges": 7,
    "julia-walk": 25,
    "lecture": 140,
    "petals": 10.5,
    "phase": 1,
    "planet": 3.5,
    "powers": 12,
    "satellites": 7.8,
    "sharpening": 12,
    "sixteen-pairs": 11,
    "three-maps": 0,
    "unrolling": 10,
    "zoom": 30,
}


def films() -> dict[str, list[str]]:
    """The command for each film's picture, by the picture's name."""
    commands = {}
    for path in sorted(ROOT.glob("timelines/*.toml")):
        moment = MOMENTS.get(path.stem, animate.load(path).duration / 2)
        commands[path.stem] = ["still", str(path), "--at", str(moment)]
    return commands


def figures() -> dict[str, list[str]]:
    """The command beside each figure on the gallery page, by the picture's name."""
    page = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    rows = re.findall(r"gallery/(paper-[\w-]+)\.jpg.*?`petalreel (still [^`]+)`", page)
    return {name: shlex.split(command) for name, command in rows}


def tutorial(folder: Path) -> dict[str, list[str]]:
    """The commands for the tutorial's pictures. Its timeline is put together in `folder`."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    steps = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    commands = {}
    for name, text, moment in [("tutorial-start", steps[0], "0"), ("tutorial-end", "\n".join(steps), "8")]:
        path = folder / f"{name}.toml"
        path.write_text(text, encoding="utf-8")
        commands[name] = ["still", str(path), "--at", moment]
    return commands


def draw(name: str, command: list[str]) -> None:
    """Run a command of `petalreel`, and keep its picture as a small JPEG with no timeline embedded."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(ROOT):
        still = Path(folder, f"{name}.png")
        if main([*command, "--size", SIZE, "--samples", "9", "-o", str(still)]):
            raise SystemExit(f"{name} could not be drawn")
        Image.open(still).convert("RGB").save(HERE / f"{name}.jpg", quality=86, subsampling=0, optimize=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("step", choices=["films", "figures", "tutorial", "gif"])
    parser.add_argument("names", nargs="*")
    args = parser.parse_args()
    if args.step == "gif":
        film = ROOT / "timelines" / "satellites.toml"
        animate.render(film, HERE / "satellites.gif", size="384x216", fps=6, force=True)
    elif args.step == "tutorial":
        with tempfile.TemporaryDirectory() as folder:
            for name, command in tutorial(Path(folder)).items():
                draw(name, command)
    else:
        commands = films() if args.step == "films" else figures()
        for name in args.names or commands:
            draw(name, commands[name])
