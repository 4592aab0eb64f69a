"""The traced program: a batch of points, followed in waves, with the finished ones dropped between waves.

Most orbits finish within a few steps, so each wave packs the open ones to the front of a queue, and the next
takes only as many blocks as they fill. All shapes are fixed and all counts are traced: the program compiles
once, and runs a whole batch without returning to Python. The waves of Newton's method are a second program,
so that two cores can compile the two.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel import newton
from animate.kernel.channels import CHANNELS, Outcome
from animate.kernel.cycles import watch
from animate.kernel.devices import BATCH
from animate.kernel.queue import append, partition, store_finished
from animate.kernel.schedule import EARLY_STEPS
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import coast, has_escaped, start_orbit
from animate.numerics.blocks import as_one_function, over_block
from animate.numerics.fastmath import float32, minimum
from animate.numerics.indexing import Table, blank_table, sliced, spliced
from animate.numerics.packing import unpack
from animate.numerics.pair import Pair

# An open orbit goes to Newton's method only if it grew by less than this many bits a round while it was
# watched.
_CHAOTIC = 0.15
# Once its rounding errors have grown to 2^this, an orbit is no longer its point's, and no period is sought.
_LOG_LOST = 12.0


class _Entry(NamedTuple):
    """An open orbit in the queue."""

    place: Array
    """The number of its point in the batch."""
    point: Pair
    orbit: Orbit
    candidates: Candidates | None


class Batch(NamedTuple):
    """The state of the points of one launch."""

    waiting: Array
    """How many entries at the front of the queue are open."""
    queue: tuple[Table, Table | None]
    """Of each `_Entry`, and of its `newton.Search` where periods are sought."""
    results: Table
    """A row for each channel, with each point's value at its place."""


class _Wave(NamedTuple):
    """A block after a wave."""

    entries: tuple[_Entry, newton.Search | None]
    cycles: Cycle
    hopeful: Array
    """Whether more waves could tell more of an orbit that has no cycle yet."""


@partial(jax.jit, static_argnums=0)  # Traced once, for its shapes and for the loop.
def _first_entries(program: Program, task: Task, lattice: Array, points: Array, first: Array) -> _Entry:
    """The orbits at z0 of the block of points that begins at `first`."""
    origin, step = Pair(*lattice[:2]), Pair(*lattice[2:4])

    def one(place: Array, position: Array) -> _Entry:
        point = origin.plus(step.times(Pair(*position.astype(lattice.dtype))))
        orbit = start_orbit(program, task, program.stepper.prepare(task.formula, point), point)
        none = jnp.int32(0)
        return _Entry(place, point, orbit, Candidates(none, none) if "period" in program.tracked else None)

    places = first + np.arange(program.block, dtype=np.int32)
    return over_block(one, places, sliced(points, first, program.block))


@partial(jax.jit, static_argnums=0)  # Traced once.
def _measurements(program: Program, task: Task, orbits: Orbit, cycles: Cycle) -> dict[str, Array]:
    def one(orbit: Orbit, cycle: Cycle) -> dict[str, Array]:
        outcome = Outcome(task, program.stepper.round_steps, orbit, cycle, program.stepper)
        return {name: CHANNELS[name].read(outcome) for name in program.channels}

    return over_block(one, orbits, cycles)


def _constants(program: Program, task: Task, entries: _Entry) -> Any:
    return jax.vmap(partial(program.stepper.prepare, task.formula))(entries.point)


def _stepped(
    program: Program, task: Task, wave: Array, entries: _Entry, used: Array, stretch_limit: Array
) -> _Wave:
    """A wave that coasts and then watches."""
    schedule, orbits, constants = task.schedule, entries.orbit, _constants(program, task, entries)
    start, anchor, stop = schedule.starts[wave], schedule.watches[wave], schedule.starts[wave + 1]
    orbits = orbits._replace(z=orbits.z._replace(x=jnp.where(used, orbits.z.x, np.nan)))
    if orbits.log_gain is not None:
        orbits = orbits._replace(log_gain=jnp.where(wave == schedule.settled, 0, orbits.log_gain))
    orbits = coast(program, task, constants, orbits, start, anchor)
    orbits, cycles, candidates = watch(program, task, constants, orbits, anchor, stop)

    hopeful = ~has_escaped(task, orbits)
    if orbits.peak_stretch is not None:
        if candidates is None:  # An early island may still come.
            stretch_limit = jnp.where(stop * program.stepper.round_steps < EARLY_STEPS, np.inf, stretch_limit)
        else:
            stretch_limit = minimum(stretch_limit, _LOG_LOST + np.finfo(orbits.z.x.dtype).nmant)
        hopeful &= ~(orbits.peak_stretch > stretch_limit)
    if candidates is not None:
        solvable = (cycles.log_multiplier < _CHAOTIC * (stop - anchor)) & (candidates.closest > 0)
        hopeful &= (wave + 1 < schedule.newton) | solvable
    return _Wave((entries._replace(orbit=orbits, candidates=candidates), None), cycles, hopeful)


def _solved(
    program: Program, task: Task, wave: Array, entries: _Entry, searches: newton.Search, used: Array
) -> _Wave:
    """A wave of Newton's method."""
    searches = searches._replace(period=jnp.where(used, searches.period, 0))
    budget = task.schedule.starts[wave + 1] - task.schedule.starts[wave]
    constants = _constants(program, task, entries)
    cycles, searches = newton.solve(program, task, constants, entries.orbit, searches, budget)
    return _Wave((entries, searches), cycles, searches.period > 0)


def empty_batch(program: Program, packed: tuple[Array, ...], lattice: Array, points: Array) -> Batch:
    """A batch with no open orbit."""
    task, counts = unpack(program.packing, packed), jnp.zeros(program.block, np.int32)
    entries = _first_entries.eval_shape(program, task, lattice, points, jnp.int32(0))
    cycles = Cycle(counts, float32(counts), counts if "lowest" in program.tracked else None)
    values = _measurements.eval_shape(program, task, entries.orbit, cycles)
    searches = entries.candidates and jax.eval_shape(partial(newton.start, program), *entries[2:])
    queue = blank_table(entries, BATCH), searches and blank_table(searches, BATCH)
    return Batch(jnp.int32(0), queue, blank_table(values, BATCH))


def measure_batch(
    program: Program, packed: tuple[Array, ...], lattice: Array, points: Array, count: Array, scratch: Batch
) -> Batch:
    """Measure the first `count` points, each at origin + step·(u + iv). `scratch` is any batch.

    `lattice` holds the origin, the step, and the peak stretch beyond which an orbit is given up. `points`
    has a row of u and v for each. Those that these waves left unfinished are still waiting at the end.
    """

    def whole(
        packed: tuple[Array, ...], lattice: Array, points: Array, count: Array, queue: Table, results: Table
    ) -> Batch:
        task = unpack(program.packing, packed)

        def run_block(wave: Array, first: Array, queue: Any, used: Array) -> _Wave:
            entries = lax.cond(
                wave == 0,
                lambda: _first_entries(program, task, lattice, points, first),
                lambda: sliced(queue[0], first, program.block),
            )
            return _stepped(program, task, wave, entries, used, float32(lattice[4]))

        stop = jnp.minimum(task.schedule.waves, task.schedule.newton)
        return _in_waves(program, task, run_block, jnp.int32(0), stop, Batch(count, (queue, None), results))

    _, (queue, searches), results = scratch
    batch = as_one_function(program.block, whole, packed, lattice, points, count, state=[queue, results])
    return batch._replace(queue=(batch.queue[0], searches))


def solve_batch(program: Program, packed: tuple[Array, ...], scratch: Batch) -> Batch:
    """Go on from `measure_batch` with the waves of Newton's method."""

    def whole(packed: tuple[Array, ...], batch: Batch) -> Batch:
        task = unpack(program.packing, packed)

        def run_block(wave: Array, first: Array, queue: Any, used: Array) -> _Wave:
            entries = sliced(queue[0], first, program.block)
            searches = lax.cond(
                wave == task.schedule.newton,
                lambda: newton.start(program, entries.orbit, entries.candidates),
                lambda: sliced(queue[1], first, program.block),
            )
            return _solved(program, task, wave, entries, searches, used)

        return _in_waves(program, task, run_block, task.schedule.newton, task.schedule.waves, batch)

    return as_one_function(program.block, whole, packed, state=[scratch])


def _in_waves(
    program: Program, task: Task, run_block: Callable[..., _Wave], start: Array, stop: Array, batch: Batch
) -> Batch:
    """The batch after the waves from `start` to before `stop`."""
    block = program.block
    lanes = np.arange(block, dtype=np.int32)

    def one_block(wave: Array, waiting: Array, index: Array, now: Batch) -> Batch:
        first = index * block
        used = lanes < waiting - first
        entries, cycles, hopeful = run_block(wave, first, now.queue, used)
        values = _measurements(program, task, entries[0].orbit, cycles)
        order = partition(used & hopeful & (cycles.rounds == 0) & (wave < task.schedule.last))
        queue, length = append(now.queue, now.waiting, entries, order)
        # In the first wave a block's places follow each other, so all its lanes are stored at once.
        in_order, count = (wave == 0).astype(np.int32), jnp.minimum(waiting - first, block)
        results = lax.fori_loop(0, in_order, lambda _, rows: spliced(rows, first, values), now.results)
        results = store_finished(results, entries[0].place, values, order, (1 - in_order) * count)
        return Batch(length, queue, results)

    def one_wave(state: tuple[Array, Batch]) -> tuple[Array, Batch]:
        wave, before = state
        body, blocks = partial(one_block, wave, before.waiting), (before.waiting + block - 1) // block
        return wave + 1, lax.fori_loop(0, blocks, body, before._replace(waiting=jnp.int32(0)))

    def unfinished(state: tuple[Array, Batch]) -> Array:
        return (state[0] < stop) & (state[1].waiting > 0)

    return lax.while_loop(unfinished, one_wave, (start, batch))[1]
