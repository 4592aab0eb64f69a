"""Which of its symmetries a frame of a film is folded by.

Folding changes the grain of the chaotic zones. So a frame leaves out any symmetry that the frames before it
lacked, as when a sweep passes a whole α or comes to rest on one.
"""

from bisect import bisect_left
from functools import cached_property
from itertools import pairwise

from animate.errors import InputError
from animate.formulas.formula import NO_SYMMETRY, Symmetry
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.timeline.tracks import Tracks

_OF_THE_FORMULA = [
    name for name, each in PARAMETERS.items() if each.affects == "orbit" and name != "iterations"
]
# A move is judged at this share of its time, where it is most unlikely to pass a special value.
_WITHIN = 0.6180339887


class Folding:
    """It finds the lasting symmetries of one picture of a film."""

    def __init__(self, tracks: Tracks, duration: float) -> None:
        self._tracks, self._duration = tracks, duration
        self._found: dict[int, Symmetry | None] = {}

    def symmetry(self, scene: Scene, t: float) -> Symmetry | None:
        """Return the symmetry by which to fold the scene at `t`, or None if that is all of its own."""
        try:
            return self._lasting(scene.symmetry, t) if self._spans else None
        except InputError:  # The frame at fault will report it, with its line.
            return None

    def _lasting(self, own: Symmetry, t: float) -> Symmetry | None:
        if own == NO_SYMMETRY:
            return None
        latest = min(max(bisect_left(self._spans, (t,)) - 1, 0), len(self._spans) - 1)
        # A hold that opens the film follows the first move.
        numbers = (*range(latest, -1, -1), *range(latest + 1, len(self._spans)))
        common = own.shared_with(next(filter(None, map(self._while_moving, numbers)), own))
        return None if common == own else common

    @cached_property
    def _spans(self) -> list[tuple[float, float]]:
        return [*pairwise(sorted({0.0, *self._tracks.changes(_OF_THE_FORMULA), self._duration}))]

    def _while_moving(self, number: int) -> Symmetry | None:
        """Return the symmetry that lasts through a span of time, or None if the formula rests then."""
        if number not in self._found:
            start, stop = self._spans[number]
            early, late = (
                self._tracks.at(start + share * (stop - start)) for share in (1 - _WITHIN, _WITHIN)
            )
            self._found[number] = (
                None if _drawn(early) == _drawn(late) else early.symmetry.shared_with(late.symmetry)
            )
        return self._found[number]


def _drawn(scene: Scene) -> tuple[object, ...]:
    """Return all on which the picture's symmetry depends, among the parameters that can move."""
    return scene.formula, scene.view.projection, scene.trap
