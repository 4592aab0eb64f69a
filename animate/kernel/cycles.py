"""The cycle detector, which looks for a return that shows an orbit to be captured by an attracting cycle.

It saves a point a of the orbit as its *checkpoint*. After k steps we know the return distance
d = |f^k(a) - a|, the multiplier m = |(f^k)'(a)|, and the *radius of linearity* r. That is the radius of a
disc about a within which f^k is nearly linear, and none of whose images meets a cut or the escape circle.

If d is small against r·(1 - m)², the disc holds one attracting fixed point of f^k, and the orbit never leaves
it (Kantorovich's test). Every quantity is relative, so the test holds near 0, near ∞ and at any depth of
zoom. Deep orbits use it too.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import any_of
from animate.kernel.state import Candidates, Cycle, OrbitState, Program, Task
from animate.kernel.stepping import ROUNDS_PER_CHECK, abs2_limit, advanced, has_escaped, most_unrolled
from animate.numerics.fastmath import float32, maximum, minimum, rough_exp2, rough_log2
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# Kantorovich's bound on d/(r·(1 - m)²) is 1/2. Since r is an estimate, a period needs a tenth of that. To
# show only that an orbit never escapes, a looser bound will do. But an orbit that is creeping into a narrow
# channel, as beyond the cusp of z² + c, comes down to 2(1 - √½)² = 0.17, and must not count.
CAPTURE_SHARE, BOUNDED_CAPTURE_SHARE = 0.05, 0.15
# A return within this many rounding errors counts as exact.
_NOISE_ULPS = 2
# If rounding errors grow to 2^this on the way round a cycle, it may be the cycle of a neighbouring point.
_LOG_DOUBT = -2.0


class Lap(NamedTuple):
    """What has been learnt since an orbit left its checkpoint."""

    log_gain: Array
    """The log of the multiplier so far."""
    inverse_radius: Array
    """The inverse of the radius of linearity. Each step adds to it."""
    lowest: tuple[Array, Array] | None
    """The least log|z| so far, and the steps from the checkpoint to that point."""


def start_lap(program: Program) -> Lap:
    zero = jnp.float32(0)
    return Lap(zero, zero, (zero + np.inf, jnp.int32(0)) if "lowest" in program.tracked else None)


def lap_after(
    lap: Lap,
    log_gain: Array,
    log_linear_radius: Array,
    point: tuple[Array, Array] | None = None,
    moves: Any = True,
) -> Lap:
    """Return the lap after a step or a run of steps, where the orbit `moves`.

    `point` is the log|z| from which a single step starts, and that step's number.
    """
    lowest = lap.lowest
    if lowest is not None and point is not None:
        lowest = select(moves & (point[0] < lowest[0]), point, lowest)
    inverse_radius = jnp.where(moves, rough_exp2(lap.log_gain - log_linear_radius), 0)
    return Lap(
        lap.log_gain + jnp.where(moves, log_gain, jnp.float32(0)), lap.inverse_radius + inverse_radius, lowest
    )


def is_captured(
    task: Task, lap: Lap, rounds: Array, miss: Array, nearest: Array | None, exact: Any = False
) -> Array:
    """Tell whether a return after this many rounds shows that the orbit is captured.

    `miss` is (d / r)², and `exact` says whether d is mere rounding. Where the period must be the least,
    `nearest` is the same square for the nearest of the earlier returns.
    """
    slack = _slack(lap)
    tolerance = task.tolerance + task.round_tolerance * float32(rounds - 1)
    captured = (slack > 0) & ((miss < (minimum(tolerance, task.capture_share * slack) * slack) ** 2) | exact)
    # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
    return captured if nearest is None else captured & (nearest > (0.25 * slack) ** 2)


def _slack(lap: Lap) -> Array:
    """Return about 1 - m."""
    return minimum(-lap.log_gain, 1.0)


def _log_to_circle(task: Task, z: Pair) -> Array:
    """Return the log of (R² - |z|²)/2R, which is a little less than the distance to the escape circle."""
    log_diameter = jnp.where(task.escape_abs2 < np.inf, 1 + task.log_escape_radius, -np.inf)
    return rough_log2(float32(jnp.abs(task.escape_abs2 - z.abs2()))) - log_diameter


class Checkpoint(NamedTuple):
    """The saved point of an orbit, to which it may return."""

    z: Pair
    step_noise: Array
    """The square of the rounding error of a step near z."""
    noise: Array
    """The square of the error that rounding has left in z, as far as the orbit's stretch is known."""


def checkpoint_at(program: Program, task: Task, constants: Any, orbit: OrbitState) -> Checkpoint:
    """Save the orbit's present point, with estimates of its rounding error."""
    stepper, z = program.stepper, orbit.z
    bearing = stepper.step(task.formula, constants, stepper.round_steps - 1, z).bearing
    noise = (z.abs2() + bearing.abs2()) * (_NOISE_ULPS * np.finfo(z.x.dtype).eps) ** 2
    growth = 1 if orbit.stretch is None else rough_exp2(2 * maximum(orbit.stretch, 0.0))
    return Checkpoint(z, noise, noise * growth)


class _Detector(NamedTuple):
    """The cycle detector's state for one orbit."""

    orbit: OrbitState
    lap: Lap
    captured_at: Array
    """The rounds from the checkpoint to the return that captured the orbit, or 0."""
    nearest: Array | None
    """The least d² so far."""
    candidates: Candidates | None


def detect_cycles(
    backend: Backend,
    program: Program,
    task: Task,
    constants: Any,
    orbits: OrbitState,
    start: Array,
    stop: Array,
) -> tuple[OrbitState, Cycle, Candidates | None]:
    """Advance a block of orbits from the round `start` until each is captured, escapes or reaches `stop`."""
    round_steps = program.stepper.round_steps
    seeks_period = program.seeks_period

    def begin(constants: Any, orbit: OrbitState) -> tuple[Checkpoint, _Detector]:
        none, far = jnp.int32(0), jnp.float32(np.inf)
        nearest, candidates = (far, Candidates(none, none)) if seeks_period else (None, None)
        # The peak is taken afresh, to tell how far errors grow on the way round.
        afresh = orbit if orbit.peak_stretch is None else orbit._replace(peak_stretch=-far)
        checkpoint = checkpoint_at(program, task, constants, orbit)
        return checkpoint, _Detector(afresh, start_lap(program), none, nearest, candidates)

    checkpoints, detectors = backend.vmap(begin, constants, orbits)
    task = task._replace(last_step=jnp.minimum(task.last_step, stop * round_steps))

    def one_round(state: tuple[Array, _Detector]) -> tuple[Array, _Detector]:
        rounds, detectors = state
        limits = abs2_limit(task, (start + rounds) * round_steps + np.arange(round_steps, dtype=np.int32))

        def one(constants: Any, checkpoint: Checkpoint, state: _Detector) -> _Detector:
            for index in range(round_steps):
                z = state.orbit.z
                moves = (z.abs2() < limits[index]) & (state.captured_at == 0)
                step = program.stepper.step(task.formula, constants, index, z)
                # Where periods are sought, the circle is too far away to matter.
                log_linear_radius = (
                    step.log_linear_radius
                    if seeks_period
                    else minimum(_log_to_circle(task, z), step.log_linear_radius)
                )
                point = z.log_size(), rounds * round_steps + index
                lap = lap_after(state.lap, step.log_gain, log_linear_radius, point, moves)
                state = state._replace(orbit=advanced(state.orbit, step, moves), lap=lap)
            return _judged(task, state, checkpoint, rounds + 1, moves)

        return rounds + 1, backend.vmap(one, constants, checkpoints, detectors)

    def until_next_check(state: tuple[Array, _Detector]) -> tuple[Array, _Detector]:
        end = jnp.minimum(state[0] + ROUNDS_PER_CHECK, stop - start)
        return backend.repeat(one_round, state, end, most_unrolled(program))

    def unfinished(state: tuple[Array, _Detector]) -> Array:
        rounds, detectors = state
        moving = detectors.orbit.z.abs2() < abs2_limit(task, (start + rounds) * round_steps)
        return any_of(moving & (detectors.captured_at == 0))

    _, end = lax.while_loop(unfinished, until_next_check, (jnp.int32(0), detectors))
    rounds = jnp.where(has_escaped(task, end.orbit), 0, end.captured_at)
    peak = end.orbit.peak_stretch
    if peak is not None and orbits.peak_stretch is not None:
        if "period" in program.channels:
            doubtful = peak + np.log2(np.finfo(orbits.z.x.dtype).eps) > _LOG_DOUBT
            rounds = jnp.where(doubtful & (rounds > 0), task.max_period + 1, rounds)
        peak = maximum(peak, orbits.peak_stretch)
    lowest = None if end.lap.lowest is None else start * round_steps + end.lap.lowest[1]
    return end.orbit._replace(peak_stretch=peak), Cycle(rounds, end.lap.log_gain, lowest), end.candidates


def _judged(task: Task, state: _Detector, checkpoint: Checkpoint, rounds: Array, moved: Array) -> _Detector:
    """Apply the test for a capture at the end of a round, and note the candidates for Newton's method."""
    distance2 = (state.orbit.z - checkpoint.z).abs2()
    inverse_radius = state.lap.inverse_radius
    miss = float32(distance2 * inverse_radius) * inverse_radius  # (d / r)²
    earlier = None if state.nearest is None else state.nearest * inverse_radius * inverse_radius
    captured = moved & is_captured(task, state.lap, rounds, miss, earlier, distance2 <= checkpoint.step_noise)
    if state.nearest is not None and state.candidates is not None:
        nearest = state.nearest
        first, closest = state.candidates
        captured &= nearest * _slack(state.lap) ** 2 > 64 * checkpoint.noise
        first = jnp.where((first == 0) & (miss < 1), rounds, first)
        closest = jnp.where(float32(distance2) < 0.5 * nearest, rounds, closest)
        state = state._replace(
            nearest=minimum(float32(distance2), nearest), candidates=Candidates(first, closest)
        )
    return state._replace(captured_at=jnp.where(captured, rounds, state.captured_at))
