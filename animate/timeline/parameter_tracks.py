"""A track: the value of one parameter as a function of time."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from animate.errors import InputError
from animate.model.parameters import (
    AUTO,
    PARAMETERS,
    Parameter,
    automatic_iterations,
)
from animate.model.plane import Point
from animate.parsing.expression import NeedsTime
from animate.timeline.directions import Directed
from animate.timeline.easing import eased, spline
from animate.timeline.motion import STEPWISE, along_zoom, between, geometric
from animate.timeline.moves import Move
from animate.timeline.params import param_names
from animate.timeline.tables import Varying, timed


class Track:
    """One parameter through time. The first move takes no time, and sets the opening value."""

    def __init__(self, name: str, moves: Sequence[Move], parameter: Parameter | None = None) -> None:
        self.parameter = parameter or PARAMETERS[name]
        self.moves = moves
        self._ends = [move.end for move in moves]

    @cached_property
    def switches(self) -> list[float]:
        """The times at which the value may change into another sort."""
        pairs = pairwise(self.moves)
        return [move.end for last, move in pairs if self._sort(last.value) != self._sort(move.value)]

    def _sort(self, value: Any) -> Any:
        if self.parameter.between in STEPWISE:
            return value
        written = value.written if isinstance(value, Varying) else value
        return len(written) if self.parameter.per_map and isinstance(written, tuple | list) else value is None

    def at(self, t: float) -> Any:
        index, moving = self._find(t)
        return self._during(index, t) if moving else self.value_of(index, t)

    def before(self, t: float) -> Any:
        """Return the value on arriving at `t`, before any cut that happens then."""
        index = bisect_left(self._ends, t)
        if index == len(self.moves) or self._ends[index] != t:
            return self.at(t)
        return self.value_of(index - 1 if index and self.moves[index].jumps else index, t)

    def move_at(self, t: float) -> Move:
        """Return the move that is under way at `t`, or else the last one finished."""
        return self.moves[self._find(t)[0]]

    def during(self, start: float, stop: float) -> Sequence[Move]:
        """Return the moves whose values count at some time from `start` until just before `stop`."""
        last = bisect_left(self._ends, stop)
        if last < len(self.moves) and self.parameter.between not in STEPWISE:
            last += self.moves[last].start < stop and not self.moves[last].jumps
        return self.moves[max(bisect_right(self._ends, start) - 1, 0) : last]

    def value_of(self, index: int, t: float) -> Any:
        move = self.moves[index]
        if not isinstance(move.value, Varying):
            return move.value
        try:
            return move.value.at(self.parameter, t)
        except InputError as error:
            raise timed(error, t, move.place) from error.__cause__

    def _find(self, t: float) -> tuple[int, bool]:
        index = bisect_right(self._ends, t)
        moving = index < len(self.moves) and self.moves[index].start < t
        return (index, True) if moving else (index - 1, False)

    def _during(self, index: int, t: float) -> Any:
        move = self.moves[index]
        if move.jumps or self.parameter.between in STEPWISE:
            return self.value_of(index - 1, t)
        s = move.share(t)
        before, after = self._joined(index - 1), self._joined(index)
        # The spline's outer knots are taken at their own times, where a formula is known to hold.
        values = (
            self.value_of(index - 2, self.moves[index - 1].start) if before else None,
            self.value_of(index - 1, t),
            self.value_of(index, t),
            self.value_of(index + 1, self.moves[index + 1].end) if after else None,
        )

        def progress(knots: Sequence[Any]) -> float:
            if move.ease != "spline":
                return eased(move.ease, s)
            first = None if knots[0] is None else (self.moves[index - 1].seconds, knots[1] - knots[0])
            last = None if knots[3] is None else (self.moves[index + 1].seconds, knots[3] - knots[2])
            return spline(first, (move.seconds, knots[2] - knots[1]), last, s)

        return between(self.parameter.between, values, progress)

    def _joined(self, index: int) -> bool:
        """Say whether a spline runs on from move `index` into the next."""
        pair = self.moves[index : index + 2]
        splines = [move for move in pair if move.ease == "spline" and move.seconds > 0]
        return len(splines) == 2 and pair[0].end == pair[1].start


class ZoomTrack(Track):
    """The centre, which moves by the share of the height's change that is complete."""

    def __init__(self, name: str, moves: Sequence[Move], height: Track) -> None:
        super().__init__(name, moves)
        self._height = height
        self._steady: dict[int, bool] = {}

    def _during(self, index: int, t: float) -> Any:
        move = self.moves[index]
        heights = self._height.at(move.start), self._height.before(move.end)
        if move.jumps or math.isclose(*heights, rel_tol=1e-9):
            return super()._during(index, t)
        is_fitted = any(
            isinstance(each.value, Directed) for each in self._height.during(move.start, move.end)
        )
        if not is_fitted and self._zooms_steadily(index):
            height = self._height.at(t)
        else:
            # Following a height that pauses or turns back would make the centre lurch.
            height = geometric(*heights, eased(move.ease, move.share(t)))
        return along_zoom((self.value_of(index - 1, t), self.value_of(index, t)), heights, height)

    def _zooms_steadily(self, index: int) -> bool:
        if index not in self._steady:
            move = self.moves[index]
            heights = [self._height.at(move.start + move.seconds * step / 16) for step in range(16)]
            steps = list(pairwise([*heights, self._height.before(move.end)]))
            self._steady[index] = all(a < b for a, b in steps) or all(a > b for a, b in steps)
        return self._steady[index]


class IterationsTrack(Track):
    """A number of steps, in which "auto" stands for the number that suits the height at each time."""

    def __init__(self, name: str, moves: Sequence[Move], height: Callable[[float], float]) -> None:
        super().__init__(name, moves)
        self._height = height

    def value_of(self, index: int, t: float) -> Any:
        value = super().value_of(index, t)
        return automatic_iterations(self._height(t)) if value == AUTO else value


class ParamsTrack(Track):
    """A typed map's params. Each has a track of its own, from the first move that names it."""

    def __init__(self, name: str, moves: Sequence[Move], inherited: Track | None) -> None:
        super().__init__(name, moves)
        self.tracks: dict[str, Track] = dict(inherited.tracks) if isinstance(inherited, ParamsTrack) else {}
        named: dict[str, list[Move]] = {}
        for move in moves:
            for param in param_names(move.value):
                value = move.value
                value = _param(value.written[param]) if isinstance(value, Varying) else value[param]
                named.setdefault(param, []).append(replace(move, value=value))
        for param, own in named.items():
            if param not in param_names(moves[0].value):
                opening = self.tracks[param].at(moves[0].end) if param in self.tracks else None
                own.insert(0, replace(moves[0], value=opening))
            self.tracks[param] = Track(param, own, replace(self.parameter, name=param, kind=Point()))

    def _sort(self, value: Any) -> Any:
        return None

    def at(self, t: float) -> dict[str, complex] | None:
        values = {name: track.at(t) for name, track in self.tracks.items()}
        return {name: value for name, value in values.items() if value is not None} or None


def _param(written: Any) -> complex | Varying:
    try:
        return Point().read(written)
    except NeedsTime:
        return Varying(written)
