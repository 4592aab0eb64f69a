"""Bilinear approximation (BLA), by which an orbit jumps over a run of steps.

While an orbit's difference d from the reference is tiny, a run of steps is d ← A·d + B·e, where e is the
point's offset from the reference's. Runs of SHORTEST·2^level steps that start at multiples of their length
form a binary tree, which is stored in order: see `node_index`.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from animate.formulas.power_map import Map
from animate.kernel.stepping import STRIPE_WEIGHT

LOG_SHORTEST = 3
SHORTEST = 1 << LOG_SHORTEST
TOLERANCE = 2.0**-32
"""The most that a jumped step's neglected terms may be, as a share of d."""
_CALM = 2.0**-5
"""A run is calm if the neglected terms stay below this share: no orbit can escape or be rebased in it."""
NODE_WIDTH = 11
"""A node holds A and B by columns as x and y, the log gain, the log of `inverse_radius`, and `stripes`."""
LOG_STRIPE_DECAY = math.log2(1 - STRIPE_WEIGHT)

_Matrices = tuple[np.ndarray, np.ndarray]
"""Real 2×2 matrices, as the complex images of 1 and of i."""


class _Runs(NamedTuple):
    """Runs of steps of one length, with an entry in each array for each run.

    A run may be jumped over if |d|·per_difference + |e|·per_offset < 1. Those two arrays have the shape (2,
    runs), and their second row says in the same way whether a run is calm.
    """

    a: _Matrices
    b: _Matrices
    per_difference: np.ndarray
    per_offset: np.ndarray
    inverse_radius: np.ndarray
    """See `cycles.Lap`."""
    stripes: np.ndarray
    """The stripe average at the run's end, if it was 0 at the start."""


def node_index(first_step: Any, level: Any) -> Any:
    """Return the index in the tree of the run that begins at this step, and is at this level."""
    return (first_step >> (LOG_SHORTEST - 1)) + (1 << level) - 1


def write_tree(
    maps: Sequence[Map], c: complex, julia: bool, rows: Any, nodes: np.ndarray, bounds: np.ndarray
) -> None:
    """Fill `nodes` (n, NODE_WIDTH) and `bounds` (n, 2), which hold zeros, from a reference orbit's `rows`.

    A bound holds two float64 exponents, in 16 bits each, which those of d and of e must be below. Each node
    has one bound for a jump and one for a calm run.
    """
    with np.errstate(all="ignore"):
        runs, length = _single_steps(maps, c, julia, rows), 1
        while len(runs.inverse_radius) > 1:
            runs, length = _merged(runs, length), 2 * length
            if length >= SHORTEST:
                level = length.bit_length() - 1 - LOG_SHORTEST
                places = node_index(np.arange(len(runs.inverse_radius)) * length, level)
                parts = [part for column in (*runs.a, *runs.b) for part in (column.real, column.imag)]
                logs = np.log2(np.maximum([np.abs(runs.a[0]), runs.inverse_radius], 1e-308))
                nodes[places] = numbers = np.stack([*parts, *logs, runs.stripes], axis=1)
                both = _exponent(runs.per_difference) << 16 | _exponent(runs.per_offset)
                bounds[places] = np.where(np.isfinite(numbers).all(axis=1), both, 0).T


def _exponent(per_size: np.ndarray) -> np.ndarray:
    """Return the biased exponent below which a number's parts keep its size times `per_size` under 1/2."""
    return np.clip(np.nan_to_num(1023 - 1.5 - np.log2(per_size), nan=0), 0, 2047).astype(np.int32)


def _single_steps(maps: Sequence[Map], c: complex, julia: bool, rows: Any) -> _Runs:
    """Return the runs of length 1, which are the steps from each row of the reference but the last."""

    def each_step(values: list[Any]) -> np.ndarray:
        return np.tile(values, len(rows.z) // len(values) + 1)[: len(rows.z) - 1]

    alpha, sign = each_step([f.alpha for f in maps]), each_step([f.sign for f in maps])
    size = np.abs(rows.z)
    inverse = rows.inverse[:-1]
    slope = alpha * rows.w[:-1] * np.where(sign < 0, inverse.conj(), inverse)
    forcing = each_step([0j if julia else addend_slope(c, f.c_power) for f in maps])

    # No jump may cross the escape circle. This is half the distance to it, or 0 outside it.
    to_rim = np.maximum(-rows.beyond_rim, 0) / (2 * size + 2 * np.sqrt(size * size - rows.beyond_rim))
    to_rim[np.isneginf(rows.beyond_rim)] = np.inf
    to_cut = np.where(alpha % 1 == 0, np.inf, np.abs(rows.from_cut[:-1]) * math.pi * size[:-1])
    edge = np.minimum(to_cut, to_rim[:-1])
    zone = size[:-1] / np.maximum(np.abs(alpha - 1), 1)  # f' changes by its own size within this distance.
    shares = np.array([[TOLERANCE], [_CALM]])
    per_difference = np.maximum(1 / np.minimum(2 * shares * zone, edge), np.abs(slope) / to_rim[1:])
    bends = [0.0 if julia or f.c_power in (0, 1) else abs(f.c_power / c) for f in maps]

    turn = np.angle(rows.z[1:]) - each_step([np.angle(f.addend(c)) for f in maps])
    return _Runs(
        a=(slope, 1j * sign * slope),
        b=(forcing, 1j * forcing),
        per_difference=per_difference,
        per_offset=np.abs(forcing) / to_rim[1:] + each_step(bends) / shares,
        inverse_radius=1 / np.minimum(zone, 2 * edge),
        stripes=STRIPE_WEIGHT * np.cos(4 * turn),
    )


def addend_slope(c: complex, power: int) -> complex:
    """Return the derivative of c^power."""
    return complex(power) if power in (0, 1) else power * c ** (power - 1)


def _merged(runs: _Runs, length: int) -> _Runs:
    """Join each even run, which has `length` steps, to the run after it."""
    count = len(runs.inverse_radius) // 2 * 2
    first, then = slice(0, count, 2), slice(1, count, 2)

    def through_a(column: np.ndarray) -> np.ndarray:
        return runs.a[0][then] * column[first].real + runs.a[1][then] * column[first].imag

    gain = np.abs(runs.a[0][first])
    forced = np.abs(runs.b[0][first]) + np.abs(runs.b[1][first])
    later = runs.per_difference[:, then]
    return _Runs(
        a=(through_a(runs.a[0]), through_a(runs.a[1])),
        b=(through_a(runs.b[0]) + runs.b[0][then], through_a(runs.b[1]) + runs.b[1][then]),
        per_difference=np.maximum(runs.per_difference[:, first], gain * later),
        per_offset=np.maximum(runs.per_offset[:, first], forced * later + runs.per_offset[:, then]),
        inverse_radius=runs.inverse_radius[first] + gain * runs.inverse_radius[then],
        stripes=runs.stripes[first] * 2 ** (LOG_STRIPE_DECAY * length) + runs.stripes[then],
    )
