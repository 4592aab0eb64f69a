"""The driver of every kernel. It follows a queue of orbits in waves, and drops finished ones after each.

Most orbits finish within a few steps, so each wave packs the active ones to the front of the queue, and the
next takes only as many blocks as they fill. All shapes are fixed and all counts are traced, so a program
compiles once. What a wave does to a block is up to a `OrbitFollower`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import when
from animate.backend.rows import PackedRows, gather, slice_rows, update_rows
from animate.kernel.cells import CELLS, point_of
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# A launch cannot be stopped, so it ends once its blocks have taken this many rounds between them.
_LAUNCH_ROUNDS = 1 << 17
SORT_KEYS = 2048
"""Parked orbits are sorted by keys below this."""


class QueueEntry(NamedTuple):
    """An orbit in a queue."""

    place: Array
    """Where its measurements go."""
    state: Any


class Wave(NamedTuple):
    """A block after a wave."""

    states: Any
    active: Array
    """Which orbits go on in the next wave."""
    ends: Any
    """What `OrbitFollower.measurements` takes."""
    rounds: Array
    """About how many rounds the wave took."""
    parked: Array | None = None
    """Which orbits wait until no other is active. They then set out together, from wave 0 again."""


class OrbitFollower(Protocol):
    """A way to follow orbits, which exists while a program is traced."""

    @property
    def last_wave(self) -> Array:
        """Orbits that are active after this wave stay in the queue, for another follower."""

    def advance(self, wave: Array, states: Any, used: Array) -> Wave:
        """Take a block of orbits through a wave. The lanes that are not `used` hold anything."""

    def measurements(self, end: Any) -> dict[str, Array]:
        """Return the channels of one orbit that has finished."""


class Progress(NamedTuple):
    """How far a batch has come. Between launches it is a row of int32."""

    length: Any
    """How many orbits the present wave has."""
    wave: Any = 0
    fresh: Any = 1
    """Whether they come from their source, and are not in the queue yet."""
    read: Any = 0
    """How many of them have been through the wave."""
    kept: Any = 0
    """How many of those are still active."""
    parked: Any = 0
    finished: Any = 0


class Queues(NamedTuple):
    """The arrays that hold a batch's unfinished orbits, each as a `QueueEntry`."""

    active: PackedRows
    parked: PackedRows | None
    order: Array | None
    """Scratch space for sorting the parked orbits."""


Source = Callable[[Array], QueueEntry]
"""A function that gives the block of fresh entries from an index on."""


def start_at_cells(
    backend: Backend, start: Callable[[Pair], Any], grid: Array, polar: bool, listed: tuple[Array, Array]
) -> Source:
    """Return the source that starts an orbit at each point, given the places and cells of `Cells`."""

    all_places, cell_at = listed

    def start_at(place: Array) -> Any:
        return start(point_of(grid, gather(cell_at, place), polar))

    @jax.jit  # It is traced once, for its shapes and for the loop.
    def source(first: Array) -> QueueEntry:
        places = gather(all_places, first + jnp.arange(backend.block, dtype=np.int32))
        return QueueEntry(places, backend.vmap(start_at, places))

    return source


def empty_queues(backend: Backend, state: Any, parks: bool = False) -> Queues:
    """Make the queues for orbits whose states have these types."""
    length = (math.ceil(backend.tiles * CELLS / backend.block) + parks) * backend.block
    make = partial(PackedRows.zeros, QueueEntry(jnp.int32(0), state), length)
    return Queues(make(), make(), jnp.zeros(length, np.int32)) if parks else Queues(make(), None, None)


def follow(
    backend: Backend,
    follower: OrbitFollower,
    source: Source,
    progress: Array,
    queues: Queues,
    results: dict[str, Array],
    sort_key: Callable[[Any], Array] | None = None,
) -> tuple[Array, tuple[Queues, dict[str, Array]]]:
    """Run the waves of one launch. Each finished orbit's channels go into the `results`, at its place."""
    block = backend.block
    lanes = jnp.arange(block, dtype=np.int32)
    State = tuple[Array, Progress, Queues, dict[str, Array]]  # The first is this launch's count of rounds.

    def one_block(state: State) -> State:
        rounds, now, queues, results = state
        count = jnp.minimum(now.length - now.read, block)
        places, states = lax.cond(
            now.fresh > 0, lambda: source(now.read), lambda: slice_rows(queues.active, now.read, block)
        )
        wave = follower.advance(now.wave, states, lanes < count)
        entries = QueueEntry(places, wave.states)
        active = wave.active & (lanes < count)
        order = backend.partition(active)
        queues = queues._replace(active=backend.append(queues.active, now.kept, entries, order))
        now = now._replace(read=now.read + block, kept=now.kept + order.kept_count)
        if wave.parked is not None:
            order = backend.partition(wave.parked)
            queues = queues._replace(parked=backend.append(queues.parked, now.parked, entries, order))
            now = now._replace(parked=now.parked + order.kept_count)
            order = backend.partition(active | wave.parked)

        def store(results: dict[str, Array]) -> dict[str, Array]:
            values = backend.vmap(follower.measurements, wave.ends)
            return backend.scatter_others(results, places, values, order, count)

        return rounds + wave.rounds, now, queues, when(order.kept_count < count, store, results)

    def within_wave(state: State) -> Array:
        rounds, now, _, _ = state
        return (rounds < _LAUNCH_ROUNDS) & (now.read < now.length)

    def one_wave(state: State) -> State:
        rounds, now, queues, results = lax.while_loop(within_wave, one_block, state)
        none = jnp.int32(0)
        after = Progress(
            now.kept, now.wave + 1, fresh=none, read=none, kept=none, parked=now.parked, finished=none
        )
        if sort_key is not None:
            unparks = (now.read >= now.length) & (now.kept == 0)
            queues = when(unparks, lambda queues: _unpark(backend, queues, now.parked, sort_key), queues)
            after = select(unparks, after._replace(length=now.parked, wave=none, parked=none), after)
        finished = (after.length == 0) | (after.wave > follower.last_wave)
        after = after._replace(finished=finished.astype(np.int32))
        return rounds, select(now.read >= now.length, after, now), queues, results

    def goes_on(state: State) -> Array:
        rounds, now, _, _ = state
        return (rounds < _LAUNCH_ROUNDS) & (now.finished == 0)

    _, end, queues, results = lax.while_loop(
        goes_on, one_wave, (jnp.int32(0), Progress(*progress), queues, results)
    )
    return jnp.stack(end), (queues, results)


def _unpark(backend: Backend, queues: Queues, count: Array, sort_key: Callable[[Any], Array]) -> Queues:
    """Make the parked orbits the active ones, in the order of their keys."""
    active, parked, order = queues
    assert parked is not None and order is not None
    order = backend.argsort(order, lambda index: sort_key(parked.gathered(index).state), count, SORT_KEYS)

    def move(number: Array, active: PackedRows) -> PackedRows:
        first = number * backend.block
        return update_rows(active, first, parked.gathered(slice_rows(order, first, backend.block)))

    return Queues(lax.fori_loop(np.int32(0), -(-count // backend.block), move, active), parked, order)
