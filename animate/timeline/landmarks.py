"""Following a typed map's landmarks through a film, so that no root changes colour and no orbit its start.

The landmarks are found at fixed times, each from the time before. So a scene depends on the timeline and its
own time alone, and not on the frame rate or on which frames were drawn.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from animate.errors import InputError
from animate.formulas.typed import TypedFormula
from animate.model.scene import Scene

FOLLOWED = ("map", "params", "critical", "alpha", "phi", "branch", "julia", "method")
"""The parameters on which the landmarks depend."""

_LONGEST_STEP_S, _MOST_HALVINGS = 0.125, 4


class _Sighting(NamedTuple):
    """The landmarks at one time. `kind` is None where the scene has none to follow."""

    t: float
    kind: object
    landmarks: tuple[complex | None, ...]


class LandmarkTracker:
    """It follows the landmarks in `scene_at`, whose moves start and end at the times `changes`.

    A panel's landmarks start with the numbers that they have in `film`, the main scene when the panel comes.
    """

    def __init__(
        self, scene_at: Callable[[float], Scene], changes: Sequence[float], film: Scene | None
    ) -> None:
        self._scene_at, self._changes = scene_at, changes
        self._opening = _Sighting(changes[0], film and _kind(film), film.followed if film else ())
        self._sightings: dict[int, list[_Sighting]] = {}
        """The sightings in each stretch between two `changes`, as far as they were needed."""

    def followed(self, scene: Scene, t: float) -> Scene:
        """Return `scene`, which is that of time `t`, with a note of where its landmarks last were."""
        if _kind(scene) is None:
            return scene
        last = self._latest(bisect_right(self._changes, t) - 1, t)
        if last.kind != _kind(scene) or not last.landmarks:
            return scene
        noted = scene.with_values({"followed": last.landmarks})
        # A scene that needs no note stays equal to one that is written by hand.
        is_still = len(self._changes) == 1 and scene.formula == self._scene_at(self._changes[0]).formula
        return scene if is_still and _landmarks(scene) == last.landmarks else noted

    def _latest(self, stretch: int, t: float) -> _Sighting:
        """Return the last sighting up to `t`, which lies in this stretch."""
        first = stretch
        while first and first not in self._sightings and self._continues(first):
            first -= 1
        for index in range(first, stretch):
            self._extend(index, self._changes[index + 1])
        sightings = self._extend(stretch, t)
        return sightings[bisect_right(sightings, t, key=lambda each: each.t) - 1]

    def _continues(self, stretch: int) -> bool:
        """Say whether a stretch starts with the landmarks of the one before."""
        start = self._changes[stretch]
        before, after = self._scene(self._changes[stretch - 1]), self._scene(start)
        return bool(before and after and _kind(after) is not None and _kind(before) == _kind(after))

    def _extend(self, stretch: int, t: float) -> list[_Sighting]:
        """Return the stretch's sightings, up to `t` at least."""
        start, end = (*self._changes[stretch : stretch + 2], math.inf)[:2]
        if stretch not in self._sightings:
            before = self._opening if not stretch else _Sighting(start, None, ())
            if stretch and self._continues(stretch):
                before = self._sightings[stretch - 1][-1]
            self._sightings[stretch] = [self._sighted(before, start)]
        # The list is replaced and never changed, since several threads may ask for scenes.
        sightings = self._sightings[stretch]
        if sightings[-1].t < t:
            sightings = list(sightings)
            while (last := sightings[-1]).t < t:
                sightings += self._steps(last, min(last.t + _LONGEST_STEP_S, end), _MOST_HALVINGS)
            self._sightings[stretch] = sightings
        return sightings

    def _steps(self, last: _Sighting, t: float, halvings: int) -> list[_Sighting]:
        """Return sightings after `last` and up to `t`, so close that no landmark is mistaken for another."""
        new = self._sighted(last, t)
        if not halvings or new.kind != last.kind or _is_near(last.landmarks, new.landmarks):
            return [new]
        early = self._steps(last, (last.t + t) / 2, halvings - 1)
        return early + self._steps(early[-1], t, halvings - 1)

    def _sighted(self, last: _Sighting, t: float) -> _Sighting:
        scene = self._scene(t)
        if scene is None:
            return last._replace(t=t)
        before = last.landmarks if last.kind == _kind(scene) else ()
        return _Sighting(t, _kind(scene), _landmarks(scene.with_values({"followed": before})))

    def _scene(self, t: float) -> Scene | None:
        try:
            return self._scene_at(t)
        except InputError:  # The frame at fault will report it, if it is drawn.
            return None


def _kind(scene: Scene) -> object:
    """Return what two scenes must share if the landmarks of one are to become those of the other."""
    has_landmarks = scene.critical == "auto" if scene.julia is None else scene.method == "basin"
    return (scene.map, scene.julia is None) if scene.map is not None and has_landmarks else None


def _landmarks(scene: Scene) -> tuple[complex | None, ...]:
    formula = scene.formula
    return formula.landmarks if isinstance(formula, TypedFormula) else ()


def _is_near(old: tuple[complex | None, ...], new: tuple[complex | None, ...]) -> bool:
    """Say whether each has moved far less than its distance from the others, or from 0 if it is alone."""
    if [z is None for z in old] != [z is None for z in new]:
        return False
    pairs = [(a, b) for a, b in zip(old, new, strict=True) if a is not None and b is not None]
    return all(
        4 * abs(b - a) <= min((abs(a - other) for other, _ in pairs if other != a), default=abs(a))
        for a, b in pairs
    )
