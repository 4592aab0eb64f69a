"""Reading and writing arrays at indices that are known to be valid."""

from typing import Any

import jax
import numpy as np
from jax import Array, lax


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
    return jax.tree.map(lambda row: lax.dynamic_slice_in_dim(row, _index(row, start), length), rows)


def spliced(rows: Any, start: Array, parts: Any) -> Any:
    """A tree of rows, each with its part written from `start` on."""
    return jax.tree.map(
        lambda row, part: lax.dynamic_update_slice_in_dim(row, part, _index(row, start), 0), rows, parts
    )
