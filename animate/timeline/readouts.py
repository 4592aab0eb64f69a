"""Which values a film's readout shows, and which of them are moving at a time."""

from dataclasses import replace
from typing import Any

from animate.errors import InputError
from animate.model.marks import READOUT_ROWS, Dial, Mark, Readout
from animate.timeline.tables import Varying
from animate.timeline.tracks import Tracks

_ZOOM = 10
"""A height that changes by less than this factor only reframes the picture."""
_REST_S = 0.2
"""A value rests if it is the same for this long before a time, or after it."""


class Readouts:
    """Fills in the marks that write out the values of one picture's tracks. `film` chooses the rows."""

    def __init__(self, tracks: Tracks, film: Tracks) -> None:
        self._tracks = tracks
        moves = film.moves()
        taken = {row: [move.value for move in moves[_parameter(row)]] for row in READOUT_ROWS}
        self._varying = tuple(row for row, values in taken.items() if _varies(values))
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
        if not isinstance(mark, Readout):
            return mark
        varying = tuple(row for row in self._varying if row in (*self._rows, *mark.also))
        varying += self._params
        moving = tuple(row for row in varying if self._moves(row, t))
        return replace(mark, rows=self._rows, varying=varying, moving=moving)

    def _moves(self, row: str, t: float) -> bool:
        """A value that only passes through a key is still moving, and so is one that starts at once."""

        def same(later_s: float) -> bool:
            try:
                return self._value(row, t + later_s) == self._value(row, t)
            except InputError:  # A formula in t need not hold outside the film.
                return False

        sides = (-_REST_S, _REST_S) if t > 0 else (_REST_S,)
        return not any(same(side) and same(side / 2) for side in sides)

    def _value(self, row: str, t: float) -> Any:
        name, _, param = _parameter(row).partition(".")
        value = self._tracks.value(name, t)
        return value.get(param) if param and value else value


def _is_set(value: Any) -> bool:
    return value is not None


def _parameter(row: str) -> str:
    return "branch" if row == "range" else row


def _per_map(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _varies(values: list[Any]) -> bool:
    return any(isinstance(value, Varying) or value != values[0] for value in values)


def _zooms(heights: list[Any]) -> bool:
    return any(isinstance(height, Varying) for height in heights) or max(heights) >= _ZOOM * min(heights)
