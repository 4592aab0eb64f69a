"""Tiles: the squares of cells in which a lattice is sampled, shaded and kept."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

SIDE = 280
"""A tile's width and height in cells. Seven by four cover a 1080p frame with little to spare."""
CELLS = SIDE * SIDE
"""They fit into one batch of the kernel."""
APRON = 2
"""The cells along each side that repeat a neighbour's: one for denoising and one for interpolation."""
CORE = SIDE - 2 * APRON
SHIFTS = (np.arange(SIDE) - 1j * np.arange(SIDE)[:, None]).astype(np.complex64)
"""For each cell: its position less that of the first."""


class Lattice(NamedTuple):
    """Square cells in the plane: the position u + iv stands for the point origin + step·(u + iv)."""

    origin: complex
    step: complex


class Tile(NamedTuple):
    """A cell is known by its flat index, row by row from the top left."""

    corner: complex
    """The position of the top left corner, apron included."""
    spans: bytes | None = None
    """For each row, as int16, the first column to sample and the one after the last. None is all."""

    def wanted(self) -> np.ndarray:
        """A read-only mask of the cells to sample, (SIDE, SIDE)."""
        return _within(self.spans)

    def inner(self) -> np.ndarray:
        """The same for those whose eight neighbours are sampled too."""
        return _inner(self.spans)

    def positions(self, offset: complex, shifts: np.ndarray) -> np.ndarray:
        """At this offset from the centres of the cells that have these `SHIFTS`."""
        return shifts + np.complex64(self.corner + offset + (0.5 - 0.5j))


@lru_cache(maxsize=64)
def _within(spans: bytes | None) -> np.ndarray:
    first, stop = (0, SIDE) if spans is None else np.frombuffer(spans, np.int16).reshape(2, SIDE, 1)
    columns = np.tile(np.arange(SIDE, dtype=np.int16), (SIDE, 1))
    mask = (columns >= first) & (columns < stop)
    mask.flags.writeable = False
    return mask


@lru_cache(maxsize=64)
def _inner(spans: bytes | None) -> np.ndarray:
    mask = np.pad(_within(spans), 1)
    mask = mask[:-2] & mask[1:-1] & mask[2:]
    mask = mask[:, :-2] & mask[:, 1:-1] & mask[:, 2:]
    mask.flags.writeable = False
    return mask
