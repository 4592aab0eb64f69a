"""The traced program for deep zooms: a batch of orbits, moved along their reference together.

The orbits of a block share each row of the tables and each skip, so nothing is looked up for one orbit alone.
Between waves, those that are still on their way are packed together. One that is rebased waits in a second
queue, and when the first is empty all of those set out again from the start of the reference.
"""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.formulas.power_perturbation import Row
from animate.kernel import perturbed, skips
from animate.kernel.perturbed import ROW_WIDTH, DeepProgram, Lane, Launch, Offsets, Status, Tables
from animate.kernel.queue import append, partition, sorted_order
from animate.numerics.blocks import as_one_function, over_block
from animate.numerics.fastmath import minimum
from animate.numerics.indexing import gather, sliced, spliced
from animate.numerics.near_one import biased_exponent, extent
from animate.numerics.pair import Pair

# Each wave ends this many times further along the reference than the one before.
_GROWTH = 16
# A pass is one skip, or else the steps of a shortest run. A launch cannot be stopped, so both a block's wave
# and the launch itself end after so many passes of one orbit.
_WAVE_PASSES, _LAUNCH_PASSES = 256, 1 << 24
_EXPONENTS = 2048
_NO_ROW = np.iinfo(np.int32).max


class Entry(NamedTuple):
    """An orbit in a queue."""

    place: Array
    offsets: Offsets
    lane: Lane


class Queue(NamedTuple):
    entries: Entry
    length: Array


class Progress(NamedTuple):
    """The state of a batch between launches."""

    moving: Queue
    rebased: Queue
    stop: Array
    """The row of the reference at which the next wave ends."""


_State = tuple[Array, Progress, Queue, Array]
"""Within a launch: the passes taken, the progress, the orbits that have ended, and room for sorting."""


class Ended(NamedTuple):
    """The orbits that a launch has finished, which are the first `count`."""

    count: Any
    places: Any
    lost: Any
    channels: dict[str, Any]


def begin(static: DeepProgram, packed: tuple[Any, Any], offsets: Offsets, count: Array) -> Progress:
    """The orbits of the first `count` points, at z0."""
    lanes = jax.vmap(partial(perturbed.first_lane, Launch.unpacked(static, packed, None)))(offsets)
    entries = Entry(jnp.arange(len(lanes.row), dtype=np.int32), offsets, lanes)
    return Progress(Queue(entries, count), Queue(entries, jnp.int32(0)), jnp.int32(skips.SHORTEST))


def advance(
    static: DeepProgram, packed: tuple[Any, Any], tables: Tables, progress: Progress
) -> tuple[Progress, Ended]:
    """The batch after one launch."""
    progress, (entries, count) = as_one_function(
        static.program.block, partial(_in_waves, static), packed, tables, state=[progress]
    )
    channels = jax.vmap(partial(perturbed.channels, Launch.unpacked(static, packed, tables)))(entries.lane)
    return progress, Ended(count, entries.place, entries.lane.status == Status.LOST.value, channels)


def _in_waves(
    static: DeepProgram, packed: tuple[Any, Any], tables: Tables, progress: Progress
) -> tuple[Progress, Queue]:
    launch, block, none = Launch.unpacked(static, packed, tables), static.program.block, jnp.int32(0)
    lanes = np.arange(block, dtype=np.int32)

    def one_wave(state: _State) -> _State:
        work, (moving, rebased, stop), ended, order = state
        waiting = moving.length

        def one_block(index: Array, state: tuple[Array, list[Queue]]) -> tuple[Array, list[Queue]]:
            work, queues = state
            entries = sliced(queues[0].entries, index * block, block)
            status = jnp.where(
                lanes < waiting - index * block, np.int32(Status.OPEN), np.int32(Status.UNUSED)
            )
            passes, after = _wave(launch, entries.offsets, entries.lane._replace(status=status), stop)
            kinds = after.status == Status.OPEN.value, after.status == Status.REBASED.value, after.status > 0
            return work + block * (passes + 1), [
                Queue(*append(*queue, entries._replace(lane=after), partition(kind)))
                for queue, kind in zip(queues, kinds, strict=True)
            ]

        queues = [moving._replace(length=none), rebased, ended]
        work, (moving, rebased, ended) = lax.fori_loop(0, -(-waiting // block), one_block, (work, queues))

        again = jnp.where(moving.length == 0, rebased.length, 0)
        entries, order = lax.fori_loop(
            0, minimum(again, 1), lambda _, state: _set_out(rebased, block, *state), (moving.entries, order)
        )
        stop = jnp.where(again > 0, skips.SHORTEST, minimum(stop * _GROWTH, 1 << launch.deep.log_slot))
        moving, rebased = (
            Queue(entries, moving.length + again),
            rebased._replace(length=rebased.length - again),
        )
        return work, Progress(moving, rebased, stop), ended, order

    def unfinished(state: _State) -> Array:
        return (state[0] < _LAUNCH_PASSES) & (state[1].moving.length > 0)

    ended = Queue(jax.tree.map(jnp.zeros_like, progress.moving.entries), none)
    return lax.while_loop(unfinished, one_wave, (none, progress, ended, ended.entries.place))[1:3]


def _set_out(rebased: Queue, block: int, entries: Entry, order: Array) -> tuple[Entry, Array]:
    """`entries` with the rebased orbits at their start. `order` is room to work in.

    They are sorted by the size of their difference, so that those in a block can make the same skips.
    """

    def size_of(index: Array) -> Array:
        return biased_exponent(extent(Pair(*(gather(row, index) for row in rebased.entries.lane.difference))))

    def move(index: Array, entries: Entry) -> Entry:
        chosen = sliced(order, index * block, block)
        return spliced(entries, index * block, jax.tree.map(lambda row: gather(row, chosen), rebased.entries))

    order = sorted_order(order, size_of, rebased.length, _EXPONENTS, block)
    return lax.fori_loop(0, -(-rebased.length // block), move, entries), order


def _wave(launch: Launch, offsets: Offsets, lanes: Lane, stop: Array) -> tuple[Array, Lane]:
    """The passes that take a block's open orbits as far as the row `stop`, and the orbits after them."""
    tables = launch.tables
    log_offset = 0 if launch.static.julia else biased_exponent(extent(offsets.point)).max()

    def hindmost_row(lanes: Lane) -> Array:
        due = (lanes.status == Status.OPEN.value) & (launch.row_in_slot(lanes.row) < stop)
        return jnp.where(due, lanes.row, _NO_ROW).min()

    def one_pass(state: tuple[Array, Array, Lane]) -> tuple[Array, Array, Lane]:
        passes, row, lanes = state
        levels, calm = _shortcuts(launch, lanes, row, log_offset)

        def skip(_: Array, lanes: Lane) -> Lane:
            first, length = skips.node_index(row, levels - 1) * skips.NODE_WIDTH, skips.SHORTEST << levels - 1
            node = [*sliced(tables.nodes, first, skips.NODE_WIDTH)]
            return over_block(partial(perturbed.skipped, launch, row, length, node), offsets, lanes)

        def step_calmly(_: Array, lanes: Lane) -> Lane:
            rows = _rows(tables, row, skips.SHORTEST)
            return over_block(partial(perturbed.calmly_stepped, launch, row, rows), offsets, lanes)

        def step(row: Array, lanes: Lane) -> Lane:
            [own] = _rows(tables, row, 1)
            return over_block(partial(perturbed.stepped, launch, row, own), offsets, lanes)

        # Unlike a condition, a loop that runs once or never has XLA copy nothing.
        lanes, taken = lax.fori_loop(0, minimum(levels, 1), skip, lanes), levels > 0
        # Only beside a step by multiplication do the tests cost much.
        if launch.static.whole and lanes.watch is None:
            lanes, taken = (
                lax.fori_loop(0, (calm & ~taken).astype(np.int32), step_calmly, lanes),
                taken | calm,
            )
        lanes = lax.fori_loop(row, row + jnp.where(taken, 0, skips.SHORTEST), step, lanes)
        return passes + 1, hindmost_row(lanes), lanes

    def unfinished(state: tuple[Array, Array, Lane]) -> Array:
        return (state[0] < _WAVE_PASSES) & (state[1] != _NO_ROW)

    passes, _, lanes = lax.while_loop(unfinished, one_pass, (jnp.int32(0), hindmost_row(lanes), lanes))
    return passes, lanes


def _rows(tables: Tables, first: Array, count: int) -> list[Row]:
    numbers = sliced(tables.rows, first * ROW_WIDTH, count * ROW_WIDTH)
    each = ([numbers[row * ROW_WIDTH + k] for k in range(ROW_WIDTH)] for row in range(count))
    return [Row(Pair(*row[:2]), row[2], row[3], Pair(*row[4:6]), Pair(*row[6:])) for row in each]


def _shortcuts(launch: Launch, lanes: Lane, row: Array, log_offset: Any) -> tuple[Array, Array]:
    """How many levels of the tree have a run that all orbits at this row may skip, and whether the shortest
    run is calm for them."""
    moves, slot, stop = lanes.is_at(row), 1 << launch.deep.log_slot, launch.deep.iterations
    if lanes.orbit.log_gain is not None:
        stop = jnp.where(lanes.steps <= launch.settled, launch.settled, stop)
    if lanes.watch is not None:
        stop = jnp.where(lanes.steps <= lanes.watch.unskipped, 0, stop)
    # A run starts at a multiple of its length, and ends in its slot and within the iterations.
    longest = minimum(jnp.where(moves, stop - lanes.steps, slot).min(), (row | slot) & -(row | slot))
    log_difference = jnp.where(moves, biased_exponent(extent(lanes.difference)), 0).max()

    def valid(level: Array | int, calm: bool = False) -> Array:
        [bound] = sliced(launch.tables.bounds, 2 * skips.node_index(row, level) + calm, 1)
        small = (log_difference < bound >> 16) & (log_offset < bound & 0xFFFF)
        return small & (skips.SHORTEST << level <= longest)

    return lax.while_loop(valid, lambda level: level + 1, jnp.int32(0)), valid(0, calm=True)
