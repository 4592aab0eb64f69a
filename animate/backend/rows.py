"""Reading and writing one-dimensional arrays at indices that are known to be valid."""

from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend.packing import Packing, layout_of

# Rows lie this much further apart than their length, so that they do not compete for the same cache lines.
_STAGGER = 16


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class PackedRows:
    """A tree of long rows, stored in one array for each type. `slice_rows` and `update_rows` accept it.

    Each array adds to the cost of a launch, and of every turn of a loop that changes it.
    """

    arrays: tuple[Array, ...]
    packing: Packing = field(metadata={"static": True})

    @classmethod
    def zeros(cls, like: Any, length: int) -> "PackedRows":
        """Make a row for each leaf of `like`, in its type."""
        rows = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((length + _STAGGER,), leaf.dtype), like)
        packing, sizes = layout_of(rows)
        return cls(tuple(jnp.zeros(next_power_of_2(size), dtype) for dtype, size in sizes.items()), packing)

    def gathered(self, indices: Array) -> Any:
        """Return the tree of `row[indices]`."""
        parts = [gather(self.arrays[k], first + indices) for k, first, _ in self.packing.leaves]
        return jax.tree.unflatten(self.packing.tree, parts)


def next_power_of_2(length: int) -> int:
    """Round a length up to a power of 2. A row of such a length is indexed with no test of its bounds."""
    return 1 << (length - 1).bit_length()


def _index(row: Array, index: Array) -> Array:
    """Make an index unsigned and mask it, so that the compiler can drop its tests of the bounds."""
    return index.astype(np.uint32) & np.uint32(next_power_of_2(len(row)) - 1)


def gather(row: Array, index: Array) -> Array:
    """Return `row[index]`."""
    return row.at[_index(row, index)].get(mode="promise_in_bounds")


def slice_rows(rows: Any, start: Array, length: int) -> Any:
    """Return `row[start : start + length]` for each row of a tree."""

    def part(row: Array | PackedRows) -> Any:
        if isinstance(row, PackedRows):
            parts = [slice_rows(row.arrays[k], first + start, length) for k, first, _ in row.packing.leaves]
            return jax.tree.unflatten(row.packing.tree, parts)
        return lax.dynamic_slice_in_dim(row, _index(row, start), length)

    return jax.tree.map(part, rows, is_leaf=_is_packed)


def update_rows(rows: Any, start: Array, parts: Any) -> Any:
    """Return a tree of rows, each with its part written from `start` on."""

    def written(row: Array | PackedRows, part: Any) -> Array | PackedRows:
        if not isinstance(row, PackedRows):
            return lax.dynamic_update_slice_in_dim(row, part, _index(row, start), 0)
        arrays = list(row.arrays)
        for (k, first, _), own in zip(row.packing.leaves, jax.tree.leaves(part), strict=True):
            arrays[k] = update_rows(arrays[k], first + start, own)
        return PackedRows(tuple(arrays), row.packing)

    return jax.tree.map(written, rows, parts, is_leaf=_is_packed)


def _is_packed(node: object) -> bool:
    return isinstance(node, PackedRows)
