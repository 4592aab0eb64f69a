"""Period doubling in z⁻² + c: superstable parameters, their scaling, and the bifurcation diagram."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import islice
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from animate.errors import InputError, RenderError
from animate.theory.checks import whole
from animate.theory.nesting import HALF, center_at
from animate.theory.words import MAX_DIGITS, bisect, orbit, word

# The longest period times the digits may be at most this, which bounds the time taken.
MAX_WORK = 2**25
# The first gaps shrink too unevenly for one to predict the next.
_BISECTED = 4
_GUARD_DIGITS = 30
_Number = TypeVar("_Number", Decimal, complex)


@dataclass(frozen=True)
class Doubling:
    """One superstable cycle of a cascade. A ratio is None in the rows too early to have one."""

    period: int
    c: Decimal
    word: str
    delta: float | None
    gap_ratio: float | None


def cascade(period: int, doublings: int, digits: int = 20) -> tuple[Doubling, ...]:
    """Return the real bud of z⁻² + c with `period` and its doublings, each c to `digits` decimal places."""
    longest = len(word(period, doublings)) + 2
    digits = whole(digits, "digits", 1, MAX_DIGITS)
    if longest * digits > MAX_WORK:
        raise InputError(
            f"period {longest} at {digits} digits is too much work",
            f"Ask for fewer doublings, or for at most {MAX_WORK // longest} digits.",
        )
    rows: list[Doubling] = []
    found: list[Decimal] = []
    # Each doubling moves c about one place further down.
    places = digits + int(doublings) + _GUARD_DIGITS
    with localcontext(Context(prec=places + 10)):
        for k in range(int(doublings) + 1):
            letters = word(period, k)
            guess = bisect(letters, _GUARD_DIGITS) if k < _BISECTED else _extrapolate(found)
            found.append(_refine(guess, letters, places))
            cycle = _cycle(found[-1], letters)
            delta = float(_delta(found)) if k >= 2 else None
            rows.append(Doubling(len(cycle), round(found[-1], digits), letters, delta, _gap_ratio(cycle, k)))
    return tuple(rows)


@dataclass(frozen=True)
class ComplexDoubling:
    """A `Doubling` off the real axis, where δ is complex and an orbit has no word."""

    period: int
    c: complex
    delta: complex | None
    gap_ratio: float | None


def complex_cascade(angle: Fraction, doublings: int) -> tuple[ComplexDoubling, ...]:
    """Return the bud of z⁻² + c at this internal angle, and its doublings straight ahead, in float64."""
    doublings = whole(doublings, "the number of doublings", 0, 9)
    found = [center_at(-2, [angle, *[HALF] * k]) for k in range(doublings + 1)]
    rows = []
    for k, c in enumerate(found):
        period = angle.denominator * 2**k
        points = [c]
        while len(points) < period - 1:
            points.append(points[-1] ** -2 + c)
        delta = _delta(found[: k + 1]) if k >= 2 else None
        rows.append(ComplexDoubling(period, c, delta, _gap_ratio([*points, math.inf], k)))
    return tuple(rows)


def bifurcation(mu: ArrayLike, alpha: int = -2, settle: int = 1000, keep: int = 200) -> np.ndarray:
    """Return `keep` points of the orbit of μ under x ← x^α + μ, after `settle` steps, on a new last axis.

    A point at the pole's image, or one that has escaped, is infinite.
    """
    alpha = whole(alpha, "the bifurcation diagram's alpha", -1000, 1000)
    settle, keep = whole(settle, "settle", 0, 10_000_000), whole(keep, "keep", 1, 1_000_000)
    x = mu = np.asarray(mu, dtype=float)
    points = np.empty((keep, *mu.shape))
    with np.errstate(divide="ignore", over="ignore"):
        for step in range(-settle, keep):
            if step >= 0:
                points[step] = x
            # NumPy has a fast route for squares, and none for negative powers.
            power = x ** abs(alpha)
            x = (1 / power if alpha < 0 else power) + mu
    return np.moveaxis(points, 0, -1)


def _delta(found: Sequence[_Number]) -> _Number:
    """Return the ratio of the last two gaps between the parameters, which tends to Feigenbaum's δ."""
    return (found[-2] - found[-3]) / (found[-1] - found[-2])


def _extrapolate(found: list[Decimal]) -> Decimal:
    return found[-1] + (found[-1] - found[-2]) / _delta(found)


def _refine(mu: Decimal, letters: str, places: int) -> Decimal:
    """Return μ to this many places, by Newton's method on the point of its orbit that must be 0."""
    for _ in range(40):
        x, slope = mu, Decimal(1)
        for _ in letters:
            power = 1 / (x * x)
            x, slope = power + mu, 1 - 2 * slope * power / x
        step = x / slope
        mu -= step
        if abs(step) < Decimal(10) ** -places:
            return mu
    raise RenderError(f"The search for the superstable cycle of period {len(letters) + 2} did not settle.")


def _cycle(mu: Decimal, letters: str) -> list[Decimal]:
    """Return the cycle's points.

    That they spell its word proves that the search found no neighbouring cycle.
    """
    points = list(islice(orbit(mu), len(letters)))
    if "".join("L" if x < 0 else "R" for x in points) != letters:
        raise RenderError(f"The search for the superstable cycle of period {len(letters) + 2} found another.")
    return [*points, Decimal(0), Decimal(math.inf)]


def _gap_ratio(cycle: Sequence[_Number], doublings: int) -> float | None:
    """Return gap 2^(k-1) - 1 over gap 2^(k-1) after k doublings, with the points sorted and paired off.

    `cycle` is in the orbit's order from c. These gaps are the last two in the cluster of 2^k points round c.
    They are picked here by their places in the orbit, which serves complex cycles too.
    """
    if doublings < 2:
        return None
    cluster = cycle[:: len(cycle) >> doublings]
    a, b, c, d = (cluster[(1 + j * len(cluster) // 4) % len(cluster)] for j in range(4))
    return float(abs(b - d)) / float(abs(a - c))
