"""Finding the cycles on which orbits settle too slowly to be captured, as near the edge of every bud.

Newton's method solves f^p(a) = a from the orbit's last point, with the real 2×2 Jacobian, for each candidate
p in turn. A solution counts if it attracts, if it has no shorter period, and if the orbit lies within its
radius of linearity: several cycles can coexist, and the orbit must belong to this one.

A *lap* is one evaluation of f^p from the present guess.
"""

from functools import partial
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import any_of
from animate.formulas.stepper import Jacobian, columns, identity
from animate.kernel.cycles import Lap, checkpoint_at, lap_after, start_lap
from animate.kernel.state import Candidates, Cycle, OrbitState, Program, Task
from animate.kernel.stepping import most_unrolled
from animate.numerics.fastmath import float32, log2, maximum, minimum
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# Newton's method has converged when its step is this share of the radius of linearity for each round of the
# cycle, up to the loosest share. Short cycles have large buds, whose shading shows any error. Long ones
# gather more rounding.
_CONVERGED, _LOOSEST = 7e-4, 3e-2
_MOST_LAPS = 6
# A search is given up at once where a lap stretches by more than 2^this.
_LOG_REPELLING = 2.0
# The orbit may be this many radii of linearity from the solution. That radius adds up worst cases.
_REACH = 12.0
# A cycle counts only if, in this many times the steps taken, it would draw the orbit in by 2^-34.
_PATIENCE, _LOG_SETTLED = 64, -34
# Ending a lap costs as much as several rounds, so it is done only once in this many.
_ROUNDS_PER_CHECK = 4
# The fields of a search that change within a lap. The others are not written again.
_MOVING = "z", "jacobian", "lap", "rounds", "nearest", "nearest_round"


class Search(NamedTuple):
    """The state of Newton's method for one orbit."""

    period: Array
    """The candidate on trial, in rounds. It is negated once it is accepted, and 0 when all have failed."""
    next_period: Array
    laps: Array
    rounds: Array
    """The rounds that this lap has taken."""
    guess: Pair
    z: Pair
    jacobian: Jacobian
    lap: Lap
    nearest: Array
    """The least |z - guess|² at the end of an earlier round of this lap."""
    nearest_round: Array


def _begun(program: Program, period: Array, next_period: Array, laps: Array, guess: Pair) -> Search:
    """Return a search at the start of a lap from the guess."""
    jacobian = identity(guess.x, program.stepper.holomorphic)
    none, far = jnp.int32(0), jnp.float32(np.inf)
    return Search(period, next_period, laps, none, guess, guess, jacobian, start_lap(program), far, none)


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
    orbits: OrbitState,
    searches: Search,
    budget: Array,
) -> tuple[Cycle, Search]:
    """Take a block of searches up to `budget` rounds further. Return the cycles found, and the searches."""
    stepper = program.stepper
    begin = partial(_begun, program)

    def one_round(constants: Any, before: Search) -> Search:
        """Take one round of a lap. A search whose lap is complete stands still."""
        z, jacobian, lap = before.z, before.jacobian, before.lap
        moves = before.rounds < before.period
        for index in range(stepper.round_steps):
            step = stepper.step(task.formula, constants, index, z)
            point = z.log_size(), before.rounds * stepper.round_steps + index
            lap = lap_after(lap, step.log_gain, step.log_linear_radius, point, moves)
            z, jacobian = select(moves, (step.image, tuple(map(step.linear, jacobian))), (z, jacobian))
        after = before._replace(rounds=before.rounds + moves, z=z, jacobian=jacobian, lap=lap)
        nearer = after._replace(nearest=float32((z - before.guess).abs2()), nearest_round=after.rounds)
        closer = (nearer.nearest < 0.5 * before.nearest) & (after.rounds < before.period)
        return select(closer, nearer, after)

    def end_lap(constants: Any, orbit: OrbitState, before: Search) -> Search:
        """If the lap is complete, accept the cycle, take Newton's step, or try another period."""
        origin, lap = orbit.z, before.lap
        correction, log_multiplier = _newton_step(before.jacobian, before.z - before.guess)
        guess = before.guess + correction
        # These two are squares of distances, in units of the radius of linearity.
        per_area = lap.inverse_radius * lap.inverse_radius
        remaining = float32(correction.abs2()) * per_area
        strayed = float32((guess - origin).abs2()) * per_area
        share = minimum(_CONVERGED * float32(before.period), _LOOSEST)
        # The multiplier changes by about its own size across that radius, which must not take it past 1.
        converged = remaining < minimum(share, 0.25 * jnp.abs(log_multiplier)) ** 2
        noise = checkpoint_at(program, task, constants, orbit).noise
        is_least = (before.nearest * per_area > (4 * share) ** 2) & (before.nearest > 64 * noise)
        laps = _PATIENCE * float32(orbit.steps) / float32(before.period * stepper.round_steps)
        # The exponent is the cycle's however slowly the orbit settles on it.
        settles = laps * log_multiplier < (_LOG_SETTLED if "period" in program.channels else 0)
        accepted = converged & settles & is_least & (strayed < _REACH**2)
        failed = converged | (before.laps >= _MOST_LAPS) | (log_multiplier > _LOG_REPELLING)
        failed |= ~(strayed < (4 * _REACH) ** 2)

        found = before._replace(period=-before.period, lap=lap._replace(log_gain=log_multiplier))
        again = begin(before.period, before.next_period, before.laps + 1, guess)
        other = begin(before.next_period, jnp.int32(0), jnp.int32(0), origin)
        shorter = begin(before.nearest_round, before.next_period, before.laps, guess)
        retry = select(converged & ~is_least, shorter, select(failed, other, again))
        at_end = select(accepted, found, retry)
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
    """Return the solution δ of (J - 1)·δ = -miss, and the log of J's spectral radius."""
    (a, c), (b, d) = columns(jacobian)
    correction = Pair(b * miss.y - (d - 1) * miss.x, c * miss.x - (a - 1) * miss.y)
    determinant, half_trace = a * d - b * c, (a + d) / 2
    discriminant = half_trace * half_trace - determinant
    real_radius = jnp.abs(half_trace) + jnp.sqrt(maximum(discriminant, 0))
    square = jnp.where(discriminant < 0, determinant, real_radius * real_radius)
    return correction.scaled(1 / ((a - 1) * (d - 1) - b * c)), float32(0.5 * log2(square))
