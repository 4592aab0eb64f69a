"""The first look at a tile, which interpolates wherever a coarser lattice proves that nothing can hide."""

import math
from functools import reduce

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel import Engine, Job, Samples
from animate.numerics.compiling import empty, run
from animate.numerics.fusing import together
from animate.sampling.contrast import ALIKE, Contrast
from animate.sampling.tiles import CELLS, SIDE, Lattice, Tile

# Every fifth cell is measured first. Those are the corners of the squares that cover a tile.
_STRIDE = 5
_SQUARES = SIDE // _STRIDE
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

    def measure(job: Job, wanted: np.ndarray, stride: int) -> Samples:
        return engine.measure(job, lattice.origin, lattice.step, *tile.grid_positions(offset, wanted, stride))

    wanted = tile.wanted()
    rows = wanted.reshape(_SQUARES, _STRIDE, SIDE).max(axis=1)
    squares = np.zeros((_SQUARES + 2, _SQUARES + 2), bool)
    squares[1:-1, 1:-1] = reduce(np.logical_or, (rows[:, column::_STRIDE] for column in range(_STRIDE)))
    found = measure(job, reduce(np.logical_or, _at_corners(squares)), _STRIDE)
    corners = {name: values.reshape(_SQUARES + 1, -1) for name, values in found.items()}
    plain = _plain(corners, contrast).repeat(_STRIDE, axis=1)
    corners.pop("clearance", None)
    measured = wanted & ~plain.repeat(_STRIDE, axis=0)
    if detailed := bool(measured.any()):
        found = measure(job.without_clearance(), measured, 1)
    else:
        found = {name: empty(CELLS, values.dtype) for name, values in corners.items()}
        plain[:] = True
    bands = {name: found[name].reshape(_SQUARES, _STRIDE, SIDE) for name in corners}
    filled = run(_filled, tuple(corners), corners, bands, plain)
    return {name: each.ravel() for name, each in filled.items()}, detailed


def _plain(corners: Samples, contrast: Contrast) -> np.ndarray:
    """A mask of the squares."""
    clear = np.zeros(corners["step"].shape, bool)
    if "clearance" in corners:
        clear |= corners["clearance"] > contrast.log_cell + _LOG_CLEAR_CELLS
    if "distance" in corners:
        clear |= (corners["distance"] > contrast.log_cell + _LOG_FAR_CELLS) & (corners["step"] > 0)
    plain = reduce(np.logical_and, _at_corners(clear)) & (_spread(contrast.levels(corners)) <= ALIKE)
    # Angles and stripes may turn quickly where all else is calm.
    with np.errstate(all="ignore"):
        for name, limit in (("normal", 0.01), ("stripes", 0.03)):
            if name in corners:
                plain &= _spread(np.where(corners["step"] > 0, corners[name], 0)) < limit
    return plain


def _at_corners(values: np.ndarray) -> list[np.ndarray]:
    """The values at each of a square's four corners."""
    return [values[:-1, :-1], values[:-1, 1:], values[1:, :-1], values[1:, 1:]]


def _spread(values: np.ndarray) -> np.ndarray:
    """For each square, the range of the values at its corners."""
    return reduce(np.maximum, _at_corners(values)) - reduce(np.minimum, _at_corners(values))


def _filled(
    _: tuple[str, ...], corners: dict[str, Array], found: dict[str, Array], plain: Array
) -> dict[str, Array]:
    """The measurements that were `found`, with plain squares interpolated.

    Each of those has a band of cells for each row of squares, and `plain` has one row of cells for each.
    """

    def between(lines: Array, axis: int) -> Array:
        """A new axis after `axis` runs from each line to the next. Whole numbers are alike at both."""
        before, after = (
            jnp.expand_dims(lax.slice_in_dim(lines, k, k + _SQUARES, axis=axis), axis + 1) for k in (0, 1)
        )
        shares = np.expand_dims(np.arange(_STRIDE, dtype=np.float32) / _STRIDE, (0, 2 - axis))
        values = before if lines.dtype.kind == "i" else before + shares * (after - before)
        return jnp.broadcast_to(values, np.broadcast_shapes(before.shape, shares.shape))

    rows = together({name: between(values, 1) for name, values in corners.items()})
    return {
        name: jnp.where(plain[:, None], between(rows[name].reshape(-1, SIDE), 0), values)
        for name, values in found.items()
    }
