"""Where rays land, by Newton's method from a point near the end. Each function gives None if it fails."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress

from animate.theory.potential import Polynomial

# Enough for a multiple root, to which Newton's method converges only linearly.
_NEWTON_STEPS = 200
_ROUNDING = 1e-15


def preperiodic_point(f: Polynomial, start: complex, preperiod: int, period: int) -> complex | None:
    """The point of f's plane, near `start`, whose orbit has z[preperiod + period] = z[preperiod]."""
    point, best, smallest = complex(start), None, math.inf
    with suppress(ArithmeticError):
        for _ in range(_NEWTON_STEPS):
            (early, early_slope), (late, late_slope) = (f.iterate(point, preperiod + k) for k in (0, period))
            if abs(late - early) < smallest:
                best, smallest = point, abs(late - early)
            step = (late - early) / (late_slope - early_slope)
            point -= step
            if not abs(step) > _ROUNDING:
                return point if cmath.isfinite(point) else None
    return best if smallest < 1e-9 else None


def cycle_point(f: Polynomial, start: complex, preperiod: int, period: int) -> complex | None:
    """The same in a Julia set. A parabolic point is a blurred root, unless its own period is used."""
    rough = preperiodic_point(f, start, preperiod, period)
    if rough is None:
        return None
    found = (preperiodic_point(f, rough, preperiod, own) for own in divisors(period))
    return next((z for z in found if z is not None and abs(z - rough) <= abs(start - rough) / 2), rough)


def parabolic_parameter(
    f: Polynomial, start: complex, steps: int, period: int, estimate: complex, tolerance: float
) -> complex | None:
    """The root of a component of this period, within `tolerance` of `estimate`.

    There a cycle, whose period divides `period`, has a root of unity as its multiplier. The orbit of `start`,
    which escapes after `steps`, lingers near that cycle.
    """
    orbit = [start := complex(start)]
    for _ in range(steps - 1):
        orbit.append(orbit[-1] ** f.degree + start)
    slowest = min(range(steps - period), key=lambda k: abs(orbit[k + period] - orbit[k]))
    for own in divisors(period):
        with suppress(ArithmeticError, ValueError):
            c = _with_unit_multiplier(f.degree, orbit[slowest], start, own, period // own)
            if abs(c - estimate) <= tolerance:
                return c
    return None


def divisors(number: int) -> Iterator[int]:
    return (each for each in range(1, number + 1) if number % each == 0)


def _with_unit_multiplier(degree: int, z: complex, c: complex, period: int, order: int) -> complex:
    """The c near this one at which the cycle near z has a multiplier whose `order`-th power is 1."""
    if order > 1:
        z = preperiodic_point(Polynomial(degree, c), z, 0, period) or z
    for _ in range(_NEWTON_STEPS // 4):
        w, by_z, by_c, by_zz, by_zc = z, 1 + 0j, 0j, 0j, 0j
        for _ in range(period):
            first, second = degree * w ** (degree - 1), degree * (degree - 1) * w ** (degree - 2)
            by_zz, by_zc = second * by_z**2 + first * by_zz, second * by_z * by_c + first * by_zc
            w, by_z, by_c = w**degree + c, first * by_z, first * by_c + 1
        unit = cmath.rect(1, math.tau * round(cmath.phase(by_z) * order / math.tau) / order)
        determinant = (by_z - 1) * by_zc - by_c * by_zz
        step = ((by_z - 1) * (by_z - unit) - by_zz * (w - z)) / determinant
        z, c = z - ((w - z) * by_zc - by_c * (by_z - unit)) / determinant, c - step
        if abs(step) < 4 * _ROUNDING:
            return c
    raise ArithmeticError("Newton's method does not settle")
