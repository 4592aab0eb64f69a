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
from pictures import as_in_pictures

SIZE = (96, 72)


def escapes(name: str, scenes: list[Scene]) -> None:
    right = []
    for scene in scenes:
        points = reference.grid(scene, SIZE)
        nudge = 1e-6 * min(scene.height, 1)
        expected, steady = reference.steady(reference.escape, scene, points, nudge)
        found = measure(scene, SIZE).escape, as_in_pictures(scene, SIZE)["step"]
        right.append([np.mean((each == expected)[steady]) for each in found])
    measured, pictured = np.min(right, axis=0)
    print(f"{name}: the worst scene has {measured:.3%} right in measure, and {pictured:.3%} in pictures")


def periods(name: str, scene: Scene) -> None:
    scene = replace(scene, method="period", center=scene.center + 0.013 + 0.007j)
    truth = reference.period(scene, reference.grid(scene, SIZE))
    for use, found in (
        ("measure", measure(scene, SIZE).period),
        ("pictures", as_in_pictures(scene, SIZE)["period"]),
    ):
        share, wrong = np.mean(found[truth > 1] == truth[truth > 1]), np.mean((found > 0) & (found != truth))
        print(f"periods, {name}, in {use}: {share:.1%} found, {wrong:.3%} wrong")


if __name__ == "__main__":
    maps = [replace(each, c_power=1) for each in reference.random_scenes(11, 30, iterations=200)]
    escapes("30 single maps", maps)
    for height in (0.5, 0.005):
        escapes(f"15 of them at height {height}", [reference.closer(each, height) for each in maps[:15]])
    escapes(
        "10 systems", [replace(each, c_power=(2, -1)) for each in reference.random_scenes(12, 10, maps=2)]
    )
    escapes(
        "10 Julia sets", [replace(each, c_power=1) for each in reference.random_scenes(14, 10, julia=True)]
    )
    for alpha, height in ((-2, 4), (-2.5, 4), (-3, 3.6), (-5.7, 3.2)):
        periods(f"conjugate α = {alpha}", Scene(alpha=alpha, conjugate=True, height=height))
    periods("z² + c", Scene(center=-0.6, height=2.5))
