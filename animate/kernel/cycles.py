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
from animate.kernel.stepping import advanced, has_escaped, norm_limit, on_sphere, repeated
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


def lap_after(task: Task, lap: Lap, z: Pair, step: Step, steps: Array) -> Lap:
    """The lap after a step from z, which is so many `steps` from the anchor."""
    # (R² - r²)/2R is a little less than the distance R - r to the escape circle.
    to_circle = rough_log2(float32(jnp.abs(task.escape_norm - z.norm()))) - 1 - task.log_radius
    log_room = jnp.where(task.escape_norm < np.inf, minimum(to_circle, step.log_room), step.log_room)
    lowest = lap.lowest
    if lowest is not None:
        lowest = select(z.log_size() < lowest[0], (z.log_size(), steps), lowest)
    return Lap(lap.log_gain + step.log_gain, lap.crowding + rough_exp2(lap.log_gain - log_room), lowest)


def rounding_noise(z: Pair, step: Step) -> Array:
    """The square of the rounding error of a step near z."""
    return (z.norm() + step.bearing.norm()) * (_NOISE_ULPS * np.finfo(z.x.dtype).eps) ** 2


def grown(noise: Array, orbit: Orbit) -> Array:
    """The square of the error that rounding leaves in the orbit's point, if the orbit's stretch is known."""
    return noise if orbit.stretch is None else noise * rough_exp2(2 * maximum(orbit.stretch, 0.0))


class _Watch(NamedTuple):
    """The state of one orbit under watch."""

    orbit: Orbit
    lap: Lap
    trapped_at: Array
    """The rounds from the anchor to the return that trapped the orbit, or 0."""
    nearest: Array | None
    """The least d² so far."""
    candidates: Candidates | None
    peak_stretch: Array | None
    """Since the anchor."""


def watch(
    program: Program, task: Task, constants: Any, orbits: Orbit, start: Array, stop: Array
) -> tuple[Orbit, Cycle, Candidates | None]:
    """Advance a block of orbits from the round `start` until each is trapped, has escaped, or is at
    `stop`."""
    maps, anchors, seeks_period = program.stepper.round_steps, orbits.z, "period" in program.tracked

    def begin(orbit: Orbit) -> _Watch:
        none, far = jnp.int32(0), jnp.float32(np.inf)
        nearest, candidates = (far, Candidates(none, none)) if seeks_period else (None, None)
        peak = -far if seeks_period and orbit.stretch is not None else None
        return _Watch(orbit, start_lap(program), none, nearest, candidates, peak)

    task = task._replace(last_step=jnp.minimum(task.last_step, stop * maps))

    @jax.jit  # Traced once.
    def one_round(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        rounds = state[0]
        limits = norm_limit(task, (start + rounds) * maps + np.arange(maps, dtype=np.int32))

        def one(constants: Any, anchor: Pair, state: _Watch) -> _Watch:
            for index in range(maps):
                orbit = state.orbit
                step = program.stepper.step(task.formula, constants, index, orbit.z)
                lap = lap_after(task, state.lap, orbit.z, step, rounds * maps + index)
                after = state._replace(orbit=advanced(orbit, step), lap=lap)
                if state.peak_stretch is not None and after.orbit.stretch is not None:
                    stretch = on_sphere(after.orbit.stretch, step.image)
                    after = after._replace(peak_stretch=maximum(stretch, state.peak_stretch))
                if index == maps - 1:
                    after = _judged(task, after, anchor, rounding_noise(anchor, step), rounds + 1)
                state = select((orbit.z.norm() < limits[index]) & (state.trapped_at == 0), after, state)
            return state

        return rounds + 1, over_block(one, constants, anchors, state[1])

    def until_next_look(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        end = jnp.minimum(state[0] + _ROUNDS_PER_LOOK, stop - start)
        return repeated(program, one_round, state, end)

    def unfinished(state: tuple[Array, _Watch]) -> Array:
        rounds, (orbits, _, trapped_at, *_) = state
        moving = orbits.z.norm() < norm_limit(task, (start + rounds) * maps)
        return any_of(moving & (trapped_at == 0))

    _, end = lax.while_loop(unfinished, until_next_look, (jnp.int32(0), over_block(begin, orbits)))
    rounds = jnp.where(has_escaped(task, end.orbit), 0, end.trapped_at)
    if end.peak_stretch is not None:
        doubtful = end.peak_stretch + np.log2(np.finfo(anchors.x.dtype).eps) > _LOG_DOUBT
        rounds = jnp.where(doubtful & (rounds > 0), task.max_period + 1, rounds)
    lowest = None if end.lap.lowest is None else start * maps + end.lap.lowest[1]
    return end.orbit, Cycle(rounds, end.lap.log_gain, lowest), end.candidates


def _judged(task: Task, state: _Watch, anchor: Pair, noise: Array, rounds: Array) -> _Watch:
    """The state at the end of a round, with the test for a trap applied."""
    distance, crowding = state.orbit.z.minus(anchor).norm(), state.lap.crowding
    slack = minimum(-state.lap.log_gain, 1.0)  # about 1 - m
    in_rooms = float32(distance * crowding) * crowding  # (d / room)²
    close = in_rooms < (minimum(task.tolerance, task.sureness * slack) * slack) ** 2
    trapped = (slack > 0) & (close | (distance <= noise))
    if state.nearest is not None and state.candidates is not None:
        nearest, (first, closest) = state.nearest, state.candidates
        # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
        trapped &= nearest * crowding * crowding > (0.25 * slack) ** 2
        trapped &= nearest * slack**2 > 64 * grown(noise, state.orbit)
        first = jnp.where((first == 0) & (in_rooms < 1), rounds, first)
        closest = jnp.where(float32(distance) < 0.5 * nearest, rounds, closest)
        state = state._replace(
            nearest=minimum(float32(distance), nearest), candidates=Candidates(first, closest)
        )
    return state._replace(trapped_at=jnp.where(trapped, rounds, 0))
