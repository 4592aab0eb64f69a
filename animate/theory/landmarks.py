"""Landmarks in the parameter plane of one map: the planet, its satellites and the period-1 boundary."""

import cmath
import itertools
import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.checks import Dynamics, single_map, whole
from animate.theory.growth import order

# An angle this close to an end of the range, in turns, is on the cut, and so at the lower end.
_ON_CUT = 1e-13
# A root ζ is followed in steps that change α by about this much.
_ALPHA_STEP = 0.05


def planet_radius(scene: Dynamics) -> float:
    """Return R^(1/α), the radius of the near-disc round the pole that escapes at step 1."""
    return scene.escape_radius ** (1 / map_with_pole(scene, "the planet").alpha)


def satellites(scene: Dynamics, step: int = 2) -> tuple[complex, ...]:
    """Return the c whose orbits reach ∞ at `step` (2 or 3).

    They are ordered by angle from the range's lower end, and then by size.
    """
    return tuple(satellite_centres(scene, step).tolist())


def satellite_centres(scene: Dynamics, step: float) -> np.ndarray:
    """Return `satellites` as an array, which at a large |α| has about α² entries of step 3."""
    return _listed(map_with_pole(scene, "a satellite"), whole(step, "the satellites' step", 2, 3))[0]


class Satellite(NamedTuple):
    """One satellite of the map `f`, which can be followed as the map moves.

    At step 2 the power of c cancels c. At step 3, z1 = c·e^ζ, and z2 = 0 becomes e^ζ + e^{-αζ} = 1, with the
    conjugate of ζ in the second term if the map conjugates. Either way, φ - qθ + 2πm is the `_lead`, where
    the whole number m is the satellite's identity.
    """

    f: Map
    step: int
    zeta: complex
    """ζ, which is 0 at step 2, and NaN once the satellite has met another and vanished with it."""
    theta: float
    """The angle of the centre. It is never wrapped, so it can leave the range."""

    @classmethod
    def numbered(cls, f: Map, step: int, index: int) -> "Satellite":
        _, zeta, theta = _listed(f, step)
        return cls(f, step, complex(zeta[index]), float(theta[index]))

    @property
    def center(self) -> complex:
        return complex(_centres(self.f, np.array([self.zeta]), np.array([self.theta]))[0])

    @property
    def exists(self) -> bool:
        """Whether the picture shows it. On the cut it does, from whichever side it came."""
        angles = (self.theta, self.theta + self.zeta.imag)
        return all(abs((angle - self.f.branch) / math.tau - 0.5) <= 0.5 + _ON_CUT for angle in angles)

    def moved_to(self, g: Map) -> "Satellite":
        """Return the same satellite of a map that conjugates as `f` does."""
        f, zeta = self.f, self.zeta
        if g == f:
            return self
        if not cmath.isfinite(zeta) or order(f) * order(g) <= 0:
            return self._replace(f=g, zeta=complex("nan"))
        # The roots are about 2π/|α| apart, and each moves by up to 2π times the share by which α changes.
        largest = max(-f.alpha, -g.alpha, 5)
        count = math.ceil(abs(math.log(g.alpha / f.alpha)) * largest / _ALPHA_STEP) if self.step == 3 else 0
        for before, alpha in itertools.pairwise(np.geomspace(f.alpha, g.alpha, count + 1)):
            roots = _polish(-alpha, f.sign, np.array([zeta]))
            zeta = roots[0] if roots and abs(roots[0] - zeta) < 1 / max(-before, 1) else complex("nan")
        turns = round((order(f) * self.theta - f.phi + _lead(f, self.zeta)) / math.tau)
        moved = Satellite(g, self.step, zeta, (g.phi - _lead(g, zeta) + math.tau * turns) / order(g))
        if moved.exists or not self.exists or g.alpha != f.alpha or g.alpha % 1:
            return moved
        # At a whole α the cut does not show, and a satellite goes on across it.
        return Satellite.numbered(g, self.step, int(np.abs(_listed(g, self.step)[0] - moved.center).argmin()))


def period_one_boundary(scene: Dynamics, count: int = 1024) -> list[np.ndarray]:
    """Return the c with a fixed point of multiplier 1 in size, as complex polylines of `count` points.

    The curve closes at integer α. Otherwise it has two loose ends, where the fixed point meets the cut.
    """
    f = single_map(scene, "the period-1 boundary")
    if f.alpha in (0, 1):
        raise InputError(
            f"at alpha = {f.alpha:g} the multiplier is the same for every c, so period 1 has no boundary",
            "Choose another alpha.",
        )
    return [period_one_points(f, whole(count, "count", 2, 10_000_000))]


def period_one_points(f: Map, count: int) -> np.ndarray:
    """Return `count` points of the period-1 boundary, whose fixed points run evenly across the range."""
    theta = f.branch + np.linspace(0, math.tau, count)
    r = abs(f.alpha) ** (1 / (1 - f.alpha))
    return r * np.exp(1j * theta) - r**f.alpha * np.exp(1j * (f.phi + f.sign * f.alpha * theta))


def map_with_pole(scene: Dynamics, subject: str) -> Map:
    """Return the scene's one map, or raise an InputError if it has no pole."""
    f = single_map(scene, subject)
    if f.alpha >= 0:
        raise InputError(f"{subject} needs a pole, and alpha = {f.alpha:g} has none", "Make alpha negative.")
    return f


def _lead(f: Map, zeta: Any) -> Any:
    """Return the angle by which the power of a satellite's centre is ahead of the centre."""
    return math.pi - f.sign * f.alpha * zeta.imag


def _centres(f: Map, zeta: np.ndarray, theta: np.ndarray) -> np.ndarray:
    return np.exp(zeta.real / (1 / f.alpha - 1) + 1j * theta)


@lru_cache(maxsize=4)
def _listed(f: Map, step: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the centre, ζ and θ of every satellite, in the order of their numbers."""
    q = order(f)
    start = f.branch - math.tau * _ON_CUT
    if q == 0:  # The picture is round, so it has rings at most.
        return np.empty(0, complex), np.empty(0, complex), np.empty(0)
    roots = np.array([0j] if step == 2 else _trinomial_roots(-f.alpha, f.sign, reach=math.tau), complex)
    spacing = math.tau / abs(q)
    zeta = roots[:, None]
    theta = start + ((f.phi - _lead(f, zeta)) / q - start) % spacing + spacing * np.arange(math.ceil(abs(q)))
    angles = np.array([theta, theta + zeta.imag])
    kept = ((angles >= start) & (angles < start + math.tau)).all(axis=0)
    zeta, theta = np.broadcast_to(zeta, theta.shape)[kept], theta[kept]
    ranked = np.lexsort((-zeta.real, np.round(theta - f.branch, 10)))
    return _centres(f, zeta[ranked], theta[ranked]), zeta[ranked], theta[ranked]


def _trinomial_roots(n: float, sign: int, reach: float) -> list[complex]:
    """Return every ζ = x + iv with |v| ≤ reach and e^{x + iv} + e^{n(x + i·sign·v)} = 1, for n > 0."""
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
    """Return the x at which |1 - e^{x + iv}| = e^{nx}, by bisection. For n ≥ 1 there is at most one."""
    low, width = np.full_like(v, -math.log(2)), math.log(2) + math.log(2) / max(n - 1, 0.02)
    turn = np.exp(1j * v)
    for _ in range(40):
        width /= 2
        x = low + width
        low = np.where(np.log(np.abs(1 - np.exp(x) * turn) + 1e-300) > n * x, x, low)
    return low


def _polish(n: float, sign: int, zeta: np.ndarray) -> list[complex]:
    """Return the roots that Newton's method reaches.

    It works in x and v, as conjugation is not holomorphic.
    """
    with np.errstate(all="ignore"):
        for _ in range(8):
            first, second = np.exp(zeta), np.exp(n * (zeta.real + 1j * sign * zeta.imag))
            miss = first + second - 1
            by_x, by_v = first + n * second, 1j * (first + sign * n * second)
            step = (miss.conj() * by_v).imag + 1j * (by_x.conj() * miss).imag
            zeta = zeta - step / (by_x.conj() * by_v).imag
    return zeta[np.abs(miss) < 1e-6].tolist()
