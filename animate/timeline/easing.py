"""Easing shapes time: it turns the share of a move's time that has passed into the share of its way."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from animate.errors import InputError
from animate.parsing.kinds import Custom, Number, array, is_list
from animate.parsing.spelling import choose, shown

BIRTHS = "births"
# At a birth a move is this many times as slow as between births. It is slow for about this share of the
# way to the next one, on either side.
_SLOWING, _SLOW_WAY = 5, 0.12


@dataclass(frozen=True)
class Lingering:
    """The ease that starts and ends at rest, and slows down at each of these rising shares of the way."""

    shares: tuple[float, ...]

    def __call__(self, s: float) -> float:
        if not self.shares or not 0 < s < 1:
            return CURVES["smooth"](s)
        braking = 0.5 / (len(self.shares) + 1)
        wanted = self._time(0) + (1 - from_rest(1 - from_rest(s, braking), braking)) * self._whole_time
        return _inverse(self._time, wanted)

    def __str__(self) -> str:
        return BIRTHS

    @cached_property
    def _width(self) -> float:
        gaps = [b - a for a, b in pairwise(self.shares)]
        return _SLOW_WAY * max([*gaps, 1 / (len(self.shares) + 1)] if gaps else [1])

    @cached_property
    def _whole_time(self) -> float:
        return self._time(1) - self._time(0)

    def _time(self, way: float) -> float:
        """Return the time, in no particular unit, at which a share of the way is reached."""
        # Beyond 20 widths tanh is ±1 to the last bit, so the births there are only counted.
        first, last = (bisect_left(self.shares, way + side * 20 * self._width) for side in (-1, 1))
        near = sum(math.tanh((way - share) / self._width) for share in self.shares[first:last])
        return way + (_SLOWING - 1) * self._width * (first + near - (len(self.shares) - last))


def from_rest(x: float, length: float) -> float:
    """Return `x`, bent below `length` so that it leaves 0 at no speed and joins on without a kink."""
    return x if x >= length else x * x * (2 * length - x) / length**2


Ease = str | tuple[float, float, float, float] | Lingering
"""A name, the two control points of a Bézier curve as in CSS, or what "births" comes to in one move."""

CURVES: dict[str, Callable[[float], float]] = {
    "smooth": lambda s: s * s * (3 - 2 * s),
    "linear": lambda s: s,
    "in": lambda s: s * s,
    "out": lambda s: s * (2 - s),
    "step": lambda s: float(s >= 1),
    # A spline takes its bends from its neighbours (see `spline`); with none, it is straight.
    "spline": lambda s: s,
    # Each move gets a `Lingering` of its own in place of this, which is the curve with no births.
    BIRTHS: lambda s: CURVES["smooth"](s),
}
_CONTROL_TIME, _CONTROL_WAY = Number(0, 1), Number(-10, 10)


def read_ease(value: Any) -> Ease:
    if isinstance(value, str):
        return choose(value, CURVES, "easing")
    if not is_list(value) or len(value) != 4:
        remedy = f"Give four Bézier numbers, or one of: {', '.join(CURVES)}."
        raise InputError(f"{shown(value)} is not an easing", remedy)
    x1, y1, x2, y2 = value
    return _CONTROL_TIME.read(x1), _CONTROL_WAY.read(y1), _CONTROL_TIME.read(x2), _CONTROL_WAY.read(y2)


EASE = Custom(read_ease, {"anyOf": [{"enum": list(CURVES)}, array(_CONTROL_WAY.schema(), 4, 4)]})


def eased(ease: Ease, s: float) -> float:
    if isinstance(ease, str):
        return CURVES[ease](s)
    if isinstance(ease, Lingering):
        return ease(s)
    x1, y1, x2, y2 = ease
    return _bezier(y1, y2, _inverse(lambda share: _bezier(x1, x2, share), s))


def _inverse(rising: Callable[[float], float], value: float) -> float:
    """Return where between 0 and 1 a rising function has this value."""
    # Bisection, because the curve may be flat, where Newton's method fails.
    low, high = 0.0, 1.0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < value else (low, middle)
    return low


def _bezier(first: float, second: float, s: float) -> float:
    return 3 * (1 - s) * s * ((1 - s) * first + s * second) + s**3


Rise = tuple[float, float]
"""A move's length in seconds, and how far it rises."""


def spline(before: Rise | None, this: Rise, after: Rise | None, s: float) -> float:
    """Return the share of the way in one piece of a monotone cubic spline.

    It meets its neighbours at their speed, and never overshoots.
    """
    return _bezier(_pace(this, before) / 3, 1 - _pace(this, after) / 3, s)


def _pace(this: Rise, neighbour: Rise | None) -> float:
    """Return the speed where two moves meet, over the mean speed of `this`.

    It is a weighted harmonic mean, and so stays below 3.
    """
    if neighbour is None:
        return 1.0
    (seconds, rise), (other_seconds, other_rise) = this, neighbour
    if not ((rise > 0 and other_rise > 0) or (rise < 0 and other_rise < 0)):
        return 0.0
    weight, other_weight = seconds + 2 * other_seconds, 2 * seconds + other_seconds
    return (weight + other_weight) / (weight + other_weight * (rise / other_rise) * (other_seconds / seconds))
