"""What folding, adaptive sampling and calming do to whole 4-sample frames.

    python benchmarks/pictures.py

An error is the root mean square difference from 36 uniform, unfolded samples, in sRGB levels.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from race import race

from animate import Scene, still
from animate.compose import Renderer
from animate.kernel import Engine
from animate.model.frame import Frame, RenderSettings
from animate.sampling.folding import Wedge, choose_plan

SIZE = (1920, 1080)
A = Scene(alpha=-7.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
B = Scene(alpha=-5.3, conjugate=True, height=3.2, method="period")
CLASSIC = Scene(center=-0.6, height=2.5)
SCENES = {
    "one mirror, periods, α = -2.5": replace(B, alpha=-2.5, height=4),
    "one mirror, z² + c": CLASSIC,
    "one mirror, periods, α = -5.3": B,
    "the same, turned by 0.3": replace(B, rotation=0.3),
    "one mirror, α = -7.5, [0, 2π)": A,
    "the same, turned by 0.3 too": replace(A, rotation=0.3),
    "one mirror, α = -2, turned": replace(A, alpha=-2, height=4, rotation=0.3),
    "one mirror, z² + c, turned": replace(CLASSIC, rotation=0.3),
    "7-fold, α = -8": replace(A, alpha=-8),
    "7-fold, periods": replace(B, alpha=-8),
    "7-fold, φ = 1": replace(A, alpha=-8, phi=1),
    "no symmetry, α = -7.5, [-π, π)": replace(A, branch="-pi"),
    "no symmetry, α = -5.2": replace(A, alpha=-5.2),
}


def error(picture: np.ndarray, ideal: np.ndarray) -> float:
    return float(np.sqrt(np.mean((picture.astype(np.float32) - ideal) ** 2)))


def plan_name(scene: Scene) -> str:
    plan = choose_plan(Engine(), [scene], RenderSettings(SIZE))
    further = [] if plan.further is None else ["wedge" if isinstance(plan.further, Wedge) else "certified"]
    return " and ".join(["grid"] * bool(plan.grid.flips) + further)


def orbits(scene: Scene, fold: bool) -> int:
    renderer = Renderer(RenderSettings(SIZE, fold=fold))
    renderer.render(Frame(scene))
    return renderer.stats.orbits


def shortcuts(name: str, scene: Scene) -> None:
    runs = {
        "uniform": partial(still, scene, SIZE, fold=False, adaptive=False),
        "adaptive": partial(still, scene, SIZE, fold=False),
        "folded": partial(still, scene, SIZE),
    }
    ideal = still(scene, SIZE, samples=36, fold=False, adaptive=False)
    uniform, adaptive, folded = (error(run(), ideal) for run in runs.values())
    uniform_s, adaptive_s, folded_s = race(runs).values()
    fewer = orbits(scene, fold=False) / orbits(scene, fold=True)
    print(
        f"{name:32} {plan_name(scene):19} {folded_s:.2f} s; folding: {fewer:.2f} times fewer orbits,"
        f" {adaptive_s / folded_s:.2f} times as fast, error {folded / adaptive:.3f};"
        f" adaptive: {uniform_s / adaptive_s:.2f}, error {adaptive / uniform:.3f}"
    )


def sweep() -> None:
    """In a film the next frame's orbits fill the cores while this one is unfolded."""
    frames = [Frame(replace(A, alpha=alpha)) for alpha in np.linspace(-5.05, -5.95, 6)]

    def paint(fold: bool) -> None:
        list(Renderer(RenderSettings(SIZE, fold=fold)).render_all(frames))

    off, on = race({"off": partial(paint, False), "on": partial(paint, True)}, laps=3).values()
    print(f"a sweep from α = -5 to -6, folding on against off: {off / on:.2f} times as fast")


def sparkle(name: str, scene: Scene) -> None:
    """The error of the second difference in time, in which steady motion cancels and flicker does not."""
    flicker = {}
    for samples in (1, 4):
        before, now, after = (
            still(replace(scene, alpha=scene.alpha + k * 1e-4), SIZE, samples=samples) for k in (1, 2, 3)
        )
        flicker[samples] = error(now, (before.astype(np.float32) + after) / 2)
    print(f"sparkle, {name}, against one sample: {flicker[4] / flicker[1]:.2f}")


if __name__ == "__main__":
    for name, scene in SCENES.items():
        shortcuts(name, scene)
    sweep()
    sparkle("escape", replace(A, alpha=-5.3))
    sparkle("periods", B)
