"""How many samples each cell of a tile needs, judged from the first look."""

from collections.abc import Callable, Iterable
from functools import partial, reduce
from itertools import compress
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.kernel import Samples
from animate.numerics.blocks import as_one_function, stored
from animate.numerics.compiling import run
from animate.numerics.indexing import shifted
from animate.sampling.contrast import ALIKE, EDGE, Contrast
from animate.sampling.tiles import CELLS, SIDE

FIRST, HALF, ALL = 0, 1, 2
"""The samples that a cell needs."""

# A thin arc slips between the first samples for a stretch. It is sought this many cells from where it shows.
_ARC_REACH = 3
_MARGIN = _ARC_REACH * SIDE
_AROUND = tuple(row * SIDE + column for row in (-1, 0, 1) for column in (-1, 0, 1))
# Levels that differ by this much between neighbours look like an edge, as the glow at a petal's rim does.
_STEEP = 3 * ALIKE


class _Layout(NamedTuple):
    """All that a compilation depends on."""

    bands: bool
    beside: tuple[int, ...]
    """How far from a cell, by flat index, lie the cells whose first samples surround its other ones."""
    channels: tuple[str, ...]
    looks: int


class _Planes(NamedTuple):
    """A value for each cell, with margins."""

    high: Array
    low: Array
    """The extremes of its samples' levels."""
    unresolved: Array
    """1 if it has detail that is finer than itself, and else 0."""


def needs(contrast: Contrast, looks: list[Samples], others: np.ndarray) -> np.ndarray:
    """For each cell, (SIDE, SIDE).

    Where the samples in and beside it differ or hide detail, it needs ALL. But HALF will do if no orbit
    nearby escapes, and only a shade changes gently. It also needs ALL near a thin arc.

    Each of the `looks` has a sample for every cell. `others` are the offsets of the other samples from the
    first. Only the neighbours on their sides count.
    """
    columns, rows = (
        [0, *compress((-stride, stride), (each.min() < 0, each.max() > 0))]
        for stride, each in ((1, others.real), (SIDE, -others.imag))
    )
    beside = tuple(row + column for row in rows for column in columns)
    layout = _Layout(contrast.bands, beside, tuple(looks[0]), len(looks))
    return run(_needs, layout, looks, np.float32(contrast.log_cell)).reshape(SIDE, SIDE)


def _needs(layout: _Layout, looks: list[Samples], log_cell: Array) -> Array:
    reach = range(-_ARC_REACH, _ARC_REACH + 1)

    def extreme(combine: Callable[[Array, Array], Array], looks: list[Samples], log_cell: Any) -> Array:
        levels: list[Any] = [Contrast(log_cell, layout.bands).levels(each) for each in looks]
        return reduce(combine, levels)

    def unresolved(looks: list[Samples], log_cell: Any) -> Array:
        return Contrast(log_cell, layout.bands).unresolved(looks[0]).astype(np.uint8)

    def need(planes: _Planes, arcs: Array) -> Array:
        spread, hidden = _spread(planes, layout.beside), _any(planes.unresolved, layout.beside)
        varies = (spread > ALIKE) | hidden
        near_escape = _any(planes.low < -EDGE, _AROUND)
        sharp = near_escape | (spread > jnp.where(hidden, EDGE, _STEEP))
        near_arc = _any(arcs, [SIDE * k for k in reach])
        return jnp.where(near_arc | (varies & sharp), ALL, jnp.where(varies, HALF, FIRST)).astype(np.uint8)

    def whole(looks: list[Samples], log_cell: Array) -> Array:
        high = _plane(partial(extreme, jnp.maximum), looks, log_cell)
        low = _plane(partial(extreme, jnp.minimum), looks, log_cell) if len(looks) > 1 else high
        planes = _Planes(high, low, _plane(unresolved, looks, log_cell))
        widened = _plane(partial(_over, jnp.bitwise_or, shifts=reach), _plane(_thin, planes))
        return stored(need, planes, widened)

    return as_one_function(1, whole, looks, log_cell)


def _thin(planes: _Planes) -> Array:
    """1 for a cell that stands out from its column or its row, where that is smooth on both sides."""

    def along(stride: int) -> Array:
        flanks = [k * stride for k in (-2, -1, 1, 2)]
        stands_out = (_spread(planes, (0, stride)) > EDGE) | _any(planes.unresolved, [0])
        return stands_out & (_spread(planes, flanks) <= ALIKE) & ~_any(planes.unresolved, flanks)

    return (along(1) | along(SIDE)).astype(np.uint8)


def _plane(function: Callable[..., Array], *arrays: Any) -> Array:
    """The function's value for each cell, stored between margins of zeros."""
    return shifted(function(*arrays), _MARGIN, CELLS + 2 * _MARGIN)


def _over(combine: Callable[[Array, Array], Array], plane: Array, shifts: Iterable[int]) -> Array:
    """For each cell, the values that lie so far from it, combined."""
    return reduce(combine, (plane[_MARGIN + shift : _MARGIN + shift + CELLS] for shift in shifts))


def _any(plane: Array, shifts: Iterable[int]) -> Array:
    return _over(jnp.bitwise_or, plane, shifts) != 0


def _spread(planes: _Planes, shifts: Iterable[int]) -> Array:
    return _over(jnp.maximum, planes.high, shifts) - _over(jnp.minimum, planes.low, shifts)
