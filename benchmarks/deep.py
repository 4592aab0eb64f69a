"""Times deep zooms. Run it from the project's folder on a quiet machine.

    python benchmarks/deep.py [--fractalshades PATH_OF_ITS_PYTHON] [--size 640x360]

Fractalshades 1.2.1 needs a NumPy older than 2.3.
Every time is warm: the kernel is compiled and the reference orbit is known. The first run is listed as well.
"""

import argparse
import resource
import subprocess
import time
import tomllib
from dataclasses import replace
from pathlib import Path

import animate
from animate import Scene

ROOT = Path(__file__).parents[1]
PLACES = tomllib.loads((ROOT / "tests/data/deep_places.toml").read_text(encoding="utf-8"))

# The same frame, reference point, radius and limit.
# Its second run finds the kernel compiled and the reference stored.
FRACTALSHADES = """
import sys, tempfile, time
import fractalshades.models as models, fractalshades.settings as settings
x, y, height, iterations, width, rows = sys.argv[1:]
settings.verbosity, settings.no_newton = 0, True
with tempfile.TemporaryDirectory() as folder:
    fractal = models.Perturbation_mandelbrot(folder)
    ratio = int(width) / int(rows)
    fractal.zoom(precision=len(x) + 10, x=x, y=y, dx=repr(float(height) * ratio), nx=int(width),
                 xy_ratio=ratio, theta_deg=0.0)
    for name in ("first", "warm"):
        began = time.perf_counter()
        fractal.calc_std_div(calc_name=name, subset=None, max_iter=int(iterations), M_divergence=20.0,
                             epsilon_stationnary=1e-3, BLA_eps=1e-6, interior_detect=False, calc_dzndc=False)
        fractal.calc_raw(name)
        seconds = time.perf_counter() - began
print(seconds)
"""


def scene_of(name: str) -> Scene:
    return Scene(**{key: value for key, value in PLACES[name].items() if key not in ("source", "size")})


def timed(scene: Scene, size: tuple[int, int]) -> tuple[float, float, float]:
    """The seconds of a first and of a warm frame, and the mean escape step."""
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        steps = animate.measure(scene, size, fold=False, precision="double").escape
        seconds.append(time.perf_counter() - began)
    return seconds[0], min(seconds[1:]), float(steps[steps > 0].mean())


def fractional(size: tuple[int, int]) -> None:
    """The float64 frame is the same place at the deepest that float64 draws, scaled to as many steps."""
    for name in ("conjugate -5.5", "conjugate -3.4", "power -2.5"):
        _, deep_s, deep_steps = timed(scene_of(name), size)
        _, plain_s, plain_steps = timed(replace(scene_of(name), height=1e-9), size)
        plain_s *= deep_steps / plain_steps
        print(
            f"{name}: {deep_s:.3f} s, {deep_s / plain_s:.1f} times float64 at {deep_steps:.0f} steps a pixel"
        )


def squares(size: tuple[int, int], fractalshades: str | None) -> None:
    for name in ("square 4e-50", "square 8e-228"):
        place = PLACES[name]
        first_s, warm_s, _ = timed(scene_of(name), size)
        print(f"{name}: {warm_s:.2f} s (first {first_s:.1f} s)")
        if fractalshades:
            arguments = map(str, (*place["center"], place["height"], place["iterations"], *size))
            output = subprocess.check_output([fractalshades, "-c", FRACTALSHADES, *arguments], text=True)
            other_s = float(output.split()[-1])
            print(f"  Fractalshades: {other_s:.2f} s, {other_s / warm_s:.1f} times as long")


def memory() -> None:
    scene = replace(scene_of("square 4e-50"), iterations=1_000_000)
    animate.still(scene, "540p")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"peak memory, with a million iterations: {peak:.2f} GB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fractalshades", metavar="PYTHON")
    parser.add_argument("--size", default="640x360")
    options = parser.parse_args()
    width, height = map(int, options.size.split("x"))
    fractional((width, height))
    squares((width, height), options.fractalshades)
    memory()
