"""Which values a film's readout shows, and which of them are moving at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

from animate.errors import InputError
from animate.model.marks import READOUT_ROWS, Dial, FormulaMark, Mark, Readout
from animate.model.parameters import PARAMETERS
from animate.timeline.directions import Directed
from animate.timeline.tables import Entry, Varying
from animate.timeline.tracks import Tracks

_ZOOM = 10
"""A height that changes by less than this factor only reframes the picture."""
_REST_S = 0.2
"""A value rests if it is the same for this long before a time, or after it."""
_SHARES = (0.13, 0.41, 0.89)
"""Where a value is tried between two keys. They are uneven, so that a periodic one is not taken to rest."""

Lap = tuple[float, float]
"""The start and the end of a stretch of time that is played again and again."""


def laps(chapters: Sequence[Entry], duration: float, film_loops: bool) -> list[Lap]:
    """Return those of the chapters that loop, and of the film if it does."""
    times = pairwise([*(chapter.values["at"] for chapter in chapters), duration])
    found = [lap for lap, chapter in zip(times, chapters, strict=True) if chapter.values.get("loop")]
    return [*found, (0.0, duration)] if film_loops else found


class Readouts:
    """It fills in the marks that write out the values of one picture's tracks. `film` chooses the rows."""

    def __init__(self, tracks: Tracks, film: Tracks, laps: Sequence[Lap] = ()) -> None:
        self._tracks, self._film, self._laps = tracks, film, laps
        self._motion = cache(self._motion_in)
        moves = film.moves()
        taken = {row: [move.value for move in moves[_parameter(row)]] for row in READOUT_ROWS}
        self._varying = tuple(row for row, values in taken.items() if _varies(values))
        self._constant = tuple((row, n) for row in ("alpha", "phi") for n in _constant_maps(taken[row]))
        params = {name: [move.value for move in own] for name, own in film.param_moves().items()}
        self._params = tuple(
            f"params.{name}" for name, values in params.items() if _varies([*filter(_is_set, values)])
        )
        # A whole power does not notice the range, and α = 2 goes without saying beside anything else.
        fractional = "alpha" in self._varying or any(alpha % 1 for alpha in _per_map(taken["alpha"][0]))
        matters = {
            "alpha": taken["alpha"][0] != 2,
            "phi": any(_per_map(taken["phi"][0])),
            "range": fractional,
            "julia": taken["julia"][0] is not None,
        }
        moving = {*self._varying} - (set() if _zooms(taken["height"]) else {"height"})
        self._rows = tuple(row for row in READOUT_ROWS if row in moving or matters.get(row)) or ("alpha",)
        if "height" in self._varying and taken["iterations"][0] == "auto":
            self._varying = tuple(dict.fromkeys((*self._varying, "iterations")))

    def filled(self, mark: Mark, t: float) -> Mark:
        if isinstance(mark, Dial):
            return replace(mark, moving="range" in self._varying and self._moves("range", t))
        if isinstance(mark, FormulaMark) and mark.brief:
            shown = (row for row in self._varying if row in ("alpha", "phi"))
            moving = tuple(row for row in shown if self._moves(row, t))
            return replace(mark, moving=moving, constant=self._constant)
        if not isinstance(mark, Readout):
            return mark
        varying = tuple(row for row in self._varying if row in (*self._rows, *mark.also))
        varying += self._params
        moving = tuple(row for row in varying if self._moves(row, t))
        return replace(mark, rows=self._rows, varying=varying, moving=moving)

    def _moves(self, row: str, t: float) -> bool:
        """Say whether a value moves at `t`. One that only passes through a key, or starts at once, does."""
        sides = (-_REST_S, _REST_S) if t > 0 else (_REST_S,)
        rests = any(_is_same(self._tracks, row, t, t + side / 2, t + side) for side in sides)
        return not rests or any(self._waits_at_seam(row, t, lap) for lap in self._laps)

    def _waits_at_seam(self, row: str, t: float, lap: Lap) -> bool:
        """Say whether a rest at one end of a lap meets a move at the other, and so must keep its digits."""
        start, end = lap
        if not start <= t < end:
            return False
        first, last = self._motion(row, lap)
        return min(first - start, end - last) < _REST_S and not first < t < last

    def _motion_in(self, row: str, lap: Lap) -> Lap:
        """Return when a value starts its first move in a lap, and when it ends its last."""
        tracks = (*self._film.moves().values(), *self._film.param_moves().values())
        keyed = {t for moves in tracks for move in moves for t in (move.start, move.end)}
        times = sorted({*lap, *(t for t in keyed if lap[0] < t < lap[1])})
        moving = [
            (a, b)
            for a, b in pairwise(times)
            if not _is_same(self._film, row, *(a + share * (b - a) for share in _SHARES))
        ]
        return (moving[0][0], moving[-1][1]) if moving else (math.inf, -math.inf)


def _is_same(tracks: Tracks, row: str, first: float, *others: float) -> bool:
    """Say whether a row has one value at all these times."""
    name, _, param = _parameter(row).partition(".")

    def value(t: float) -> Any:
        found = tracks.value(name, t)
        return found.get(param) if param and found else found

    try:
        return all(value(t) == value(first) for t in others)
    except InputError:  # A formula in t need not hold outside the film.
        return False


def _is_set(value: Any) -> bool:
    return value is not None


def _parameter(row: str) -> str:
    return "branch" if row == "range" else row


def _per_map(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _constant_maps(values: list[Any]) -> list[int]:
    """Return the indices of the maps of a system that have the same value in all of these."""
    rows = [*map(_per_map, values)]
    count = max(map(len, rows))
    return [n for n in range(count) if count > 1 and not _varies([row[n % len(row)] for row in rows])]


def _varies(values: list[Any]) -> bool:
    return any(isinstance(value, Varying) or value != values[0] for value in values)


def _zooms(heights: list[Any]) -> bool:
    heights = [PARAMETERS["height"].default if isinstance(each, Directed) else each for each in heights]
    return any(isinstance(height, Varying) for height in heights) or max(heights) >= _ZOOM * min(heights)
