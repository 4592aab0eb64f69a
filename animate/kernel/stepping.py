"""Advancing orbits, with no test but that for escape."""

import operator
from functools import reduce
from typing import Any, TypeVar

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import any_of
from animate.formulas.stepper import Jacobian, Step
from animate.kernel.schedule import EARLY_STEPS
from animate.kernel.state import Convergence, OrbitState, Program, Stripes, Task, Trap
from animate.numerics.fastmath import float32, maximum, minimum, rough_log2
from animate.numerics.pair import Pair
from animate.numerics.trees import select

_Tree = TypeVar("_Tree")

# The weight of the newest step in the stripe average. Only the last few steps count, because in a deep zoom
# all points of a frame share the earlier ones.
STRIPE_WEIGHT = 0.25
# A step that moves an orbit so far counts as half a step of its convergence.
_VISIBLE_MOVE = 0.01
ROUNDS_PER_CHECK = 16
"""Loops ask only once in this many rounds whether any orbit is left, since that costs as much as a step."""


def start_orbit(program: Program, task: Task, constants: Any, point: Pair) -> OrbitState:
    """Return an orbit at z0, with the optional fields that the program tracks."""
    z, jacobian = program.stepper.start(task.formula, constants, point)
    zero = jnp.float32(0)
    stretch = _log_largest(jacobian)
    optional = {
        "jacobian": jacobian,
        "log_gain": zero,
        "stretch": stretch,
        "peak_stretch": _on_sphere(stretch, z),
        "stripes": Stripes(zero, zero),
        "clearance": zero + np.inf,
        "trap": Trap(task.trap, float32((z - task.trap).abs2())),
        "convergence": Convergence(zero, zero),
    }
    tracked = {name: value if name in program.tracked else None for name, value in optional.items()}
    return OrbitState(z, jnp.zeros_like(z.x), **tracked)


def has_escaped(task: Task, orbit: OrbitState) -> Array:
    """Tell whether an orbit has escaped. An overflow counts as an escape, and z0 is never tested."""
    return ~(orbit.z.abs2() < task.escape_abs2) & (orbit.steps > 0)


def abs2_limit(task: Task, steps: Array) -> Array:
    """Return the |z|² below which an orbit that has taken this many steps takes another."""
    return jnp.where(steps < task.last_step, jnp.where(steps == 0, np.inf, task.escape_abs2), -1)


def advanced(orbit: OrbitState, step: Step, moves: Array | None = None) -> OrbitState:
    """Return the orbit after a step from its z, or unchanged where `moves` is false."""
    z, steps, jacobian, log_gain, stretch, peak, stripes, clearance, trap, convergence = orbit

    def if_moved(after: _Tree, before: _Tree) -> _Tree:
        return after if moves is None else select(moves, after, before)

    z = if_moved(step.image, z)
    steps = steps + if_moved(jnp.ones_like(steps), jnp.zeros_like(steps))
    if jacobian is not None:
        after = tuple(map(step.linear, jacobian))
        after = after if step.forcing is None else tuple(map(operator.add, after, step.forcing))
        jacobian = if_moved(after, jacobian)
    if log_gain is not None:
        log_gain += if_moved(step.log_gain, jnp.float32(0))
    if clearance is not None and stretch is not None:
        clearance = if_moved(minimum(step.log_linear_radius - stretch, clearance), clearance)
    if stretch is not None and peak is not None:
        grown = stretch + step.log_gain
        grown = grown if step.forcing is None else _log_hypot(grown, _log_largest(step.forcing))
        stretch = if_moved(grown, stretch)
        peak = maximum(_on_sphere(stretch, z), peak)  # An orbit that stands still gives the same again.
    if stripes is not None:
        latest = stripes.latest + STRIPE_WEIGHT * (_stripe(step) - stripes.latest)
        stripes = if_moved(Stripes(latest, stripes.latest), stripes)
    if trap is not None:
        trap = trap._replace(square=minimum(float32((z - trap.point).abs2()), trap.square))
    if convergence is not None:
        move = jnp.sqrt(minimum(float32((step.image - orbit.z).abs2()), 1e30))
        latest = move / (move + _VISIBLE_MOVE)
        convergence = if_moved(Convergence(convergence.steps + latest, latest), convergence)
    return OrbitState(z, steps, jacobian, log_gain, stretch, peak, stripes, clearance, trap, convergence)


def is_given_up(program: Program, orbit: OrbitState, steps: Array, stretch_limit: Array) -> Any:
    """Tell whether an orbit has stretched so far after these steps that its end no longer matters."""
    if orbit.peak_stretch is None:
        return np.False_
    late = "period" in program.channels or steps >= EARLY_STEPS  # An early island may still come.
    return (orbit.peak_stretch > stretch_limit) & late


def iterate(
    backend: Backend,
    program: Program,
    task: Task,
    constants: Any,
    orbits: OrbitState,
    start: Array,
    stop: Array,
) -> OrbitState:
    """Advance a block of orbits from the round `start` to the round `stop`."""
    stepper = program.stepper
    steps = start * stepper.round_steps
    task = task._replace(last_step=jnp.minimum(task.last_step, stop * stepper.round_steps))
    # A GPU needs no unrolled runs: with a thread for each orbit, holding one still costs nothing.
    if stepper.unrolled_rounds > 1 and backend.in_lockstep:
        steps, orbits = _iterate_unrolled(backend, program, task, constants, steps, orbits)

    def one_round(state: tuple[Array, OrbitState]) -> tuple[Array, OrbitState]:
        limits = abs2_limit(task, state[0] + np.arange(stepper.round_steps, dtype=np.int32))

        def one(constants: Any, orbit: OrbitState) -> OrbitState:
            for index in range(stepper.round_steps):
                step = stepper.step(task.formula, constants, index, orbit.z)
                orbit = advanced(orbit, step, orbit.z.abs2() < limits[index])
            return orbit

        return state[0] + stepper.round_steps, backend.vmap(one, constants, state[1])

    def until_next_check(state: tuple[Array, OrbitState]) -> tuple[Array, OrbitState]:
        end = jnp.minimum(state[0] + ROUNDS_PER_CHECK * stepper.round_steps, task.last_step)
        return backend.repeat(one_round, state, end, most_unrolled(program))

    def unfinished(state: tuple[Array, OrbitState]) -> Array:
        return any_of(state[1].z.abs2() < abs2_limit(task, state[0]))

    return lax.while_loop(unfinished, until_next_check, (steps, orbits))[1]


def _iterate_unrolled(
    backend: Backend, program: Program, task: Task, constants: Any, steps: Array, orbits: OrbitState
) -> tuple[Array, OrbitState]:
    """Take cheap steps in unrolled runs from `steps` on, until between one and two runs are left.

    Holding an orbit still costs as much as such a step. So an orbit takes a run whole, or not at all if it
    would escape on the way. The steps that are left then take it to its escape.
    """
    stepper = program.stepper
    length = stepper.unrolled_rounds * stepper.round_steps
    # The first wave takes no such run, since most of its orbits escape at once and z0 is not tested.
    end = jnp.where(steps > 0, task.last_step - 2 * length + 1, 0)

    def one(constants: Any, before: OrbitState) -> OrbitState:
        orbit, inside = before, jnp.bool_(True)
        for k in range(length):
            inside &= orbit.z.abs2() < task.escape_abs2
            orbit = advanced(orbit, stepper.step(task.formula, constants, k % stepper.round_steps, orbit.z))
        if program.tests_once:
            inside = orbit.z.abs2() < task.escape_abs2
        return select(inside, orbit._replace(steps=before.steps + length), before)

    def one_run(state: tuple[Array, OrbitState]) -> tuple[Array, OrbitState]:
        return state[0] + length, backend.vmap(one, constants, state[1])

    def until_next_check(state: tuple[Array, OrbitState]) -> tuple[Array, OrbitState]:
        return backend.repeat(one_run, state, jnp.minimum(state[0] + ROUNDS_PER_CHECK * length, end), 1)

    def unfinished(state: tuple[Array, OrbitState]) -> Array:
        return (state[0] < end) & any_of(state[1].steps == state[0])

    return lax.while_loop(unfinished, until_next_check, (steps, orbits))


def most_unrolled(program: Program) -> int | None:
    """Return how many rounds a turn of a loop may hold, if the stepper sets a limit."""
    return 1 if program.stepper.is_brief else None


def _on_sphere(stretch: Array, z: Pair) -> Array:
    """Return a stretch at z as the Riemann sphere measures it, where the neighbourhood of ∞ is small."""
    return stretch - 2 * maximum(_log_size(z), 0.0)


def _log_size(z: Pair) -> Array:
    """Return log|z| within 0.05, for sizes that float32 can square."""
    return 0.5 * rough_log2(float32(jnp.asarray(z.abs2())))


def _log_largest(jacobian: Jacobian) -> Array:
    """Return about the log of the most by which a derivative stretches."""
    return reduce(maximum, map(_log_size, jacobian))


def _log_hypot(a: Array, b: Array) -> Array:
    """Approximate log √(4^a + 4^b) by the larger of the two, plus a parabola that is 1/2 where they agree."""
    overlap = maximum(1 - jnp.abs(a - b) * (1 / 2.2), 0.0)
    return maximum(a, b) + 0.5 * overlap * overlap


def _stripe(step: Step) -> Array:
    """Return cos 4θ, where θ is the angle from the step's bearing to its image. No symmetry changes it."""
    along = step.image.dot(step.bearing)
    sizes = step.image.abs2() * step.bearing.abs2()
    cos_2 = 2 * along * along / maximum(sizes, 1e-30) - 1
    return float32(jnp.where(jnp.abs(cos_2) <= 1, 2 * cos_2 * cos_2 - 1, 1))
