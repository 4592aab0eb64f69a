"""The GPU's back end: a whole frame in each launch, with a thread for each element.

XLA fuses elementwise work by itself here. But it reads the condition of every loop on the host, which takes
several microseconds, so loops take few and long turns. Only counts go back to Python between launches.
"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend.interface import Backend, Item, Partition, Tree
from animate.backend.rows import gather, update_rows


@dataclass(frozen=True)
class Gpu(Backend):
    tiles: int = 28  # They cover a 1080p frame.
    block: int = 1 << 19  # An H100 runs 270,000 threads at once.

    unroll = 8
    in_lockstep = mirrors_pixels = False
    growth = 2
    spares = 0  # Most cards have little memory, and all clear it quickly.
    options = ({},)

    def each(self, function: Callable[[Item], Tree], items: Iterable[Item]) -> list[Tree]:
        return [function(item) for item in items]

    def put(self, arrays: Tree) -> Tree:
        with jax.enable_x64(True):
            return jax.device_put(arrays, self.device)

    def storage(self, length: int) -> Array:
        return jnp.zeros(length, np.int32, device=self.device)

    def write(self, storage: Array, values: Array, starts: list[int], length: int) -> Array:
        # A run that has no start is sent beyond the end, and so dropped.
        padded = np.full(len(values) // length, len(storage), np.int32)
        padded[: len(starts)] = starts
        static = len(storage), len(values), length, values.dtype.name
        return self.launch(_written, static, values, padded, storage)

    def indices(self, mask: Any) -> tuple[Array, int]:
        row, count = self.launch(_indices, (len(mask), mask.dtype.name), mask)
        return row, int(count)

    def patch(self, rows: int, columns: int) -> tuple[int, int]:
        # Each shape is compiled for, so there are few.
        return (1080, 1920) if rows * columns > 960 * 540 else (540, 960)

    def fused(self, function: Callable[..., Tree], *inputs: Any, state: Any = ()) -> Tree:
        return function(*inputs, *state)

    def stored(self, function: Callable[..., Tree], *arrays: Any) -> Tree:
        return function(*arrays)

    def vmap(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        return jax.vmap(function)(*rows)

    def map(self, function: Callable[..., Tree], *rows: Any, count: Any = None, into: Any = None) -> Tree:
        return jax.vmap(function)(*rows, *(() if into is None else (into,)))

    def each_tile(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        by_tile = jax.tree.map(lambda row: row.reshape(self.tiles, -1), rows)
        return jax.tree.map(jnp.ravel, jax.vmap(function)(*by_tile))

    def scatter(self, rows: Tree, places: Array, values: Any, count: Array) -> Tree:
        return _scatter_where(_lanes(places) < count, rows, places, values)

    def partition(self, kept: Array) -> Partition:
        lanes = _lanes(kept)
        counts = jnp.cumsum(kept, dtype=np.int32)
        ranks = jnp.where(kept, counts - 1, len(kept) - 1 - lanes + counts)
        ordered = lanes.at[ranks].set(lanes, mode="promise_in_bounds", unique_indices=True)
        return Partition(ordered, counts[-1])

    def append(self, queue: Tree, length: Array, block: Any, order: Partition) -> Tree:
        return update_rows(queue, length, jax.tree.map(lambda row: gather(row, order.lanes), block))

    def scatter_others(self, rows: Tree, places: Array, values: Any, order: Partition, count: Array) -> Tree:
        others = (_lanes(places) >= order.kept_count) & (order.lanes < count)
        places, values = jax.tree.map(lambda row: gather(row, order.lanes), (places, values))
        return _scatter_where(others, rows, places, values)

    def argsort(self, order: Array, key_of: Callable[[Array], Array], count: Array, keys: int) -> Array:
        return jnp.argsort(jnp.where(_lanes(order) < count, key_of(_lanes(order)), keys)).astype(np.int32)


def _lanes(row: Array) -> Array:
    return jnp.arange(len(row), dtype=np.int32)


def _scatter_where(mask: Array, rows: Tree, places: Array, values: Any) -> Tree:
    """Return the rows with the values of the lanes in the mask written at their places."""

    def scattered(row: Array, own: Array) -> Array:
        # The lanes that are dropped get places of their own too, so that no write need be atomic.
        at = jnp.where(mask, places, len(row) + _lanes(mask)).astype(np.uint32)
        return row.at[at].set(own, mode="drop", unique_indices=True)

    return jax.tree.map(scattered, rows, values)


def _indices(_: Gpu, __: Hashable, mask: Array) -> tuple[Array, Array]:
    counts = jnp.cumsum(mask != 0, dtype=np.int32)
    return _scatter_where(mask != 0, jnp.zeros(len(mask), np.int32), counts - 1, _lanes(mask)), counts[-1]


def _written(
    backend: Gpu, static: tuple[int, int, int, str], values: Array, starts: Array, scratch: Array
) -> Array:
    _, _, length, _ = static
    runs = lax.bitcast_convert_type(values, np.int32).reshape(-1, length)
    return lax.scatter(
        scratch, starts[:, None], runs, lax.ScatterDimensionNumbers((1,), (), (0,)), mode="drop"
    )
