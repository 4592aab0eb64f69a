"""The first look at a tile, which interpolates wherever a coarser lattice proves that nothing can hide."""

import math

import numpy as np

from animate.kernel import BATCH, Engine, Job, Samples
from animate.numerics.compiling import empty
from animate.sampling.contrast import ALIKE, Contrast
from animate.sampling.tiles import SIDE, Lattice, Tile

# Every fifth cell is measured first. That takes in both the first and the last of a tile's rows.
_STRIDE = 5
# A square between four of those is plain only if each has this many cells of clearance, which covers it all.
_LOG_CLEAR_CELLS = math.log2(1.5 * _STRIDE)
# The distance estimate may be twice too large, and colours change quickly near a set.
_LOG_FAR_CELLS = math.log2(5 * _STRIDE)

_LINES = np.arange(0, SIDE, _STRIDE)
_CORNERS = (_LINES[:, None] * SIDE + _LINES).ravel()
_SQUARES = np.minimum(np.arange(SIDE) // _STRIDE, len(_LINES) - 2)
_SHARES = (np.arange(SIDE) / _STRIDE - _SQUARES).astype(np.float32)


def first_look(
    engine: Engine, job: Job, lattice: Lattice, tile: Tile, offset: complex, contrast: Contrast
) -> Samples:
    """A sample at this offset in every wanted cell: measured, or interpolated across a plain square.

    A square is plain if its corners look alike, and if the orbits from all of it stay together and clear of
    any cut, or it lies far from a diverging set. So it holds no satellite and no filament, however small.
    """
    u, v = tile.all_positions(offset)

    def measure(cells: np.ndarray | slice) -> Samples:
        return engine.measure(job, lattice.origin, lattice.step, u[cells], v[cells])

    corners = {name: values.reshape(len(_LINES), -1) for name, values in measure(_CORNERS).items()}
    plain = _plain(corners, ~np.isnan(u[_CORNERS]).reshape(len(_LINES), -1), contrast)
    corners.pop("clearance", None)
    if not plain.any():
        return measure(slice(None))
    samples = {name: _interpolated(values) for name, values in corners.items()}
    if len(others := np.flatnonzero(~_spread(plain).ravel() & ~np.isnan(u))):
        found = measure(others)
        for name, values in samples.items():
            values[others] = found[name]
    return samples


def _plain(corners: Samples, wanted: np.ndarray, contrast: Contrast) -> np.ndarray:
    """A mask of the squares."""
    clear = np.zeros(wanted.shape, bool)
    if "clearance" in corners:
        clear |= corners["clearance"] > contrast.log_cell + _LOG_CLEAR_CELLS
    if "distance" in corners:
        clear |= (corners["distance"] > contrast.log_cell + _LOG_FAR_CELLS) & (corners["step"] > 0)
    levels = _of_squares(contrast.levels(corners))
    plain = _of_squares(clear & wanted).all(axis=0) & (np.ptp(levels, axis=0) <= ALIKE)
    # Angles and stripes may turn quickly where all else is calm.
    with np.errstate(all="ignore"):
        for name, limit in (("normal", 0.01), ("stripes", 0.03)):
            if name in corners:
                plain &= np.ptp(_of_squares(np.where(corners["step"] > 0, corners[name], 0)), axis=0) < limit
    return plain


def _of_squares(values: np.ndarray) -> np.ndarray:
    """The values at each square's four corners, along a new first axis."""
    return np.array([values[:-1, :-1], values[:-1, 1:], values[1:, :-1], values[1:, 1:]])


def _spread(values: np.ndarray) -> np.ndarray:
    """For each cell, the value of its square."""
    return values.take(_SQUARES, axis=1)[_SQUARES]


def _interpolated(corners: np.ndarray) -> np.ndarray:
    """A channel for every cell, (BATCH,)."""
    cells = empty((SIDE, SIDE), corners.dtype)
    if corners.dtype.kind == "i":
        cells[:] = _spread(corners)
        return cells.reshape(BATCH)
    with np.errstate(all="ignore"):  # The corners of other squares hold anything.
        rows = corners.take(_SQUARES, axis=1) + _SHARES * np.diff(corners).take(_SQUARES, axis=1)
        np.multiply(np.diff(rows, axis=0)[_SQUARES], _SHARES[:, None], out=cells)
        cells += rows[_SQUARES]
    return cells.reshape(BATCH)
