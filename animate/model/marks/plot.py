"""The curves of a graph, as plain values."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.model.marks.unmeasured import Areas, Substituted, ViewArea, Waiting, areas_in
from animate.parsing.kinds import Custom, Number, String, array, is_list, is_real
from animate.parsing.spelling import shown

MAX_CURVES = 8

_END = Number(-1e300, 1e300)

Coordinate = float | Substituted
"""A number, which is NaN where the curve has a gap, or an expression that waits for an area."""


@dataclass(frozen=True)
class Trace(Waiting):
    """The points of one whole curve, in the order of drawing. It is compared and shown by its digest."""

    xs: tuple[Coordinate, ...] = field(repr=False, compare=False)
    ys: tuple[Coordinate, ...] = field(repr=False, compare=False)
    sha256: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "sha256", hashlib.sha256(repr((self.xs, self.ys)).encode()).hexdigest())

    @cached_property
    def _areas(self) -> tuple[ViewArea, ...]:
        return tuple(areas_in((self.xs, self.ys)))

    def areas(self) -> Iterator[ViewArea]:
        return iter(self._areas)

    def measured(self, areas: Areas) -> "Trace":
        xs, ys = (tuple(coordinate(each, areas) for each in axis) for axis in (self.xs, self.ys))
        return Trace(xs, ys)


@dataclass(frozen=True)
class Pen:
    """Where the drawing of a trace has come to."""

    reached: float
    """The index of the last point drawn. Its fraction is the share of the way to the next."""
    point: tuple[float, float] | None = None
    """The present point, if it is known exactly. It then takes the place of that fraction."""


def coordinate(value: Coordinate, areas: Areas) -> float:
    """Return a coordinate as a number, which is NaN if it has no real value."""
    try:
        number = value.value(areas) if isinstance(value, Substituted) else value
    except InputError:
        return math.nan
    return math.nan if isinstance(number, complex) else float(number)


def _read_expression(value: Any) -> str:
    text = (str(value) if is_real(value) else String().read(value)).strip()
    limits.check_count(len(text), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
    if not text:
        raise InputError("this is empty", 'Write an expression such as "alpha", or the name of a column.')
    return text


def _read_range(value: Any) -> tuple[float, float]:
    if not is_list(value) or len(value) != 2:
        raise InputError(f"{shown(value)} is not a range", "Write its two ends, such as [0, 1].")
    first, last = map(_END.read, value)
    if math.isclose(first, last, rel_tol=1e-12, abs_tol=1e-300):
        raise InputError(f"the range {shown(value)} has no length", "Give it two different ends.")
    return first, last


EXPRESSION = Custom(
    _read_expression, {"type": "string", "minLength": 1, "maxLength": limits.EXPRESSION_LENGTH}
)
RANGE = Custom(_read_range, array(_END.schema(), 2, 2))
