"""Where rays land, by Newton's method from a point near the end. Each function gives None if it fails.

A result in gmpy2's numbers has every digit that a zoom can use. Ask for it inside `with digits(PLACES)`.
"""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import gmpy2

from animate.theory.potential import Polynomial

# Enough for a multiple root, to which Newton's method converges only linearly.
_NEWTON_STEPS = 200
_ROUNDING = 1e-15

PLACES = 660
"""Twice the decimal places of the deepest view's pixel, since a double root has only half its digits."""
_FINEST = gmpy2.mpfr("1e-315")


def preperiodic_point(f: Polynomial, start: complex, preperiod: int, period: int) -> complex | None:
    """Return the point of f's plane, near `start`, whose orbit has z[preperiod + period] = z[preperiod]."""
    point = complex(start)
    best, smallest = None, math.inf
    with suppress(ArithmeticError):
        for _ in range(_NEWTON_STEPS):
            early, early_slope = f.iterate(point, preperiod)
            late, late_slope = f.iterate(point, preperiod + period)
            if abs(late - early) < smallest:
                best, smallest = point, abs(late - early)
            step = (late - early) / (late_slope - early_slope)
            point -= step
            if not abs(step) > _ROUNDING:
                return point if cmath.isfinite(point) else None
    return best if smallest < 1e-9 else None


def cycle_point(f: Polynomial, start: complex, preperiod: int, period: int) -> complex | None:
    """Return `preperiodic_point` in a Julia set.

    It tries each divisor of the period, since a parabolic point is a multiple root for all but its own.
    """
    rough = preperiodic_point(f, start, preperiod, period)
    if rough is None:
        return None
    found = (preperiodic_point(f, rough, preperiod, own) for own in divisors(period))
    return next((z for z in found if z is not None and abs(z - rough) <= abs(start - rough) / 2), rough)


def polished(f: Polynomial, point: complex, preperiod: int, period: int) -> Any:
    """Return a `preperiodic_point` with every digit. Here f's `julia` is one of gmpy2's numbers too.

    It is the secant method on Newton's step, which is as fast at a multiple root as at a simple one.
    """

    def step_at(z: Any) -> Any:
        early, early_slope = f.iterate(z, preperiod)
        late, late_slope = f.iterate(z, preperiod + period)
        return (late - early) / (late_slope - early_slope) if late != early else 0

    before, z = gmpy2.mpc(point) + _ROUNDING, gmpy2.mpc(point)
    earlier = step_at(before)
    for _ in range(_NEWTON_STEPS // 4):
        step = step_at(z)
        if abs(step) < _FINEST:
            return z
        before, z, earlier = z, z - step * (z - before) / (step - earlier), step
        if not abs(z - point) < 1e-4:
            break
    return None


def parabolic_parameter(
    f: Polynomial, start: complex, steps: int, period: int, estimate: complex, tolerance: float
) -> tuple[Any, bool] | None:
    """Return the root of a component of this period near `estimate`, and whether it is a cusp.

    There a cycle, whose period divides `period`, has a root of unity as its multiplier. The orbit of `start`,
    which escapes after `steps`, lingers near that cycle.
    """
    start = complex(start)
    orbit = [start]
    for _ in range(steps - 1):
        orbit.append(orbit[-1] ** f.degree + start)
    slowest = min(range(steps - period), key=lambda k: abs(orbit[k + period] - orbit[k]))
    for own in divisors(period):
        with suppress(ArithmeticError, ValueError):
            c = _with_unit_multiplier(f.degree, orbit[slowest], start, own, period // own)
            if abs(c - estimate) <= tolerance:
                return c, own == period
    return None


def divisors(number: int) -> Iterator[int]:
    return (each for each in range(1, number + 1) if number % each == 0)


def _with_unit_multiplier(degree: int, z: Any, c: Any, period: int, order: int) -> Any:
    """Return the nearby c at which the cycle near z has a multiplier whose `order`-th power is 1."""
    if order > 1:
        z = preperiodic_point(Polynomial(degree, c), z, 0, period) or z
    z, c = gmpy2.mpc(z), gmpy2.mpc(c)
    for _ in range(_NEWTON_STEPS // 4):
        w, by_z, by_c, by_zz, by_zc = z, 1 + 0j, 0j, 0j, 0j
        for _ in range(period):
            first, second = degree * w ** (degree - 1), degree * (degree - 1) * w ** (degree - 2)
            by_zz, by_zc = second * by_z**2 + first * by_zz, second * by_z * by_c + first * by_zc
            w, by_z, by_c = w**degree + c, first * by_z, first * by_c + 1
        unit = gmpy2.root_of_unity(order, round(cmath.phase(by_z) * order / math.tau) % order)
        determinant = (by_z - 1) * by_zc - by_c * by_zz
        step = ((by_z - 1) * (by_z - unit) - by_zz * (w - z)) / determinant
        z, c = z - ((w - z) * by_zc - by_c * (by_z - unit)) / determinant, c - step
        if abs(step) < _FINEST:
            return c
        if not abs(c) + abs(z) < 100:
            break
    raise ArithmeticError("Newton's method does not settle")
