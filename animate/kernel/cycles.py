"""The cycle detector, which watches orbits for a return that shows them to be trapped by an attracting cycle.

The watch starts at an anchor point a. After k steps we know the return distance d = |f^k(a) - a|, the
multiplier m = |(f^k)'(a)|, and the radius of linearity, or *room*: that of a disc about a within which f^k is
nearly linear and none of whose images meets a cut or the escape circle. If d is small against room·(1 - m)²,
the disc holds one attracting fixed point of f^k, and the orbit never leaves it (Kantorovich's test). Every
quantity is relative, so the test holds near 0, near ∞ and at any depth of zoom. Deep orbits use it too.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import any_of
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import TURNS_PER_CHECK, advanced, has_escaped, most_unrolled, norm_limit
from animate.numerics.fastmath import float32, maximum, minimum, rough_exp2, rough_log2
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# Kantorovich's bound on d/(room·(1 - m)²) is 1/2. The room is an estimate, so a period needs a tenth of
# that. To show only that an orbit never escapes, less will do. But an orbit that is creeping into a narrow
# channel, as beyond the cusp of z² + c, comes down to 2(1 - √½)² = 0.17, and must not count.
SURE, SURE_OF_NO_ESCAPE = 0.05, 0.15
# A return within this many rounding errors counts as exact.
_NOISE_ULPS = 2
# If rounding errors grow to 2^this on the way round a cycle, it may be the cycle of a neighbouring point.
_LOG_DOUBT = -2.0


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


def lap_after(
    lap: Lap, log_gain: Array, log_room: Array, point: tuple[Array, Array] | None = None, moves: Any = True
) -> Lap:
    """Return the lap after a step or a run of steps, where the orbit `moves`.

    `point` is the log|z| from which a single step starts, and that step's number.
    """
    lowest = lap.lowest
    if lowest is not None and point is not None:
        lowest = select(moves & (point[0] < lowest[0]), point, lowest)
    crowding = jnp.where(moves, rough_exp2(lap.log_gain - log_room), 0)
    return Lap(lap.log_gain + jnp.where(moves, log_gain, jnp.float32(0)), lap.crowding + crowding, lowest)


def is_trapped(
    task: Task, lap: Lap, rounds: Array, miss: Array, nearest: Array | None, exact: Any = False
) -> Array:
    """Tell whether a return after so many rounds shows that the orbit is trapped.

    `miss` is (d / room)², and `exact` says whether d is mere rounding. Where the period must be the least,
    `nearest` is the same square for the nearest of the earlier returns.
    """
    slack = _slack(lap)
    tolerance = task.tolerance + task.round_tolerance * float32(rounds - 1)
    trapped = (slack > 0) & ((miss < (minimum(tolerance, task.sureness * slack) * slack) ** 2) | exact)
    # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
    return trapped if nearest is None else trapped & (nearest > (0.25 * slack) ** 2)


def _slack(lap: Lap) -> Array:
    """Return about 1 - m."""
    return minimum(-lap.log_gain, 1.0)


def _log_to_circle(task: Task, z: Pair) -> Array:
    """Return the log of (R² - r²)/2R, which is a little less than the distance R - r to the escape circle."""
    log_diameter = jnp.where(task.escape_norm < np.inf, 1 + task.log_radius, -np.inf)
    return rough_log2(float32(jnp.abs(task.escape_norm - z.abs2()))) - log_diameter


class CycleAnchor(NamedTuple):
    """The point of an orbit to which it may return."""

    z: Pair
    step_noise: Array
    """The square of the rounding error of a step near z."""
    noise: Array
    """The square of the error that rounding has left in z, as far as the orbit's stretch is known."""


def anchor_at(program: Program, task: Task, constants: Any, orbit: Orbit) -> CycleAnchor:
    stepper, z = program.stepper, orbit.z
    bearing = stepper.step(task.formula, constants, stepper.round_steps - 1, z).bearing
    noise = (z.abs2() + bearing.abs2()) * (_NOISE_ULPS * np.finfo(z.x.dtype).eps) ** 2
    growth = 1 if orbit.stretch is None else rough_exp2(2 * maximum(orbit.stretch, 0.0))
    return CycleAnchor(z, noise, noise * growth)


class _Watch(NamedTuple):
    """The state of one orbit under watch."""

    orbit: Orbit
    lap: Lap
    trapped_at: Array
    """The rounds from the anchor to the return that trapped the orbit, or 0."""
    nearest: Array | None
    """The least d² so far."""
    candidates: Candidates | None


def detect_cycles(
    backend: Backend, program: Program, task: Task, constants: Any, orbits: Orbit, start: Array, stop: Array
) -> tuple[Orbit, Cycle, Candidates | None]:
    """Advance a block of orbits from the round `start` until each is trapped, has escaped, or is at
    `stop`."""
    maps, seeks_period = program.stepper.round_steps, program.seeks_period

    def begin(constants: Any, orbit: Orbit) -> tuple[CycleAnchor, _Watch]:
        none, far = jnp.int32(0), jnp.float32(np.inf)
        nearest, candidates = (far, Candidates(none, none)) if seeks_period else (None, None)
        # The peak is taken afresh, to tell how far errors grow on the way round.
        afresh = orbit if orbit.peak_stretch is None else orbit._replace(peak_stretch=-far)
        anchor = anchor_at(program, task, constants, orbit)
        return anchor, _Watch(afresh, start_lap(program), none, nearest, candidates)

    anchors, watches = backend.vmap(begin, constants, orbits)
    task = task._replace(last_step=jnp.minimum(task.last_step, stop * maps))

    def one_round(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        rounds = state[0]
        limits = norm_limit(task, (start + rounds) * maps + np.arange(maps, dtype=np.int32))

        def one(constants: Any, anchor: CycleAnchor, state: _Watch) -> _Watch:
            for index in range(maps):
                z = state.orbit.z
                moves = (z.abs2() < limits[index]) & (state.trapped_at == 0)
                step = program.stepper.step(task.formula, constants, index, z)
                # Where periods are sought, the circle is too far away to matter.
                log_room = step.log_room if seeks_period else minimum(_log_to_circle(task, z), step.log_room)
                lap = lap_after(
                    state.lap, step.log_gain, log_room, (z.log_size(), rounds * maps + index), moves
                )
                state = state._replace(orbit=advanced(state.orbit, step, moves), lap=lap)
            return _judged(task, state, anchor, rounds + 1, moves)

        return rounds + 1, backend.vmap(one, constants, anchors, state[1])

    def until_next_check(state: tuple[Array, _Watch]) -> tuple[Array, _Watch]:
        end = jnp.minimum(state[0] + TURNS_PER_CHECK, stop - start)
        return backend.repeat(one_round, state, end, most_unrolled(program))

    def unfinished(state: tuple[Array, _Watch]) -> Array:
        rounds, (orbits, _, trapped_at, *_) = state
        moving = orbits.z.abs2() < norm_limit(task, (start + rounds) * maps)
        return any_of(moving & (trapped_at == 0))

    _, end = lax.while_loop(unfinished, until_next_check, (jnp.int32(0), watches))
    rounds = jnp.where(has_escaped(task, end.orbit), 0, end.trapped_at)
    peak = end.orbit.peak_stretch
    if peak is not None and orbits.peak_stretch is not None:
        if "period" in program.channels:
            doubtful = peak + np.log2(np.finfo(orbits.z.x.dtype).eps) > _LOG_DOUBT
            rounds = jnp.where(doubtful & (rounds > 0), task.max_period + 1, rounds)
        peak = maximum(peak, orbits.peak_stretch)
    lowest = None if end.lap.lowest is None else start * maps + end.lap.lowest[1]
    return end.orbit._replace(peak_stretch=peak), Cycle(rounds, end.lap.log_gain, lowest), end.candidates


def _judged(task: Task, state: _Watch, anchor: CycleAnchor, rounds: Array, moved: Array) -> _Watch:
    """The state at the end of a round, with the test for a trap applied."""
    distance, crowding = (state.orbit.z - anchor.z).abs2(), state.lap.crowding
    in_rooms = float32(distance * crowding) * crowding  # (d / room)²
    earlier = None if state.nearest is None else state.nearest * crowding * crowding
    trapped = moved & is_trapped(task, state.lap, rounds, in_rooms, earlier, distance <= anchor.step_noise)
    if state.nearest is not None and state.candidates is not None:
        nearest, (first, closest) = state.nearest, state.candidates
        trapped &= nearest * _slack(state.lap) ** 2 > 64 * anchor.noise
        first = jnp.where((first == 0) & (in_rooms < 1), rounds, first)
        closest = jnp.where(float32(distance) < 0.5 * nearest, rounds, closest)
        state = state._replace(
            nearest=minimum(float32(distance), nearest), candidates=Candidates(first, closest)
        )
    return state._replace(trapped_at=jnp.where(trapped, rounds, state.trapped_at))
