"""Watching orbits for a return that shows them to be trapped by an attracting cycle.

The watch starts at an anchor point a. After k steps we know the return distance d = |f^k(a) - a|, the
multiplier m = |(f^k)'(a)|, and the room: the radius of a disc about a within which f^k is nearly linear and
none of whose images meets a cut or the escape circle. If d is small against room·(1 - m)², the disc holds one
attracting fixed point of f^k, and the orbit never leaves it (Kantorovich's test). Every quantity is relative,
so the test holds near 0, near ∞ and at any depth of zoom.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.formulas.stepper import Step
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import advanced, has_escaped, norm_limit, repeated
from animate.numerics.blocks import any_of, over_block
from animate.numerics.fastmath import float32, maximum, minimum, rough_exp2, rough_log2
from animate.numerics.fusing import select
from animate.numerics.pair import Pair

# Kantorovich's bound on d/(room·(1 - m)²) is 1/2. The room is an estimate, so a period needs a tenth of
# that. To show only that an orbit never escapes, less will do. But an orbit that is creeping into a narrow
# channel, as beyond the cusp of z² + c, comes down to 2(1 - √½)² = 0.17, and must not count.
SURE, SURE_OF_NO_ESCAPE = 0.05, 0.15
# A return within this many rounding errors counts as exact.
_NOISE_ULPS = 2
# If rounding errors grow to 2^this on the way round a cycle, it may be the cycle of a neighbouring point.
_LOG_DOUBT = -2.0
_ROUNDS_PER_LOOK = 16


class Lap(NamedTuple):
    """What has been learnt since an orbit left its anchor."""

    log_gain: Array
    crowding: Array
    """1 / room."""
    lowest: tuple[Array, Array] | None
    """The least log|z| so far, and the steps from the anchor to that point."""


def start_lap(program: Program) -> Lap:
    zero = jnp.float32(0)
    return Lap(zero, zero, (zero + np.inf, jnp.int32(0)) if "lowest" in program.tracked else None)


def lap_after(lap: Lap, z: Pair, step: Step, steps: Array, moves: Array) -> Lap:
    """The lap after a step from z, which is so many `steps` from the anchor, where the orbit `moves`."""
    lowest = lap.lowest
    if lowest is not None:
        lowest = select(moves & (z.log_size() < lowest[0]), (z.log_size(), steps), lowest)
    crowding = jnp.where(moves, rough_exp2(lap.log_gain - step.log_room), 0)
    return Lap(
        lap.log_gain + jnp.where(moves, step.log_gain, jnp.float32(0)), lap.crowding + crowding, lowest
    )


def _within_circle(task: Task, z: Pair, step: Step) -> Step:
    """The step from z, with no more room than there is to the escape circle."""
    # (R² - r²)/2R is a little less than the distance R - r.
    log_diameter = jnp.where(task.escape_norm < np.inf, 1 + task.log_radius, -np.inf)
    to_circle = rough_log2(float32(jnp.abs(task.escape_norm - z.norm()))) - log_diameter
    return step._replace(log_room=minimum(to_circle, step.log_room))


class Anchor(NamedTuple):
    """The point of an orbit to which it may return."""

    z: Pair
    step_noise: Array
    """The square of the rounding error of a step near z."""
    noise: Array
    """The square of the error that rounding has left in z, as far as the orbit's stretch is known."""


def anchor_at(program: Program, task: Task, constants: Any, orbit: Orbit) -> Anchor:
    stepper, z = program.stepper, orbit.z
    bearing = stepper.step(task.formula, constants, stepper.round_steps - 1, z).bearing
    noise = (z.norm() + bearing.norm()) * (_NOISE_ULPS * np.finfo(z.x.dtype).eps) ** 2
    growth = 1 if orbit.stretch is None else rough_exp2(2 * maximum(orbit.stretch, 0.0))
    return Anchor(z, noise, noise * growth)


class _Watch(NamedTuple):
    """The state of one orbit under watch."""

    orbit: Orbit
    lap: Lap
    trapped_at: Array
    """The rounds from the anchor to the return that trapped the orbit, or 0."""
    nearest: Array | None
    """The least d² so far."""
    candidates: Candidates | None


def watch(
    program: Program, task: Task, constants: Any, orbits: Orbit, start: Array, stop: Array
) -> tuple[Orbit, Cycle, Candidates | None]:
    """Advance a block of orbits from the round `start` until each is trapped, has escaped, or is at
    `stop`."""
    maps, seeks_period = program.stepper.round_steps, "period" in program.tracked

    def begin(constants: Any, orbit: Orbit) -> tuple[Anchor, _Watch]:
        none, far = jnp.int32(0), jnp.float32(np.inf)
        nearest, candidates = (far, Candidates(none, none)) if seeks_period else (None, None)
        # The peak is taken afresh, to tell how far errors grow on the way round.
        afresh = orbit if orbit.peak_stretch is None else orbit._replace(peak_stretch=-far)
        anchor = anchor_at(program, task, constants, orbit)
        return anchor, _Watch(afresh, start_lap(program), none, nearest, candidates)

    anchors, watches = over_block(begin, constants, orbits)
    task = task._replace(last_step=jnp.minimum(task.last_step, stop * maps))

    @jax.jit  # Traced once.
    def one_round(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        rounds = state[0]
        limits = norm_limit(task, (start + rounds) * maps + np.arange(maps, dtype=np.int32))

        def one(constants: Any, anchor: Anchor, state: _Watch) -> _Watch:
            for index in range(maps):
                z = state.orbit.z
                moves = (z.norm() < limits[index]) & (state.trapped_at == 0)
                step = program.stepper.step(task.formula, constants, index, z)
                # Where periods are sought, the circle is too far away to matter.
                within = step if seeks_period else _within_circle(task, z, step)
                lap = lap_after(state.lap, z, within, rounds * maps + index, moves)
                state = state._replace(orbit=advanced(state.orbit, step, moves), lap=lap)
            return _judged(task, state, anchor, rounds + 1, moves)

        return rounds + 1, over_block(one, constants, anchors, state[1])

    def until_next_look(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        end = jnp.minimum(state[0] + _ROUNDS_PER_LOOK, stop - start)
        return repeated(program, one_round, state, end)

    def unfinished(state: tuple[Array, _Watch]) -> Array:
        rounds, (orbits, _, trapped_at, *_) = state
        moving = orbits.z.norm() < norm_limit(task, (start + rounds) * maps)
        return any_of(moving & (trapped_at == 0))

    _, end = lax.while_loop(unfinished, until_next_look, (jnp.int32(0), watches))
    rounds = jnp.where(has_escaped(task, end.orbit), 0, end.trapped_at)
    peak = end.orbit.peak_stretch
    if peak is not None and orbits.peak_stretch is not None:
        if seeks_period:
            doubtful = peak + np.log2(np.finfo(orbits.z.x.dtype).eps) > _LOG_DOUBT
            rounds = jnp.where(doubtful & (rounds > 0), task.max_period + 1, rounds)
        peak = maximum(peak, orbits.peak_stretch)
    lowest = None if end.lap.lowest is None else start * maps + end.lap.lowest[1]
    return end.orbit._replace(peak_stretch=peak), Cycle(rounds, end.lap.log_gain, lowest), end.candidates


def _judged(task: Task, state: _Watch, anchor: Anchor, rounds: Array, moved: Array) -> _Watch:
    """The state at the end of a round, with the test for a trap applied."""
    distance, crowding = state.orbit.z.minus(anchor.z).norm(), state.lap.crowding
    slack = minimum(-state.lap.log_gain, 1.0)  # about 1 - m
    in_rooms = float32(distance * crowding) * crowding  # (d / room)²
    tolerance = task.tolerance + task.round_tolerance * float32(rounds - 1)
    close = in_rooms < (minimum(tolerance, task.sureness * slack) * slack) ** 2
    trapped = moved & (slack > 0) & (close | (distance <= anchor.step_noise))
    if state.nearest is not None and state.candidates is not None:
        nearest, (first, closest) = state.nearest, state.candidates
        # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
        trapped &= nearest * crowding * crowding > (0.25 * slack) ** 2
        trapped &= nearest * slack**2 > 64 * anchor.noise
        first = jnp.where((first == 0) & (in_rooms < 1), rounds, first)
        closest = jnp.where(float32(distance) < 0.5 * nearest, rounds, closest)
        state = state._replace(
            nearest=minimum(float32(distance), nearest), candidates=Candidates(first, closest)
        )
    return state._replace(trapped_at=jnp.where(trapped, rounds, state.trapped_at))
