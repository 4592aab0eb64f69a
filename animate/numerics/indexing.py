"""Reading and writing arrays at indices that are known to be valid."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.numerics.blocks import stored
from animate.numerics.packing import Packing, layout_of

# Rows lie this much further apart than their length, so that they do not compete for the same cache lines.
_STAGGER = 16


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Table:
    """A tree of long rows, in one array for each type. `sliced` and `spliced` take it in the tree's place.

    Each array adds to the cost of a launch, and of every turn of a loop that changes it.
    """

    arrays: tuple[Array, ...]
    packing: Packing = field(metadata={"static": True})

    def written(self, write: Callable[[Array, Array, Array], Array], index: Array, parts: Any) -> "Table":
        """With `write(row, index, part)` done to each row."""
        arrays = list(self.arrays)
        for (k, first, _), part in zip(self.packing.leaves, jax.tree.leaves(parts), strict=True):
            arrays[k] = write(arrays[k], first + index, part)
        return Table(tuple(arrays), self.packing)


def blank_table(like: Any, length: int) -> Table:
    """With a row of zeros for each leaf of `like`, in its type."""
    rows = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((length + _STAGGER,), leaf.dtype), like)
    packing, sizes = layout_of(rows)
    return Table(tuple(jnp.zeros(quick_length(size), dtype) for dtype, size in sizes.items()), packing)


def quick_length(length: int) -> int:
    """The next power of 2. A row of such a length is indexed with no test of its bounds."""
    return 1 << (length - 1).bit_length()


def _index(row: Array, index: Array) -> Array:
    """Unsigned, and masked where the length allows, so that the compiler drops its tests of the bounds."""
    return index.astype(np.uint32) & np.uint32(quick_length(len(row)) - 1)


def gather(row: Array, index: Array) -> Array:
    """`row[index]`."""
    return row.at[_index(row, index)].get(mode="promise_in_bounds")


def scatter(row: Array, index: Array, values: Array) -> Array:
    """`row` with `values` put at `index`."""
    return row.at[index.astype(np.uint32)].set(values, mode="promise_in_bounds")


def sliced(rows: Any, start: Array, length: int) -> Any:
    """`row[start : start + length]` for each row of a tree."""

    def part(row: Array | Table) -> Any:
        if isinstance(row, Table):
            parts = [sliced(row.arrays[k], first + start, length) for k, first, _ in row.packing.leaves]
            return jax.tree.unflatten(row.packing.tree, parts)
        return lax.dynamic_slice_in_dim(row, _index(row, start), length)

    return jax.tree.map(part, rows, is_leaf=_is_table)


def spliced(rows: Any, start: Array, parts: Any) -> Any:
    """A tree of rows, each with its part written from `start` on."""

    def written(row: Array | Table, part: Any) -> Array | Table:
        if isinstance(row, Table):
            return row.written(spliced, start, part)
        return lax.dynamic_update_slice_in_dim(row, part, _index(row, start), 0)

    return jax.tree.map(written, rows, parts, is_leaf=_is_table)


def shifted(values: Array, start: int, length: int, filling: Any = 0) -> Array:
    """A row of this length that holds the values from `start` on, within `as_one_function`."""
    # Unless the row is stored before and after, XLA asks of each entry whether it is a value or filling.
    row = stored(lambda filling: jnp.full(length, filling, values.dtype), filling)
    return stored(lambda row: row, spliced(row, jnp.int32(start), values))


def _is_table(node: object) -> bool:
    return isinstance(node, Table)
