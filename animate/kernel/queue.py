"""Packing the open orbits of a block into the queue, so that the next wave takes no finished ones."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.numerics.fusing import together

_WORD = 32


def gather(row: Array, index: Array) -> Array:
    """`row[index]` for valid indices. They are made unsigned, so that none is tested for counting
    backwards."""
    return row.at[index.astype(np.uint32)].get(mode="promise_in_bounds")


def scatter(row: Array, index: Array, values: Array) -> Array:
    """`row` with `values` put at the valid indices `index`."""
    return row.at[index.astype(np.uint32)].set(values, mode="promise_in_bounds")


def _order(kept: Array) -> tuple[Array, Array]:
    """The indices of the true entries, first in an array of the same length, and their number."""
    # A running count by bit masks, a word for each column so that it vectorises. XLA's cumsum over the whole
    # block would cost a CPU as much as two steps of the orbit.
    kept, indices = kept.reshape(_WORD, -1), jnp.arange(len(kept), dtype=np.int32)
    bits = np.uint32(1) << np.arange(_WORD, dtype=np.uint32)[:, None]
    words = jnp.where(kept, bits, 0).sum(axis=0, dtype=np.uint32)
    counts = lax.population_count(words)
    totals = jnp.cumsum(counts, dtype=np.uint32)
    ranks = totals - counts + lax.population_count(words & (bits - 1))
    # The others all land in the last place, which is read only if there are none.
    [ranks] = together([jnp.where(kept, ranks, kept.size - 1)])
    return scatter(indices, ranks.ravel(), indices), totals[-1].astype(np.int32)


def append(queue: Any, length: Array, block: Any, kept: Array) -> tuple[Any, Array]:
    """The queue and its length, with the entries of `block` that are `kept` added.

    A whole block is written at `length`, and no more, so a queue can be packed into itself.
    """

    def packed() -> tuple[Any, Array]:
        order, count = _order(kept)
        return together(jax.tree.map(lambda row: gather(row, order), block)), count

    front, count = lax.cond(kept.any(), packed, lambda: (block, np.int32(0)))
    added = jax.tree.map(lambda row, new: lax.dynamic_update_slice_in_dim(row, new, length, 0), queue, front)
    return added, length + count
