"""Interpolators shape values: what lies a given share of the way from one value to the next."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from animate.colour.palettes import Blend
from animate.model.parameters import Between
from animate.model.view import FINE_HEIGHT
from animate.parsing.digits import Approach, LongComplex, difference, part_way

STEPWISE: tuple[Between, ...] = ("switches", "cross-fades")
"""The ways of changing with no values between: the old value holds until the key."""

Progress = Callable[[Sequence[Any]], float]
"""The share of the way, given one coordinate's values before, at the start of, at the end of, and after
the move. Only a spline looks at them; the outer two are None where it has no neighbour."""


def between(kind: Between, values: Sequence[Any], progress: Progress) -> Any:
    """Return the value in a move from `values[1]` to `values[2]`. What cannot move waits for the key."""
    _, start, end, _ = values
    if kind in STEPWISE or start is None or end is None or start == end:
        return start
    if kind == "blends":
        amount = progress((None, 0.0, 1.0, None))
        return start if amount <= 0 else end if amount >= 1 else Blend(start, end, amount)
    if isinstance(start, tuple) or isinstance(end, tuple):
        return _each_map(kind, values, progress)
    # A neighbour with a list has no one slope for a single value to follow.
    values = [None if isinstance(value, tuple) else value for value in values]
    if isinstance(start, complex):
        if (
            isinstance(start, LongComplex)
            or isinstance(end, LongComplex)
            or abs(end - start) < FINE_HEIGHT * abs(end)
        ):
            return _with_digits(kind, values, progress)
        real = between("linear", [None if z is None else z.real for z in values], progress)
        imaginary = between("linear", [None if z is None else z.imag for z in values], progress)
        return complex(real, imaginary)
    if kind == "linear":
        return _linear(start, end, progress(values))
    share = progress([None if value is None else math.log(value) for value in values])
    value = geometric(start, end, share)
    return round(value) if kind == "geometric, rounded" else value


def _with_digits(kind: Between, values: Sequence[Any], progress: Progress) -> complex:
    _, start, end, _ = values
    offsets = [None if z is None else difference(z, start) for z in values]
    # In units of the whole way, so that a spline's arithmetic cannot underflow.
    way = abs(difference(end, start)) or 1.0
    axes = [[None if z is None else getattr(z, axis) / way for z in offsets] for axis in ("real", "imag")]
    across, up = (progress(knots) if knots[2] else 0.0 for knots in axes)
    point = part_way(start, end, (across, up))
    return Approach.towards(end, point) if kind == "zoom path" else point


def _each_map(kind: Between, values: Sequence[Any], progress: Progress) -> Any:
    counts = {len(value) for value in values[1:3] if isinstance(value, tuple)}
    if len(counts) > 1:
        return values[1]
    count = counts.pop()
    rows = [value if isinstance(value, tuple) else (value,) * count for value in values]
    rows = [row if len(row) == count else (None,) * count for row in rows]
    return tuple(between(kind, column, progress) for column in zip(*rows, strict=True))


def _linear(start: float, end: float, share: float) -> float:
    # From the nearer end, so that rounding never carries a value past either.
    return start + (end - start) * share if share < 0.5 else end - (end - start) * (1 - share)


def geometric(start: float, end: float, share: float) -> float:
    growth = math.log(end) - math.log(start)
    near, exponent = (start, growth * share) if share < 0.5 else (end, growth * (share - 1))
    # An overshooting ease must give a number that the range check can refuse, not an overflow.
    return near * math.exp(min(exponent, 600))


def along_zoom(centers: tuple[complex, complex], heights: tuple[float, float], height: float) -> complex:
    """Return the centre once the frame has gone from `heights[0]` to `height`, on its way to `heights[1]`."""
    # Measured from the deep end, where an error of one rounding step of the wide end would fill the frame.
    deep, wide = (0, 1) if heights[0] < heights[1] else (1, 0)
    share = (height - heights[deep]) / (heights[wide] - heights[deep])
    if height < FINE_HEIGHT * max(abs(centers[deep]), 1):
        return Approach.towards(centers[deep], part_way(centers[deep], centers[wide], (share, share)))
    return centers[deep] + (centers[wide] - centers[deep]) * share
