"""The first look at a tile, which interpolates wherever a coarser lattice proves that nothing can hide."""

import math
from functools import lru_cache, reduce

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel import Engine, Job, Samples
from animate.numerics.blocks import as_one_function
from animate.numerics.compiling import empty, run
from animate.numerics.fusing import together
from animate.numerics.indexing import sliced
from animate.sampling.contrast import ALIKE, Contrast
from animate.sampling.tiles import CELLS, ROWS_AND_COLUMNS, SIDE, Lattice, Tile

# Every fifth cell is measured first. Those are the corners of the squares that cover a tile.
_STRIDE = 5
_SQUARES = SIDE // _STRIDE
# For each square: the rows and the columns of its cells.
_IN_SQUARES = (
    ROWS_AND_COLUMNS.reshape(2, _SQUARES, _STRIDE, _SQUARES, _STRIDE)
    .swapaxes(2, 3)
    .reshape(2, _SQUARES**2, -1)
)
# A square is plain only if each corner has this many cells of clearance, which covers it all.
_LOG_CLEAR_CELLS = math.log2(1.5 * _STRIDE)
# The distance estimate may be twice too large, and colours change quickly near a set.
_LOG_FAR_CELLS = math.log2(5 * _STRIDE)


def first_look(
    engine: Engine, job: Job, lattice: Lattice, tile: Tile, offset: complex, contrast: Contrast
) -> tuple[Samples, bool]:
    """A sample at this offset in every wanted cell, measured or interpolated across a plain square, and
    whether any had to be measured.

    A square is plain if its corners look alike, and if the orbits from all of it stay together and clear of
    any cut, or it lies far from a diverging set. So it holds no satellite and no filament, however small.
    """
    squares, wanted, places = _wanted(tile.spans)
    # An orbit that has stretched so far lacks the clearance, and may be given up.
    limit = math.inf if "distance" in job.program.channels else -contrast.log_cell - _LOG_CLEAR_CELLS
    found = engine.measure(job, *lattice, *tile.positions(offset, *places), limit)
    corners = {name: _at(wanted, values) for name, values in found.items()}
    plain = _plain(corners, contrast, limit)
    corners.pop("clearance", None)
    found = {name: empty(CELLS, values.dtype) for name, values in corners.items()}
    if len(measured := np.flatnonzero(squares & ~plain)):
        u, v = tile.positions(offset, *_IN_SQUARES.take(measured, axis=1).reshape(2, -1))
        engine.measure(job.without_clearance(), *lattice, u, v, math.inf, found)
    listed = np.zeros(1 + _SQUARES**2, np.int32)
    listed[0], listed[1 : 1 + len(measured)] = len(measured), measured
    filled = run(_filled, tuple(corners), corners, plain.repeat(_STRIDE, axis=1), found, listed)
    return {name: each.ravel() for name, each in filled.items()}, len(measured) > 0


def every_cell(engine: Engine, job: Job, lattice: Lattice, tile: Tile, offset: complex) -> Samples:
    """A sample at this offset in every wanted cell, each of them measured. The other cells hold 0."""
    wanted = tile.wanted().ravel()
    u, v = tile.positions(offset, *ROWS_AND_COLUMNS)
    if wanted.all():
        return engine.measure(job, *lattice, u, v)
    found = engine.measure(job, *lattice, u[wanted], v[wanted])
    return {name: _at(wanted, values) for name, values in found.items()}


def _at(mask: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values where the mask is true, and 0 elsewhere."""
    spread = np.zeros(mask.shape, values.dtype)
    spread[mask] = values
    return spread


@lru_cache(maxsize=64)
def _wanted(spans: bytes | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Masks of the squares that hold a wanted cell and of their corners, and where those lie."""
    rows = Tile(0j, spans).wanted().reshape(_SQUARES, _STRIDE, SIDE).max(axis=1)
    squares = reduce(np.logical_or, (rows[:, column::_STRIDE] for column in range(_STRIDE)))
    corners = _over_corners(np.logical_or, np.pad(squares, 1))
    return squares, corners, _STRIDE * np.array(corners.nonzero(), np.float32)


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
    sides = combine(values[:-1], values[1:])
    return combine(sides[:, :-1], sides[:, 1:])


def _spread(values: np.ndarray) -> np.ndarray:
    """For each square, the range of the values at its corners."""
    return _over_corners(np.maximum, values) - _over_corners(np.minimum, values)


def _filled(
    _: tuple[str, ...], corners: dict[str, Array], plain: Array, found: dict[str, Array], listed: Array
) -> dict[str, Array]:
    """Every cell's sample: interpolated in a plain square, `found` in a listed one, and else 0.

    `plain` has a row of cells for each row of squares. `listed` holds how many squares were measured, and
    then their flat indices.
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
    return as_one_function(1, with_found, found, listed, state=[cells])
