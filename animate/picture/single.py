"""One scene as numbers or as a picture: `animate.measure` and `animate.still`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from animate.errors import InputError
from animate.frame import Frame, check_depth
from animate.kernel import Engine, make_job, wants_double
from animate.picture.canvas import read_canvas
from animate.picture.centres import read_centres
from animate.picture.folding import flips, folded_grid
from animate.picture.painter import Painter
from animate.scene import Scene, Size


@dataclass(frozen=True, eq=False)
class Measurements:
    """Values at the pixel centres, shape (H, W), under the name of the scene's method. The rest are None."""

    escape: Any = None
    period: Any = None
    basin: Any = None
    lyapunov: Any = None


def _check_scene(scene: object) -> None:
    if not isinstance(scene, Scene):
        remedy = "Pass Scene(...), or a timeline's scene: timeline.at(seconds)."
        raise InputError(f"a {type(scene).__name__} is not a scene", remedy)


def measure(
    scene: Scene,
    size: Size | str = (960, 540),
    *,
    fold: bool = True,
    precision: str = "auto",
    device: str = "auto",
) -> Measurements:
    """Measure the orbit at each pixel's centre, by the scene's method."""
    _check_scene(scene)
    canvas = read_canvas(size=size, fold=fold, precision=precision, device=device)
    check_depth(scene, canvas.size)
    engine = Engine(canvas.device, shading=False)
    grid = folded_grid(canvas.size, flips(scene, canvas.size) if canvas.fold else frozenset())
    # Float32 finds the long cycles of some point nearby: as good for a picture, but not this pixel's value.
    seeks_cycles = canvas.precision == "auto" and scene.method in ("period", "basin")
    job = make_job(
        scene, grid.lattice(scene), double=seeks_cycles or wants_double(scene, canvas), shading=False
    )
    values = read_centres(engine, job, grid)
    return Measurements(**{scene.method: values.view(np.float32) if scene.method == "lyapunov" else values})


def still(
    scene: Scene,
    size: Size | str = (960, 540),
    *,
    samples: int = 4,
    fold: bool = True,
    adaptive: bool = True,
    precision: str = "auto",
    device: str = "auto",
) -> np.ndarray:
    """The scene's picture, as (H, W, 3) uint8 sRGB."""
    _check_scene(scene)
    canvas = read_canvas(
        size=size, samples=samples, fold=fold, adaptive=adaptive, precision=precision, device=device
    )
    return Painter(canvas).paint(Frame(scene))
