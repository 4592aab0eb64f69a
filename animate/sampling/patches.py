"""Patches: the rectangles in which a picture's pixels are made."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from animate.model.scene import Size
from animate.sampling.folding import FIT_PIXELS
from animate.sampling.plan import Level

_Copy = tuple[slice, slice]
"""Some pixels of the frame along one axis, and the pixels of a patch that they show."""


class Patch(NamedTuple):
    """A rectangle of pixels that one launch makes, and where it appears in the frame."""

    first: np.ndarray
    """The centre of its top left pixel, in pixels from the frame's centre: x and y as float32."""
    rows: list[_Copy]
    columns: list[_Copy]

    @property
    def shown_rows(self) -> int:
        """How many of its rows appear in the frame."""
        return self.rows[0][1].stop

    def put(self, values: np.ndarray, frame: np.ndarray) -> None:
        """Write a patch's values into the frame, wherever they show. Both have a last axis of channels."""
        for (rows, own_rows), (columns, own_columns) in product(self.rows, self.columns):
            part, source = frame[rows, columns], values[own_rows, own_columns]
            # NumPy reverses a row far sooner if it takes one channel at a time.
            for channel in range(frame.shape[2]) if own_columns.step else [slice(None)]:
                part[..., channel] = source[..., channel]


def patches(size: Size, shape: tuple[int, int], level: Level | None) -> Iterator[Patch]:
    """Yield patches of the shape (rows, columns) that fill a frame.

    Given a `level`, they leave out what its horizontal and vertical mirrors repeat.
    """
    width, height = size
    mirrors = _mirrors(size, level) if level else {}
    down = _runs(height, shape[0], mirrors.get(0))
    across = _runs(width, shape[1], mirrors.get(1))
    for (top, rows), (left, columns) in product(down, across):
        yield Patch(np.array([left + 0.5 - width / 2, height / 2 - 0.5 - top], np.float32), rows, columns)


def _mirrors(size: Size, level: Level) -> dict[int, int]:
    """Return, for each axis that a mirror reverses, the sum of the indices of any two mirrored pixels."""
    pivot = (level.group.pivot - level.centre) / level.pixel
    # For each axis, these are the factor of the mirror that reverses it, and twice that mirror's place.
    candidates = [(1, size[1] - 2 * pivot.imag), (-1, size[0] + 2 * pivot.real)]
    found = {}
    for factor, flips in level.group.motions():
        for axis, (wanted, total) in enumerate(candidates):
            aslant = abs(factor / level.pixel**2 - wanted) * max(size)
            if flips and max(aslant, abs(total - round(total))) < FIT_PIXELS:
                found[axis] = round(total) - 1
    return found


def _runs(length: int, step: int, mirror: int | None) -> Iterator[tuple[int, list[_Copy]]]:
    """Yield where each patch starts along one axis, and where it shows. All lie on a mirror's larger side."""
    low, high = 0, length
    if mirror is not None and 0 <= mirror < 2 * length - 1:
        low, high = (0, mirror // 2 + 1) if mirror >= length - 1 else ((mirror + 1) // 2, length)
    for start in range(low, high, step):
        stop = min(start + step, high)
        copies = [(slice(start, stop), slice(stop - start))]
        if mirror is not None:
            first, last = max(mirror - stop + 1, 0), min(mirror - start, length - 1)
            end = mirror - last - start - 1
            if first <= last:
                backwards = slice(mirror - first - start, end if end >= 0 else None, -1)
                copies.append((slice(first, last + 1), backwards))
        yield start, copies
