"""Finding the cycles on which orbits settle too slowly to be trapped, as near the edge of every bud.

Newton's method solves f^p(a) = a from the orbit's last point, with the real 2×2 Jacobian, for each candidate
p in turn. A solution counts if it attracts, if it has no shorter period, and if the orbit lies within its
room: several cycles can coexist, and the orbit must belong to this one.
"""

from functools import partial
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import any_of
from animate.formulas.stepper import Jacobian, columns, identity
from animate.kernel.cycles import Lap, anchor_at, lap_after, start_lap
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import most_unrolled
from animate.numerics.fastmath import float32, log2, maximum, minimum
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# Newton's method has converged when its step is this share of the room for each round of the cycle, up to the
# loosest share. Short cycles have large buds, whose shading shows any error. Long ones gather more rounding.
_CONVERGED, _LOOSEST = 7e-4, 3e-2
_MOST_LAPS = 6
# A search is given up at once where a lap stretches by more than 2^this.
_LOG_REPELLING = 2.0
# How many rooms from the solution the orbit may be. The room adds up worst cases, so this exceeds 1.
_REACH = 12.0
# A cycle counts only if, in this many times the steps taken, it would draw the orbit in by 2^-34.
_PATIENCE, _LOG_SETTLED = 64, -34
# The ends of laps cost as much as several rounds, so they are seen to only once in so many.
_ROUNDS_PER_CHECK = 4
# The fields of a search that change within a lap. The others are not written again.
_MOVING = "z", "jacobian", "lap", "rounds", "nearest", "nearest_round"


class Search(NamedTuple):
    """The state of Newton's method for one orbit."""

    period: Array
    """The candidate on trial; negated once it is accepted, and 0 when all have failed."""
    next_period: Array
    laps: Array
    rounds: Array
    """Taken in this lap."""
    anchor: Pair
    z: Pair
    jacobian: Jacobian
    lap: Lap
    nearest: Array
    """The least |z - anchor|² at the end of an earlier round of this lap."""
    nearest_round: Array


def _begun(program: Program, period: Array, next_period: Array, laps: Array, anchor: Pair) -> Search:
    jacobian, none, far = identity(anchor.x, program.stepper.holomorphic), jnp.int32(0), jnp.float32(np.inf)
    return Search(period, next_period, laps, none, anchor, anchor, jacobian, start_lap(program), far, none)


def start(program: Program, z: Pair, candidates: Candidates) -> Search:
    """Begin the search of one orbit, which is at z."""
    first, closest = candidates
    period = jnp.where(first > 0, first, closest)
    return _begun(program, period, jnp.where(closest != period, closest, 0), jnp.int32(0), z)


def solve(
    backend: Backend,
    program: Program,
    task: Task,
    constants: Any,
    orbits: Orbit,
    searches: Search,
    budget: Array,
) -> tuple[Cycle, Search]:
    """The cycles of a block of orbits, as far as `budget` more rounds of their searches find them."""
    stepper, begin = program.stepper, partial(_begun, program)

    def one_round(constants: Any, before: Search) -> Search:
        """A search waits at the end of its lap."""
        z, jacobian, lap, moves = before.z, before.jacobian, before.lap, before.rounds < before.period
        for index in range(stepper.round_steps):
            step = stepper.step(task.formula, constants, index, z)
            lap = lap_after(
                lap,
                step.log_gain,
                step.log_room,
                (z.log_size(), before.rounds * stepper.round_steps + index),
                moves,
            )
            z, jacobian = select(moves, (step.image, tuple(map(step.linear, jacobian))), (z, jacobian))
        after = before._replace(rounds=before.rounds + moves, z=z, jacobian=jacobian, lap=lap)
        nearer = after._replace(nearest=float32((z - before.anchor).abs2()), nearest_round=after.rounds)
        closer = (nearer.nearest < 0.5 * before.nearest) & (after.rounds < before.period)
        return select(closer, nearer, after)

    def end_lap(constants: Any, orbit: Orbit, before: Search) -> Search:
        """Where a lap is complete: accept the cycle, or take Newton's step, or try another period."""
        origin, jacobian, lap, miss = orbit.z, before.jacobian, before.lap, before.z - before.anchor
        correction, log_multiplier = _newton_step(jacobian, miss)
        anchor = before.anchor + correction
        rooms = lap.crowding * lap.crowding
        remaining, strayed = (float32(each.abs2()) * rooms for each in (correction, anchor - origin))
        share = minimum(_CONVERGED * float32(before.period), _LOOSEST)
        # The multiplier changes by about its own size across the room, so it must be further than that from
        # 1.
        converged = remaining < minimum(share, 0.25 * jnp.abs(log_multiplier)) ** 2
        noise = anchor_at(program, task, constants, orbit).noise
        least = (before.nearest * rooms > (4 * share) ** 2) & (before.nearest > 64 * noise)
        laps = _PATIENCE * float32(orbit.steps) / float32(before.period * stepper.round_steps)
        # The exponent is the cycle's however slowly the orbit settles on it.
        settles = laps * log_multiplier < (_LOG_SETTLED if "period" in program.channels else 0)
        accepted = converged & settles & least & (strayed < _REACH**2)
        failed = converged | (before.laps >= _MOST_LAPS) | (log_multiplier > _LOG_REPELLING)
        failed |= ~(strayed < (4 * _REACH) ** 2)

        found = before._replace(period=-before.period, lap=lap._replace(log_gain=log_multiplier))
        again = begin(before.period, before.next_period, before.laps + 1, anchor)
        other = begin(before.next_period, jnp.int32(0), jnp.int32(0), origin)
        shorter = begin(before.nearest_round, before.next_period, before.laps, anchor)
        at_end = select(accepted, found, select(converged & ~least, shorter, select(failed, other, again)))
        return select((before.period > 0) & (before.rounds == before.period), at_end, before)

    def moving(constants: Any, search: Search) -> dict[str, Any]:
        after = one_round(constants, search)._asdict()
        return {name: after[name] for name in _MOVING}

    def advance(state: tuple[Array, Search]) -> tuple[Array, Search]:
        rounds, searches = state
        return rounds + 1, searches._replace(**backend.vmap(moving, constants, searches))

    def until_next_check(state: tuple[Array, Search]) -> tuple[Array, Search]:
        rounds, searches = backend.repeat(
            advance, state, state[0] + _ROUNDS_PER_CHECK, most_unrolled(program) or _ROUNDS_PER_CHECK
        )
        return rounds, backend.vmap(end_lap, constants, orbits, searches)

    def unfinished(state: tuple[Array, Search]) -> Array:
        return (state[0] < budget) & any_of(state[1].period > 0)

    _, end = lax.while_loop(unfinished, until_next_check, (jnp.int32(0), searches))
    lowest = None if end.lap.lowest is None else orbits.steps.astype(np.int32) + end.lap.lowest[1]
    return Cycle(maximum(-end.period, 0), end.lap.log_gain, lowest), end


def _newton_step(jacobian: Jacobian, miss: Pair) -> tuple[Pair, Array]:
    """The solution δ of (J - 1)·δ = -miss, and the log of J's spectral radius."""
    (a, c), (b, d) = columns(jacobian)
    correction = Pair(b * miss.y - (d - 1) * miss.x, c * miss.x - (a - 1) * miss.y)
    determinant, half_trace = a * d - b * c, (a + d) / 2
    discriminant = half_trace * half_trace - determinant
    real_radius = jnp.abs(half_trace) + jnp.sqrt(maximum(discriminant, 0))
    square = jnp.where(discriminant < 0, determinant, real_radius * real_radius)
    return correction.scaled(1 / ((a - 1) * (d - 1) - b * c)), float32(0.5 * log2(square))
