"""Certified copies: sharing orbits between wedges at fractional α, where no symmetry is exact.

Turn or mirror an orbit as a wedge is turned or mirrored. If all its angles stay inside the branch range, it
never meets the cut, and the result is an orbit too. The kernel reports the angles that each orbit used, so a
point is iterated only when neither of the two wedges before its own holds an orbit that can be moved there.
"""

import math
from collections.abc import Callable

import numpy as np

from animate import tones
from animate.picture.folding.fan import Fan


def share(fan: Fan, wanted: np.ndarray, follow: Callable[[int, np.ndarray], np.ndarray]) -> np.ndarray:
    """The kernel's samples for the same points in every wedge, shaped like the mask `wanted`.

    `wanted` has a row for each wedge, and `follow(wedge, points)` iterates the points of those indices.
    """
    assert fan.cut is not None
    samples = np.empty(wanted.shape, np.int32)
    # For each point, an orbit for the even wedges and one for the odd: its sample, and the least and
    # greatest of its angles within a wedge, in sectors. An empty slot fits nowhere.
    known = np.zeros((2, wanted.shape[1]), np.int32)
    least = np.full(known.shape, -np.inf, np.float32)
    most = np.full(known.shape, np.inf, np.float32)
    for wedge, row in enumerate(samples):
        sign, turn = fan.motion(np.array(wedge))
        shift = float(turn - fan.cut) * tones.SECTORS / math.tau
        lower, upper = (-shift, tones.SECTORS - shift) if sign > 0 else (shift - tones.SECTORS, shift)
        fits = (least > lower) & (most < upper)
        own = wedge % 2
        row[:] = np.where(fits[own], known[own], known[1 - own])
        fresh = np.flatnonzero(wanted[wedge] & ~(fits[0] | fits[1]))
        row[fresh] = known[own, fresh] = found = follow(wedge, fresh)
        low = ((found >> tones.LOW_SHIFT) & (tones.SECTORS - 1)) - shift
        high = ((found >> tones.HIGH_SHIFT) & (tones.SECTORS - 1)) + 1 - shift
        least[own, fresh], most[own, fresh] = (low, high) if sign > 0 else (-high, -low)
    return samples
