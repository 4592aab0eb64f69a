"""The first look at a tile, which interpolates wherever a coarser lattice proves that nothing can hide."""

import math

import numpy as np
from jax import Array

from animate.kernel import Engine, Job, Samples
from animate.numerics.compiling import run
from animate.numerics.fusing import select, together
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

    def measure(u: np.ndarray, v: np.ndarray) -> Samples:
        return engine.measure(job, lattice.origin, lattice.step, u, v)

    corners = {
        name: each.reshape(len(_LINES), -1) for name, each in measure(u[_CORNERS], v[_CORNERS]).items()
    }
    plain = _plain(corners, ~np.isnan(u[_CORNERS]).reshape(len(_LINES), -1), contrast)
    corners.pop("clearance", None)
    skipped = plain.take(_SQUARES, axis=1)[_SQUARES].ravel()
    u[skipped] = np.nan
    found = measure(u, v)
    return run(_filled, tuple(corners), corners, {name: found[name] for name in corners}, skipped)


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


def _interpolated(_: tuple[str, ...], corners: dict[str, Array]) -> dict[str, Array]:
    """Each channel for every cell, (BATCH,). Whole numbers are the same at all corners of a plain square."""

    def between(lines: Array, axis: int) -> Array:
        before, after = (lines.take(_SQUARES + shift, axis, mode="clip") for shift in (0, 1))
        if lines.dtype.kind == "i":
            return before
        return before + np.expand_dims(_SHARES, 1 - axis) * (after - before)

    rows = together({name: between(values, 1) for name, values in corners.items()})
    return {name: between(values, 0).ravel() for name, values in rows.items()}


def _filled(
    names: tuple[str, ...], corners: dict[str, Array], found: dict[str, Array], skipped: Array
) -> dict[str, Array]:
    """The measurements that were `found`, with the skipped cells interpolated."""
    return select(skipped, _interpolated(names, corners), found)
