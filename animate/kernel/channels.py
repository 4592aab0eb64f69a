"""The channels: what can be measured of an orbit. Each is a function here, and is computed only if asked for.

Logarithms are to base 2. A channel that describes an escape means nothing for an orbit whose `step` is 0.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.stepper import Stepper, columns
from animate.kernel.state import Cycle, OrbitState, Program, Task
from animate.kernel.stepping import has_escaped
from animate.numerics.fastmath import angle, clamp, exp2, float32, log2, maximum, minimum
from animate.numerics.pair import Pair, log_infinity


class Outcome(NamedTuple):
    """How one orbit ended."""

    task: Task
    round_steps: int
    orbit: OrbitState
    cycle: Cycle
    stepper: Stepper | None = None

    @property
    def log_size(self) -> Array:
        return minimum(self.orbit.z.log_size(), log_infinity(self.orbit.z.x))

    @property
    def gradient(self) -> Pair:
        """The gradient of ln|z| with respect to the point, which is the transposed Jacobian times z/|z|²."""
        assert self.orbit.jacobian is not None
        direction = self.orbit.z.inverse().conjugate()
        return Pair(*(column.dot(direction) for column in columns(self.orbit.jacobian)))


class Channel(NamedTuple):
    read: Callable[[Outcome], Any]
    needs: tuple[str, ...]
    """The optional fields that the kernel must track for it. See `Program.tracked`."""


CHANNELS: dict[str, Channel] = {}
GLITCHED = "glitched"
"""Beside the channels, a deep zoom marks the orbits that need another reference."""


def type_of(channel: str) -> type:
    return np.int32 if channel in ("step", "period", "basin", GLITCHED) else np.float32


def read_channels(program: Program, end: Outcome) -> dict[str, Array]:
    """Return the program's channels of one finished orbit."""
    return {name: CHANNELS[name].read(end).astype(type_of(name)) for name in program.channels}


def _channel(*needs: str) -> Callable[[Callable[[Outcome], Any]], Callable[[Outcome], Any]]:
    """Register a function as the channel of its name."""

    def register(read: Callable[[Outcome], Any]) -> Callable[[Outcome], Any]:
        CHANNELS[read.__name__] = Channel(read, needs)
        return read

    return register


@_channel()
def step(end: Outcome) -> Array:
    """Return the first step at which |z| ≥ R, or 0."""
    return jnp.where(has_escaped(end.task, end.orbit), end.orbit.steps, 0).astype(np.int32)


def _overshoot(end: Outcome) -> Array:
    """Return the share of a step, from 0 to 1, by which the orbit overshot the escape circle."""
    task = end.task
    # Far out, a step multiplies log|z| by the degree.
    diverging = log2(maximum(end.log_size, 1e-3) / maximum(task.log_escape_radius, 0.5)) / log2(task.degree)
    # Near a pole, |z| falls as the distance to the power of the degree. So this is linear from rim to centre.
    island = 1 - exp2(clamp((task.log_escape_radius - end.log_size) / task.degree, -60.0, 0.0))
    return clamp(island + task.divergence * (diverging - island), 0.0, 1.0)


@_channel()
def smooth(end: Outcome) -> Array:
    """Return the escape step with a fraction, from step - 1 to step.

    Round a diverging set it is continuous.
    """
    return float32(end.orbit.steps) - _overshoot(end)


@_channel("jacobian")
def distance(end: Outcome) -> Array:
    """Return the log of the estimated distance to the set or, in an island round a pole, to its rim."""
    task, gradient = end.task, end.gradient
    rim = task.degree * (exp2(clamp((end.log_size - task.log_escape_radius) / task.degree, 0.0, 60.0)) - 1)
    rise = jnp.where(task.divergence > 0, math.log(2) * end.log_size, rim)
    # The gradient is scaled first, since its square may overflow. If it has itself, the distance is nil.
    largest = maximum(jnp.abs(gradient.x), jnp.abs(gradient.y))
    log_slope = float32(log2(largest)) + gradient.scaled(1 / maximum(largest, 1e-30)).log_size()
    return jnp.where(largest < np.inf, log2(maximum(rise, 1e-6)) - log_slope, -1100.0)


@_channel("jacobian")
def normal(end: Outcome) -> Array:
    """Return the direction, in turns, in which |z| at the escape grows fastest."""
    turns = float32(angle(*end.gradient))
    return jnp.where(jnp.abs(turns) <= 0.5, turns, 0.0)


@_channel("stripes")
def stripes(end: Outcome) -> Array:
    """Return the stripe average, from -1 to 1: a wave in the orbit's angle over its last few steps."""
    assert end.orbit.stripes is not None
    latest, before = end.orbit.stripes
    return latest + end.task.divergence * _overshoot(end) * (before - latest)


@_channel()
def real(end: Outcome) -> Array:
    """Return the real part of the orbit's last point. Unlike the other channels, a symmetry changes it."""
    return end.orbit.z.x


@_channel()
def imag(end: Outcome) -> Array:
    """Return the imaginary part of the orbit's last point."""
    return end.orbit.z.y


@_channel("trap")
def trap(end: Outcome) -> Array:
    """Return the least distance of z0, z1, ... from the trap."""
    assert end.orbit.trap is not None
    return jnp.sqrt(end.orbit.trap.square)


@_channel("cycle", "convergence")
def convergence(end: Outcome) -> Array:
    """Return about how many steps the orbit took to come to rest on a fixed point, or 0 if it did not."""
    assert end.orbit.convergence is not None
    steps, latest = end.orbit.convergence
    return jnp.where((end.cycle.rounds > 0) & (latest < 0.5), steps, 0.0)


@_channel("cycle", "period")
def period(end: Outcome) -> Array:
    """Return the least period of the attracting cycle, in rounds, or 0."""
    return jnp.where(end.cycle.rounds > end.task.max_period, 0, end.cycle.rounds)


@_channel("cycle", "period", "lowest")
def basin(end: Outcome) -> Array:
    """Return the phase, from 1 to the period, in which the orbit passes the cycle's point nearest to 0.

    Where several fixed points attract, it is the number of the one that the orbit reaches.
    """
    assert end.cycle.lowest is not None
    number = 1 + end.cycle.lowest // end.round_steps % maximum(period(end), 1)
    if end.stepper is not None:
        number = jnp.where(period(end) == 1, end.stepper.fixed_point(end.task.formula, end.orbit.z), number)
    return jnp.where(period(end) > 0, number, 0)


@_channel("cycle")
def multiplier(end: Outcome) -> Array:
    """Return the log of the size of the cycle's multiplier, or 0 where no cycle was found."""
    return jnp.where(end.cycle.rounds > 0, end.cycle.log_multiplier, 0.0)


@_channel("cycle")
def contraction(end: Outcome) -> Array:
    """Return `multiplier` divided by the cycle's steps. It is the same for any multiple of the period."""
    return multiplier(end) / float32(maximum(end.cycle.rounds, 1) * end.round_steps)


@_channel("cycle", "log_gain")
def lyapunov(end: Outcome) -> Array:
    """Return the Lyapunov exponent in bits a step.

    It is `contraction` if a cycle was found, and otherwise the mean log gain of the settled orbit.
    """
    assert end.orbit.log_gain is not None
    schedule = end.task.schedule
    steps = float32(end.orbit.steps) - float32(schedule.starts[schedule.settled] * end.round_steps)
    return jnp.where(end.cycle.rounds > 0, contraction(end), end.orbit.log_gain / maximum(steps, 1.0))


@_channel("stretch", "peak_stretch")
def stretch(end: Outcome) -> Array:
    """Return the log of the most that a change of the point grew along the orbit, on the Riemann sphere."""
    assert end.orbit.peak_stretch is not None
    return end.orbit.peak_stretch


@_channel("stretch", "peak_stretch", "clearance")
def clearance(end: Outcome) -> Array:
    """Return the log of a radius about the point within which orbits stay together and clear of all cuts."""
    assert end.orbit.clearance is not None
    return end.orbit.clearance
