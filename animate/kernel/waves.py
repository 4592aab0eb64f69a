"""The traced program: a batch of points, followed in waves, with the finished ones dropped between waves.

Most orbits finish within a few steps, so each wave packs the open ones to the front of a queue, and the next
takes only as many blocks as they fill. All shapes are fixed and all counts are traced: the program compiles
once, and runs a whole batch without returning to Python.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel import newton
from animate.kernel.channels import CHANNELS, Outcome
from animate.kernel.cycles import watch
from animate.kernel.queue import append, partition, store_finished
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import coast, has_escaped, start_orbit
from animate.numerics.blocks import as_one_function, over_block
from animate.numerics.indexing import sliced
from animate.numerics.packing import unpack
from animate.numerics.pair import Pair

# An open orbit goes to Newton's method only if it grew by less than this many bits a round while it was
# watched.
_CHAOTIC = 0.15
# Once its rounding errors have grown to 2^this, an orbit is no longer its point's, and no period is sought.
_LOG_LOST = 12.0


class Points(NamedTuple):
    """The points of a batch, each at origin + step·(u + iv)."""

    place: Any
    """The index at which its measurements are stored."""
    u: Any
    v: Any


class _Entry(NamedTuple):
    """An open orbit in the queue."""

    place: Array
    point: Pair
    orbit: Orbit
    candidates: Candidates | None


class _Progress(NamedTuple):
    """The state of a batch."""

    waiting: Array
    """How many entries at the front of the queue are open."""
    queue: _Entry
    results: dict[str, Array]
    """By channel."""


def _first_entries(program: Program, task: Task, lattice: Array, points: Points) -> _Entry:
    """The orbits of a block of points at z0."""
    origin, step = Pair(*lattice[:2]), Pair(*lattice[2:])

    def one(place: Array, u: Array, v: Array) -> _Entry:
        point = origin.plus(step.times(Pair(u.astype(lattice.dtype), v.astype(lattice.dtype))))
        orbit = start_orbit(program, task, program.stepper.prepare(task.formula, point), point)
        none = jnp.int32(0)
        return _Entry(place, point, orbit, Candidates(none, none) if "period" in program.tracked else None)

    return over_block(one, *points)


def _wave(
    program: Program, task: Task, wave: Array, entries: _Entry, used: Array
) -> tuple[_Entry, Array, dict[str, Array]]:
    """A block of entries after a wave, which of them are still open, and their measurements so far."""
    schedule, orbits = task.schedule, entries.orbit
    constants = jax.vmap(partial(program.stepper.prepare, task.formula))(entries.point)
    start, anchor, stop = schedule.starts[wave], schedule.watches[wave], schedule.starts[wave + 1]

    def iterate(orbits: Orbit) -> tuple[Orbit, Cycle, Candidates | None]:
        orbits = orbits._replace(z=orbits.z._replace(x=jnp.where(used, orbits.z.x, np.nan)))
        if orbits.log_gain is not None:
            orbits = orbits._replace(log_gain=jnp.where(wave == schedule.settled, 0, orbits.log_gain))
        return watch(
            program, task, constants, coast(program, task, constants, orbits, start, anchor), anchor, stop
        )

    def solve(orbits: Orbit) -> tuple[Orbit, Cycle, Candidates | None]:
        assert entries.candidates is not None
        candidates = Candidates(*(jnp.where(used, each, 0) for each in entries.candidates))
        return orbits, *newton.solve(program, task, constants, orbits, candidates, stop - start)

    if entries.candidates is None:
        orbits, cycles, candidates = iterate(orbits)
    else:
        orbits, cycles, candidates = lax.cond(wave >= schedule.newton, solve, iterate, orbits)

    def measure(orbit: Orbit, cycle: Cycle) -> dict[str, Array]:
        outcome = Outcome(task, program.stepper.round_steps, orbit, cycle, program.stepper)
        return {name: CHANNELS[name].read(outcome) for name in program.channels}

    is_open = used & ~has_escaped(task, orbits) & (cycles.rounds == 0)
    if candidates is not None and orbits.peak_stretch is not None:
        is_open &= orbits.peak_stretch + np.log2(np.finfo(orbits.z.x.dtype).eps) < _LOG_LOST
    if candidates is not None:
        is_open &= (wave + 1 != schedule.newton) | (cycles.log_multiplier < _CHAOTIC * (stop - anchor))
        is_open &= (wave + 1 < schedule.newton) | (candidates.closest > 0)
    return (
        entries._replace(orbit=orbits, candidates=candidates),
        is_open,
        over_block(measure, orbits, cycles),
    )


def measure_batch(
    program: Program, packed: tuple[Array, ...], lattice: Array, points: Points, count: Array
) -> tuple[dict[str, Array], Array, Array]:
    """The channels of the first `count` points, each at its place. `lattice` holds the origin and the step.

    Also gives the places of the points that the schedule left unfinished, and their number.
    """
    return as_one_function(program.block, partial(_in_waves, program), packed, lattice, points, count)


def _in_waves(
    program: Program, packed: tuple[Array, ...], lattice: Array, points: Points, count: Array
) -> tuple[dict[str, Array], Array, Array]:
    task, block, batch = unpack(program.packing, packed), program.block, len(points.u)
    lanes = np.arange(block, dtype=np.int32)
    # Each is traced once, for its shapes and for the loop.
    first_entries, run_wave = (jax.jit(partial(each, program)) for each in (_first_entries, _wave))

    def one_block(wave: Array, waiting: Array, index: Array, now: _Progress) -> _Progress:
        first = index * block
        entries = lax.cond(
            wave == 0,
            lambda: first_entries(task, lattice, sliced(points, first, block)),
            lambda: sliced(now.queue, first, block),
        )
        used = lanes < waiting - first
        entries, is_open, values = run_wave(task, wave, entries, used)
        order = partition(is_open & (wave < task.schedule.last))
        queue, length = append(now.queue, now.waiting, entries, order)
        results = store_finished(
            now.results, entries.place, values, order, jnp.minimum(waiting - first, block)
        )
        return _Progress(length, queue, results)

    def one_wave(state: tuple[Array, _Progress]) -> tuple[Array, _Progress]:
        wave, before = state
        body, blocks = partial(one_block, wave, before.waiting), (before.waiting + block - 1) // block
        return wave + 1, lax.fori_loop(0, blocks, body, before._replace(waiting=jnp.zeros_like(count)))

    def unfinished(state: tuple[Array, _Progress]) -> Array:
        return (state[0] < task.schedule.waves) & (state[1].waiting > 0)

    entries = jax.eval_shape(first_entries, task, lattice, sliced(points, count, block))
    _, _, values = jax.eval_shape(run_wave, task, count, entries, lanes > 0)
    queue, results = jax.tree.map(lambda like: jnp.zeros(batch, like.dtype), (entries, values))
    _, end = lax.while_loop(unfinished, one_wave, (jnp.zeros_like(count), _Progress(count, queue, results)))
    return end.results, end.queue.place, end.waiting
