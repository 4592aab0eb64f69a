"""Certified copies: sharing orbits between wedges at fractional α, where no symmetry is exact.

Turn or mirror an orbit as a wedge is turned or mirrored. If all its angles stay inside the branch range, it
never meets the cut, and the result is an orbit too. The kernel reports the angles that each orbit used, so a
point is iterated only when no orbit from an earlier wedge can be moved there. Angles here are in sectors,
measured in the wedge's own coordinates.
"""

import math
from collections.abc import Callable

import numpy as np

from animate import tones
from animate.picture.folding.fan import Fan


def _frame(fan: Fan, wedge: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The angle ψ in `wedge` lies sign·ψ + shift above the branch."""
    assert fan.cut is not None
    sign, turn = fan.motion(wedge)
    return sign.astype(np.float32), ((turn - fan.cut) * tones.SECTORS / math.tau).astype(np.float32)


def angles_used(fan: Fan, wedge: np.ndarray, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The middle of the angles of orbits from `wedge`, and how far that may move from the range's middle."""
    sign, shift = _frame(fan, wedge)
    low = ((samples >> tones.LOW_SHIFT) & (tones.SECTORS - 1)).astype(np.float32)
    high = ((samples >> tones.HIGH_SHIFT) & (tones.SECTORS - 1)).astype(np.float32) + 1
    return sign * ((low + high) / 2 - shift), (tones.SECTORS - (high - low)) / 2


def fits(fan: Fan, wedge: np.ndarray, middle: np.ndarray, leeway: np.ndarray) -> np.ndarray:
    sign, shift = _frame(fan, wedge)
    return np.abs(middle - sign * (tones.SECTORS / 2 - shift)) < leeway


def share(fan: Fan, wanted: np.ndarray, follow: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
    """The tones of the same points in every wedge, shaped like the mask `wanted`.

    `wanted` has a row for each wedge, and `follow(wedge, points)` iterates the points of those indices.
    """
    found = np.empty(wanted.shape, np.uint16)
    # For each point, the latest orbit of an even wedge and of an odd one. With no leeway, one fits nowhere.
    known = np.zeros((2, wanted.shape[1]), np.uint16)
    middle, leeway = np.zeros((2, *known.shape), np.float32)
    for wedge in np.arange(len(wanted)):
        fit, own = fits(fan, wedge, middle, leeway), wedge % 2
        found[wedge] = np.where(fit[0], *known)
        fresh = np.flatnonzero(wanted[wedge] & ~(fit[0] | fit[1]))
        samples = follow(wedge, fresh)
        found[wedge, fresh] = known[own, fresh] = samples.astype(np.uint16)
        middle[own, fresh], leeway[own, fresh] = angles_used(fan, wedge, samples)
    return found
