"""Landmarks in the parameter plane of one map: the planet, its satellites and the period-1 boundary."""

import cmath
import math

import numpy as np

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.checks import Dynamics, single_map, whole

# An angle this close to an end of the range, in turns, is on the cut, and so at the lower end.
_ON_CUT = 1e-13


def planet_radius(scene: Dynamics) -> float:
    """R^(1/α): the radius of the near-disc round the pole that escapes at step 1."""
    return scene.escape_radius ** (1 / _map_with_pole(scene, "the planet").alpha)


def satellites(scene: Dynamics, step: int = 2) -> tuple[complex, ...]:
    """The c whose orbit reaches ∞ at `step` (2 or 3), by angle from the range's lower end, then by size."""
    f = _map_with_pole(scene, "a satellite")
    if whole(step, "the satellites' step", 2, 3) == 2:
        # z1 = 0: the power of c cancels c.
        found = [(theta, 1.0) for theta in _angles(f, lead=math.pi)]
    else:
        # z2 = 0. Writing z1 = c·e^ζ turns this into e^ζ + e^{-αζ} = 1 (ζ̄ in the second term if conjugate).
        found = [
            (theta, math.exp(zeta.real / (1 / f.alpha - 1)))
            for zeta in _trinomial_roots(-f.alpha, f.sign, reach=math.tau)
            for theta in _angles(f, lead=math.pi - f.sign * f.alpha * zeta.imag)
            if _in_range(f, theta + zeta.imag)
        ]
    found.sort(key=lambda polar: (round(polar[0] - f.branch, 10), polar[1]))
    return tuple(cmath.rect(r, theta) for theta, r in found)


def period_one_boundary(scene: Dynamics, count: int = 1024) -> list[np.ndarray]:
    """The c with a fixed point of multiplier 1 in size, as complex polylines of `count` points.

    The curve closes at integer α. Otherwise it has two loose ends, where the fixed point meets the cut.
    """
    f = single_map(scene, "the period-1 boundary")
    if f.alpha in (0, 1):
        raise InputError(
            f"at alpha = {f.alpha:g} the multiplier is the same for every c, so period 1 has no boundary",
            "Choose another alpha.",
        )
    theta = f.branch + np.linspace(0, math.tau, whole(count, "count", 2, 10_000_000))
    r = abs(f.alpha) ** (1 / (1 - f.alpha))
    return [r * np.exp(1j * theta) - r**f.alpha * np.exp(1j * (f.phi + f.sign * f.alpha * theta))]


def _map_with_pole(scene: Dynamics, subject: str) -> Map:
    f = single_map(scene, subject)
    if f.alpha >= 0:
        raise InputError(f"{subject} needs a pole, and alpha = {f.alpha:g} has none", "Make alpha negative.")
    return f


def _in_range(f: Map, theta: float) -> bool:
    return 0 <= (theta - f.branch) / math.tau + _ON_CUT < 1


def _angles(f: Map, lead: float) -> list[float]:
    """The angles of c in the range at which its power is `lead` ahead of it: φ - qθ ≡ lead."""
    q = 1 - f.sign * f.alpha
    if q == 0:
        return []  # The picture is round, so it has rings at most.
    spacing = math.tau / abs(q)
    start = f.branch - math.tau * _ON_CUT
    first = start + ((f.phi - lead) / q - start) % spacing
    return [first + k * spacing for k in range(math.ceil(abs(q) - (first - start) / spacing))]


def _trinomial_roots(n: float, sign: int, reach: float) -> list[complex]:
    """Every ζ = x + iv with |v| ≤ reach and e^{x + iv} + e^{n(x + i·sign·v)} = 1, for n > 0."""
    if n < 1:
        # The two terms swap roles.
        return [zeta / n for zeta in _trinomial_roots(1 / n, sign, reach * n)]
    # The sizes agree along one curve x(v). On it, a root is where the angles agree as well.
    v = np.linspace(-reach, reach, 64 * math.ceil(n * reach / math.tau + 2))
    x = _size_curve(n, v)
    laps = (np.angle(1 - np.exp(x + 1j * v)) - sign * n * v) / math.tau
    crossed = np.flatnonzero(np.diff(np.floor(laps)))
    share = (np.floor(np.maximum(laps[:-1], laps[1:])) - laps[:-1])[crossed] / np.diff(laps)[crossed]
    v = v[crossed] + share * (v[1] - v[0])
    return _polish(n, sign, _size_curve(n, v) + 1j * v)


def _size_curve(n: float, v: np.ndarray) -> np.ndarray:
    """The x at which |1 - e^{x + iv}| = e^{nx}, by bisection. For n ≥ 1 there is at most one."""
    low, width = np.full_like(v, -math.log(2)), math.log(2) + math.log(2) / max(n - 1, 0.02)
    turn = np.exp(1j * v)
    for _ in range(40):
        width /= 2
        x = low + width
        low = np.where(np.log(np.abs(1 - np.exp(x) * turn) + 1e-300) > n * x, x, low)
    return low


def _polish(n: float, sign: int, zeta: np.ndarray) -> list[complex]:
    """Newton's method in x and v, since the conjugate equation has no complex derivative."""
    with np.errstate(all="ignore"):
        for _ in range(8):
            first, second = np.exp(zeta), np.exp(n * (zeta.real + 1j * sign * zeta.imag))
            miss = first + second - 1
            by_x, by_v = first + n * second, 1j * (first + sign * n * second)
            step = (miss.conj() * by_v).imag + 1j * (by_x.conj() * miss).imag
            zeta = zeta - step / (by_x.conj() * by_v).imag
    return zeta[np.abs(miss) < 1e-6].tolist()
