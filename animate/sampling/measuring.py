"""`animate.measure`: one scene as numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from animate.errors import InputError
from animate.kernel import Engine, make_job, wants_double
from animate.model.frame import check_depth
from animate.model.scene import Scene, Size
from animate.model.settings import read_render_settings
from animate.sampling.centres import read_centres
from animate.sampling.folding import flips, folded_grid


@dataclass(frozen=True, eq=False)
class Measurements:
    """Values at the pixel centres, shape (H, W), under the name of the scene's method. The rest are None."""

    escape: Any = None
    period: Any = None
    basin: Any = None
    lyapunov: Any = None


def check_scene(scene: object) -> None:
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
    check_scene(scene)
    settings = read_render_settings(size=size, fold=fold, precision=precision, device=device)
    check_depth(scene, settings.size)
    engine = Engine(settings.device, shading=False)
    grid = folded_grid(settings.size, flips(scene, settings.size) if settings.fold else frozenset())
    # Float32 finds the long cycles of some point nearby: as good for a picture, but not this pixel's value.
    seeks_cycles = settings.precision == "auto" and scene.method in ("period", "basin")
    job = make_job(
        scene, grid.lattice(scene), double=seeks_cycles or wants_double(scene, settings), shading=False
    )
    values = read_centres(engine, job, grid)
    return Measurements(**{scene.method: values.view(np.float32) if scene.method == "lyapunov" else values})
