"""One map of the built-in family: a power of z or of its conjugate, plus a power of c."""

import math
from dataclasses import dataclass
from typing import Any

from animate.formulas.formula import INFINITY


@dataclass(frozen=True)
class Map:
    """f(z) = r^alpha · e^{i(phi + sign·alpha·θ)} + c^c_power, with θ in [branch, branch + 2π)."""

    alpha: float
    phi: float
    branch: float
    conjugate: bool
    c_power: int

    @property
    def sign(self) -> int:
        return -1 if self.conjugate else 1

    def power(self, z: Any) -> Any:
        """Return the power term in float64, for a number or a NumPy array. Its size is at most INFINITY."""
        import numpy as np

        theta = self.branch + (np.angle(z) - self.branch) % math.tau
        with np.errstate(all="ignore"):
            size = np.minimum(np.abs(z) ** self.alpha, INFINITY)
        return size * np.exp(1j * (self.phi + self.sign * self.alpha * theta))

    def addend(self, c: Any) -> Any:
        """Return c^c_power."""
        return c if self.c_power == 1 else Map(self.c_power, 0.0, -math.pi, False, 1).power(c)
