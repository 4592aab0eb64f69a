"""`animate.measure`: one scene as numbers."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from animate.compose.devices import checked
from animate.errors import InputError
from animate.kernel.readings import READINGS, read
from animate.model.depth import check_depth
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings, read_render_settings
from animate.model.shaders import METHODS
from animate.sampling.centres import measure_channels


@dataclass(frozen=True, eq=False)
class Measurements:
    """Values at the pixel centres, shape (H, W), under the name of the scene's method. The rest are None."""

    _scene: Scene = field(repr=False)
    _settings: RenderSettings = field(repr=False)
    escape: Any = None
    period: Any = None
    basin: Any = None
    lyapunov: Any = None

    @cached_property
    def smooth(self) -> Any:
        """The escape step with a fraction, or 0 where there is no escape. It is measured when first read."""
        return None if self.escape is None else self._reading("smooth")

    @cached_property
    def distance(self) -> Any:
        """The estimated distance to the set in the view's units, or 0 where there is no escape."""
        return None if self.escape is None else self._reading("distance")

    @cached_property
    def z(self) -> Any:
        """The orbit's last point: the first beyond the escape radius, or one on its cycle."""
        return self._reading("z")

    @cached_property
    def multiplier(self) -> Any:
        """The size of the cycle's multiplier, or 0 where there is no period."""
        return self._reading("multiplier") if self._scene.method in METHODS["multiplier"] else None

    @cached_property
    def trap(self) -> Any:
        """The least distance of the orbit from the scene's `trap`."""
        return self._reading("trap")

    @property
    def points(self) -> np.ndarray:
        """The centre of each pixel, as a point of the plane. It is NaN off the globe."""
        rows, columns = np.indices(self._settings.size[::-1], sparse=True)
        return self._scene.view.to_plane(self._settings.size, columns + 0.5, rows + 0.5)

    @property
    def is_turned(self) -> bool:
        return abs(math.remainder(self._scene.rotation, math.tau)) > 1e-12

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, as matplotlib's `imshow` takes them. A turned view has none."""
        if self.is_turned:
            remedy = (
                "Draw it with pcolormesh(found.points.real, found.points.imag, ...), or set rotation = 0."
            )
            raise InputError("a turned view has no extent, since its sides do not lie along the axes", remedy)
        width, height = self._settings.size
        center = self._scene.center
        across, up = self._scene.height * width / height / 2, self._scene.height / 2
        return center.real - across, center.real + across, center.imag - up, center.imag + up

    def _reading(self, name: str) -> np.ndarray:
        """Measure one reading. It is 0 off the globe."""
        settings = self._settings
        if self._scene.breaks_symmetry([name]):
            settings = replace(settings, fold=False)
        values = read(name, measure_channels(self._scene, settings, READINGS[name].channels), np)
        return np.where(np.isnan(self.points), 0, values) if self._scene.view.projection.globe else values


def measure(
    scene: Scene,
    size: Size | str = (960, 540),
    *,
    fold: bool = True,
    precision: str = "auto",
    device: str = "auto",
) -> Measurements:
    """Measure the orbit at each pixel's centre, by the scene's method."""
    if not isinstance(scene, Scene):
        remedy = "Pass Scene(...), or a timeline's scene: timeline.at(seconds)."
        raise InputError(f"a {type(scene).__name__} is not a scene", remedy)
    settings = checked(
        read_render_settings(size=size, samples=1, fold=fold, precision=precision, device=device)
    )
    check_depth(scene, settings.size)
    values = Measurements(scene, settings)._reading(scene.method)
    return Measurements(scene, settings, **{scene.method: values})
