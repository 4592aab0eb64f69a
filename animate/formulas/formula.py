"""What the rest of the program may ask of a formula, and the constants that all formulas share.

Nothing here or in `power` loads JAX until it must.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

if TYPE_CHECKING:
    from animate.formulas.stepper import Stepper


INFINITY = 1e100
"""The size that stands for ∞ on the host."""
LARGEST_WHOLE = 64
"""Beyond this whole exponent, the polar form of a power costs less than the multiplications."""
FLOAT32_LOG_SIZE = 56
"""log2 of the largest |z| that an orbit may reach in float32, which holds |z|² up to 2^128."""


class Symmetry(NamedTuple):
    """The order of rotation about 0, and the angles of the mirror axes, ascending in [0, π)."""

    order: int
    axes: tuple[float, ...]

    def shared_with(self, other: "Symmetry") -> "Symmetry":
        """Return those of these rotations and mirrors that the other has too."""
        axes = [
            own
            for own in self.axes
            if any(abs(math.remainder(own - each, math.pi)) < 1e-9 for each in other.axes)
        ]
        return Symmetry(math.gcd(self.order, other.order), tuple(axes))


NO_SYMMETRY = Symmetry(1, ())
"""This also stands for a symmetry that is not known."""


class Formula(Protocol):
    """Maps applied in turn, and the plane that a picture shows: that of c, or that of z0 for a fixed c.

    A formula is an immutable value. Two equal formulas give every point the same orbit.
    """

    @property
    def julia(self) -> complex | None:
        """The fixed c, or None if the points of the picture are values of c."""

    @property
    def round_steps(self) -> int:
        """The steps in a round, which is one turn of every map. Periods count rounds."""

    @property
    def diverges(self) -> bool:
        """Whether infinity attracts, so that a large orbit has left for good."""

    @property
    def final_radius(self) -> float:
        """The radius beyond which no orbit comes back. It is infinite if none is known."""

    @property
    def degree(self) -> float:
        """The factor by which a step multiplies log|z| near infinity, or near a pole."""

    @property
    def symmetry(self) -> Symmetry:
        """The rotations and mirrors that leave every measurement unchanged."""

    def orbit(self, point: Any) -> Iterator[Any]:
        """Yield z0, z1, ... in float64, for a point or a NumPy array.

        In the plane of c, z0 is the critical value.
        """

    def unturned(self) -> tuple[dict[str, Any], float]:
        """Return standard values for the parameters that only turn the picture about 0, and that angle."""

    def suits_float32(self, escape_radius: float) -> bool:
        """Tell whether rounding a step to float32 only moves the point by a few units in the last place."""

    def blurs(self, center: complex, radius: float, smallest: float, steps: int) -> bool:
        """Tell whether float64 loses detail of the size `smallest` that would show in this disc."""

    def traced(self, real: type, work: float) -> tuple["Stepper", Any]:
        """Return the step for the kernel: the code that compiles, and its numbers as a tree of NumPy values.

        `work` is the points times their steps. Where it is large, a faster step pays for its compilation.
        """


def divergence(formula: Formula) -> float:
    """Return how far, from 0 to 1, escapes are drawn as leaving for good and not as islands round poles.

    It rises between the degrees 1 and 1.5, so that no look switches as an exponent moves.
    """
    return eased(2 * (formula.degree - 1)) if formula.diverges else 0.0


def eased(share: float) -> float:
    """Return the smoothstep of a number, which rises from 0 to 1 as the number does, and is flat beyond."""
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)
