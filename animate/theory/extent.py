"""How far a set reaches, for a camera that is to frame it.

An *extent* is the support function of the set's convex hull: for each of `DIRECTIONS`, the farthest that the
set reaches that way from 0. Extents can be averaged, and the mean is again that of a convex shape.
"""

import itertools
import math
from functools import lru_cache
from typing import Any, cast

import numpy as np

from animate.formulas.formula import Formula
from animate.formulas.power import PowerFormula
from animate.formulas.power_map import Map
from animate.theory.growth import order
from animate.theory.landmarks import period_one_points

ANGLES = np.arange(64) * (math.tau / 64)
DIRECTIONS = np.exp(1j * ANGLES)

_NEAREST, _FARTHEST = 0.01, 12.0
_ENDLESS = np.full(len(ANGLES), 2.0)
"""This stands in for the extent of a set that has no end, or no points."""
# The grid's side is odd, so that it holds the axis of a mirrored set, and with it the needle of z² + c.
_GRID = 61
# An orbit has settled if its last round moves it by less. A thorn on a branch cut has no end, but its
# cycles are only as wide as it is, so this also ends the thorn where it has become thin.
_SETTLED, _SETTLING_ROUNDS = 0.1, 24


def extent(formula: Formula, escape_radius: float) -> np.ndarray:
    """Return the extent of the points whose orbits have another fate than those of the points far away."""
    f = _map_with_groups(formula)
    with np.errstate(all="ignore"):
        if f and f.alpha < 0:  # The period-1 boundary encloses the satellites and the petals.
            own = _hull(period_one_points(f, 257))
        else:
            own = _measured(cast(Any, formula), escape_radius)
    # As the groups grow many, the hull gives way to their circle, which stays still while they turn.
    share = min(max((abs(order(f)) - 1.5) / 3, 0), 1) if f else 0
    return own + (own.max() - own) * share * share * (3 - 2 * share)


def reach(extent: np.ndarray, angle: float | np.ndarray) -> np.ndarray:
    """Return how far a set reaches at any angles."""
    return np.interp(angle, ANGLES, extent, period=math.tau)


def _hull(points: np.ndarray) -> np.ndarray:
    """Return the extent of some complex points."""
    return (points[:, None] * DIRECTIONS.conj()).real.max(axis=0)


def _map_with_groups(formula: Formula) -> Map | None:
    """Return the formula's map, if it shows the plane of c of one built-in map that adds c."""
    if not isinstance(formula, PowerFormula) or formula.julia is not None or len(formula.maps) > 1:
        return None
    return formula.maps[0] if formula.maps[0].c_power == 1 else None


@lru_cache(maxsize=4096)
def _measured(formula: Formula, escape_radius: float) -> np.ndarray:
    """Find the set on rings round 0, and then measure it on a grid."""
    rings = np.geomspace(_NEAREST, _FARTHEST, 36)[:, None] * DIRECTIONS[::2]
    fates = _fates(formula, rings, escape_radius)
    if formula.diverges:
        # A dust has no points that stay, so the last to leave stand for it.
        least = min(_lasting_steps(formula), np.sort(fates, axis=None)[-12])
        held = fates >= least
    else:
        ground = np.bincount(fates[-1]).argmax()
        held = fates != ground
    if not held.any() or held[-1].any():
        return _ENDLESS
    right, top, left, bottom = _hull(rings[held])[:: len(ANGLES) // 4]
    spare = 0.3 * np.abs(rings[held]).max()
    x = np.linspace(-left - spare, right + spare, _GRID)
    y = np.linspace(-bottom - spare, top + spare, _GRID)
    grid = x + 1j * y[:, None]
    fates = _fates(formula, grid, escape_radius)
    found = grid[fates >= least if formula.diverges else fates != ground]
    return _hull(np.concatenate([rings[held], found])) + max(x[1] - x[0], y[1] - y[0]) / 2


def _lasting_steps(formula: Formula) -> int:
    """Return the steps after which those points that are left lie within a few hundredths of the set."""
    return min(math.ceil(2 + 6 / math.log2(formula.degree)), 40) * formula.round_steps


def _fates(formula: Formula, points: np.ndarray, escape_radius: float) -> np.ndarray:
    """Return the steps before each orbit leaves for good, or else 0 (settles), 1 (moves) or 2 (escapes)."""
    if formula.diverges:
        orbit = itertools.islice(formula.orbit(points), _lasting_steps(formula))
        return np.logical_and.accumulate([np.abs(z) < 20 for z in orbit]).sum(axis=0)
    steps = np.array(list(itertools.islice(formula.orbit(points), _SETTLING_ROUNDS * formula.round_steps)))
    escapes = ~(np.abs(steps[1:]) < max(escape_radius, 2 * _FARTHEST)).all(axis=0)
    return np.where(escapes, 2, np.abs(steps[-1] - steps[-1 - formula.round_steps]) > _SETTLED)
