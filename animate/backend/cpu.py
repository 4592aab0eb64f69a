"""The CPU's back end: a tile on each core, in blocks that stay in the fastest cache.

XLA's runtime takes longer to start a loop than such a block spends in it. So a program is compiled as one
function, in which loops follow each other as they would in C. That rests on XLA's present ways. If a later
XLA changes them, the results stay the same and come more slowly.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.experimental.xla_metadata import set_xla_metadata

from animate.backend.interface import Backend, Item, Partition, Tree, count_of
from animate.backend.memory import empty
from animate.backend.rows import gather, slice_rows, update_rows
from animate.backend.threads import on_all_cores

# XLA would otherwise share loops out between threads, which a program that is one function cannot do.
_NEEDED = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner,tree_reduction_rewriter"}
# Higher levels of optimisation compile for longer, and these loops run no faster.
_TUNING = {"xla_cpu_prefer_vector_width": 512, "xla_backend_optimization_level": 1}
# `map` works in blocks of at most so many elements, which are a whole number of SIMD vectors.
_MAP_BLOCK, _VECTOR = 400, 16
# `append` moves this many entries in each turn of its loop.
_RUN = 16
# A scalar loop takes this many lanes in each turn, since a turn costs more than a lane.
_SHORT_RUN = 4


@dataclass(frozen=True)
class Cpu(Backend):
    tiles: int = 1
    block: int = 256

    unroll = 2  # The second step writes where the first read, so that XLA has nothing to copy.
    in_lockstep = mirrors_pixels = True
    growth = 8  # What is never written takes no memory.
    spares = 8
    options = (_NEEDED | _TUNING, _NEEDED)

    def each(self, function: Callable[[Item], Tree], items: Iterable[Item]) -> list[Tree]:
        return on_all_cores(function, items)

    def put(self, arrays: Tree) -> Tree:
        return arrays

    def storage(self, length: int) -> np.ndarray:
        return empty(length, np.int32)

    def write(self, storage: np.ndarray, values: Any, starts: list[int], length: int) -> np.ndarray:
        for start, run in zip(starts, np.asarray(values).view(np.int32).reshape(-1, length), strict=False):
            storage[start : start + length] = run
        return storage

    def indices(self, mask: Any) -> tuple[np.ndarray, int]:
        [found] = np.asarray(mask).nonzero()
        row = empty(len(mask), np.int32)
        row[: len(found)] = found
        return row, len(found)

    def patch(self, rows: int, columns: int) -> tuple[int, int]:
        # These cover the usual frames, and the cells that one row reads are still in the cache for the next.
        return 540, 320

    def fused(self, function: Callable[..., Tree], *inputs: Any, state: Any = ()) -> Tree:
        @jax.jit
        def body(inputs: Any, state: Any) -> tuple[Tree, list[Array]]:
            # XLA aborts if an argument is never used, so something is made of each. It would copy the state.
            return function(*inputs, *state), [each.ravel()[:1] + 1 for each in jax.tree.leaves(inputs)]

        # XLA marks its own small loops in this way.
        results = set_xla_metadata(body(inputs, state), xla_cpu_small_call="true", inlineable="false")
        return lax.optimization_barrier(results)[0]

    def stored(self, function: Callable[..., Tree], *arrays: Any) -> Tree:
        return set_xla_metadata(jax.jit(function)(*arrays), inlineable="false")

    def vmap(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        from animate.backend.stages import in_stages  # Late, because a warm start traces nothing.

        # A loop is vectorised only if it has a single result, and XLA would repeat all shared arithmetic in
        # the loop of each. So the function is cut into stages, each of which stores one array.
        return in_stages(self.stored, function, *rows)

    def map(self, function: Callable[..., Tree], *rows: Any, count: Any = None, into: Any = None) -> Tree:
        length = len(jax.tree.leaves(rows)[0])
        block = max(size for size in range(_VECTOR, _MAP_BLOCK + 1, _VECTOR) if length % size == 0)

        @jax.jit  # It is traced once, for its shapes and for the loop.
        def block_at(start: Array, rows: Any) -> Tree:
            return self.vmap(function, *slice_rows(rows, start, block))

        def with_block(number: Array, results: Tree) -> Tree:
            start = number * block
            return update_rows(results, start, block_at(start, rows if into is None else (*rows, results)))

        results = into
        if into is None:
            shapes = block_at.eval_shape(jnp.int32(0), rows)
            results = jax.tree.map(lambda like: jnp.zeros(length, like.dtype), shapes)
        blocks = np.int32(math.ceil(length / block)) if count is None else (count + block - 1) // block
        return lax.fori_loop(np.int32(0), blocks, with_block, results)

    def each_tile(self, function: Callable[..., Tree], *rows: Any) -> Tree:
        return function(*rows)

    def scatter(self, rows: Tree, places: Array, values: Any, count: Array) -> Tree:
        return _scatter_lanes(rows, places, values, lambda lane: lane, count)

    def partition(self, kept: Array) -> Partition:
        size = len(kept)
        lanes = jnp.arange(size, dtype=np.int32)

        def place(run: Array, so_far: Partition) -> Partition:
            placed, count = so_far
            first = run * _SHORT_RUN
            for k, is_kept in enumerate(slice_rows(kept, first, _SHORT_RUN)):
                rank = count + jnp.where(is_kept, 0, size - 1 - k - first)
                placed = update_rows(placed, rank, (first + k)[None])
                count += is_kept
            return Partition(placed, count)

        # Often all lanes or none are kept. The order is then known, and the loop takes no turn.
        count = count_of(kept)
        alike = Partition(jnp.where(count == 0, size - 1 - lanes, lanes), jnp.int32(0))
        runs = jnp.where(count % size == 0, 0, np.int32(size // _SHORT_RUN))
        return Partition(lax.fori_loop(np.int32(0), runs, place, alike).lanes, count)

    def append(self, queue: Tree, length: Array, block: Any, order: Partition) -> Tree:
        def move(index: Array, queue: Tree) -> Tree:
            lanes = slice_rows(order.lanes, index * _RUN, _RUN)
            return update_rows(
                queue, length + index * _RUN, jax.tree.map(lambda row: gather(row, lanes), block)
            )

        return lax.fori_loop(np.int32(0), (order.kept_count + _RUN - 1) // _RUN, move, queue)

    def scatter_others(self, rows: Tree, places: Array, values: Any, order: Partition, count: Array) -> Tree:
        def lane_of(number: Array) -> Array:
            return slice_rows(order.lanes, len(places) - 1 - number, 1)[0]

        return _scatter_lanes(rows, places, values, lane_of, count - order.kept_count)

    def argsort(self, order: Array, key_of: Callable[[Array], Array], count: Array, keys: int) -> Array:
        # This is a counting sort.
        def count_key(index: Array, ends: Array) -> Array:
            key = key_of(index)
            return update_rows(ends, key, slice_rows(ends, key, 1) + 1)

        def add_up(key: Array, ends: Array) -> Array:
            return update_rows(ends, key, slice_rows(ends, key - 1, 2).sum(keepdims=True, dtype=np.int32))

        def place(placed: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
            order, ends = state
            index = count - 1 - placed
            key = key_of(index)
            ends = update_rows(ends, key, slice_rows(ends, key, 1) - 1)
            # The rank is read after the write. If it were read before, XLA would copy `ends` for every index.
            return update_rows(order, slice_rows(ends, key, 1)[0], index.astype(np.int32)[None]), ends

        histogram = lax.fori_loop(0, count, count_key, jnp.zeros(keys, np.int32))
        ends = lax.fori_loop(1, keys, add_up, histogram)
        return lax.fori_loop(0, count, place, (order, ends))[0]


def _scatter_lanes(
    rows: Tree, places: Array, values: Any, lane_of: Callable[[Array], Array], count: Array
) -> Tree:
    """Scatter the lanes that `lane_of` gives for the numbers below `count`."""

    def store(run: Array, rows: Tree) -> Tree:
        for k in range(_SHORT_RUN):  # The last run may store a lane several times.
            lane = lane_of(jnp.minimum(run * _SHORT_RUN + k, count - 1))
            rows = update_rows(rows, slice_rows(places, lane, 1)[0], slice_rows(values, lane, 1))
        return rows

    return lax.fori_loop(np.int32(0), (count + _SHORT_RUN - 1) // _SHORT_RUN, store, rows)
