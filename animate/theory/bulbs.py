"""The buds of z^α + c at integer α: the regions of one period that touch the period-1 region.

Where the fixed point's multiplier is e^{2πi·k/p}, a bud of period p touches. Neighbouring buds have
neighbouring fractions k/p and k'/p', and the largest between them has (k + k')/(p + p').
"""

import cmath
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from animate.errors import InputError, RenderError
from animate.formulas.power_map import Map
from animate.theory.checks import Dynamics, single_map, whole

MAX_LISTED = 100
MAX_PERIOD = 2000
# At alpha = -10 the search already loses some buds of high period.
MAX_ALPHA = 8


@dataclass(frozen=True)
class Bud:
    """A bud. `center` is superstable, and `radius` is its distance from where the bud touches period 1."""

    center: complex
    period: int
    radius: float


def buds(scene: Dynamics, max_period: int) -> tuple[Bud, ...]:
    """Return every bud of period 2 to `max_period`, lowest periods first."""
    f = budding_map(scene)
    periods = range(2, whole(max_period, "max_period", 2, MAX_LISTED) + 1)
    return tuple(_turned(bud, f) for period in periods for bud in _all_of_period(int(f.alpha), period))


def on_period_one(alpha: int, angle: Fraction) -> tuple[complex, complex]:
    """Return the centre of the bud at this internal angle, and where it touches period 1, at φ = 0."""
    root = _with_multiplier(alpha, np.array(1j * math.tau * float(angle)))
    return _locate(alpha, (angle.numerator,), angle.denominator)[0].center, complex(root)


def fibonacci_run(scene: Dynamics, p: int, q: int, length: int) -> tuple[Bud, ...]:
    """Return neighbouring buds of periods p and q, and then each time the largest between the last two."""
    f = budding_map(scene)
    periods = [whole(period, "a neighbour's period", 2, MAX_PERIOD) for period in (p, q)]
    if math.gcd(*periods) > 1:
        raise InputError(
            f"buds of periods {periods[0]} and {periods[1]} are never neighbours",
            "Give periods with no common factor, such as 3 and 4.",
        )
    # Of the two pairs that mirror each other, take the one in the first half turn.
    total = sum(periods)
    middle = min(pow(period, -1, total) for period in periods)
    fractions = [(round(middle * period / total), period) for period in periods]
    for _ in range(whole(length, "length", 2, MAX_PERIOD) - 2):
        (k, a), (m, b) = fractions[-2:]
        if a + b > MAX_PERIOD:
            raise InputError(
                f"this run reaches period {a + b}, and the limit is {MAX_PERIOD}",
                "Ask for a shorter run, or start from lower periods.",
            )
        fractions.append((k + m, a + b))
    return tuple(_bud_at(f, k, period) for k, period in fractions)


def turn(f: Map) -> complex:
    """Return the factor that rotates the picture at φ = 0 into the picture of f."""
    return cmath.rect(1, f.phi / (1 - f.alpha))


def budding_map(scene: Dynamics) -> Map:
    """Return the scene's map, or raise an InputError if its buds cannot be found."""
    f = single_map(scene, "a bud")
    if f.conjugate:
        raise InputError("a conjugate map has no buds of this kind", "Set conjugate = false.")
    if f.alpha % 1 or not 2 <= abs(f.alpha) <= MAX_ALPHA:
        raise InputError(
            f"buds are not known at alpha = {f.alpha:.15g}",
            f"Make alpha a whole number from 2 to {MAX_ALPHA}, or from -{MAX_ALPHA} to -2.",
        )
    return f


def _turned(bud: Bud, f: Map) -> Bud:
    return replace(bud, center=bud.center * turn(f))


def _bud_at(f: Map, k: int, period: int) -> Bud:
    return _turned(_locate(int(f.alpha), (k,), period)[0], f)


@lru_cache(maxsize=1024)
def _all_of_period(alpha: int, period: int) -> tuple[Bud, ...]:
    order = abs(alpha - 1)
    numerators = tuple(k for k in range(1, period) if math.gcd(k, period) == 1)
    images = [
        replace(bud, center=bud.center * cmath.rect(1, math.tau * j / order))
        for j in range(order)
        for bud in _locate(alpha, numerators, period)
    ]
    # For α < 0 a bud can span the gap between two arcs of the boundary, and so be found from each.
    centers = np.array([bud.center for bud in images])
    return tuple(
        bud for j, bud in enumerate(images) if np.all(np.abs(centers[:j] - bud.center) > bud.radius / 1000)
    )


@lru_cache(maxsize=1024)
def _locate(alpha: int, numerators: tuple[int, ...], period: int) -> tuple[Bud, ...]:
    """Return the bud k/period for each numerator k, on one arc of the boundary, at φ = 0."""
    log_multiplier = 1j * math.tau * np.array(numerators) / period
    roots = _with_multiplier(alpha, log_multiplier)
    # A bud is about 1/period² wide in the multiplier, so this is inside it.
    c = centers_near(alpha, period, _with_multiplier(alpha, log_multiplier + 1 / period**2), roots)
    radii = np.abs(c - roots)
    return tuple(
        Bud(center, period, radius) for center, radius in zip(c.tolist(), radii.tolist(), strict=True)
    )


def centers_near(alpha: int, period: int, c: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Return the centres of the buds that hold the points c. `roots` are where they touch their parents."""
    # Short steps come first, since full ones can leap into a smaller region of the same period.
    for share in (*(1 / n for n in range(8, 1, -1)), *[1] * 8):
        with np.errstate(all="ignore"):  # A search that strays is refused below.
            step = _newton_step(alpha, period, c)
        c = c - share * step
    if not np.all(np.abs(step) < np.abs(c - roots) / 1000):
        raise RenderError(f"The search for the buds of period {period} at alpha = {alpha} did not settle.")
    return c


def _with_multiplier(alpha: int, log_multiplier: np.ndarray) -> np.ndarray:
    """Return the c = z - z^α whose fixed point z has this multiplier, which is α·z^(α-1)."""
    # Any odd number of half turns is an angle of α < 0. This one starts nearest to the negative real axis.
    half_turns = 1 - alpha - alpha % 2 if alpha < 0 else 0
    log_z = (log_multiplier - math.log(abs(alpha)) - 1j * math.pi * half_turns) / (alpha - 1)
    return np.exp(log_z) - np.exp(alpha * log_z)


def _newton_step(alpha: int, period: int, c: np.ndarray) -> np.ndarray:
    """Return Newton's step towards the c whose orbit comes back to 0.

    From 0 it takes one step to reach c, or two by way of ∞ if α is negative.
    """
    z, slope = c, np.ones_like(c)
    for _ in range(period - (2 if alpha < 0 else 1)):
        power = z**alpha
        z, slope = power + c, alpha * power / z * slope + 1
    return z / slope
