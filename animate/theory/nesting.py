"""Buds that grow on other buds, named by a list of internal angles.

A bud of period p·q touches a bud of period p where the multiplier of the p-cycle is e^{2πi·k/q}. Near 0 that
cycle's return map is like z^d + c, with d = α, or d = α² if the cycle passes through the pole. So the edge of
a bud has d - 1 arcs, and the multiplier makes a full turn along each. Angles are read on the arc that lies
straight ahead, on the far side from the bud's parent.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from animate.errors import InputError, RenderError
from animate.theory.bulbs import MAX_PERIOD, budding_map, centers_near, on_period_one, turn
from animate.theory.checks import Dynamics

HALF = Fraction(1, 2)
# float64 leaves a smaller bud fewer than four good digits.
_SMALLEST_RADIUS = 1e-12
# The steps from a bud's centre to its edge, as shares of its radius.
_OUTWARDS = np.linspace(0.25, 1, 13).tolist()
# At odd d two arcs lie equally far ahead. This turn, in radians, prefers the counter-clockwise one.
_TIE_BREAK = 0.2


@dataclass(frozen=True)
class _NestedBud:
    """A bud at φ = 0. `ahead` points away from its parent."""

    center: complex
    period: int
    ahead: complex


def nested_center(scene: Dynamics, angles: Sequence[Fraction]) -> complex:
    """Return the centre of the bud at the last angle, on the bud at the one before, and so on."""
    f = budding_map(scene)
    return center_at(int(f.alpha), angles) * turn(f)


def center_at(alpha: int, angles: Sequence[Fraction]) -> complex:
    """Return `nested_center` for z^α + c itself."""
    period = math.prod(angle.denominator for angle in angles)
    if period > MAX_PERIOD:
        raise InputError(
            f"this bud has period {period}, and the limit is {MAX_PERIOD}",
            "Give fewer doublings, or angles with smaller denominators.",
        )
    return _nested(alpha, tuple(angles)).center


def internal_angle(number: float) -> Fraction:
    """Return the fraction that a number such as 2/5 was before it was rounded."""
    angle = Fraction(number).limit_denominator(MAX_PERIOD) if 0 < number < 1 else Fraction(0)
    if not 0 < angle < 1 or abs(angle - number) > 1e-12:
        raise InputError(
            f"{number:.15g} is not the internal angle of a bud",
            f"Give a fraction between 0 and 1, such as 2/5, with a denominator of at most {MAX_PERIOD}.",
        )
    return angle


@lru_cache(maxsize=1024)
def _nested(alpha: int, angles: tuple[Fraction, ...]) -> _NestedBud:
    angle = angles[-1]
    if len(angles) == 1:
        center, root = on_period_one(alpha, angle)
        # A real bud that touches period 1 above and below the axis looks along the axis, away from 0.
        spans_axis = abs(center.imag) < 1e-9 < abs(root.imag)
        ahead = (1 if center.real > 1e-9 else -1) if spans_axis else center - root
        return _NestedBud(center, angle.denominator, ahead)
    parent = _nested(alpha, angles[:-1])
    period = parent.period * angle.denominator
    root, inside = _edge_and_beyond(alpha, parent, angle)
    if abs(inside - root) < _SMALLEST_RADIUS:
        raise InputError(f"this bud of period {period} is too small to locate", "Name one of its parents.")
    center = complex(centers_near(alpha, period, np.array([inside]), np.array([root]))[0])
    # The centre lies beyond the first guess, by a factor that grows slowly with d.
    reach = (center - root) / (inside - root)
    if not 0.5 < abs(reach) < 20 or abs(cmath.phase(reach)) > 0.7:
        raise RenderError(f"The search for the bud of period {period} at alpha = {alpha} found another.")
    return _NestedBud(center, period, center - root)


def _edge_and_beyond(alpha: int, bud: _NestedBud, angle: Fraction) -> tuple[complex, complex]:
    """Follow the cycle outwards. Return where the bud at `angle` touches this one, and a point in it."""
    arcs = (alpha**2 if alpha < 0 else alpha) - 1
    # Near the centre the return map is by_c·(c - center) + by_z·z^d.
    z, by_z, by_c = bud.center, 1 + 0j, 1 + 0j
    for _ in range(bud.period - (2 if alpha < 0 else 1)):
        slope = alpha * z ** (alpha - 1)
        z, by_z, by_c = z**alpha + bud.center, slope * by_z, slope * by_c + 1
    # So its fixed point has the multiplier -1 at about these points, one in the middle of each arc.
    middle = (-1 / ((arcs + 1) * by_z)) ** (1 / arcs)
    middles = [middle * cmath.rect(1, math.tau * j / arcs) for j in range(arcs)]
    ahead = bud.ahead * cmath.rect(1, _TIE_BREAK)
    z = max(middles, key=lambda z: (z / by_c / ahead).real) * cmath.rect(1, math.tau * (angle - HALF) / arcs)
    c = bud.center + z / by_c
    reached = 1.0
    path = []
    # A bud at k/q is about 1/q² wide in its parent's multiplier.
    for share in (*_OUTWARDS, math.exp(1 / angle.denominator**2 / arcs)):
        z, c = z * share / reached, bud.center + (c - bud.center) * share / reached
        z, c = _with_multiplier(alpha, bud.period, z, c, cmath.rect(share**arcs, math.tau * angle))
        reached = share
        path.append(c)
    return path[-2], path[-1]


def _with_multiplier(
    alpha: int, period: int, z: complex, c: complex, wanted: complex
) -> tuple[complex, complex]:
    """Return a cycle's point z, and the c that gives it the wanted multiplier, by Newton's method."""
    for _ in range(5):
        w, by_z, by_c, log_by_z, log_by_c = z, 1 + 0j, 0j, 0j, 0j
        for _ in range(period):
            log_by_z, log_by_c = log_by_z + (alpha - 1) * by_z / w, log_by_c + (alpha - 1) * by_c / w
            slope = alpha * w ** (alpha - 1)
            w, by_z, by_c = w**alpha + c, slope * by_z, slope * by_c + 1
        # After a whole cycle, by_z is the multiplier.
        gap, log_gap = w - z, cmath.log(by_z / wanted)
        determinant = (by_z - 1) * log_by_c - by_c * log_by_z
        z -= (gap * log_by_c - by_c * log_gap) / determinant
        c -= ((by_z - 1) * log_gap - gap * log_by_z) / determinant
    return z, c
