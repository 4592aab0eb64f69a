"""The points that the kernel measures, which are cells of a batch of square tiles.

A cell is known by its flat index: tile after tile, and in each of them row by row from the top left.
"""

import cmath
import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.memory import copied
from animate.backend.rows import gather
from animate.numerics.fastmath import cos_sin, exp2
from animate.numerics.pair import Pair
from animate.numerics.trees import select

SIDE = 280
"""A tile's width and height in cells. Seven by four cover a 1080p frame with little to spare."""
CELLS = SIDE * SIDE


class Cells(NamedTuple):
    """Some cells of a batch, and the places in a row of samples to which their measurements go.

    Both rows are int32, are on the device, and have an entry for every cell of the batch.
    """

    places: Any
    """The list of places. Only its first `length` entries count."""
    length: int
    cell_at: Any
    """The flat index of the cell that is measured into each place."""

    @classmethod
    def where(cls, backend: Backend, mask: Any) -> "Cells":
        """List the cells at which a row is not 0. Each is measured into its own place."""
        return cls(*backend.indices(mask), _counting(backend))

    @classmethod
    def in_corner(cls, backend: Backend, mask: np.ndarray) -> "Cells":
        """List the cells of a mask (rows, columns) that lies in the top left corner of the first tile."""
        batch = np.zeros((backend.tiles * SIDE, SIDE), bool)
        batch[: mask.shape[0], : mask.shape[1]] = mask
        return cls.where(backend, batch.ravel())

    def packed(self, backend: Backend) -> "Cells":
        """Return the same cells, to be measured into the places 0, 1, 2, ... in place of their own."""
        return Cells(_counting(backend), self.length, self.places)

    def only(self, backend: Backend, mask: Any) -> "Cells":
        """Return the cells at whose places a row is not 0. The row must be 0 at every unlisted place."""
        return Cells(*backend.indices(mask), self.cell_at)


def corner_of(row: Any, shape: tuple[int, ...]) -> np.ndarray:
    """Return the samples (rows, columns) in the top left corner of the first tile, on the host."""
    return np.asarray(row).reshape(-1, SIDE)[: shape[0], : shape[1]]


@cache
def _counting(backend: Backend) -> Any:
    """Return the row 0, 1, 2, ... with an entry for every cell of a batch."""
    return backend.put(copied(np.arange(backend.tiles * CELLS, dtype=np.int32)))


class Grid(NamedTuple):
    """Where a batch's cells lie in the plane.

    The cell of the tile k in the row j and the column i has the position p = corners[k] + i - j·1j. Its point
    is origins[k] + step·p, or origins[k] + e^(step·p) if the grid is `polar`.
    """

    origins: Sequence[complex]
    corners: Sequence[complex]
    step: complex
    polar: bool = False
    at_zero: int = -1
    """The flat index of a cell whose point is exactly 0 whatever the rounding, or -1."""

    @property
    def cell(self) -> float:
        """The width of the first cell."""
        return abs(self.step) * (math.exp((self.step * self.corners[0]).real) if self.polar else 1)

    def shifted(self, offset: complex) -> "Grid":
        """Move every point by an offset, which is in cells."""
        return self._replace(corners=[corner + offset for corner in self.corners])

    def about(self, index: int) -> tuple[complex, "Grid"]:
        """Return the point of a cell, and the grid as seen from there."""
        tile, within = divmod(index, CELLS)
        row, column = divmod(within, SIDE)
        offset = self.step * (self.corners[tile] + complex(column, -row))
        point = self.origins[tile] + (cmath.exp(offset) if self.polar else offset)
        return point, self._replace(origins=[each - point for each in self.origins], at_zero=index)

    def numbers(self, tiles: int, real: type) -> np.ndarray:
        """Return the grid as the array (8, tiles) that `point_of` takes.

        Its rows are the real parts of the origins, the corners, `step` and `at_zero`, and then their
        imaginary parts.
        """
        unused = [0] * (tiles - len(self.origins))
        rows = [*self.origins, *unused], [*self.corners, *unused], [self.step] * tiles, [self.at_zero] * tiles
        table = np.array(rows, complex)
        return np.concatenate([table.real, table.imag], dtype=real)


def coordinates(index: Array) -> tuple[Array, Array, Array]:
    """Return a cell's tile, row and column."""
    index, side = index.astype(np.uint32), np.uint32(SIDE)
    row = lax.div(index, side)
    tile = lax.div(row, side)
    return tuple(each.astype(np.int32) for each in (tile, row - tile * side, index - row * side))  # type: ignore[return-value]


def point_of(numbers: Array, index: Array, polar: bool = False) -> Pair:
    """Return the point of one cell, given the `numbers` of its grid."""
    tile, row, column = coordinates(index)

    def of_tile(parts: Array) -> Pair:
        return Pair(*(part[0] if len(part) == 1 else gather(part, tile) for part in parts))

    origin, corner = of_tile(numbers[0::4]), of_tile(numbers[1::4])
    step = Pair(*numbers[2::4, 0])
    at_zero = numbers[3, 0].astype(np.int32)
    offset = step * Pair(corner.x + column.astype(numbers.dtype), corner.y - row.astype(numbers.dtype))
    if polar:
        offset = Pair(*cos_sin(offset.y * (1 / math.tau))).scaled(exp2(offset.x * (1 / math.log(2))))
    return select(index == at_zero, Pair(0.0, 0.0), origin + offset)
