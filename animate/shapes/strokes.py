"""Anti-aliased lines at any fraction of a pixel.

Points here are complex numbers x + iy in frame coordinates, so y runs downwards. A pixel's coverage follows
from its distance to the figure, and only the pixels near the figure are visited.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from animate.colour.srgb import channels
from animate.shapes import BLACK, Stroke
from animate.shapes.outlines import counted

_BATCH = 1 << 16
"""The most pixels whose distances are held at once, so that they stay in the processor's cache."""

_Coverage = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Rows, columns, and the share of each of those pixels that is covered. A pixel may come several times."""


def draw_strokes(picture: np.ndarray, strokes: Sequence[Stroke]) -> None:
    """On an RGB or premultiplied RGBA picture, in place."""
    height, width = picture.shape[:2]
    shares = np.zeros(height * width, np.uint16)  # In 256ths.
    for stroke in strokes:
        touched = [np.empty(0, np.intp)]
        for rows, columns, covered in _coverage(stroke):
            inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
            at = rows[inside] * width + columns[inside]
            touched.append(at[shares[at] == 0])
            np.maximum.at(shares, at, (covered[inside] * (256 * stroke.opacity) + 0.5).astype(np.uint16))
        at = np.concatenate(touched)
        pixels, share = np.divmod(at, width), shares[at, None]
        picture[pixels] = (
            picture[pixels] * (256 - share) + _opaque(stroke.colour or BLACK, picture) * share + 128
        ) >> 8
        shares[at] = 0


def _opaque(colour: str, picture: np.ndarray) -> np.ndarray:
    return np.array((*channels(colour), 255)[: picture.shape[2]], np.uint16)


def _coverage(stroke: Stroke) -> Iterator[_Coverage]:
    paths = [stroke.at + path for path in stroke.polylines()]
    if stroke.filled or not paths:
        return (_polygon_coverage(path, stroke.width) for path in paths)
    starts = np.concatenate([path[:-1] if len(path) > 1 else path for path in paths])
    ends = np.concatenate([path[1:] if len(path) > 1 else path for path in paths])
    return _line_coverage(starts, ends - starts, stroke.width)


def _line_coverage(starts: np.ndarray, legs: np.ndarray, width: float) -> Iterator[_Coverage]:
    """The legs are cut into pieces so short that a small square of pixels holds each."""
    counts = np.maximum(np.ceil(np.abs(legs) / (width + 2)), 1).astype(np.intp)
    legs = np.repeat(legs / counts, counts)
    starts = np.repeat(starts, counts) + legs * counted(counts)
    side = math.ceil(max(np.abs(legs.real).max(), np.abs(legs.imag).max()) + width + 1)
    corners = starts + legs / 2 - (side - 1) / 2 * (1 + 1j)
    lefts, tops = np.floor(corners.real).astype(np.intp), np.floor(corners.imag).astype(np.intp)
    starts = starts - (lefts + 1j * tops)
    batch = max(1, _BATCH // side**2)
    for first in range(0, len(legs), batch):
        part = slice(first, first + batch)
        # A box filter as wide as the pixels' pitch across the line keeps its weight at any angle and width.
        turn = np.angle(legs[part]).astype(np.float32)
        pitch = np.maximum(np.abs(np.cos(turn)), np.abs(np.sin(turn)))
        depth = width / 2 - _distances(starts[part], legs[part], side)
        covered = np.minimum(depth / pitch + 0.5, np.minimum(width / pitch, 1))
        row, column, piece = found = np.nonzero(covered > 0)
        yield tops[part][piece] + row, lefts[part][piece] + column, covered[found]


def _polygon_coverage(outline: np.ndarray, width: float) -> _Coverage:
    """The inside of a closed outline, and a rim of half `width` round it."""
    left, top = (math.floor(part.min() - width - 1) for part in (outline.real, outline.imag))
    outline = outline - complex(left, top)
    side = math.ceil(max(outline.real.max(), outline.imag.max()) + width + 1)
    distance = _distances(outline[:-1], np.diff(outline), side).min(axis=2)
    centres = np.arange(side) + 0.5
    seen = outline - (centres + 1j * centres[:, None])[..., None]
    inside = np.abs(np.angle(seen[..., 1:] * seen[..., :-1].conj()).sum(axis=2)) > math.pi
    covered = np.minimum((width + 1) / 2 + np.where(inside, distance, -distance), 1)
    rows, columns = found = np.nonzero(covered > 0)
    return top + rows, left + columns, covered[found]


def _distances(starts: np.ndarray, legs: np.ndarray, side: int) -> np.ndarray:
    """From each pixel's centre in a square at the origin to each leg, as (row, column, leg)."""
    start_x, start_y, leg_x, leg_y = np.array([starts.real, starts.imag, legs.real, legs.imag], np.float32)
    centres = np.arange(side, dtype=np.float32)[:, None] + 0.5
    x, y = centres - start_x, (centres - start_y)[:, None]
    squared = np.maximum(leg_x**2 + leg_y**2, 1e-12)
    along = np.clip(x * (leg_x / squared) + y * (leg_y / squared), 0, 1)
    return np.sqrt((x - along * leg_x) ** 2 + (y - along * leg_y) ** 2)
