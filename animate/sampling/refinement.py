"""Which cells need further samples, judged from the first."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import compress
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend
from animate.kernel import Cells, Samples
from animate.kernel.cells import CELLS, SIDE
from animate.sampling.contrast import ALIKE, EDGE, Contrast
from animate.sampling.tiles import within

# A thin arc slips between the first samples for a stretch. It is sought this many cells from where it shows.
_ARC_REACH = 3
_MARGIN = _ARC_REACH * SIDE


class _MaskProgram(NamedTuple):
    """All that a compilation of `_mask` depends on."""

    bands: bool
    beside: tuple[int, ...]
    """The offsets, by flat index, of the cells whose first samples surround a cell's other ones."""
    channels: tuple[str, ...]
    passes: int


class _Planes(NamedTuple):
    """Rows with a value for each cell of a tile, and `_MARGIN` zeros at each end."""

    high: Array
    """The highest level of a cell's samples."""
    low: Array
    """Their lowest level."""
    unresolved: Array
    """1 if the cell has detail that is finer than itself, and else 0."""


def select_refinement(
    backend: Backend, contrast: Contrast, passes: Sequence[Samples], others: list[complex], spans: np.ndarray
) -> Cells:
    """Return the cells in and beside which the samples differ or hide detail, and those near a thin arc.

    Each of the `passes` has a sample for every cell. `others` are the offsets of the other samples from the
    first. Only the neighbours on their sides count.
    """
    columns, rows = _towards([z.real for z in others], 1), _towards([-z.imag for z in others], SIDE)
    beside = tuple(row + column for row in rows for column in columns)
    program = _MaskProgram(contrast.bands, beside, tuple(passes[0]), len(passes))
    return Cells.where(backend, backend.launch(_mask, program, passes, spans, np.float32(contrast.log_cell)))


def _towards(offsets: list[float], stride: int) -> list[int]:
    """Return 0, and the stride to the neighbour on each side to which any of these offsets points."""
    return [0, *compress((-stride, stride), (min(offsets) < 0, max(offsets) > 0))]


def _mask(
    backend: Backend, program: _MaskProgram, passes: Sequence[Samples], spans: Array, log_cell: Array
) -> Array:
    """Return a row that is true for each cell of the batch that needs further samples."""
    reach = range(-_ARC_REACH, _ARC_REACH + 1)

    def plane(values: Array) -> Array:
        return backend.padded(values, (_MARGIN,), (CELLS + 2 * _MARGIN,))

    def need(planes: _Planes, arcs: Array, inner: Array) -> Array:
        varies = (_spread(planes, program.beside) > ALIKE) | _any(planes.unresolved, program.beside)
        return (varies | _any(arcs, [SIDE * k for k in reach])) & inner

    def of_tile(contrast: Contrast, passes: Sequence[Samples], spans: Array) -> Array:
        levels = [*map(contrast.levels, passes)]
        high = plane(reduce(jnp.maximum, levels))
        low = plane(reduce(jnp.minimum, levels)) if len(passes) > 1 else high
        planes = _Planes(high, low, plane(contrast.unresolved(passes[0]).astype(np.uint8)))
        inner = backend.stored(partial(within, backend, margin=1), spans).ravel()
        arcs = plane(_over(jnp.bitwise_or, plane(_thin(planes)), reach))
        return backend.stored(need, planes, arcs, inner)

    def body(passes: Sequence[Samples], spans: Array, log_cell: Array) -> Any:
        return backend.each_tile(partial(of_tile, Contrast(log_cell, program.bands)), passes, spans)

    return backend.fused(body, passes, spans, log_cell)


def _thin(planes: _Planes) -> Array:
    """Return 1 for each cell that stands out from its column or row, where that is smooth on both sides."""

    def along(stride: int) -> Array:
        flanks = [k * stride for k in (-2, -1, 1, 2)]
        stands_out = (_spread(planes, (0, stride)) > EDGE) | _any(planes.unresolved, [0])
        return stands_out & (_spread(planes, flanks) <= ALIKE) & ~_any(planes.unresolved, flanks)

    return (along(1) | along(SIDE)).astype(np.uint8)


def _over(combine: Callable[[Array, Array], Array], plane: Array, shifts: Iterable[int]) -> Array:
    """Combine, for each cell, the values at these offsets from it."""
    return reduce(combine, (plane[_MARGIN + shift : _MARGIN + shift + CELLS] for shift in shifts))


def _any(plane: Array, shifts: Iterable[int]) -> Array:
    return _over(jnp.bitwise_or, plane, shifts) != 0


def _spread(planes: _Planes, shifts: Iterable[int]) -> Array:
    return _over(jnp.maximum, planes.high, shifts) - _over(jnp.minimum, planes.low, shifts)
