"""A mark's satellite through a film. Its number counts only when the mark comes, since births change it."""

from bisect import bisect_right
from collections.abc import Collection
from contextlib import suppress
from typing import Protocol

from animate.errors import InputError
from animate.model.plane import NamedPoint
from animate.model.scene import Scene
from animate.theory.landmarks import Satellite
from animate.theory.points import numbered_satellite, satellite_map
from animate.timeline.stretches import GROWING


class Orbits(Protocol):
    """The part of a picture's tracks that says what is iterated."""

    def unframed(self, t: float) -> Scene: ...

    def changes(self, names: Collection[str]) -> list[float]: ...


class SatellitePath:
    """It follows the satellite that `point` names at the time `start`, from key to key of `tracks`."""

    def __init__(self, point: NamedPoint, tracks: Orbits, start: float) -> None:
        self._point, self._tracks = point, tracks
        changes = tracks.changes(GROWING)
        self._times = [start, *(t for t in changes if t > start)]
        self._known: dict[int, Satellite | None] = {}

    def at(self, t: float, scene: Scene) -> Satellite:
        """Return the satellite in `scene`, which is on show at `t`."""
        index = max(bisect_right(self._times, t) - 1, 0)
        for k in range(len(self._known), index + 1):
            found = None
            with suppress(InputError):  # The frame at fault will report it, if it is drawn.
                found = self._moved(self._known.get(k - 1), self._tracks.unframed(self._times[k]))
            self._known[k] = found
        return self._moved(self._known[index], scene)

    def _moved(self, before: Satellite | None, scene: Scene) -> Satellite:
        """Return the satellite in a later scene. After a switch to another sort of map, it is sought anew."""
        if before is None or before.f.conjugate != (f := satellite_map(scene)).conjugate:
            self._point.locate(scene)  # This refuses numbers that name no satellite.
            return numbered_satellite(scene, *self._point.numbers)
        return before.moved_to(f)
