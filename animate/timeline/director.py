"""Where a camera that directs itself looks: at a point that it follows, or at the whole set."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, Protocol

import numpy as np

from animate.errors import InputError
from animate.model.plane import NEWBORN, NamedPoint
from animate.model.projections import check_flat
from animate.model.scene import Scene
from animate.theory.checks import single_map
from animate.theory.extent import extent
from animate.theory.framing import Space, fitted
from animate.timeline.growth import Growth
from animate.timeline.satellite_paths import Orbits, SatellitePath
from animate.timeline.smoothing import Smoothed
from animate.timeline.stretches import GROWING, ORBITS, Stretch

Span = tuple[float, float]

_TRACKING_STEP_S = 1 / 16


class _Picture(Orbits, Protocol):
    """What the director reads of a picture's tracks. None of it depends on the view's centre or height."""

    @property
    def growth(self) -> Growth: ...

    def value(self, name: str, t: float) -> Any: ...

    def stretches(self, names: Sequence[str]) -> list[Stretch]: ...

    def cuts(self, names: Sequence[str]) -> list[float]: ...


class Director:
    """It finds the centre and the height of a picture that follows a point or fits the set.

    `room` gives the `Space` that the cards leave at a time, for a height that is fitted during a span.
    """

    def __init__(self, picture: _Picture, room: Callable[[float, float, float], Space], loops: bool) -> None:
        self._picture, self._room, self._loops = picture, room, loops
        self._satellites: dict[tuple[NamedPoint, float], SatellitePath] = {}
        self._trails: dict[tuple[NamedPoint, float], tuple[complex, ...]] = {}
        self.fit = lru_cache(maxsize=64)(self._fit)

    def point(self, aim: NamedPoint | str, t: float, span: Span) -> complex:
        """Return where `aim` is at `t`. The camera is on it throughout `span`."""
        check_flat(self._picture.value("projection", t), "follow")
        within = min(max(t, span[0]), span[1])
        try:
            return self._point(aim, t, span[0])
        except InputError:
            if t == within:
                raise
        # On its way to the point or from it, the camera may pass through scenes that have no such point.
        return self._point(aim, within if t < within else max(math.nextafter(within, 0), span[0]), span[0])

    def _point(self, aim: NamedPoint | str, t: float, start: float) -> complex:
        scene = self._picture.unframed(t)
        if not isinstance(aim, NamedPoint):
            return cmath.rect(1, single_map(scene, f'follow = "{NEWBORN}"').branch + self._newborn.at(t))
        if aim.name in ("minibrot", "misiurewicz") and t > start:
            aim = self._tracked(aim, t, start)
        if aim.name != "satellite" or scene.map is not None:
            return _located(aim, scene)
        path = self._satellites.setdefault((aim, start), SatellitePath(aim, self._picture, start))
        if not cmath.isfinite(center := path.at(t, scene).center):
            raise InputError("the satellite that the camera follows is gone", 'Set follow = "none" sooner.')
        return center

    def _tracked(self, aim: NamedPoint, t: float, start: float) -> NamedPoint:
        """Return a point that is sought near a guess, with its place of a moment ago as the guess."""
        step = math.floor((t - start) / _TRACKING_STEP_S)
        trail = list(self._trails.get((aim, start)) or [_located(aim, self._picture.unframed(start))])
        scene = self._picture.unframed(start + (len(trail) - 1) * _TRACKING_STEP_S)
        while len(trail) <= step:
            before, scene = scene, self._picture.unframed(start + len(trail) * _TRACKING_STEP_S)
            trail.append(trail[-1] if scene == before else _located(_near(aim, trail[-1]), scene))
        self._trails[aim, start] = tuple(trail)
        return _near(aim, trail[step])

    @cached_property
    def _newborn(self) -> Smoothed:
        return self._smoothed(self._picture.growth.newborn_angle, GROWING)

    @cached_property
    def _extent(self) -> Smoothed:
        def extent_at(t: float) -> np.ndarray:
            scene = self._picture.unframed(t)
            return extent(scene.formula, scene.escape_radius)

        return self._smoothed(extent_at, ORBITS)

    def _smoothed(self, value_at: Callable[[float], Any], names: Sequence[str]) -> Smoothed:
        return Smoothed(value_at, self._picture.stretches(names), self._picture.cuts(names), self._loops)

    def _fit(self, t: float, span: Span, center: complex | None = None) -> tuple[complex, float]:
        """Return the centre and the height that show the whole set, if need be round a given centre."""
        check_flat(self._picture.value("projection", t), 'height = "fit"')
        return fitted(self._extent.at(t), self._picture.value("rotation", t), self._room(t, *span), center)


def _near(aim: NamedPoint, guess: complex) -> NamedPoint:
    return NamedPoint(aim.name, (*aim.numbers[:-1], guess))


@lru_cache(maxsize=256)
def _located(point: NamedPoint, scene: Scene) -> complex:
    return scene.locate(point)
