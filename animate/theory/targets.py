"""Places to zoom to, found to every digit that a zoom can use: small copies and Misiurewicz points.

Orbits count from the critical point, which is 0, or ∞ for a negative α. One step takes it to z0 = c.
"""

import cmath
import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.formulas.precise import from_point
from animate.parsing.digits import difference, moved
from animate.theory.checks import Dynamics, one_map, whole
from animate.theory.critical_orbit import Factors, Term, digits, newton, orbit, to_point
from animate.theory.landing import divisors

MAX_STEPS = 100_000
"""The longest orbit that is solved for: a period, or a preperiod and a period together."""

PLACES = 320
"""The decimal places that a pixel of the deepest view needs."""

# A copy that is worth a dive is at most this share of the view's height.
_SMALL = 1 / 12
# This many copies are tried from each starting point.
_TRIES = 6
# The starting points lie like a sunflower's seeds, from the middle outwards, in heights of the view.
_STARTS = tuple(cmath.rect(math.sqrt(k / 48) / 2, 2.4 * k) for k in range(48))


class Copy(NamedTuple):
    """A small copy of the set, or for a negative α a satellite. The whole set would have `size` 1."""

    center: complex
    period: int
    size: float


def minibrot(scene: Dynamics, period: int, near: complex) -> complex:
    """Return the c near `near` at which the critical point has exactly this period.

    For a negative α the cycle passes through the pole, so this is a satellite of step period - 1.
    """
    f = _map(scene, "minibrot")
    center = _nucleus(f, whole(period, "the period", _lag(f), MAX_STEPS), near, PLACES)
    if center is None:
        remedy = "Check the period, or give a nearer point."
        raise InputError(f"no small copy of period {period:g} is found near {_shown(near)}", remedy)
    return center


def misiurewicz(scene: Dynamics, preperiod: int, period: int, near: complex) -> complex:
    """Return the c near `near` whose critical point meets a cycle of `period` after `preperiod` steps."""
    f = _map(scene, "misiurewicz")
    if preperiod == 1:
        remedy = "Count from the critical point: -2 and i have preperiod 2."
        raise InputError("the preperiod is 1, which no point has", remedy)
    preperiod = whole(preperiod, "the preperiod", 2, MAX_STEPS - 1)
    point = _preperiodic(f, preperiod, whole(period, "the period", 1, MAX_STEPS - preperiod), near)
    if point is None:
        fault = f"no point of preperiod {preperiod} and period {period:g} is found near {_shown(near)}"
        raise InputError(fault, "Check both numbers, or give a nearer point.")
    return point


def nearest_copy(scene: Dynamics, center: complex, height: float, steps: int) -> Copy:
    """Return a small copy of low period, up to `steps`. The search goes from the view's middle outwards."""
    f = _map(scene, "the search for a small copy")
    # A copy's size is seldom below the square of the view's.
    places = min(PLACES, 20 + 3 * max(0, math.ceil(-math.log10(height))))
    for start in (moved(center, height * offset) for offset in _STARTS):
        for period in _periods(f, start, height / 2, min(steps, MAX_STEPS), places):
            found = _nucleus(f, period, start, places)
            if found is None or abs(difference(found, center)) > 0.7 * height:
                continue
            size = _size(f, period, found, scene.escape_radius, places)
            if 10.0 ** (12 - places) < size < _SMALL * height:
                with digits(places):
                    return Copy(to_point(from_point(found), 8 - math.floor(math.log10(size))), period, size)
    remedy = "Move nearer to the edge of the set, or raise the iterations."
    raise InputError("no small copy is found in this view", remedy)


def _map(scene: Dynamics, subject: str) -> Map:
    f = one_map(scene, subject)
    if 0 <= f.alpha <= 1:
        fault = f"{subject} needs a critical point or a pole, and alpha = {f.alpha:g} has neither"
        raise InputError(fault, "Make alpha negative, or more than 1.")
    return f


def _lag(f: Map) -> int:
    """Return the steps from 0 to z0 = c. For a negative α they pass through ∞."""
    return 1 if f.alpha > 0 else 2


def _shown(point: complex) -> str:
    return f"{point.real:.10g}{point.imag:+.10g}i"


def _terms(f: Map, c: Any, indices: list[int]) -> dict[int, Term] | None:
    """Return the orbit's points at these indices, or None if it ends before the last."""
    wanted = set(indices)
    found = {k: z for k, z in zip(range(max(indices) + 1), orbit(f, c), strict=False) if k in wanted}
    return found if len(found) == len(wanted) else None


def _exact_period(period: int) -> list[tuple[int, int]]:
    """Return each divisor d, from the period down, with the Möbius function of period/d unless that is 0."""
    powers: dict[int, int] = {}
    for each in divisors(period):
        powers[each] = 1 if each == 1 else -sum(power for d, power in powers.items() if each % d == 0)
    return [(period // each, power) for each, power in powers.items() if power]


def _solved(equation: Callable[[Any], Factors | None], near: complex, places: int) -> complex | None:
    """Return a root of the equation's first factor that is a root of no other, or None."""
    with digits(places):
        c = newton(equation, from_point(near), places)
        if c is None or any(term.root_distance * 10**places < 1e6 for term, _ in (equation(c) or ())[1:]):
            return None
        return to_point(c, places)


@lru_cache(maxsize=256)
def _nucleus(f: Map, period: int, near: complex, places: int) -> complex | None:
    powers = [(d - _lag(f), power) for d, power in _exact_period(period) if d >= _lag(f)]

    def equation(c: Any) -> Factors | None:
        z = _terms(f, c, [k for k, _ in powers])
        return [(z[k], power) for k, power in powers] if z else None

    return _solved(equation, near, places)


@lru_cache(maxsize=256)
def _preperiodic(f: Map, preperiod: int, period: int, near: complex) -> complex | None:
    powers = _exact_period(period)
    first = preperiod - 1

    def equation(c: Any) -> Factors | None:
        z = _terms(f, c, [k + d for k in (first, first - 1) for d in (0, *(d for d, _ in powers))])
        if z is None:
            return None
        # The second half divides out the points that reach the cycle sooner.
        halves = ((first, 1), (first - 1, -1))
        return [(z[k + d].minus(z[k]), sign * power) for k, sign in halves for d, power in powers]

    return _solved(equation, near, PLACES)


def _periods(f: Map, c: complex, radius: float, steps: int, places: int) -> list[int]:
    """Return periods whose nucleus may lie within `radius` of c. Each promises a nearer one than the last."""
    found: list[int] = []
    with digits(places):
        for k, z in zip(range(steps), orbit(f, from_point(c)), strict=False):
            if z.root_distance < radius:
                found.append(k + _lag(f))
                radius = z.root_distance
            # An orbit that has settled on a cycle promises nothing more.
            if len(found) == _TRIES or (found and k > 4 * found[-1] + 100):
                break
    return found


def _size(f: Map, period: int, nucleus: complex, escape_radius: float, places: int) -> float:
    """Return the size of what lies round a nucleus, or ∞ for a bud or a satellite that is hidden in another.

    Near 0 the return map is z ← L·z^α + B·(c - nucleus), which is the whole set scaled by 1/(B·L^(1/(α-1))).
    A satellite is the part that B takes into the planet.
    """
    with digits(places):
        gain, nearest = abs(from_point(1)), math.inf
        for k, z in enumerate(orbit(f, from_point(nucleus))):
            if k == period - _lag(f):
                break
            if f.alpha < 0 and abs(z.value) > escape_radius:
                return math.inf
            gain *= abs(f.alpha) * abs(z.value) ** (f.alpha - 1)
            nearest = min(nearest, abs(z.value))
        if f.alpha < 0:
            return float(2 * escape_radius ** (1 / f.alpha) / z.stretch)
        # A bud's small Julia set reaches the other points of its cycle, and a copy's stays clear of them.
        is_bud = gain * nearest ** (f.alpha - 1) < 5
        return math.inf if is_bud else float(gain ** (1 / (1 - f.alpha)) / z.stretch)


def _named(find: Callable[..., complex], usage: str, scene: Dynamics, *numbers: Any) -> complex:
    count = usage.count(",") + 1
    if len(numbers) != count:
        remedy = f"Write {usage}, with a point such as -1.75+0.01i."
        raise InputError(f"this point takes {count} numbers, not {len(numbers)}", remedy)
    return find(scene, *numbers)


NAMED_POINTS: dict[str, Callable[..., complex]] = {
    "minibrot": partial(_named, minibrot, "minibrot(period, near)"),
    "misiurewicz": partial(_named, misiurewicz, "misiurewicz(preperiod, period, near)"),
}
