"""Which measurements would look different in a picture, whatever its palette."""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.kernel import Samples

# The levels of one escape step or period lie this far from those of the next.
_KIND = 1024
EDGE = _KIND // 2
"""Levels further apart than this lie on the two sides of an edge."""
ALIKE = 15
"""Levels this close differ by a few 255ths in colour at most."""

# A cell hides detail if its orbits spread over 2^this times the size of the Riemann sphere.
_LOG_CHAOTIC = 0.5
# A filament lights the cells within 2^this of their own widths.
_LOG_FILAMENT = 1.0


class Contrast(NamedTuple):
    """The scales on which the samples of a lattice are compared."""

    log_cell: Any
    """log2 of a cell's width."""
    bands: bool
    """Whether there is a visible edge wherever the escape step changes."""
    log_pooled: float = math.inf
    """A sample may be pooled if its `stretch` exceeds `log_pooled - log_cell`."""

    def levels(self, samples: Samples) -> Array:
        """Return an int32 for each sample that is near another's only if the two look alike."""
        step = samples["step"]
        if self.bands:
            escaped = step.astype(np.float32) * (_KIND - 128) + samples["smooth"] * 128
        else:
            escaped = jnp.sqrt(samples["smooth"]) * 128
        exponent: Any = samples.get("lyapunov", samples.get("contraction", np.float32(0)))
        bounded = exponent / (1 + abs(exponent)) * 160
        if "period" in samples:
            kind = samples["period"] + samples["basin"] * 7 if "basin" in samples else samples["period"]
            bounded += kind.astype(np.float32) * _KIND
        return jnp.where(step > 0, np.float32(-_KIND) - escaped, bounded).astype(np.int32)

    def unresolved(self, samples: Samples) -> Any:
        """Return a mask of the samples near which there is detail finer than a cell."""
        found: Any = np.False_
        if "stretch" in samples:
            found |= samples["stretch"] > _LOG_CHAOTIC - self.log_cell
        if "distance" in samples:
            found |= (samples["distance"] < self.log_cell + _LOG_FILAMENT) & (samples["step"] > 0)
        return found
