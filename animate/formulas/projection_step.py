"""A projection in JAX, and the stepper that sees a formula through it.

The kernel's points are then those of the view. So are its derivatives, and with them every distance and
stretch by which a picture is sampled and shaded.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.projection import Fan, Projection
from animate.formulas.stepper import Jacobian, Step, Stepper, columns, identity
from animate.numerics.fastmath import angle, clamp, cos_sin, exp2, log2, maximum
from animate.numerics.near_one import log2_1p
from animate.numerics.pair import Pair, log_infinity
from animate.numerics.trees import select

# The picture goes on to this square of the globe's radius, so that the pixels on its limb are whole.
_OVERHANG = 1.04
# Nearer to the limb than this height, the derivative grows no further.
_LEAST_HEIGHT = 1e-3

_Linear = Callable[[Pair], Pair]


class Stages(NamedTuple):
    """A projection's traced numbers. A stage that it lacks is None, and is not compiled."""

    globe: Any
    half_turn: Pair | None
    """The cosine and sine of half the angle by which the sphere is turned."""
    fan: Fan | None
    middle: Any
    """The angle in the middle of the range, in turns."""

    @classmethod
    def of(cls, projection: Projection, real: type) -> "Stages":
        *points, opening = projection.fan
        return cls(
            real(projection.globe) if projection.globe else None,
            Pair.of(np.exp(0.5j * projection.turn), real) if projection.turn else None,
            Fan(*(Pair.of(each, real) for each in points), real(opening)) if projection.unrolled else None,  # type: ignore[call-arg]
            real(projection.middle / math.tau) if projection.unrolled else None,
        )


class ProjectedPoint(NamedTuple):
    """What a point of the view shows."""

    point: Pair
    jacobian: Jacobian
    """The derivative of that point with respect to the view's."""
    turns: Array | None
    """In a fan, the point's angle from the middle of the range. Its own sheet lies between -1/2 and 1/2."""


def project(stages: Stages, w: Pair, holomorphic: bool = False) -> ProjectedPoint:
    """Project one point of the view. All that is well off the globe shows ∞."""
    point = w
    turns = None
    derivatives = []
    if stages.globe is not None:
        point, linear = _from_globe(stages.globe, point)
        derivatives.append(linear)
    if stages.half_turn is not None:
        point, linear = _turned(stages.half_turn, point)
        derivatives.append(linear)
    if stages.fan is not None:
        point, linear, turns = _unrolled(stages.fan, stages.middle, point)
        derivatives.append(linear)
    jacobian = identity(w.x, holomorphic)
    for linear in derivatives:
        jacobian = tuple(map(linear, jacobian))
    if stages.globe is not None:
        is_on = w.scaled(stages.globe).abs2() < _OVERHANG
        far = Pair.of(2.0 ** (log_infinity(w.x) / 4), w.x.dtype.type)
        point, jacobian = select(is_on, point, far), tuple(each.scaled(is_on) for each in jacobian)
    return ProjectedPoint(point, jacobian, turns)


def _from_globe(curvature: Array, w: Pair) -> tuple[Pair, _Linear]:
    """Return the point of the plane that a point of the globe shows, and the derivative of that."""
    height = jnp.sqrt(maximum(1 - w.scaled(curvature).abs2(), 0.0))
    scale = (2 - curvature) / (1 + height)
    outwards = w.scaled(
        jnp.where(height > 0, curvature**2, 0) / maximum(height * (1 + height), _LEAST_HEIGHT)
    )
    return w.scaled(scale), lambda change: (change + outwards.scaled(w.dot(change))).scaled(scale)


def _turned(half_turn: Pair, w: Pair) -> tuple[Pair, _Linear]:
    """Return the image of w when the sphere is turned, and the derivative of that."""
    cos, sin = half_turn
    below = Pair(cos - sin * w.y, sin * w.x)
    least = np.finfo(w.x.dtype).eps
    inverse = select(below.abs2() > least**2, below, Pair.of(least, w.x.dtype.type)).inverse()
    image = Pair(cos * w.x, cos * w.y + sin) * inverse
    slope = inverse.square()
    return image, lambda change: slope * change


def _unrolled(fan: Fan, middle: Array, w: Pair) -> tuple[Pair, _Linear, Array]:
    """Return the point that w shows in a fan, the derivative of that, and `ProjectedPoint.turns`."""

    def along(change: Pair) -> Pair:
        return fan.right.scaled(change.x) + fan.up.scaled(change.y)

    change = (along(w) - fan.shift).scaled(fan.opening)
    from_apex = Pair(1 + change.x, change.y)
    growth = 2 * change.x + change.abs2()
    log_square = jnp.where(jnp.abs(growth) < 0.25, log2_1p(growth), log2(from_apex.abs2()))
    bound = log_infinity(w.x) / 2
    turns = angle(*from_apex) / fan.opening
    point = Pair(*cos_sin(middle + turns)).scaled(exp2(clamp(log_square / (2 * fan.opening), -bound, bound)))
    slope = point * from_apex.inverse()
    return point, lambda change: slope * along(change), turns


class _Constants(NamedTuple):
    seen: ProjectedPoint
    own: Any
    """The constants of the formula's own stepper."""


@dataclass(frozen=True)
class ProjectedStepper:
    """A `Stepper` for the points of a view. Its numbers are the `Stages` and those of the plane's stepper."""

    plane: Stepper
    holomorphic: bool

    @property
    def round_steps(self) -> int:
        return self.plane.round_steps

    @property
    def unrolled_rounds(self) -> int:
        return self.plane.unrolled_rounds

    @property
    def is_brief(self) -> bool:
        return self.plane.is_brief

    def prepare(self, numbers: tuple[Stages, Any], point: Pair) -> _Constants:
        seen = project(numbers[0], point, self.holomorphic)
        return _Constants(seen, self.plane.prepare(numbers[1], seen.point))

    def start(self, numbers: tuple[Stages, Any], constants: _Constants, point: Pair) -> tuple[Pair, Jacobian]:
        seen, own = constants
        z, jacobian = self.plane.start(self._on_its_sheet(numbers, seen), own, seen.point)
        return z, _chained(jacobian, seen.jacobian)

    def step(self, numbers: tuple[Stages, Any], constants: _Constants, index: int, z: Pair) -> Step:
        seen, own = constants
        step = self.plane.step(self._on_its_sheet(numbers, seen), own, index, z)
        return step._replace(forcing=step.forcing and _chained(step.forcing, seen.jacobian))

    def on_sheet(self, numbers: tuple[Stages, Any], sheet: Array) -> tuple[Stages, Any]:
        return numbers[0], self.plane.on_sheet(numbers[1], sheet)

    def fixed_point(self, numbers: tuple[Stages, Any], z: Pair) -> Array:
        return self.plane.fixed_point(numbers[1], z)

    def _on_its_sheet(self, numbers: tuple[Stages, Any], seen: ProjectedPoint) -> Any:
        """Return the numbers of the plane's stepper for the sheet on which a point lies."""
        _, own = numbers
        return own if seen.turns is None else self.plane.on_sheet(own, jnp.floor(seen.turns + 0.5))


def _chained(outer: Jacobian, inner: Jacobian) -> Jacobian:
    right, up = columns(outer)
    return tuple(right.scaled(column.x) + up.scaled(column.y) for column in inner)


def projected(stepper: Stepper, numbers: Any, projection: Projection, real: type) -> tuple[Stepper, Any]:
    """Return a formula's stepper and its numbers, for the points of a view with this projection."""
    if projection.is_flat:
        return stepper, numbers
    holomorphic = stepper.holomorphic and not (projection.globe or projection.unrolled)
    return ProjectedStepper(stepper, holomorphic), (Stages.of(projection, real), numbers)
