"""Certified copies: sharing orbits between wedges at fractional α, where no symmetry is exact.

Turn or mirror an orbit as a wedge is turned or mirrored. If all its angles stay inside the branch range, it
never meets the cut, and the result is an orbit too. The kernel reports the sectors of the range that each
orbit visited, so a point is iterated only when no orbit from another wedge can be moved there.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from animate import tones
from animate.picture.folding.fan import Fan

# A trapped orbit goes on within discs that the kernel has not visited. They span less than this many sectors.
_MARGIN = 0.1
# Each round is a launch. Orbits that have no copy after this many seldom find one.
_ROUNDS = 4
_FEW_POINTS = 4096


class Certificates:
    """Sets of wedges are bit masks. The low bits, which are tried first, are the wedges far from the cut."""

    def __init__(self, fan: Fan) -> None:
        assert fan.cut is not None
        self._wedges = np.argsort(np.abs(np.arange(fan.count) - (fan.count - 1) / 2), kind="stable")
        self._bits = np.uint64(1) << np.argsort(self._wedges).astype(np.uint64)
        # In sectors, the angle ψ within a wedge lies sign·ψ + shift from the middle of the range.
        sign, turn = fan.motion(np.arange(fan.count))
        shift = ((turn - fan.cut) / math.tau - 0.5) * tones.SECTORS
        high, low = np.mgrid[1 : tones.SECTORS + 1, : tones.SECTORS].reshape(2, -1)
        middle = sign[:, None] * ((low + high - tones.SECTORS) / 2 - shift[:, None])
        leeway = (tones.SECTORS - (high - low)) / 2 - _MARGIN
        fits = np.abs(middle + (sign * shift)[:, None, None]) < leeway
        self._holds = np.bitwise_or.reduce(fits * self._bits[:, None, None]) | self._bits[:, None]

    def gather(self, cells: Sequence[np.ndarray], area: int) -> tuple[np.ndarray, np.ndarray]:
        """From each wedge's cells in a sheet: all those cells, and the wedges that want each."""
        wedges = np.zeros(area, np.uint64)
        for bit, own in zip(self._bits, cells, strict=True):
            np.add.at(wedges, own, bit)
        spots = np.flatnonzero(wedges != 0)
        return spots, wedges[spots]

    def _as_pairs(self, masks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The wedge, and the index into `masks`, of every set bit."""
        owners = [np.flatnonzero((masks & bit) != 0) for bit in self._bits]
        return np.repeat(np.arange(len(owners)), [len(each) for each in owners]), np.concatenate(owners)

    def _copies(self, wedges: np.ndarray, samples: np.ndarray) -> np.ndarray:
        return self._holds[wedges, (samples >> tones.LOW_SHIFT) & (tones.SECTORS**2 - 1)]

    def holding(self, wedges: np.ndarray, samples: np.ndarray) -> np.ndarray:
        """For each wedge, a row that says which of these orbits, each from its own wedge, hold there."""
        return (self._copies(wedges, samples) & self._bits[:, None]) != 0

    def share(self, wanted: np.ndarray, follow: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
        """The tones of points in the wedges that want each: a row for each wedge.

        `follow(wedges, points)` iterates the points of those indices.
        """
        points, pending = np.arange(len(wanted)), wanted.copy()
        found = np.empty((len(self._bits), len(points)), np.uint16)
        for round_number in range(_ROUNDS):
            if np.bitwise_count(pending).sum() < _FEW_POINTS:
                break
            wedges = self._wedges[np.bitwise_count(pending ^ (pending - 1)) - 1]
            samples = follow(wedges, points)
            copies = self._copies(wedges, samples) & pending
            if round_number == 0:  # most copies are made now, and the others are overwritten later
                found[:] = samples.astype(np.uint16)
            else:
                wedges, owners = self._as_pairs(copies)
                found[wedges, points[owners]] = samples[owners]
            pending ^= copies
            points, pending = points[pending != 0], pending[pending != 0]
        wedges, owners = self._as_pairs(pending)
        found[wedges, points[owners]] = follow(wedges, points[owners])
        return found
