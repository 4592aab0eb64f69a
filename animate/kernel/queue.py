"""Packing the open orbits of a block into the queue."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.fastmath import stage

_WORD = 32


def pick(row: Array, index: Array) -> Array:
    # Unsigned, so that no index is tested for counting backwards.
    return row.at[index.astype(np.uint32)].get(mode="promise_in_bounds")


def put(row: Array, index: Array, values: Array) -> Array:
    return row.at[index.astype(np.uint32)].set(values, mode="promise_in_bounds")


def _order(alive: Array) -> tuple[Array, Array]:
    """The places of the true entries, first in an array of the same length, and their number."""
    # A running count by bit masks, a word for each column so that it vectorises. XLA's cumsum over the whole
    # block would cost a CPU as much as two steps of the orbit.
    alive, places = alive.reshape(_WORD, -1), jnp.arange(len(alive), dtype=np.int32)
    bits = np.uint32(1) << np.arange(_WORD, dtype=np.uint32)[:, None]
    words = stage(jnp.where(alive, bits, 0).sum(axis=0, dtype=np.uint32))
    counts = lax.population_count(words)
    totals = jnp.cumsum(counts, dtype=np.uint32)
    ranks = stage(totals - counts) + lax.population_count(words & (bits - 1))
    # The others all land in the last place, which is read only if there are none.
    ranks = stage(jnp.where(alive, ranks, alive.size - 1))
    return put(places, ranks.ravel(), places), totals[-1].astype(np.int32)


def append(queue: Any, length: Array, block: Any, alive: Array) -> tuple[Any, Array]:
    """The queue and its length, with the entries of `block` that are `alive` added.

    A whole block is written at `length`, and no more, so a queue can be packed into itself.
    """

    def packed() -> tuple[Any, Array]:
        order, count = _order(alive)
        return jax.tree.map(lambda row: pick(row, order), block), count

    front, count = lax.cond(alive.any(), packed, lambda: (block, np.int32(0)))
    added = jax.tree.map(lambda row, new: lax.dynamic_update_slice_in_dim(row, new, length, 0), queue, front)
    return added, length + count
