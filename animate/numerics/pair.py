"""Complex numbers as pairs of real arrays, which vectorise far better than complex arrays."""

from typing import Any, NamedTuple

import numpy as np

from animate.numerics.fastmath import log2, maximum


class Pair(NamedTuple):
    """The number x + iy. The operators +, - and * take two pairs, and `scaled` takes a real factor."""

    x: Any
    y: Any

    @classmethod
    def of(cls, z: complex, real: type) -> "Pair":
        """Return a Python number as two NumPy scalars of the type `real`."""
        return cls(real(z.real), real(z.imag))

    def __add__(self, other: "Pair") -> "Pair":  # type: ignore[override]
        return Pair(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "Pair") -> "Pair":
        return Pair(self.x - other.x, self.y - other.y)

    def __mul__(self, other: "Pair") -> "Pair":  # type: ignore[override]
        return Pair(self.x * other.x - self.y * other.y, self.x * other.y + self.y * other.x)

    def scaled(self, factor: Any) -> "Pair":
        return Pair(factor * self.x, factor * self.y)

    def conjugate(self) -> "Pair":
        return Pair(self.x, -self.y)

    def times_i(self) -> "Pair":
        return Pair(-self.y, self.x)

    def square(self) -> "Pair":
        return Pair(self.x * self.x - self.y * self.y, (self.x + self.x) * self.y)

    def inverse(self) -> "Pair":
        """Return 1/z, or 0 for 0."""
        return self.conjugate().scaled(1 / maximum(self.abs2(), np.finfo(self.x.dtype).tiny))

    def dot(self, other: "Pair") -> Any:
        """Return the scalar product of the two numbers as vectors."""
        return self.x * other.x + self.y * other.y

    def abs2(self) -> Any:
        """Return |z|²."""
        return self.dot(self)

    def log_size(self) -> Any:
        """Return log2|z| in float32."""
        return 0.5 * log2(self.abs2(), np.float32)


def log_infinity(like: Any) -> float:
    """Return log2 of the size that stands for ∞ in this array's type. Its square is still finite."""
    return np.finfo(like.dtype).maxexp / 2 - 4
