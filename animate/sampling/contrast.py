"""Which measurements would look different in a picture, whatever its palette."""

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
from animate.numerics.indexing import spliced
from animate.sampling.tiles import CELLS, SIDE

ALIKE = 15
"""Levels this close differ by a few 255ths in colour at most."""
HALF, ALL = 1, 2
"""How many of its samples a cell needs."""

# A cell hides detail if its orbits spread over 2^this times the size of the Riemann sphere.
_LOG_CHAOTIC = 0.5
# A filament lights the cells within 2^this of their own widths.
_LOG_FILAMENT = 1.0
# A thin arc slips between the first samples for a stretch. It is sought this many cells from where it shows.
_ARC_REACH = 3
_MARGIN = _ARC_REACH * SIDE
_EDGE = 1024

_Sides = tuple[bool, bool]
"""Along a row or a column: before, and after."""


class Contrast(NamedTuple):
    """The scales on which the samples of a lattice are compared."""

    log_cell: float
    """log2 of a cell's width."""
    bands: bool
    """Whether there is a visible edge wherever the escape step changes."""

    @property
    def chaotic_stretch(self) -> float:
        """Beyond this `stretch`, the orbits from one cell spread all over the plane."""
        return _LOG_CHAOTIC - self.log_cell

    def levels(self, samples: Samples) -> np.ndarray:
        """For each sample, an int32 that is near another's only if the two look alike."""
        step = samples["step"]
        xp: Any = step.__array_namespace__()  # NumPy for a few samples, and JAX for a whole tile
        with np.errstate(all="ignore"):  # The channels of a cell that was skipped hold anything.
            if self.bands:
                escaped = step.astype(np.float32) * (_EDGE - 128) + samples["smooth"] * 128
            else:
                escaped = xp.sqrt(samples["smooth"]) * 128
            exponent: Any = samples.get("lyapunov", samples.get("contraction", np.float32(0)))
            bounded = exponent / (1 + abs(exponent)) * 160
            if "period" in samples:
                kind = samples["period"] + samples["basin"] * 7 if "basin" in samples else samples["period"]
                bounded += kind.astype(np.float32) * _EDGE
            return xp.where(step > 0, np.float32(-_EDGE) - escaped, bounded).astype(np.int32)

    def needs(self, looks: list[Samples], others: np.ndarray) -> np.ndarray:
        """For each cell of a tile, (SIDE, SIDE): 0 if the samples in and beside it are alike, `ALL` if they
        show an edge or a thin arc is near, and else `HALF`.

        Each of the `looks` has a sample for every cell. `others` are the offsets of the other samples from
        the first. Only the neighbours on their sides count.
        """
        sides = tuple((bool(each.min() < 0), bool(each.max() > 0)) for each in (others.real, -others.imag))
        static = self.bands, sides, tuple(looks[0]), len(looks)
        return run(_needs, static, looks, np.float32(self.log_cell)).reshape(SIDE, SIDE)

    def _unresolved(self, samples: Samples) -> Any:
        """A mask of the samples near which there is detail finer than a cell."""
        found: Any = np.False_
        if "stretch" in samples:
            found |= samples["stretch"] > self.chaotic_stretch
        if "distance" in samples:
            found |= (samples["distance"] < self.log_cell + _LOG_FILAMENT) & (samples["step"] > 0)
        return found


def _needs(
    static: tuple[bool, tuple[_Sides, ...], tuple[str, ...], int], looks: list[Samples], log_cell: Any
) -> Array:
    bands, (across, down), channels, _ = static

    def extreme(combine: Callable[[Array, Array], Array], looks: list[Samples]) -> Array:
        levels: list[Any] = [Contrast(0, bands).levels(each) for each in looks]
        return reduce(combine, levels)

    def unresolved(first: Samples, log_cell: Any) -> Array:
        return Contrast(log_cell, bands)._unresolved(first).astype(np.int32)

    def spread(high: Array, low: Array, shifts: list[int]) -> Array:
        """Of the levels of the cells that lie so far from each one."""
        return _over(jnp.maximum, high, shifts) - _over(jnp.minimum, low, shifts)

    def thin(high: Array, low: Array, hidden: Array) -> Array:
        """Whether a cell differs from two opposite neighbours that are alike, and hide no detail."""
        ways = (
            ((spread(high, low, [-k, 0, k]) > _EDGE // 2) | (_over(jnp.maximum, hidden, [0]) > 0))
            & (spread(high, low, [-2 * k, -k, k, 2 * k]) <= ALIKE)
            & (_over(jnp.maximum, hidden, [-2 * k, -k, k, 2 * k]) == 0)
            for k in (1, SIDE)
        )
        return jnp.logical_or(*ways).astype(np.uint8)

    def need(high: Array, low: Array, hidden: Array, arcs: Array) -> Array:
        columns, rows = ([0, *compress((-k, k), sides)] for k, sides in ((1, across), (SIDE, down)))
        beside = [row + column for row in rows for column in columns]
        apart, near_arc = spread(high, low, beside), _over(jnp.maximum, arcs, [SIDE * k for k in reach]) > 0
        varies = (apart > ALIKE) | (_over(jnp.maximum, hidden, beside) > 0)
        sharp = (apart > _EDGE // 2) | (_over(jnp.minimum, low, beside) < -_EDGE // 2)
        if "distance" not in channels:  # Amid chaos, most samples will take the light of a pool.
            sharp &= _over(jnp.minimum, hidden, beside) == 0
        return jnp.where(near_arc | (varies & sharp), ALL, jnp.where(varies, HALF, 0)).astype(np.uint8)

    def whole(looks: list[Samples], log_cell: Any) -> Array:
        high, low = (
            _with_margins(stored(partial(extreme, each), looks)) for each in (jnp.maximum, jnp.minimum)
        )
        planes = high, high if len(looks) == 1 else low, _with_margins(stored(unresolved, looks[0], log_cell))
        arcs = stored(partial(_over, jnp.maximum, shifts=reach), _with_margins(stored(thin, *planes)))
        return stored(need, *planes, _with_margins(arcs))

    reach = range(-_ARC_REACH, _ARC_REACH + 1)
    return as_one_function(1, whole, looks, log_cell)


def _with_margins(values: Array) -> Array:
    return spliced(jnp.zeros(CELLS + 2 * _MARGIN, values.dtype), jnp.int32(_MARGIN), values)


def _over(combine: Callable[[Array, Array], Array], values: Array, shifts: Iterable[int]) -> Array:
    """For each cell, the `values` that lie so far from it, combined. They are given with margins."""
    return reduce(combine, (values[_MARGIN + shift : _MARGIN + shift + CELLS] for shift in shifts))
