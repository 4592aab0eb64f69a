"""Tiles: the squares of cells in which a lattice is sampled, shaded and kept."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend
from animate.kernel import Cells
from animate.kernel.cells import SIDE

APRON = 2
"""The cells along each side that repeat a neighbour's: one for denoising and one for interpolation."""
CORE = SIDE - 2 * APRON
_WHOLE = np.repeat(np.array([0, SIDE], np.int16), SIDE).tobytes()


class Tile(NamedTuple):
    """A square of SIDE × SIDE cells of a lattice, and which of them are sampled."""

    corner: complex
    """The position of the top left corner, apron included."""
    spans: bytes = _WHOLE
    """The bytes of int16 (2, SIDE): for each row, the first column to sample and the one after the last."""

    @property
    def first_centre(self) -> complex:
        return self.corner + (0.5 - 0.5j)


def spans_of(tiles: Sequence[Tile], backend: Backend) -> np.ndarray:
    """Return the spans of a batch as one row. The places that no tile takes have no cell to sample."""
    joined = b"".join(tile.spans for tile in tiles)
    return np.frombuffer(joined.ljust(backend.tiles * len(_WHOLE), b"\0"), np.int16)


def within(backend: Backend, spans: Array, margin: int = 0) -> Array:
    """Return a mask (SIDE, SIDE) of one tile's cells to sample, less those within a `margin` of any other."""

    def narrowed(combine: Callable[[Array, Array], Array], bounds: Array) -> Array:
        padded = jnp.pad(bounds.astype(np.int32), margin)
        return reduce(combine, (padded[k : k + SIDE, None] for k in range(2 * margin + 1)))

    first = backend.stored(partial(narrowed, jnp.maximum), spans[:SIDE])
    stop = backend.stored(partial(narrowed, jnp.minimum), spans[SIDE:])
    columns = jnp.arange(SIDE, dtype=np.int32)
    return (columns >= first + margin) & (columns < stop - margin)


def every_cell(backend: Backend, spans: np.ndarray, margin: int = 0) -> Cells:
    """List the cells of a batch that are `within` its spans."""
    return Cells.where(backend, backend.launch(_within, margin, spans))


def _within(backend: Backend, margin: int, spans: Array) -> Array:
    def of_tile(spans: Array) -> Array:
        return backend.stored(partial(within, backend, margin=margin), spans).ravel()

    return backend.fused(partial(backend.each_tile, of_tile), spans)
