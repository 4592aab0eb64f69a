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

    def centres(self, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The float32 u and v of these cells' centres."""
        first, rows = np.complex64(self.corner + (0.5 - 0.5j)), cells // SIDE
        return first.real + (cells - SIDE * rows).astype(np.float32), first.imag - rows.astype(np.float32)

    def grid_positions(
        self, offset: complex, wanted: np.ndarray, stride: int = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same at an offset, in every `stride`th row and column. Where not `wanted`, u is NaN."""
        first, steps = self.corner + offset + (0.5 - 0.5j), stride * np.arange(len(wanted), dtype=np.float32)
        u = np.where(wanted, np.float32(first.real) + steps, np.float32(np.nan))
        return u.ravel(), (np.float32(first.imag) - steps).repeat(len(wanted))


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
