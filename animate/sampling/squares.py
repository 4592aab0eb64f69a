"""The coarse pass, which interpolates wherever a coarser lattice proves that nothing can hide.

A square of cells is *plain* if its corners look alike, and if the orbits from all of it stay together and
clear of any cut, or it lies far from a diverging set. So it holds no satellite or filament, however small.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.kernel import Cells, Engine, Grid, Job, Samples
from animate.kernel.cells import SIDE
from animate.sampling.contrast import ALIKE, Contrast

# Every fifth cell is measured first. Those are the corners of the squares that cover a tile.
_STRIDE = 5
_SQUARES = SIDE // _STRIDE
# A square is plain only if each corner has this many cells of clearance, which covers it all.
_LOG_CLEAR_CELLS = math.log2(1.5 * _STRIDE)
# The distance estimate may be twice too large, and colours change quickly near a set.
_LOG_FAR_CELLS = math.log2(5 * _STRIDE)


def interpolate_plain_squares(
    engine: Engine, job: Job, grid: Grid, spans: np.ndarray, contrast: Contrast
) -> tuple[Samples, Cells]:
    """Return samples that are filled in across the plain squares, and the cells that are left to measure."""
    backend, channels = engine.backend, job.program.channels
    if job.without_clearance is not job:
        engine.precompile(job.without_clearance)
    # The corners are the first cells of the first rows of tiles whose cells are as large as the squares.
    coarse = Grid(grid.origins, [corner / _STRIDE for corner in grid.corners], grid.step * _STRIDE)
    # An orbit that has stretched so far lacks the clearance, and may be given up.
    limit = math.inf if "distance" in channels else -contrast.log_cell - _LOG_CLEAR_CELLS
    wanted = _corners_of(backend, spans.tobytes())
    into = backend.workspace(channels, partial(engine.blank, job))
    corners = engine.measure(job, coarse, wanted, into, limit)
    static = contrast.bands, channels, job.without_clearance.program.channels
    numbers = np.array([contrast.log_cell, limit], np.float32)
    samples, left = backend.launch(_interpolated, static, corners, spans, numbers)
    backend.recycle(channels, corners)
    return samples, Cells.where(backend, left)


@lru_cache(maxsize=32)  # The frames of a sweep have the same tiles.
def _corners_of(backend: Backend, spans: bytes) -> Cells:
    return Cells.where(backend, backend.launch(_wanted_corners, (), np.frombuffer(spans, np.int16)))


def _wanted_squares(spans: Array) -> Array:
    """Return a mask of a tile's squares that hold a cell to sample."""
    first, stop = spans.reshape(2, _SQUARES, _STRIDE, 1)
    left = np.arange(0, SIDE, _STRIDE, dtype=np.int16)
    rows = (left + _STRIDE > first) & (left < stop) & (first < stop)
    return reduce(jnp.logical_or, (rows[:, k] for k in range(_STRIDE)))


def _wanted_corners(backend: Backend, _: tuple[()], spans: Array) -> Array:
    """Return a mask of the cells of the coarse grid that are corners of a wanted square."""

    def of_tile(spans: Array) -> Array:
        corners = _over_corners(jnp.logical_or, jnp.pad(backend.stored(_wanted_squares, spans), 1))
        return lax.dynamic_update_slice(jnp.zeros((SIDE, SIDE), bool), corners, (0, 0)).ravel()

    return backend.fused(partial(backend.each_tile, of_tile), spans)


def _interpolated(
    backend: Backend,
    static: tuple[bool, Any, tuple[str, ...]],
    corners: Samples,
    spans: Array,
    numbers: Array,
) -> tuple[Samples, Array]:
    """Return the samples that are interpolated across the plain squares, and a mask of the cells left."""
    bands, _, channels = static

    def is_plain(corners: Samples, numbers: Array) -> Array:
        log_cell, stretch_limit = numbers
        return _plain(backend, corners, Contrast(log_cell, bands), stretch_limit)

    def of_tile(numbers: Array, rows: Samples, spans: Array) -> tuple[Samples, Array]:
        corners = {
            name: row.reshape(SIDE, SIDE)[: _SQUARES + 1, : _SQUARES + 1] for name, row in rows.items()
        }
        wanted = backend.stored(_wanted_squares, spans)
        plain = backend.stored(is_plain, corners, numbers)
        filled, left = (backend.stored(_widened, wanted & each)[:, None] for each in (plain, ~plain))
        lines = {
            name: backend.stored(partial(_between, axis=1), corners[name]).reshape(-1, SIDE)
            for name in channels
        }
        cells = {name: backend.stored(_filled, filled, lines[name]).ravel() for name in channels}
        return cells, backend.stored(_heightened, left).ravel()

    def body(corners: Samples, spans: Array, numbers: Array) -> tuple[Samples, Array]:
        return backend.each_tile(partial(of_tile, numbers), corners, spans)

    return backend.fused(body, corners, spans, numbers)


def _filled(plain: Array, rows: Array) -> Array:
    return jnp.where(plain, _between(rows, 0), 0)


def _widened(squares: Array) -> Array:
    return jnp.repeat(squares, _STRIDE, axis=1)


def _heightened(squares: Array) -> Array:
    return jnp.broadcast_to(squares, (_SQUARES, _STRIDE, SIDE))


def _between(lines: Array, axis: int) -> Array:
    """Interpolate from each line to the next, along a new axis after `axis`. Integers are repeated."""
    before, after = (
        jnp.expand_dims(lax.slice_in_dim(lines, k, k + _SQUARES, axis=axis), axis + 1) for k in (0, 1)
    )
    shares = np.expand_dims(np.arange(_STRIDE, dtype=np.float32) / _STRIDE, (0, 2 - axis))
    values = before if lines.dtype.kind == "i" else before + shares * (after - before)
    return jnp.broadcast_to(values, np.broadcast_shapes(before.shape, shares.shape))


def _plain(backend: Backend, corners: Samples, contrast: Contrast, stretch_limit: Array) -> Array:
    """Return a mask of the plain squares."""
    clear = jnp.zeros(corners["step"].shape, bool)
    if "clearance" in corners:
        has_clearance = corners["clearance"] > contrast.log_cell + _LOG_CLEAR_CELLS
        clear |= has_clearance & (corners["stretch"] <= stretch_limit)
    if "distance" in corners:
        clear |= (corners["distance"] > contrast.log_cell + _LOG_FAR_CELLS) & (corners["step"] > 0)
    plain = _over_corners(jnp.logical_and, clear)
    plain &= _spread(backend.stored(contrast.levels, corners)) <= ALIKE
    # Angles and stripes may turn quickly where all else is calm.
    for name, limit in (("normal", 0.01), ("stripes", 0.03)):
        if name in corners:
            plain &= _spread(jnp.where(corners["step"] > 0, corners[name], 0)) < limit
    return plain


def _over_corners(combine: Callable[[Array, Array], Array], values: Array) -> Array:
    """Combine the values at the four corners of each square."""
    sides = combine(values[:-1], values[1:])
    return combine(sides[:, :-1], sides[:, 1:])


def _spread(values: Array) -> Array:
    """Return the range of the values at the corners of each square."""
    return _over_corners(jnp.maximum, values) - _over_corners(jnp.minimum, values)
