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

# A cell hides detail if its orbits spread over 2^this times the size of the Riemann sphere.
_LOG_CHAOTIC = 1.0
# A filament lights the cells within 2^this of their own widths.
_LOG_FILAMENT = 1.0
# A thin arc slips between the first samples for a stretch. It is sought this many cells from where it shows.
_ARC_REACH = 3
_MARGIN = _ARC_REACH * SIDE
_EDGE = 1024
_UNLIKE = np.iinfo(np.int32).max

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

    def varying(self, looks: list[Samples], others: np.ndarray) -> np.ndarray:
        """A mask of a tile's cells, (SIDE, SIDE): those in or beside which samples differ or hide detail, and
        those near a thin arc.

        Each of the `looks` has a sample for every cell. `others` are the offsets of the other samples from
        the first. Only the neighbours on their sides count.
        """
        sides = tuple((bool(each.min() < 0), bool(each.max() > 0)) for each in (others.real, -others.imag))
        static = self.bands, sides, tuple(looks[0]), len(looks)
        return run(_varying, static, looks, np.float32(self.log_cell)).reshape(SIDE, SIDE)

    def _unresolved(self, samples: Samples) -> Any:
        """A mask of the samples near which there is detail finer than a cell."""
        found: Any = np.False_
        if "stretch" in samples:
            found |= samples["stretch"] > self.chaotic_stretch
        if "distance" in samples:
            found |= (samples["distance"] < self.log_cell + _LOG_FILAMENT) & (samples["step"] > 0)
        return found


def _varying(
    static: tuple[bool, tuple[_Sides, ...], tuple[str, ...], int], looks: list[Samples], log_cell: Any
) -> Array:
    bands, (across, down), *_ = static

    def highest(looks: list[Samples], log_cell: Any) -> Array:
        """A sample that hides detail counts as unlike any."""
        contrast = Contrast(log_cell, bands)
        levels: list[Any] = [contrast.levels(each) for each in looks]
        return jnp.where(contrast._unresolved(looks[0]), _UNLIKE, reduce(jnp.maximum, levels))

    def lowest(looks: list[Samples], high: Array) -> Array:
        levels: list[Any] = [Contrast(0, bands).levels(each) for each in looks[len(looks) == 1 :]]
        return jnp.minimum(reduce(jnp.minimum, levels, high), _UNLIKE - _EDGE)

    def differ(high: Array, low: Array, shifts: list[int]) -> Array:
        """Whether the cells that lie so far from each one differ among themselves."""
        return _over(jnp.maximum, high, shifts) > _over(jnp.minimum, low, shifts) + ALIKE

    def thin(high: Array, low: Array) -> Array:
        """Whether a cell differs from two opposite neighbours that are alike."""
        ways = (differ(high, low, [-k, 0, k]) & ~differ(high, low, [-k, k]) for k in (1, SIDE))
        return jnp.logical_or(*ways).astype(np.uint8)

    def varies(high: Array, low: Array, arcs: Array) -> Array:
        columns, rows = ([0, *compress((-k, k), sides)] for k, sides in ((1, across), (SIDE, down)))
        near_arc = _over(jnp.maximum, arcs, [SIDE * k for k in reach]) > 0
        return differ(high, low, [row + column for row in rows for column in columns]) | near_arc

    def whole(looks: list[Samples], log_cell: Any) -> Array:
        high = stored(highest, looks, log_cell)
        high, low = _with_margins(high), _with_margins(stored(lowest, looks, high))
        arcs = stored(partial(_over, jnp.maximum, shifts=reach), _with_margins(stored(thin, high, low)))
        return stored(varies, high, low, _with_margins(arcs))

    reach = range(-_ARC_REACH, _ARC_REACH + 1)
    return as_one_function(1, whole, looks, log_cell)


def _with_margins(values: Array) -> Array:
    return spliced(jnp.zeros(CELLS + 2 * _MARGIN, values.dtype), jnp.int32(_MARGIN), values)


def _over(combine: Callable[[Array, Array], Array], values: Array, shifts: Iterable[int]) -> Array:
    """For each cell, the `values` that lie so far from it, combined. They are given with margins."""
    return reduce(combine, (values[_MARGIN + shift : _MARGIN + shift + CELLS] for shift in shifts))
