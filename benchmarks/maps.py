"""Typed maps against their built-in twins, and the time to a new map's first picture.

python benchmarks/maps.py
"""

import itertools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from race import race

import animate
from animate import Scene

TWINS = {
    "z^2 + c": {},
    "z^3 + c": {"alpha": 3},
    "z^7 + c": {"alpha": 7},
    "conj(z)^2 + c": {"conjugate": True},
}
_PERIODS, _BASINS = '\nmethod = "period"', '\nmethod = "basin"\njulia = 0'
# The cache has met these before, and so holds the shaders of each look.
KNOWN_MAPS = ('"z^2 + c"', '"z^-2 + c"', f'"c cos(z)"{_PERIODS}', f'"z - (z^2 - 1)/(2z)"{_BASINS}')
NEW_MAPS = (
    '"c z (1 - z)"',
    '"(abs(re(z)) + i abs(im(z)))^2 + c"',
    '"c sin(z)"',
    '"z^(2+0.1i) + 0.01/z^2 + c"',
    f'"c sin(z)"{_PERIODS}',
    f'"z - (z^3 - 1)/(3z^2)"{_BASINS}',
)


def drawer(**parameters: object) -> Callable[[], object]:
    """Draws a full-size picture at each call. Each differs, so none is reused."""
    heights = itertools.count(3, 0.01)
    return lambda: animate.still(Scene(height=next(heights), iterations=1000, **parameters), "1080p")


def first_picture_seconds(text: str, folder: Path) -> float:
    """A whole command, whose cache in `folder` has never seen this map. `text` is TOML."""
    (folder / "map.toml").write_text(f"[scene]\nmap = {text}\n")
    names = {name: value for name, value in os.environ.items() if not name.startswith("JAX_")}
    names.pop("PYTHONDONTWRITEBYTECODE", None)  # Bytecode is cached, as after any install.
    names |= {"PETALREEL_CACHE": str(folder / "cache")}
    command = ["still", str(folder / "map.toml"), "--size", "960x540", "-o", str(folder / "map.png")]
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "animate", *command], env=names, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    for method in ("escape", "period"):
        for text, twin in TWINS.items():
            rivals = {"typed": drawer(map=text, method=method), "twin": drawer(method=method, **twin)}
            typed, built_in = race(rivals, laps=15).values()
            print(f"{text}, {method}: typed {typed:.3f} s, twin {built_in:.3f} s: {typed / built_in:.2f}x")
    with tempfile.TemporaryDirectory() as folder:
        empty_s, *_ = (first_picture_seconds(text, Path(folder)) for text in KNOWN_MAPS)
        print(f"{empty_s:.1f} s to the first picture with an empty cache")
        for number, text in enumerate(NEW_MAPS):
            # Each lap starts from a copy of the same cache.
            seconds = []
            for lap in range(3):
                copy = shutil.copytree(Path(folder, "cache"), Path(folder, f"{lap} {number}", "cache"))
                seconds.append(first_picture_seconds(text, copy.parent))
            print(f"{statistics.median(seconds):.1f} s to the first picture of", *text.splitlines())


if __name__ == "__main__":
    main()
