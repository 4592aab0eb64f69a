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
    """By channel, with each point's value at its place."""


@partial(jax.jit, static_argnums=0)  # Traced once, for its shapes and for the loop.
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


def empty_queue(program: Program, packed: tuple[Array, ...], lattice: Array, points: Points) -> _Entry:
    """Room for the open orbits of a batch."""
    block = sliced(points, jnp.int32(0), program.block)
    entries = _first_entries.eval_shape(program, unpack(program.packing, packed), lattice, block)
    return jax.tree.map(lambda like: jnp.zeros(len(points.u), like.dtype), entries)


def measure_batch(
    program: Program, packed: tuple[Array, ...], lattice: Array, points: Points, count: Array, scratch: _Entry
) -> _Progress:
    """Measure the first `count` points. `lattice` holds the origin and the step, and `scratch` is any queue.

    The points that the schedule left unfinished are still waiting at the end.
    """
    arrays = packed, lattice, points, count, scratch
    return as_one_function(program.block, partial(_in_waves, program), *arrays)


def _in_waves(
    program: Program, packed: tuple[Array, ...], lattice: Array, points: Points, count: Array, queue: _Entry
) -> _Progress:
    task, block = unpack(program.packing, packed), program.block
    lanes = np.arange(block, dtype=np.int32)
    run_wave = jax.jit(partial(_wave, program))  # Traced once, for its shapes and for the loop.

    def one_block(wave: Array, waiting: Array, index: Array, now: _Progress) -> _Progress:
        first = index * block
        entries = lax.cond(
            wave == 0,
            lambda: _first_entries(program, task, lattice, sliced(points, first, block)),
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

    _, _, values = jax.eval_shape(run_wave, task, count, sliced(queue, count, block), lanes > 0)
    results = jax.tree.map(lambda like: jnp.zeros(len(points.u), like.dtype), values)
    return lax.while_loop(unfinished, one_wave, (jnp.zeros_like(count), _Progress(count, queue, results)))[1]
