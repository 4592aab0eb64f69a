"""One scene as numbers or as a picture: `animate.measure` and `animate.still`."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from animate.frame import Canvas, Frame, check_depth
from animate.kernel import Engine, make_job, wants_double
from animate.picture.folding import flips, grid_plan, iterate
from animate.picture.painter import Painter
from animate.scene import Scene, Size


@dataclass(frozen=True)
class Measurements:
    """Values at the pixel centres, shape (H, W), under the name of the scene's method. The others are None."""

    escape: Any = None
    period: Any = None
    basin: Any = None
    lyapunov: Any = None


def measure(
    scene: Scene,
    size: Size = (960, 540),
    *,
    fold: bool = True,
    precision: Literal["auto", "single", "double"] = "auto",
    device: Literal["auto", "cpu", "gpu"] = "auto",
) -> Measurements:
    canvas = Canvas(size, 1, fold, precision=precision, device=device)
    check_depth(scene, canvas.size)
    engine = Engine(device)
    plan = grid_plan(canvas.size, flips(scene, canvas.size) if fold else frozenset())
    # Float32 gives the long cycles of some nearby point: as good for a picture, but not for this pixel.
    double = wants_double(scene, canvas) or (precision == "auto" and scene.method in ("period", "basin"))
    job = make_job(scene, plan.lattice(scene), double=double, shading=False)
    found = iterate(engine, job, plan.core.shape, plan.wanted, np.zeros(1, complex), np.int32)[0]
    if plan.flips:
        atlas = np.empty(plan.core.shape, np.int32)
        atlas.ravel()[plan.wanted] = found
        found = plan.complete(engine, atlas)
    values = found.reshape(canvas.size[::-1])
    return Measurements(**{scene.method: values.view(np.float32) if scene.method == "lyapunov" else values})


def still(
    scene: Scene,
    size: Size = (960, 540),
    *,
    samples: int = 4,
    fold: bool = True,
    adaptive: bool = True,
    precision: Literal["auto", "single", "double"] = "auto",
    device: Literal["auto", "cpu", "gpu"] = "auto",
) -> np.ndarray:
    return Painter(Canvas(size, samples, fold, adaptive, precision, device)).paint(Frame(scene))
