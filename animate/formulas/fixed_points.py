"""Finding and numbering a typed map's attracting fixed points, such as the roots in Newton's method."""

import cmath
import itertools
import math
from functools import lru_cache, partial
from typing import Any

import numpy as np

from animate.formulas.searching import NEWTON_STEPS, SEEDS, distinct, newton, one_round
from animate.formulas.typed_map import TypedMap

_LEAST_SIZE = 1e-3
_SHARES = (0.3 + 0.02j, 0.5 + 0.02j, 2 + 0.02j)
# Near a multiple root, rounding makes the map's value noise. So the search stops early, and its last step,
# which squares the error, gives the digits.
_TOLERANCE, _DIFFERENCE = 1e-5, 1e-4


@lru_cache(maxsize=1024)
def attracting_fixed_points(maps: tuple[TypedMap, ...], c: complex, most: int) -> list[complex]:
    """Return the attracting fixed points of a round, nearest to 0 first. It stops once it has over `most`."""
    settled = SEEDS
    for _ in range(NEWTON_STEPS):
        settled = one_round(maps, settled, c)
    found: list[complex] = []
    seeds = np.concatenate([SEEDS, settled, 30 * SEEDS[np.abs(SEEDS) > 0.5]])
    while len(seeds) and len(found) <= most:
        points, converged = newton(partial(_step, maps, c), seeds, _TOLERANCE, _LEAST_SIZE)
        known = len(found)
        found = distinct([*found, *_attracting(maps, c, points[converged])], _LEAST_SIZE)
        # A root between or beyond others may have a basin that no seed lay in.
        pairs = itertools.permutations(found if len(found) > known else (), 2)
        seeds = np.array([a + share * (b - a) for a, b in pairs for share in _SHARES])
    return found


def numbered(points: list[complex], before: tuple[complex | None, ...]) -> tuple[complex | None, ...]:
    """Return the points in the order of their numbers, with None for a number that is not in use.

    Each takes the number of the nearest point in `before`. The others take the lowest free numbers,
    counter-clockwise from the positive real axis.
    """
    places: dict[int, complex] = {}
    pairs = ((old, new, k) for k, old in enumerate(before) if old is not None for new in points)
    for _, new, k in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1])):
        if k not in places and new not in places.values():
            places[k] = new
    others = sorted((z for z in points if z not in places.values()), key=_counter_clockwise)
    places |= zip([k for k in range(len(points)) if k not in places], others, strict=False)
    return tuple(map(places.get, range(max(places, default=-1) + 1)))


def _counter_clockwise(z: complex) -> tuple[float, float]:
    return round((cmath.phase(z) + 0.01) % math.tau, 4) if z else 0, abs(z)


def _linearised(maps: tuple[TypedMap, ...], c: complex, z: Any) -> tuple[Any, Any, Any]:
    """Return the round's image of z, and its derivatives by z and by the conjugate of z."""
    h = _DIFFERENCE * np.maximum(np.abs(z), _LEAST_SIZE)
    turns = np.array([1, 1j, -1, -1j])
    ring = one_round(maps, z[:, None] + h[:, None] * turns, c)
    # The mean is the image, and has a value also where the map is 0/0.
    return ring.mean(axis=1), (ring / turns).mean(axis=1) / h, (ring * turns).mean(axis=1) / h


def _step(maps: tuple[TypedMap, ...], c: complex, z: Any) -> Any:
    """Return Newton's step towards a fixed point, for a round that need not be holomorphic."""
    image, a, b = _linearised(maps, c, z)
    miss, a = image - z, a - 1
    return (miss * a.conj() - b * miss.conj()) / (np.abs(a) ** 2 - np.abs(b) ** 2)


def _attracting(maps: tuple[TypedMap, ...], c: complex, z: Any) -> Any:
    """Return those of the points z that are fixed and attract."""
    image, a, b = _linearised(maps, c, z)
    # These are the eigenvalues of the real Jacobian, Re a ± root.
    root = np.sqrt(np.abs(b) ** 2 - a.imag**2 + 0j)
    shrinks = np.maximum(np.abs(a.real + root), np.abs(a.real - root)) < 1
    return z[shrinks & (np.abs(image - z) < _TOLERANCE * np.maximum(np.abs(z), _LEAST_SIZE))]
