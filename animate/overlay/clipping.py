"""The visible parts of lines, curves and sectors, in frame coordinates x + iy.

In a deep zoom a figure can be 10^15 pixels across, far more than a rasteriser can take. Each function here
returns points within a few frames of the picture, and is cheap at any depth.
"""

import math
from collections.abc import Callable

import numpy as np

from animate.model.scene import Size

_CHORD = 5  # Pixels.
_SPLIT, _MOST_SPLITS, _MOST_POINTS = 4, 28, 60_000

Line = tuple[complex, complex]
"""A point, and a direction of size 1."""
PointAt = Callable[[np.ndarray], np.ndarray]


def _disc(size: Size) -> tuple[complex, float]:
    """Return the centre and radius of a disc that holds the picture, with room for the width of a line."""
    middle = complex(*size) / 2
    return middle, 1.05 * abs(middle)


def span(start: complex, direction: complex, size: Size) -> tuple[float, float]:
    """Return the distances from `start` between which a line shows. The first is larger if it never does."""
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


def chord(point: complex, direction: complex, size: Size, margin: float) -> list[np.ndarray]:
    """Return the part of a whole line that is in the picture, less `margin` at each end."""
    near, far = -math.inf, math.inf
    for start, slope, side in ((point.real, direction.real, size[0]), (point.imag, direction.imag, size[1])):
        low, high = sorted((edge - start) / (slope or 1e-30) for edge in (0, side))
        near, far = max(near, low + margin), min(far, high - margin)
    return [point + direction * np.array([near, far])] if near < far else []


def dashes(start: complex, direction: complex, size: Size, pitch: float) -> list[np.ndarray]:
    """Return the dashes of a whole line, with a gap centred on `start`."""
    near, far = span(start, direction, size)
    if near > far:
        return []
    first = start + direction * (near - near % pitch)
    marks = np.arange((far - near) / pitch + 1)[:, None] + (0.22, 0.78)
    return list(first + direction * pitch * marks)


def curve(point_at: PointAt, size: Size, count: int) -> list[np.ndarray]:
    """Return polylines along a curve whose parameter runs from 0 to 1. `count` chords roughly follow it."""
    return visible(point_at, np.linspace(0, 1, count + 1), size)


def visible(point_at: PointAt, places: np.ndarray, size: Size, height: float = 1.0) -> list[np.ndarray]:
    """Return polylines along the part of a curve that is in the picture, broken at its jumps and poles.

    The parameter starts from the values `places`. For a view of a small `height` they must be fractions.
    """
    middle, most = complex(*size) / 2, _MOST_SPLITS + math.ceil(-math.log(height, _SPLIT))
    with np.errstate(all="ignore"):
        points = point_at(places)
        for splits in range(most + 1):
            lengths, offset = np.abs(np.diff(points)), points[:-1] - middle
            outside = np.maximum(np.abs(offset.real) - middle.real, np.abs(offset.imag) - middle.imag)
            near = np.isfinite(lengths) & (outside < 2 * lengths + size[1] / 50)
            long = np.flatnonzero(near & (lengths > _CHORD))
            if not len(long) or splits == most or near.sum() + _SPLIT * len(long) > _MOST_POINTS:
                break
            starts, ends = places[long, None], places[long + 1, None]
            added = (starts + (ends - starts) * np.arange(1, _SPLIT) / _SPLIT).ravel()
            after = np.repeat(long + 1, _SPLIT - 1)
            places, points = np.insert(places, after, added), np.insert(points, after, point_at(added))
    # A chord that stays long is a jump, unless the curve ran out of points first.
    kept = np.flatnonzero(near & (lengths <= (_CHORD if splits == most else size[1])))
    runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1)
    return [points[run[0] : run[-1] + 2] for run in runs if len(run)]


def shares_within(
    starts: np.ndarray, legs: np.ndarray, top_left: complex, bottom_right: complex
) -> tuple[np.ndarray, np.ndarray]:
    """Return the shares of each leg at which it enters a rectangle and leaves it.

    The first is the larger for a leg that misses the rectangle. This is the method of Liang and Barsky.
    """
    enter, leave = np.zeros(len(legs)), np.ones(len(legs))
    with np.errstate(all="ignore"):
        for part in (np.real, np.imag):
            slope = np.where(part(legs) == 0, 1e-300, part(legs))
            low, high = (part(corner - starts) / slope for corner in (top_left, bottom_right))
            enter, leave = np.maximum(enter, np.minimum(low, high)), np.minimum(leave, np.maximum(low, high))
    return enter, leave


def sector(first: Line, last: Line, size: Size) -> list[complex]:
    """Return the corners of the picture's part between two lines, counter-clockwise and at most π apart."""
    corners = [0j, complex(size[0]), complex(*size), 1j * size[1]]
    for apex, direction in (first, (last[0], -last[1])):
        depths, kept = [-((corner - apex) / direction).imag for corner in corners], []
        for index, (corner, depth) in enumerate(zip(corners, depths, strict=True)):
            if (depth > 0) != ((other := depths[index - 1]) > 0):
                kept.append(corner + (corners[index - 1] - corner) * depth / (depth - other))
            if depth > 0:
                kept.append(corner)
        corners = kept
    return corners
