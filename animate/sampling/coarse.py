"""The first look at a tile, which interpolates wherever a coarser lattice proves that nothing can hide."""

import math
import threading
from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel import Engine, Job, Samples
from animate.numerics.blocks import as_one_function
from animate.numerics.compiling import empty, run
from animate.numerics.fusing import together
from animate.numerics.indexing import sliced
from animate.sampling.contrast import ALIKE, Contrast
from animate.sampling.tiles import CELLS, SHIFTS, SIDE, Lattice, Tile

# Every fifth cell is measured first. Those are the corners of the squares that cover a tile.
_STRIDE = 5
_SQUARES = SIDE // _STRIDE
# For each square: the shifts of its cells.
_IN_SQUARES = SHIFTS.reshape(_SQUARES, _STRIDE, _SQUARES, _STRIDE).swapaxes(1, 2).reshape(_SQUARES**2, -1)
# A square is plain only if each corner has this many cells of clearance, which covers it all.
_LOG_CLEAR_CELLS = math.log2(1.5 * _STRIDE)
# The distance estimate may be twice too large, and colours change quickly near a set.
_LOG_FAR_CELLS = math.log2(5 * _STRIDE)


class _Squares(NamedTuple):
    """Those of one tile."""

    corners: Samples
    plain: np.ndarray
    """A mask, with a row of cells for each row of squares."""
    others: np.ndarray
    """The flat indices of those that hold a wanted cell and are not plain."""


class Survey:
    """A sample at one offset in every wanted cell of some tiles: measured, or interpolated across a square.

    A square is plain if its corners look alike, and if the orbits from all of it stay together and clear of
    any cut, or it lies far from a diverging set. So it holds no satellite and no filament, however small.
    One tile has too few corners to be worth a launch, so the first look measures those of all.
    """

    def __init__(
        self,
        engine: Engine,
        job: Job,
        lattice: Lattice,
        tiles: Sequence[Tile],
        offset: complex,
        contrast: Contrast,
    ) -> None:
        self._engine, self._job, self._lattice = engine, job, lattice
        self._tiles, self._offset, self._contrast = tiles, offset, contrast
        self._squares: dict[Tile, _Squares] = {}
        self._measuring = threading.Lock()

    def look(self, tile: Tile) -> tuple[Samples, bool]:
        """The tile's samples, and whether any had to be measured. Threads may look at once."""
        with self._measuring:
            self._squares = self._squares or self._measure_corners()
        corners, plain, others = self._squares[tile]
        found = {name: empty(CELLS, values.dtype) for name, values in corners.items()}
        listed = np.zeros(1 + _SQUARES**2, np.int32)
        if len(others):
            positions = tile.positions(self._offset, _IN_SQUARES.take(others, axis=0).ravel())
            self._engine.measure(self._job.without_clearance(), *self._lattice, positions, math.inf, found)
            listed[0], listed[1 : 1 + len(others)] = len(others), others
        return run(_filled, tuple(corners), corners, plain, found, listed), len(others) > 0

    def _measure_corners(self) -> dict[Tile, _Squares]:
        job, contrast, tiles = self._job, self._contrast, self._tiles
        squares, wanted, shifts = zip(*(_wanted(tile.spans) for tile in tiles), strict=True)
        positions = [tile.positions(self._offset, own) for tile, own in zip(tiles, shifts, strict=True)]
        # An orbit that has stretched so far lacks the clearance, and may be given up.
        limit = math.inf if "distance" in job.program.channels else -contrast.log_cell - _LOG_CLEAR_CELLS
        found = self._engine.measure(job, *self._lattice, np.concatenate(positions), limit)
        corners = _at(np.array(wanted), found)
        plain = _plain(corners, contrast, limit)
        corners.pop("clearance", None)
        others, plain = np.array(squares) & ~plain, plain.repeat(_STRIDE, axis=-1)
        return {
            tile: _Squares({name: each[k] for name, each in corners.items()}, plain[k], np.flatnonzero(own))
            for k, (tile, own) in enumerate(zip(tiles, others, strict=True))
        }


def every_cell(engine: Engine, job: Job, lattice: Lattice, tile: Tile, offset: complex) -> Samples:
    """A sample at this offset in every wanted cell, each of them measured. The other cells hold 0."""
    wanted, positions = tile.wanted().ravel(), tile.positions(offset, SHIFTS.ravel())
    if wanted.all():
        return engine.measure(job, *lattice, positions)
    return _at(wanted, engine.measure(job, *lattice, positions[wanted]))


def _at(mask: np.ndarray, samples: Samples) -> Samples:
    """The samples where the mask is true, and 0 elsewhere."""
    spread = {name: np.zeros(mask.shape, values.dtype) for name, values in samples.items()}
    for name, values in samples.items():
        spread[name][mask] = values
    return spread


@lru_cache(maxsize=64)
def _wanted(spans: bytes | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Masks of the squares that hold a wanted cell and of their corners, and the shifts of those."""
    rows = Tile(0j, spans).wanted().reshape(_SQUARES, _STRIDE, SIDE).max(axis=1)
    squares = reduce(np.logical_or, (rows[:, column::_STRIDE] for column in range(_STRIDE)))
    corners = _over_corners(np.logical_or, np.pad(squares, 1))
    return squares, corners, _STRIDE * SHIFTS[: _SQUARES + 1, : _SQUARES + 1][corners]


def _plain(corners: Samples, contrast: Contrast, stretch_limit: float) -> np.ndarray:
    """A mask of the squares."""
    clear = np.zeros(corners["step"].shape, bool)
    if "clearance" in corners:
        clear |= corners["clearance"] > contrast.log_cell + _LOG_CLEAR_CELLS
        clear &= corners["stretch"] <= stretch_limit
    if "distance" in corners:
        clear |= (corners["distance"] > contrast.log_cell + _LOG_FAR_CELLS) & (corners["step"] > 0)
    plain = _over_corners(np.logical_and, clear) & (_spread(contrast.levels(corners)) <= ALIKE)
    # Angles and stripes may turn quickly where all else is calm.
    with np.errstate(all="ignore"):
        for name, limit in (("normal", 0.01), ("stripes", 0.03)):
            if name in corners:
                plain &= _spread(np.where(corners["step"] > 0, corners[name], 0)) < limit
    return plain


def _over_corners(combine: np.ufunc, values: np.ndarray) -> np.ndarray:
    """For each square, the values at its four corners, combined."""
    sides = combine(values[..., :-1, :], values[..., 1:, :])
    return combine(sides[..., :-1], sides[..., 1:])


def _spread(values: np.ndarray) -> np.ndarray:
    """For each square, the range of the values at its corners."""
    return _over_corners(np.maximum, values) - _over_corners(np.minimum, values)


def _filled(
    _: tuple[str, ...], corners: dict[str, Array], plain: Array, found: dict[str, Array], listed: Array
) -> dict[str, Array]:
    """Every cell's sample: interpolated in a plain square, `found` in a listed one, and else 0.

    `listed` holds how many squares were measured, and then their flat indices.
    """

    def between(lines: Array, axis: int) -> Array:
        """A new axis after `axis` runs from each line to the next. Whole numbers are alike at both."""
        before, after = (
            jnp.expand_dims(lax.slice_in_dim(lines, k, k + _SQUARES, axis=axis), axis + 1) for k in (0, 1)
        )
        shares = np.expand_dims(np.arange(_STRIDE, dtype=np.float32) / _STRIDE, (0, 2 - axis))
        values = before if lines.dtype.kind == "i" else before + shares * (after - before)
        return jnp.broadcast_to(values, np.broadcast_shapes(before.shape, shares.shape))

    def with_found(found: dict[str, Array], listed: Array, cells: dict[str, Array]) -> dict[str, Array]:
        def square(number: Array, cells: dict[str, Array]) -> dict[str, Array]:
            band, column = divmod(sliced(listed, number + 1, 1)[0].astype(np.uint32), _SQUARES)
            corner = band, np.uint32(0), _STRIDE * column
            own = sliced(found, number * _STRIDE**2, _STRIDE**2)
            return {
                name: lax.dynamic_update_slice(cells[name], own[name].reshape(1, _STRIDE, _STRIDE), corner)
                for name in cells
            }

        return lax.fori_loop(0, listed[0], square, cells)

    rows = together({name: between(values, 1) for name, values in corners.items()})
    cells = {name: jnp.where(plain[:, None], between(rows[name].reshape(-1, SIDE), 0), 0) for name in rows}
    filled = as_one_function(1, with_found, found, listed, state=[cells])
    return {name: values.ravel() for name, values in filled.items()}
