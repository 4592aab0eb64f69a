"""Sorting a block after a wave: some orbits join a queue, and the others give up their measurements."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.devices import BATCH
from animate.numerics.blocks import is_small
from animate.numerics.indexing import Table, gather, scatter, sliced, spliced

# A CPU moves entries to the queue this many at a time.
_RUN = 16
# And it ranks or stores so many lanes in each turn of a loop, since a turn costs more than a lane.
_SHORT_RUN = 4


class Partition(NamedTuple):
    """The lanes of a block, with those that are kept first."""

    lanes: Array
    kept_count: Array


def partition(kept: Array) -> Partition:
    size = len(kept)
    lanes = jnp.arange(size, dtype=np.int32)
    if not is_small(size):
        counts = jnp.cumsum(kept, dtype=np.int32)
        ranks = jnp.where(kept, counts - 1, size - 1 - lanes + counts)
        return Partition(scatter(lanes, ranks, lanes), counts[-1])

    def place(run: Array, so_far: Partition) -> Partition:
        (placed, count), first = so_far, run * _SHORT_RUN
        for k, is_kept in enumerate(sliced(kept, first, _SHORT_RUN)):
            rank = count + jnp.where(is_kept, 0, size - 1 - k - first)
            placed, count = spliced(placed, rank, (first + k)[None]), count + is_kept
        return Partition(placed, count)

    # Often all lanes or none are kept.
    count = kept.astype(np.int32).sum(dtype=np.int32)
    alike = Partition(jnp.where(count == 0, size - 1 - lanes, lanes), jnp.int32(0))
    placed = lax.fori_loop(
        np.int32(0), jnp.where(count % size == 0, 0, np.int32(size // _SHORT_RUN)), place, alike
    )
    return Partition(placed.lanes, count)


def append(queue: Any, length: Array, block: Any, order: Partition) -> tuple[Any, Array]:
    """The queue and its length, with the block's kept entries added.

    No more than a whole block is written, so a queue can be packed into itself.
    """
    run = _RUN if is_small(len(order.lanes)) else len(order.lanes)

    def move(index: Array, queue: Any) -> Any:
        lanes = sliced(order.lanes, index * run, run)
        return spliced(queue, length + index * run, jax.tree.map(lambda row: gather(row, lanes), block))

    return lax.fori_loop(
        np.int32(0), (order.kept_count + run - 1) // run, move, queue
    ), length + order.kept_count


def store_finished(results: Table, places: Array, values: Any, order: Partition, count: Array) -> Table:
    """`results` with the values of the other orbits among the first `count` lanes at their places."""
    size = len(places)
    if not is_small(size):
        # A table's rows have room for more than a batch.
        return results.written(scatter, jnp.where(jnp.arange(size) < count, places, BATCH), values)

    # The finished lanes run backwards from the end, so those beyond `count` come first.
    first = order.kept_count + size - count

    def store(run: Array, results: Table) -> Table:
        for k in range(_SHORT_RUN):  # The last run may store a lane several times.
            [lane] = sliced(order.lanes, jnp.maximum(size - 1 - run * _SHORT_RUN - k, first), 1)
            results = spliced(results, sliced(places, lane, 1)[0], sliced(values, lane, 1))
        return results

    return lax.fori_loop(np.int32(0), (size - first + _SHORT_RUN - 1) // _SHORT_RUN, store, results)


def sorted_order(
    order: Array, key_of: Callable[[Array], Array], count: Array, kinds: int, block: int
) -> Array:
    """`order` with the indices below `count` at its start, sorted by their keys, which are below `kinds`."""
    if not is_small(block):
        indices = jnp.arange(len(order), dtype=np.int32)
        return jnp.argsort(jnp.where(indices < count, key_of(indices), kinds)).astype(np.int32)

    def tally(index: Array, ends: Array) -> Array:
        key = key_of(index)
        return spliced(ends, key, sliced(ends, key, 1) + 1)

    def add_up(key: Array, ends: Array) -> Array:
        return spliced(ends, key, sliced(ends, key - 1, 2).sum(keepdims=True, dtype=np.int32))

    def place(placed: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
        (order, ends), index = state, count - 1 - placed
        key = key_of(index)
        ends = spliced(ends, key, sliced(ends, key, 1) - 1)
        # The rank is read after the write. If it were read before, XLA would copy `ends` for every index.
        return spliced(order, sliced(ends, key, 1)[0], index.astype(np.int32)[None]), ends

    ends = lax.fori_loop(1, kinds, add_up, lax.fori_loop(0, count, tally, jnp.zeros(kinds, np.int32)))
    return lax.fori_loop(0, count, place, (order, ends))[0]
