"""Which measurements would look different in a picture, whatever its palette."""

from functools import reduce
from itertools import compress
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.kernel import Samples
from animate.numerics.compiling import run
from animate.numerics.fusing import together
from animate.sampling.tiles import SIDE

ALIKE = 15
"""Levels this close differ by a few 255ths in colour at most."""

# A cell hides detail if its orbits spread over 2^this times the size of the Riemann sphere.
_LOG_CHAOTIC = 1.0
# A filament lights the cells within 2^this of their own widths.
_LOG_FILAMENT = 1.0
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
        """A mask of a tile's cells, (SIDE, SIDE): those in or beside which samples differ or hide detail.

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
    contrast = Contrast(log_cell, static[0])
    levels: list[Any] = [contrast.levels(each) for each in looks]
    # A sample that hides detail counts as unlike any.
    high = jnp.where(contrast._unresolved(looks[0]), _UNLIKE, reduce(jnp.maximum, levels))
    high, low = together((high, jnp.minimum(reduce(jnp.minimum, levels), _UNLIKE - _EDGE)))
    for stride, sides in zip((1, SIDE), static[1], strict=True):
        high, low = (
            reduce(jnp.maximum, _beside(high, stride, sides)),
            reduce(jnp.minimum, _beside(low, stride, sides)),
        )
    return jnp.pad(high > low + ALIKE, SIDE + 1)


def _beside(values: Array, stride: int, sides: _Sides) -> list[Array]:
    """The inner values, and those a stride away on these sides."""
    return [values[stride:-stride], *compress((values[: -2 * stride], values[2 * stride :]), sides)]
