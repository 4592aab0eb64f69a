"""Where in a cell its samples lie, as offsets du + i·dv from the centre, and when in the shutter's time."""

from functools import cache

import numpy as np

# The rotated grid gives four levels along level and upright edges, where a lattice of four gives two.
_ROTATED_GRID = np.array([-1 - 3j, 1 + 3j, 3 - 1j, -3 + 1j]) / 8


def _wrapped(offsets: np.ndarray) -> np.ndarray:
    """Return each offset moved by whole cells until it is nearest to 0."""
    return offsets - np.round(offsets.real) - 1j * np.round(offsets.imag)


def _farthest_first(distances: np.ndarray, first: int) -> list[int]:
    """Order points so that each is the farthest from those before, given their distances (n, n)."""
    order = [first]
    while len(order) < len(distances):
        order.append(int(distances[order].min(axis=0).argmax()))
    return order


@cache
def _lattice(samples: int) -> np.ndarray:
    """Return the rank-1 lattice of widest spacing, which is as even across cells as within them."""
    counts = np.arange(samples)
    candidates = [(counts + 1j * (counts * stride % samples)) / samples for stride in range(samples)]
    points = max(candidates, key=lambda points: np.abs(_wrapped(points[1:])).min(initial=1).round(9))
    points = points - points.mean()
    return points[_farthest_first(np.abs(_wrapped(points[:, None] - points)), int(np.abs(points).argmin()))]


def in_cell(samples: int) -> np.ndarray:
    """Return the offsets (samples,) in cells, in an order whose every prefix is spread evenly."""
    return _ROTATED_GRID if samples == len(_ROTATED_GRID) else _lattice(samples)


@cache
def shutter_times(samples: int, count: int) -> np.ndarray:
    """Return which of `count` shutter times each sample shows. The first two show the two ends."""
    times = (np.arange(samples) + 0.5) / samples
    return (times[_farthest_first(np.abs(times[:, None] - times), 0)] * count).astype(int)
