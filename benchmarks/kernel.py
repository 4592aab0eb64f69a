"""Unfolded `animate.measure`, from scene to array, against C, plain JAX and plain Numba.

    python benchmarks/kernel.py

Needs gcc with OpenMP and glibc's libmvec, and the 'benchmarks' extra.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import rivals
from race import race

from animate import Scene, measure

FULL_HD = (1920, 1080)
STANDARD = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
PETALS = Scene(alpha=-5.3, conjugate=True, height=3.2, method="period")
SCENES = {
    "standard": STANDARD,
    "α = -2.5": replace(STANDARD, alpha=-2.5, height=4),
    "α = -8.3": replace(STANDARD, alpha=-8.3, branch="-pi"),
    "α = -6": replace(STANDARD, alpha=-6),
    "α = 3.5": replace(STANDARD, alpha=3.5, height=2.8),
    "a chaotic zone, height 0.3": replace(STANDARD, center=-1.3, height=0.3),
    "periods, α = -5.3": PETALS,
    "periods, α = -2.5": replace(PETALS, alpha=-2.5, height=4),
}


def points(scene: Scene, size: tuple[int, int]) -> np.ndarray:
    return scene.view.to_plane(size, np.arange(size[0]) + 0.5, np.arange(size[1])[:, None] + 0.5)


def against_c(name: str, scene: Scene, size: tuple[int, int]) -> None:
    c = points(scene, size)
    runs = {
        "C": partial(rivals.in_c, scene, c.real.astype(np.float32), c.imag.astype(np.float32)),
        "single": partial(measure, scene, size, fold=False, precision="single"),
        "double": partial(measure, scene, size, fold=False, precision="double"),
    }
    seconds = race(runs)
    equal = np.mean(runs["C"]() == getattr(runs["single"](), scene.method))
    print(
        f"{name:30} C {seconds['C']:.3f} s; float32 {seconds['C'] / seconds['single']:.2f} times as fast,"
        f" float64 {seconds['C'] / seconds['double']:.2f}; {equal:.1%} of pixels equal"
    )


def against_plain(size: tuple[int, int]) -> None:
    c = points(STANDARD, size)
    runs = {
        "petalreel": partial(measure, STANDARD, size, fold=False),
        "C": partial(rivals.in_c, STANDARD, c.real.astype(np.float32), c.imag.astype(np.float32)),
        "plain JAX": partial(rivals.in_plain_jax, STANDARD, c.astype(np.complex64)),
        "plain Numba": partial(rivals.in_numba, STANDARD, c),
    }
    seconds = race(runs, laps=3)
    own = seconds.pop("petalreel")
    ratios = ", ".join(f"{time / own:.1f} times {name}" for name, time in seconds.items())
    print(f"standard frame at {size}: {own:.3f} s, which is {ratios}")


if __name__ == "__main__":
    against_plain((960, 540))
    for name, scene in SCENES.items():
        against_c(name, scene, FULL_HD)
    deep = Scene(center=-0.6, height=2.5, escape_radius=2)
    few, many = race(
        {n: partial(measure, replace(deep, iterations=n), FULL_HD) for n in (1000, 10**6)}, 1
    ).values()
    print(f"z² + c at N = 1,000,000: {many:.1f} s, {many / few:.0f} times N = 1,000")
