"""Anti-aliased lines at any fraction of a pixel.

Points here are complex numbers x + iy in frame coordinates, so y runs downwards. A pixel's coverage follows
from its distance to the figure, and only the pixels near the figure are visited.
"""

import hashlib
import math
import threading
from collections.abc import Hashable, Iterator

import numpy as np
from cachetools import LRUCache, cached

from animate.colour.srgb import channels
from animate.model.scene import Size
from animate.shapes import BLACK, Stroke
from animate.shapes.outlines import counted

_BATCH = 1 << 16
"""The most pixels whose distances are held at once, so that they stay in the processor's cache."""

_BATCHES_HELD = 256
_KEPT_BYTES, _KEY_BYTES = 32 * 2**20, 1024

_Coverage = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Rows, columns, and the share of each of those pixels that is covered. A pixel may come several times."""


def draw_stroke(picture: np.ndarray, stroke: Stroke) -> None:
    """Draw in place on a picture that is grey, RGB or premultiplied RGBA."""
    height, width, depth = picture.shape
    rows, columns, covered = _touched(
        [stroke.at + path for path in stroke.polylines()], stroke.width, stroke.filled, (width, height)
    )
    share = (covered * np.float32(256 * stroke.opacity) + np.float32(0.5)).astype(np.uint16)
    # Indexing one flat array is several times as fast as indexing rows and columns, even of a part of it.
    steps, rest = picture.strides, 256 - share
    extent = 1 + sum((count - 1) * step for count, step in zip(picture.shape, steps, strict=True))
    flat, at = np.lib.stride_tricks.as_strided(picture, (extent,), (1,)), rows * steps[0] + columns * steps[1]
    for index, level in enumerate((*channels(stroke.colour or BLACK), 255)[:depth]):
        channel = flat[index * steps[2] :]
        channel[at] = (channel[at] * rest + np.uint16(level) * share + 128) >> 8


def _key(paths: list[np.ndarray], width: float, filled: bool, size: Size) -> Hashable:
    digest = hashlib.sha256(b"".join(len(path).to_bytes(8) + path.tobytes() for path in paths)).digest()
    return digest, width, filled, size


def _weight(found: _Coverage) -> int:
    return _KEY_BYTES + sum(each.nbytes for each in found)


@cached(LRUCache(_KEPT_BYTES, _weight), _key, threading.Lock())
def _touched(paths: list[np.ndarray], width: float, filled: bool, size: Size) -> _Coverage:
    """Return the pixels of a picture that a stroke covers, each once. Lines often stand still."""
    found = [np.empty(0, np.int64)]
    for rows, columns, covered in _coverage(paths, width, filled):
        inside = (rows >= 0) & (rows < size[1]) & (columns >= 0) & (columns < size[0])
        # Sorting these numbers brings each pixel's entries together, with its largest share last.
        found.append((rows << 32 | columns << 16 | (covered * 0xFFFF).astype(np.int64))[inside])
        if len(found) > _BATCHES_HELD:
            found = [_largest(found)]
    entries = _largest(found)
    return entries >> 32, entries >> 16 & 0xFFFF, (entries & 0xFFFF).astype(np.float32) / 0xFFFF


def _largest(found: list[np.ndarray]) -> np.ndarray:
    entries = np.sort(np.concatenate(found))
    return entries[np.diff(entries >> 16, append=-1) != 0]


def _coverage(paths: list[np.ndarray], width: float, filled: bool) -> Iterator[_Coverage]:
    if filled or not paths:
        return (_polygon_coverage(path, width) for path in paths)
    starts = np.concatenate([path[:-1] if len(path) > 1 else path for path in paths])
    ends = np.concatenate([path[1:] if len(path) > 1 else path for path in paths])
    return _line_coverage(starts, ends - starts, width)


def _line_coverage(starts: np.ndarray, legs: np.ndarray, width: float) -> Iterator[_Coverage]:
    """Yield the coverage of legs, which are cut so short that a small square of pixels holds each piece."""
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
        found = np.flatnonzero(covered > 0)
        pixel = found // len(turn)
        row, piece = pixel // side, first + found - pixel * len(turn)
        yield tops[piece] + row, lefts[piece] + pixel - row * side, covered.ravel()[found]


def _polygon_coverage(outline: np.ndarray, width: float) -> _Coverage:
    """Return the coverage of a closed outline's inside, and of a rim of half `width` round it."""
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
    """Return the distance from each pixel of a square at the origin to each leg, as (row, column, leg)."""
    start_x, start_y, leg_x, leg_y = np.array([starts.real, starts.imag, legs.real, legs.imag], np.float32)
    centres = np.arange(side, dtype=np.float32)[:, None] + 0.5
    x, y = centres - start_x, (centres - start_y)[:, None]
    squared = np.maximum(leg_x**2 + leg_y**2, 1e-12)
    along = np.clip(x * (leg_x / squared) + y * (leg_y / squared), 0, 1)
    return np.sqrt((x - along * leg_x) ** 2 + (y - along * leg_y) ** 2)
