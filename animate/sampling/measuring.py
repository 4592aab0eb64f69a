"""`animate.measure`: one scene as numbers."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from jax import Array

from animate.errors import InputError
from animate.kernel import Engine, Samples, make_job
from animate.model.depth import anchor_of, check_depth
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings, read_render_settings
from animate.numerics.compiling import run
from animate.numerics.pair import Pair
from animate.sampling.coarse import every_cell
from animate.sampling.lookup import Placement, locate, placement
from animate.sampling.patches import PATCH, Patch, patches
from animate.sampling.plan import plan_frame
from animate.sampling.threads import on_all_cores
from animate.sampling.tiles import APRON, CORE, SIDE


@dataclass(frozen=True, eq=False)
class Measurements:
    """Values at the pixel centres, shape (H, W), under the name of the scene's method. The rest are None."""

    _scene: Scene = field(repr=False)
    _settings: RenderSettings = field(repr=False)
    escape: Any = None
    period: Any = None
    basin: Any = None
    lyapunov: Any = None

    @property
    def smooth(self) -> Any:
        """The escape step with a fraction, or 0 where there is no escape. It is measured when first read."""
        return self._escapes and np.where(self._escapes["step"] > 0, self._escapes["smooth"], 0)

    @property
    def distance(self) -> Any:
        """The estimated distance to the set in the plane's units, or 0 where there is no escape."""
        return self._escapes and np.where(
            self._escapes["step"] > 0, np.exp2(self._escapes["distance"].clip(max=1000), dtype=float), 0
        )

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, as matplotlib's `imshow` takes them. It leaves out any rotation."""
        (width, height), center = self._settings.size, self._scene.center
        across, up = self._scene.height * width / height / 2, self._scene.height / 2
        return center.real - across, center.real + across, center.imag - up, center.imag + up

    @cached_property
    def _escapes(self) -> Samples | None:
        if self.escape is None:
            return None
        return measure_channels(self._scene, self._settings, ("step", "smooth", "distance"))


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
    settings = read_render_settings(size=size, samples=1, fold=fold, precision=precision, device=device)
    check_depth(scene, settings.size)
    if scene.method == "lyapunov":
        found = measure_channels(scene, settings, ("step", "lyapunov"))
        values = np.where(found["step"] > 0, np.float32(np.inf), math.log(2) * found["lyapunov"])
    else:
        channel = "step" if scene.method == "escape" else scene.method
        values = measure_channels(scene, settings, (channel,))[channel]
    return Measurements(scene, settings, **{scene.method: values})


def measure_channels(scene: Scene, settings: RenderSettings, channels: tuple[str, ...]) -> Samples:
    """Each channel at the pixel centres, (H, W). `settings` has one sample, and "auto" is float64."""
    (width, height), engine = settings.size, Engine(settings.device)
    anchor = anchor_of(scene, settings.size)
    [level] = plan_frame([scene], settings, anchor).levels
    job = make_job(
        scene, channels, double=settings.precision != "single", points=width * height, anchor=anchor
    )
    rows, columns = (CORE * (1 + max(axis)) for axis in zip(*level.tiles, strict=True))
    cells: Samples = {}

    def measure_tile(place: tuple[int, int]) -> None:
        (row, column), (lattice, tile) = place, level.tiles[place]
        for name, values in every_cell(engine, job, lattice, tile, 0j).items():
            whole = cells.setdefault(name, np.empty((rows, columns), values.dtype))
            core = values.reshape(SIDE, SIDE)[APRON:-APRON, APRON:-APRON]
            whole[row * CORE : (row + 1) * CORE, column * CORE : (column + 1) * CORE] = core

    on_all_cores(measure_tile, level.tiles)
    if level.group.copies == 1:
        left, top = round(level.centre.real - width / 2), round(-level.centre.imag - height / 2)
        return {name: whole[top : top + height, left : left + width].copy() for name, whole in cells.items()}

    index, place = np.empty((height, width), np.int32), placement(level)

    def find(patch: Patch) -> None:
        patch.put(
            run(_cell_indices, len(place.folds), place, patch.first, np.int32(columns))[..., None],
            index[..., None],
        )

    on_all_cores(find, patches(settings.size, level))
    return {name: whole.take(index) for name, whole in cells.items()}


def _cell_indices(_folds: int, place: Placement, first: Array, columns: Array) -> Array:
    """For a patch of pixels, the flat index of each one's cell."""
    down, across = np.indices(PATCH, np.float32, sparse=True)
    position, _direction = locate(place, Pair(first[0] + across, first[1] - down), Pair(0.0, 0.0))
    return (-position.y).astype(np.int32) * columns + position.x.astype(np.int32)
