"""Which measurements would look different in a picture, whatever its palette."""

from typing import NamedTuple

import numpy as np

from animate.kernel import Samples

ALIKE = 15
"""Levels this close differ by a few 255ths in colour at most."""

LOG_CHAOTIC = 1.0
"""A cell is chaotic if its orbits spread over 2^this times the size of the Riemann sphere."""

# A filament lights the cells within 2^this of their own widths.
_LOG_FILAMENT = 1.0
_EDGE = 1024


class Contrast(NamedTuple):
    """The scales on which the samples of a lattice are compared."""

    log_cell: float
    """log2 of a cell's width."""
    bands: bool
    """Whether there is a visible edge wherever the escape step changes."""

    def levels(self, samples: Samples) -> np.ndarray:
        """For each sample, an int32 that is near another's only if the two look alike."""
        step = samples["step"]
        with np.errstate(all="ignore"):  # The channels of a cell that was skipped hold anything.
            if self.bands:
                escaped = step * np.float32(_EDGE) + (samples["smooth"] - step.astype(np.float32)) * 128
            else:
                escaped = np.sqrt(samples["smooth"]) * 128
            exponent = samples.get("lyapunov", samples.get("contraction", np.float32(0)))
            bounded = exponent / (1 + np.abs(exponent)) * 160
            if "period" in samples:
                kind = samples["period"] + samples["basin"] * 7 if "basin" in samples else samples["period"]
                bounded += kind.astype(np.float32) * _EDGE
            return np.where(step > 0, np.float32(-_EDGE) - escaped, bounded).astype(np.int32)

    def unresolved(self, samples: Samples) -> np.ndarray:
        """A mask of the samples near which there is detail finer than a cell."""
        found = np.zeros(samples["step"].shape, bool)
        if "stretch" in samples:
            found |= samples["stretch"] > LOG_CHAOTIC - self.log_cell
        if "distance" in samples:
            found |= (samples["distance"] < self.log_cell + _LOG_FILAMENT) & (samples["step"] > 0)
        return found
