"""Round numbers for ticks, how they are written, and the range of a graph's axis."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

# A range that is narrower than this share of its values is rounding, and is drawn as one value.
_FLAT = 1e-11
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def round_below(length: float) -> Decimal:
    """Return the largest 1, 2 or 5 times a power of ten that is at most `length`."""
    exact = Decimal(length)
    power = Decimal(1).scaleb(exact.adjusted())
    return max(digit * power for digit in (1, 2, 5) if digit * power <= exact)


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_SUPERSCRIPTS)}"


class Scale(NamedTuple):
    """An axis, from its first end to its last. Each tick has its value and its text."""

    first: float
    last: float
    ticks: tuple[tuple[float, str], ...]

    def share(self, values: np.ndarray | float) -> np.ndarray:
        """Return how far along the axis the values lie, where its ends are 0 and 1."""
        return (np.asarray(values) - self.first) / (self.last - self.first)


def scale_of(
    values: np.ndarray, ends: tuple[float, float] | None, most: int, *, upright: bool, in_pi: bool = False
) -> Scale:
    """Return an axis for the values, or between the `ends`, with at most `most` gaps between ticks.

    An `upright` axis ends on ticks, and starts from 0 if the values come near it.
    Whole values get whole ticks.
    """
    values, unit = values[np.isfinite(values)], math.pi if in_pi else 1
    low, high = (end / unit for end in (sorted(ends) if ends else _span(values, upright)))
    spacing = round_below((high - low) / most)
    while (high - low) / float(spacing) > most + 1e-9:
        spacing = round_below(2.6 * float(spacing))
    if len(values) and high - low >= 1 and not in_pi and (values % 1 == 0).all():
        spacing = max(spacing, Decimal(1))
    first, last = low / float(spacing), high / float(spacing)
    if upright and not ends:
        first, last = math.floor(first + 1e-9), math.ceil(last - 1e-9)
        low, high = float(first * spacing), float(last * spacing)
    ticks = [count * spacing for count in range(math.ceil(first - 1e-6), math.floor(last + 1e-6) + 1)]
    largest = max(map(abs, ticks), default=spacing)
    exponent = largest.adjusted() if largest and not -4 < largest.adjusted() < 6 else 0
    texts = (
        _in_pi(tick) if in_pi and not exponent else _written(tick, exponent) + "π" * in_pi for tick in ticks
    )
    written = tuple(zip((float(tick) * unit for tick in ticks), texts, strict=True))
    return Scale(*(ends or (low * unit, high * unit)), written)


def _span(values: np.ndarray, upright: bool) -> tuple[float, float]:
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if high - low <= _FLAT * max(abs(low), abs(high), 1e-280):
        return (min(0, 2 * low), max(0, 2 * low)) if abs(low) > 1e-280 else (0, 1)
    if upright and (0 < low < high / 3 or low / 3 < high < 0):
        return min(low, 0), max(high, 0)
    return low, high


def _written(tick: Decimal, exponent: int) -> str:
    if not tick:
        return "0"
    digits = f"{tick.scaleb(-exponent):f}".replace("-", "−")
    return f"{digits}×{power_of_ten(exponent)}" if exponent else digits


def _in_pi(tick: Decimal) -> str:
    multiple = _written(tick.normalize(), 0)
    return {"0": "0", "1": "π", "−1": "−π"}.get(multiple, f"{multiple}π")
