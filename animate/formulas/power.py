"""The built-in family: a power of z or of its conjugate, plus a power of c."""

from dataclasses import dataclass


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
