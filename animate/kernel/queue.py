"""Packing the open orbits of a block into the queue."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

_WORD = 32


def pick(rows: Array, index: Array) -> Array:
    # Unsigned, so that no index is tested for counting backwards.
    return rows.at[..., index.astype(np.uint32)].get(mode="promise_in_bounds")


def put(row: Array, index: Array, values: Array) -> Array:
    return row.at[index.astype(np.uint32)].set(values, mode="promise_in_bounds")


def _order(alive: Array) -> tuple[Array, Array]:
    """The places of the true entries, first in an array of the same length, and their number."""
    # A running count by bit masks: XLA's cumsum costs a CPU as much as two steps of the orbit.
    bits = np.uint32(1) << np.arange(_WORD, dtype=np.uint32)
    words = jnp.where(alive.reshape(-1, _WORD), bits, 0).sum(axis=1, dtype=np.uint32)
    counts = lax.population_count(words)
    before = jnp.where(np.tri(len(words), k=-1, dtype=bool), counts, 0).sum(axis=1, dtype=np.uint32)
    ranks = before[:, None] + lax.population_count(words[:, None] & (bits - 1))
    places = jnp.arange(len(alive), dtype=np.int32)
    # The others all land in the last place, which is read only if there are none.
    order = put(places, jnp.where(alive, ranks.ravel(), len(alive) - 1), places)
    return order, (before[-1] + counts[-1]).astype(np.int32)


def append(queue: Any, length: Array, block: Any, alive: Array) -> tuple[Any, Array]:
    """The queue and its length, with the entries of `block` that are `alive` added.

    A whole block is written at `length`, and no more, so a queue can be packed into itself.
    """
    order, count = _order(alive)
    added = jax.tree.map(
        lambda row, new: lax.dynamic_update_slice_in_dim(row, pick(new, order), length, 0), queue, block
    )
    return added, length + count
