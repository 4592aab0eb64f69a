"""External rays of z^n + c, in the plane of c and in Julia sets.

Outside the set, an orbit grows like exp(n^k·(G + 2πiθ)). G is the point's potential, and θ its external angle
in turns. A ray holds θ fixed while G falls to 0.
"""

import cmath
import math
import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from animate import limits
from animate.errors import InputError
from animate.formulas.precise import from_angle, from_point
from animate.parsing.kinds import Number
from animate.theory.checks import Dynamics
from animate.theory.critical_orbit import digits, to_point
from animate.theory.landing import PLACES, cycle_point, parabolic_parameter, polished, preperiodic_point
from animate.theory.potential import LOG_FAR, Polynomial, continuous_root, polynomial

MAX_PERIOD = 64
"""The longest period of an angle whose landing point is solved for. Other rays end where the tracing does."""

_FRACTION = re.compile(r"\s*([-+]?[0-9]+)\s*/\s*(0*[1-9][0-9]*)\s*")
# Two fractions with denominators up to this differ by 1e-14 or more, so a float64 names at most one of them.
_MAX_DENOMINATOR = 10**7
_POINTS_PER_HALVING = 6
# The most steps of the map for which a ray is traced. In the plane of c the cost is their square.
_STEPS, _ROUNDS, _MAX_STEPS, _JULIA_STEPS = 240, 32, 1024, 1536
_ROUNDING = 1e-14
# A ray repeats itself if its end repels by this factor, and two stretches agree to within this share.
_LEAST_MULTIPLIER, _MISFIT = 1.01, 0.05


class TracedRay(NamedTuple):
    """A ray as offsets from its end. Near a repelling point it repeats itself, ever smaller."""

    end: complex
    """The ray's end, which has every digit if it is the landing point."""
    traced: np.ndarray
    repeated: np.ndarray
    """The last of `traced`, which the rest of the ray repeats. It is empty if the ray ends with them."""
    ratio: complex
    """The factor from each repeat to the next."""
    doubt: float
    """The distance from `end` within which the ray's course is not known."""

    def offsets(self, least: float, most: float = math.inf) -> np.ndarray:
        """Return at least those offsets whose sizes lie between these two, and then 0."""
        if not len(self.repeated):
            return self.traced
        sizes = np.abs(self.repeated)
        shrink = math.log(abs(self.ratio))
        first = math.floor(max((math.log(min(most, 1e300)) - math.log(sizes.min())) / shrink, 0))
        last = math.ceil((math.log(least) - math.log(sizes.max())) / shrink)
        repeats = np.exp(np.arange(max(first, 1), last + 1)[:, None] * cmath.log(self.ratio)) * self.repeated
        return np.concatenate([self.traced if first <= 1 else [], repeats.ravel(), [0]])


def ray(scene: Dynamics, angle: str | float | Fraction) -> np.ndarray:
    """Return complex points along the external ray of `angle` turns, from far outside to where it lands."""
    traced = traced_ray(scene, read_angle(angle))
    return complex(traced.end) + traced.offsets(_ROUNDING)


def traced_ray(scene: Dynamics, angle: Fraction) -> TracedRay:
    return _turned_ray(polynomial(scene, "an external ray"), scene.maps[0].phi, scene.julia, angle)


def read_angle(value: Any, t: float | None = None) -> Fraction:
    """Return an exact angle in [0, 1) turns. A float stands for the simple fraction that rounds to it."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(value) % 1
    if isinstance(value, str) and (found := _FRACTION.fullmatch(value)):
        limits.check_count(len(value), limits.EXPRESSION_LENGTH, "characters in an angle", "Shorten it.")
        return Fraction(int(found[1]), int(found[2])) % 1
    exact = Fraction(Number(-1e6, 1e6).read(value, t))
    simple = exact.limit_denominator(_MAX_DENOMINATOR)
    return (simple if abs(simple - exact) <= 2 * math.ulp(exact) else exact) % 1


@lru_cache(maxsize=512)
def _turned_ray(f: Polynomial, phi: float, julia: complex | None, angle: Fraction) -> TracedRay:
    with digits(PLACES):
        turn = gmpy2.exp(1j * from_angle(phi)[0] / (1 - f.degree))
        c = None if julia is None else from_point(julia) / turn
        end, traced, repeated, ratio, doubt = _ray(f.standard(), c, angle)
        return TracedRay(to_point(end * turn, PLACES // 2), traced * f.turn, repeated * f.turn, ratio, doubt)


@lru_cache(maxsize=512)
def _ray(f: Polynomial, julia: Any, angle: Fraction) -> tuple[Any, np.ndarray, np.ndarray, complex, float]:
    """Return the fields of a `TracedRay`. Its end is one of gmpy2's numbers, as `julia` is."""
    angles, preperiod = _angle_orbit(angle, f.degree)
    period = len(angles) - preperiod
    solvable = 0 < period <= MAX_PERIOD
    count = _POINTS_PER_HALVING * math.ceil(math.log2(f.degree))
    if f.julia is not None:
        points = _pulled_back(f, angles, preperiod, count)
        landing = cycle_point(f, points[-1], preperiod, period) if solvable else None
    else:
        rounds = min(max(_ROUNDS, -(-_STEPS // period)), _MAX_STEPS // period) // 4 * 4 if solvable else 0
        steps = preperiod + rounds * period if solvable else _STEPS
        points = _traced(f, angles, preperiod, count, steps)
        if solvable and not preperiod and len(points) == steps * count:
            end, tail = _parabolic_tail(f, points, period)
            return end, np.append(points - complex(end), tail), tail[-1:], 0.5, 0.0
        landing = preperiodic_point(f, points[-1], preperiod, period) if solvable and preperiod else None
    # Newton's method may stray. The end must be nearer than the last stretch of the ray makes likely.
    likely = 64 * np.abs(points[len(points) // 2 :] - points[-1]).max()
    if landing is None or abs(landing - points[-1]) > likely:
        doubt = max(np.abs(points[-len(points) // 8 :] - points[-1]).max(), _ROUNDING)
        return gmpy2.mpc(complex(points[-1])), points - points[-1], points[:0], 0.5, float(doubt)
    exact = replace(f, julia=julia)
    end = polished(exact, landing, preperiod, period)
    if end is None:
        doubt = abs(landing - points[-1]) + _ROUNDING
        return gmpy2.mpc(landing), *_straight_end(points - landing), doubt
    c = end if julia is None else julia
    multiplier = complex(Polynomial(f.degree, c).iterate(exact.iterate(end, preperiod)[0], period)[1])
    return end, *_repeating_end(points - complex(end), period * count, multiplier, f.degree)


def _straight_end(offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray, complex]:
    """Return `traced`, `repeated` and `ratio` for a ray that comes in straight from its last point."""
    kept = offsets[: np.flatnonzero(np.abs(offsets) > _ROUNDING)[-1] + 1]
    return kept, kept[-1:], 0.5


def _repeating_end(
    offsets: np.ndarray, length: int, multiplier: complex, degree: int
) -> tuple[np.ndarray, np.ndarray, complex, float]:
    """Cut a ray where its last `length` points are most like those before them, shrunk by the multiplier.

    If the end is mapped to the critical point, the ray shrinks by a root of that. A ray that ends at a
    parabolic point does not repeat, and comes in straight.
    """
    straight = _straight_end(offsets)
    offsets = straight[0]
    if abs(multiplier) < _LEAST_MULTIPLIER:
        return *straight, 0.0
    best, found = _MISFIT, (*straight, float(abs(offsets[-1])))
    roots = (multiplier ** (-1 / degree) * cmath.rect(1, math.tau * k / degree) for k in range(degree))
    for ratio in (1 / multiplier, *roots) if len(offsets) >= 2 * length else ():
        misses = np.abs(offsets[length:] / (ratio * offsets[:-length]) - 1)
        worst = np.lib.stride_tricks.sliding_window_view(misses, length).max(axis=1)
        if worst.min() < best:
            best, stop = worst.min(), int(worst.argmin()) + 2 * length
            found = offsets[:stop], offsets[stop - length : stop], ratio, 0.0
    return found


def _angle_orbit(angle: Fraction, degree: int) -> tuple[list[float], int]:
    """Return the angle's distinct multiples by powers of `degree`, and the index of the one that recurs.

    If there are too many, the index is their number.
    """
    seen: dict[Fraction, int] = {}
    while angle not in seen and len(seen) < _STEPS:
        seen[angle] = len(seen)
        angle = angle * degree % 1
    return [float(each) for each in seen], seen.get(angle, len(seen))


def _potentials(f: Polynomial, count: int) -> np.ndarray:
    """Return `count` potentials that fall by the factor `degree` in all, and at which z ≈ exp(G + 2πiθ)."""
    top = LOG_FAR + math.log1p(abs(f.julia or 0))
    return top * float(f.degree) ** (-np.arange(count) / count)


def _traced(f: Polynomial, angles: list[float], preperiod: int, count: int, steps: int) -> np.ndarray:
    """Trace a ray in the plane of c by Newton's method in log c and log z, until float64 runs out."""
    potentials = _potentials(f, count).tolist()
    points = [cmath.exp(potentials[0] + 1j * math.tau * angles[0])]
    for k in range(steps):
        angle = angles[k if k < len(angles) else preperiod + (k - preperiod) % (len(angles) - preperiod)]
        for potential in potentials if k else potentials[1:]:
            c = points[-1]
            target = cmath.exp(potential + 1j * math.tau * angle)
            for _ in range(8):
                z, slope = f.iterate(c, k)
                miss = cmath.log(z / target)
                c *= cmath.exp(-miss * z / (slope * c))
                if abs(miss) < 0.02:
                    break
            if not abs(miss) < 0.02 or abs(c - points[-1]) < _ROUNDING:
                return np.array(points)
            points.append(c)
    return np.array(points)


def _pulled_back(f: Polynomial, angles: list[float], preperiod: int, count: int) -> np.ndarray:
    """Trace a ray of a Julia set. Each stretch is a preimage of the one before on the next angle's ray."""
    repeats = preperiod < len(angles)
    following = [*range(1, len(angles)), preperiod if repeats else 0]
    stretches = np.exp(_potentials(f, count) + 1j * math.tau * np.array(angles)[:, None])
    parts = [stretches[0]]
    for _ in range(_JULIA_STEPS if repeats else len(angles) - 1):
        ends = stretches[:, -1:]
        roots = continuous_root(stretches[following] - f.julia, f.degree)
        laps = np.round((np.angle(ends) - np.angle(roots[:, :1])) * f.degree / math.tau)
        stretches = roots * np.exp(1j * math.tau * laps / f.degree)
        parts.append(stretches[0])
        if np.abs(stretches - ends).max() < _ROUNDING:
            break
    return np.concatenate(parts)


def _parabolic_tail(f: Polynomial, points: np.ndarray, period: int) -> tuple[Any, np.ndarray]:
    """Return a periodic ray's end, and the rest of the ray as offsets from it.

    After k steps the ray is still about 1/k from its end, or 1/k² from a cusp. So the rest is a polynomial
    in 1/k, through three traced points and the parabolic parameter.
    """
    inverse = np.array([1, 4 / 3, 2])
    known = points[np.round(len(points) / inverse).astype(int) - 1]
    estimate = np.polyfit(inverse, known - known[0], 2)[-1] + known[0]
    steps = len(points) // (_POINTS_PER_HALVING * math.ceil(math.log2(f.degree)))
    found = parabolic_parameter(f, known[0], steps, period, estimate, abs(known[2] - known[0]) / 2)
    if found is None:
        raise InputError("the point where this ray lands cannot be found", "Choose an angle of lower period.")
    end, is_cusp = found
    power = 2 if is_cusp else 1
    fitted = np.polyfit(inverse, (known - complex(end)) / inverse**power, 2)
    shares = np.geomspace(1, 1e-3, 65)[1:]
    return end, shares**power * np.polyval(fitted, shares)
