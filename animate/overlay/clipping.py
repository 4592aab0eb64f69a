"""The visible parts of lines, curves and sectors, in frame coordinates x + iy.

In a deep zoom a figure can be 10^15 pixels across, far more than a rasteriser can take. Each function here
returns points within a few frames of the picture, and is cheap at any depth.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from animate.model.scene import Size

_CHORD = 12  # Pixels. A curve that bends sharply is also slow there, so its chords are shorter.
_SPLIT = 8
_MOST_SPLITS = 20
_MOST_CHORDS = 20_000


def _disc(size: Size) -> tuple[complex, float]:
    """Holds the picture, with room for the width of a line."""
    middle = complex(*size) / 2
    return middle, 1.05 * abs(middle)


def span(start: complex, direction: complex, size: Size) -> tuple[float, float]:
    """The distances from `start` between which a line can be seen; the first is larger if it cannot."""
    middle, radius = _disc(size)
    offset = (middle - start) / direction
    half = radius if abs(offset.imag) <= radius else -math.inf
    return offset.real - half, offset.real + half


def ray(start: complex, direction: complex, size: Size, length: float = math.inf) -> list[np.ndarray]:
    near, far = span(start, direction, size)
    near, far = max(near, 0), min(far, length)
    return [start + direction * np.array([near, far])] if near < far else []


def segment(start: complex, end: complex, size: Size) -> list[np.ndarray]:
    # Measured from the nearer end, since the other may be so far off that pixels vanish in its rounding.
    near, far = sorted((start, end), key=abs)
    return ray(near, (far - near) / abs(far - near), size, abs(far - near)) if far != near else []


def dashes(start: complex, direction: complex, size: Size, pitch: float) -> list[np.ndarray]:
    """A whole line, with a gap centred on `start`."""
    near, far = span(start, direction, size)
    if near > far:
        return []
    first = start + direction * (near - near % pitch)
    marks = np.arange((far - near) / pitch + 1)[:, None] + (0.22, 0.78)
    return list(first + direction * pitch * marks)


def curve(point_at: Callable[[np.ndarray], np.ndarray], size: Size, count: int) -> list[np.ndarray]:
    """Polylines along a curve whose parameter runs from 0 to 1, and which `count` chords roughly follow."""
    middle, radius = _disc(size)
    starts, step = np.arange(count) / count, 1 / count
    for splits in itertools.count():
        first, last = point_at(starts), point_at(starts + step)
        lengths = np.abs(last - first)
        near = np.abs(first - middle) < radius + 2 * lengths
        starts, first, last, longest = starts[near], first[near], last[near], lengths[near].max(initial=0)
        if longest <= _CHORD or splits == _MOST_SPLITS or len(starts) > _MOST_CHORDS:
            break
        parts = min(_SPLIT, math.ceil(longest / _CHORD))
        step /= parts
        starts = (starts[:, None] + step * np.arange(parts)).ravel()
    runs = np.split(np.arange(len(starts)), np.flatnonzero(np.diff(starts) > 1.5 * step) + 1)
    return [np.append(first[run], last[run[-1]]) for run in runs if len(run)]


def sector(apex: complex, first: complex, last: complex, size: Size) -> list[tuple[int, int, int]]:
    """(row, start, stop) of the pixels between two directions, counter-clockwise and at most π apart."""
    starts = 0.5 + 1j * (np.arange(size[1]) + 0.5)
    left, right = np.zeros(size[1]), np.full(size[1], size[0])
    for direction in (first, -last):
        # How far inside this side a pixel is changes along a row at the rate `slope`.
        depth, slope = -((starts - apex) / direction).imag, direction.imag or 1e-30
        edge = np.clip(np.ceil(-depth / slope), 0, size[0])
        left, right = (np.maximum(left, edge), right) if slope > 0 else (left, np.minimum(right, edge))
    return [(row, int(left[row]), int(right[row])) for row in np.flatnonzero(left < right).tolist()]
