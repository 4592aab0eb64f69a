"""How often the kernel agrees with the float64 reference of the tests, on more pixels than the tests use.

python benchmarks/exactness.py
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from animate import Scene, measure

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import reference

SIZE = (96, 72)


def escapes(name: str, scenes: list[Scene], nudge: float = 1e-6) -> None:
    right = []
    for scene in scenes:
        expected, steady = reference.steady(reference.escape, scene, reference.grid(scene, SIZE), nudge)
        right.append((measure(scene, SIZE).escape == expected)[steady])
    print(f"{name}: {np.concatenate(right).mean():.4%} right; worst {min(map(np.mean, right)):.4%}")


def periods(scenes: list[Scene]) -> None:
    found: dict[str, list[float]] = {"auto": [], "single": []}
    wrong: dict[str, list[float]] = {"auto": [], "single": []}
    for scene in scenes:
        points = reference.grid(scene, SIZE)
        truth = reference.period(scene, points, settle=3000)
        settled = (reference.period(scene, points) == truth) & (truth > 0)
        for precision in found:
            period = measure(scene, SIZE, precision=precision).period
            found[precision].append(np.mean(period[settled] == truth[settled]))
            wrong[precision].append(np.mean((period > 0) & (period != truth)))
    for name in found:
        print(f"periods, {name}, worst scenes: {min(found[name]):.3%} found, {max(wrong[name]):.3%} wrong")


if __name__ == "__main__":
    escapes("30 single maps", reference.random_scenes(11, 30, iterations=200))
    escapes("20 systems", reference.random_scenes(12, 10, maps=2) + reference.random_scenes(13, 10, maps=3))
    escapes(
        "20 Julia sets", [each for m in (1, 2) for each in reference.random_scenes(14, 10, m, julia=True)]
    )
    dust = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, center=-0.8303 + 0.0346j)
    escapes("height 1e-7", [replace(each, height=1e-7) for each in (Scene(center=1j), dust)], nudge=1e-13)
    petals = Scene(conjugate=True, height=3.2, method="period")
    periods(
        [replace(petals, alpha=alpha) for alpha in (-2, -5.3, -6.4, -7)] + [Scene(alpha=-2, method="period")]
    )
