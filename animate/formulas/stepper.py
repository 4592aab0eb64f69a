"""A formula as the kernel runs it. Everything here is written for one orbit; logarithms are to base 2."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, Protocol

from jax import Array

from animate.numerics.pair import Pair

MOST_UNROLLED = 8
"""The most steps in an unrolled run. Longer runs compile more slowly, and run no faster."""
LEAST_CLEARANCE = 1e-7
"""A point on a cut or a fold counts as this share of |z| away from it, so that a cycle along one is found."""

Jacobian = tuple[Pair, ...]
"""The derivative of a point of the orbit with respect to x and to y of the picture's point: the columns of a
real 2×2 matrix. For a holomorphic stepper the second column is i times the first, and is left out."""


class Step(NamedTuple):
    """One application of a map f to a point z. XLA drops the fields that the kernel does not read."""

    image: Pair
    """f(z), which is never NaN while z is within the escape radius."""
    linear: Callable[[Pair], Pair]
    """The derivative of f at z, applied to a small change of z."""
    forcing: Jacobian | None
    """The derivative of f with respect to the picture's point, or None if f does not depend on it."""
    log_gain: Array
    """The log of the most by which `linear` stretches, in float32."""
    log_linear_radius: Array
    """The log of the radius of linearity, within which f is nearly linear and has no cut, in float32."""
    bearing: Pair
    """A direction that every symmetry of the picture moves as it moves `image`."""


class Stepper(Hashable, Protocol):
    """The code of a formula's step: a frozen value, for each of which the kernel compiles once.

    `numbers` are the formula's traced values, and `constants` what `prepare` made of them for one point.
    """

    @property
    def round_steps(self) -> int:
        """The number of maps."""

    @property
    def holomorphic(self) -> bool:
        """Whether every step has a complex derivative, so that a `Jacobian` needs one column."""

    @property
    def unrolled_rounds(self) -> int:
        """How many rounds are unrolled into a run, with no test between. It is above 1 for a cheap step."""

    @property
    def is_brief(self) -> bool:
        """Whether loops should hold the step only once, which compiles sooner and runs a little slower."""

    def prepare(self, numbers: Any, point: Pair) -> Any:
        """Return what stays the same along this point's orbit, as a tree of scalars."""

    def start(self, numbers: Any, constants: Any, point: Pair) -> tuple[Pair, Jacobian]:
        """Return z0 and its derivative."""

    def step(self, numbers: Any, constants: Any, index: int, z: Pair) -> Step:
        """Apply the map with this index in the round."""

    def on_sheet(self, numbers: Any, sheet: Array) -> Any:
        """Return the numbers with every range moved up by `sheet` turns."""

    def fixed_point(self, numbers: Any, z: Pair) -> Array:
        """Return the number, from 1, of the attracting fixed point that is nearest to z, as an int32."""


def identity(like: Array, holomorphic: bool) -> Jacobian:
    """Return the derivative of the point itself, in the type of `like`."""
    one, zero = like.dtype.type(1), like.dtype.type(0)
    return (Pair(one, zero), Pair(zero, one))[: 1 if holomorphic else 2]


def columns(jacobian: Jacobian) -> tuple[Pair, Pair]:
    """Return both columns of a Jacobian, also where the second was left out."""
    return jacobian[0], jacobian[1] if len(jacobian) > 1 else jacobian[0].times_i()
