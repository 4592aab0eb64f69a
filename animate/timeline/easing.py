"""Easing shapes time: it turns the share of a move's time that has passed into the share of its way."""

from collections.abc import Callable
from typing import Any

from animate.errors import InputError
from animate.parsing.kinds import Custom, Number, array, is_list
from animate.parsing.spelling import choose, shown

Ease = str | tuple[float, float, float, float]
"""A name, or the two control points of a Bézier curve as in CSS."""

CURVES: dict[str, Callable[[float], float]] = {
    "smooth": lambda s: s * s * (3 - 2 * s),
    "linear": lambda s: s,
    "in": lambda s: s * s,
    "out": lambda s: s * (2 - s),
    "step": lambda s: float(s >= 1),
    # A spline takes its bends from its neighbours (see `spline`); with none, it is straight.
    "spline": lambda s: s,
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
    x1, y1, x2, y2 = ease
    # Bisection, because the curve may be flat, where Newton's method fails.
    low, high = 0.0, 1.0
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if _bezier(x1, x2, middle) < s else (low, middle)
    return _bezier(y1, y2, low)


def _bezier(first: float, second: float, s: float) -> float:
    return 3 * (1 - s) * s * ((1 - s) * first + s * second) + s**3


Stretch = tuple[float, float]
"""A move's length in seconds, and how far it rises."""


def spline(before: Stretch | None, this: Stretch, after: Stretch | None, s: float) -> float:
    """One piece of a monotone cubic, which meets its neighbours at their speed and never overshoots."""
    return _bezier(_pace(this, before) / 3, 1 - _pace(this, after) / 3, s)


def _pace(this: Stretch, neighbour: Stretch | None) -> float:
    """The speed where two moves meet, over the mean speed of `this`: a weighted harmonic mean, below 3."""
    if neighbour is None:
        return 1.0
    (seconds, rise), (other_seconds, other_rise) = this, neighbour
    if not ((rise > 0 and other_rise > 0) or (rise < 0 and other_rise < 0)):
        return 0.0
    weight, other_weight = seconds + 2 * other_seconds, 2 * seconds + other_seconds
    return (weight + other_weight) / (weight + other_weight * (rise / other_rise) * (other_seconds / seconds))
