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
from animate.kernel.queue import append, scatter
from animate.kernel.state import Candidates, Cycle, Orbit, Program, Task
from animate.kernel.stepping import coast, has_escaped, start_orbit
from animate.numerics.fusing import elementwise, together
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
    """The index of its point in the batch."""
    point: Pair
    orbit: Orbit
    candidates: Candidates | None


class _Progress(NamedTuple):
    """The state of a batch."""

    waiting: Array
    """How many entries at the front of the queue are open."""
    queue: _Entry
    results: dict[str, Array]
    """By channel. Each has an entry to spare, for the lanes that hold no point."""


def _first_entries(program: Program, task: Task, lattice: Array, places: Array, u: Array, v: Array) -> _Entry:
    """The orbits of a block of points at z0. A point whose u is NaN takes no step."""
    origin, step = Pair(*lattice[:2]), Pair(*lattice[2:])

    def one(place: Array, u: Array, v: Array) -> _Entry:
        point = origin.plus(step.times(Pair(u.astype(lattice.dtype), v.astype(lattice.dtype))))
        orbit = start_orbit(program, task, program.stepper.prepare(task.formula, point), point)
        none = jnp.int32(0)
        return _Entry(place, point, orbit, Candidates(none, none) if "period" in program.tracked else None)

    return elementwise(one, places, u, v)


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
        return orbits, newton.solve(program, task, constants, orbits, candidates, stop - start), candidates

    if entries.candidates is None:
        orbits, cycles, candidates = iterate(orbits)
    else:
        orbits, cycles, candidates = lax.cond(wave == schedule.last, solve, iterate, orbits)

    def measure(orbit: Orbit, cycle: Cycle) -> dict[str, Array]:
        outcome = Outcome(task, program.stepper.round_steps, orbit, cycle, program.stepper)
        return {name: CHANNELS[name].read(outcome) for name in program.channels}

    is_open = used & ~has_escaped(task, orbits) & (cycles.rounds == 0)
    if candidates is not None and orbits.peak_stretch is not None:
        is_open &= orbits.peak_stretch + np.log2(np.finfo(orbits.z.x.dtype).eps) < _LOG_LOST
    if candidates is not None:
        is_open &= (wave + 1 < schedule.last) | (cycles.log_multiplier < _CHAOTIC * (stop - anchor))
    return (
        entries._replace(orbit=orbits, candidates=candidates),
        is_open,
        elementwise(measure, orbits, cycles),
    )


def measure_batch(
    program: Program, packed: tuple[Array, ...], lattice: Array, u: Array, v: Array, count: Array
) -> tuple[dict[str, Array], Array, Array]:
    """The channels of the first `count` points origin + step·(u + iv), where `lattice` holds those two.

    Also gives the places of the points that the schedule left unfinished, and their number.
    """
    task, block, batch = unpack(program.packing, packed), program.block, len(u)
    run_wave = jax.jit(partial(_wave, program))  # traced once, for its shapes and for the loop

    def block_of(index: Array, arrays: Any) -> Any:
        return jax.tree.map(lambda row: lax.dynamic_slice_in_dim(row, index * block, block), arrays)

    def lanes(index: Array) -> Array:
        return index * block + jnp.arange(block, dtype=np.int32)

    def one_block(wave: Array, waiting: Array, index: Array, now: _Progress) -> _Progress:
        entries = lax.cond(
            wave == 0,
            lambda: _first_entries(program, task, lattice, lanes(index), *block_of(index, (u, v))),
            lambda: together(block_of(index, now.queue)),
        )
        used = (lanes(index) < waiting) & (entries.point.x == entries.point.x)
        entries, is_open, values = run_wave(task, wave, entries, used)
        places = jnp.where(lanes(index) < waiting, entries.place, batch)
        results = {name: scatter(now.results[name], places, values[name]) for name in values}
        queue, length = append(now.queue, now.waiting, entries, is_open)
        return _Progress(length, queue, results)

    def one_wave(state: tuple[Array, _Progress]) -> tuple[Array, _Progress]:
        wave, before = state
        body, blocks = partial(one_block, wave, before.waiting), (before.waiting + block - 1) // block
        return wave + 1, lax.fori_loop(0, blocks, body, before._replace(waiting=jnp.zeros_like(count)))

    def unfinished(state: tuple[Array, _Progress]) -> Array:
        return (state[0] < task.schedule.waves) & (state[1].waiting > 0)

    entries = jax.eval_shape(
        partial(_first_entries, program), task, lattice, lanes(count), u[:block], v[:block]
    )
    _, _, values = jax.eval_shape(run_wave, task, count, entries, u[:block] > 0)
    queue = jax.tree.map(lambda like: lax.empty((batch,), like.dtype), entries)
    results = {name: lax.empty((batch + 1,), like.dtype) for name, like in values.items()}
    _, end = lax.while_loop(unfinished, one_wave, (jnp.zeros_like(count), _Progress(count, queue, results)))
    return end.results, end.queue.place, jnp.where(task.schedule.waves > task.schedule.last, 0, end.waiting)
