"""Having XLA compile a function of one element into one tight loop on a CPU.

Left alone, XLA emits a loop for each array that a function returns, and repeats the shared arithmetic in
each. `together` prevents that. It changes no result, and on a GPU it does nothing.
"""

from typing import TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

_Tree = TypeVar("_Tree")


def select(condition: Array, chosen: _Tree, otherwise: _Tree) -> _Tree:
    """`jnp.where` for trees of arrays. A condition that is known while tracing picks a tree at once."""
    if isinstance(condition, np.bool_):
        return chosen if condition else otherwise
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), chosen, otherwise)


def _bits(x: Array) -> Array:
    return lax.bitcast_convert_type(x, np.dtype(f"u{x.dtype.itemsize}"))


def _bitwise_or(a: Array, b: Array) -> Array:
    return lax.bitcast_convert_type(_bits(a) | _bits(b), a.dtype)


def together(arrays: _Tree) -> _Tree:
    """The same arrays, which must have one shape, computed by a single loop and stored.

    A reduction is the one operation for which XLA's CPU compiler makes a loop with several results. So this
    reduces two copies of each array by bitwise or, which gives the array back, and LLVM drops the copies.
    """

    def reduced(*leaves: Array) -> tuple[Array, ...]:
        # One reduction cannot mix float32 with float64, so the narrower then travels as integers.
        mixed = any(leaf.dtype == np.float64 for leaf in leaves)
        raw = [_bits(leaf) if mixed and leaf.dtype == np.float32 else leaf for leaf in leaves]
        copies = tuple(jnp.broadcast_to(leaf, (2, *leaf.shape)) for leaf in raw)
        zeros = tuple(np.zeros((), leaf.dtype) for leaf in raw)
        stored = lax.reduce(copies, zeros, lambda a, b: tuple(map(_bitwise_or, a, b)), (0,))
        return tuple(map(lax.bitcast_convert_type, stored, (leaf.dtype for leaf in leaves)))

    leaves, structure = jax.tree.flatten(arrays)
    return jax.tree.unflatten(
        structure, lax.platform_dependent(*leaves, cpu=reduced, default=lambda *same: same)
    )
