"""Loops over a block of orbits, in the form that suits the device.

A GPU takes one large block, and XLA needs no help there. On a CPU, XLA's runtime spends longer starting each
loop than a small block spends in it. So there the whole program is compiled as one function, in which loops
follow each other as they would in C. No result depends on any of this.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import jax
import numpy as np
from jax import Array, lax
from jax.experimental.xla_metadata import set_xla_metadata

_Tree = TypeVar("_Tree")

_LARGEST_SMALL_BLOCK = 1024


def is_small(block: int) -> bool:
    """Whether a block of this many elements is a CPU's."""
    return block <= _LARGEST_SMALL_BLOCK


def as_one_function(block: int, function: Callable[..., _Tree], *inputs: Any, state: Any = ()) -> _Tree:
    """`function(*inputs, *state)`, which changes its `state` in place.

    For small blocks it must not scatter or sort, which need XLA's runtime.
    """
    if not is_small(block):
        return function(*inputs, *state)

    @jax.jit
    def whole(inputs: Any, state: Any) -> tuple[_Tree, list[Array]]:
        # XLA aborts if an argument is never used, so something is made of each. It would copy the state.
        return function(*inputs, *state), [each.ravel()[:1] + 1 for each in jax.tree.leaves(inputs)]

    # XLA marks its own small loops in this way.
    results = set_xla_metadata(whole(inputs, state), xla_cpu_small_call="true", inlineable="false")
    return lax.optimization_barrier(results)[0]


def any_of(mask: Array) -> Array:
    """`mask.any()`, as a sum of integers, which is vectorised."""
    return mask.astype(np.int32).sum(dtype=np.int32) > 0


def stored(function: Callable[..., _Tree], *arrays: Any) -> _Tree:
    """`function(*arrays)` as a loop of its own, within `as_one_function`."""
    return set_xla_metadata(jax.jit(function)(*arrays), inlineable="false")


def over_block(function: Callable[..., _Tree], *arrays: Any) -> _Tree:
    """`jax.vmap(function)(*arrays)`, within `as_one_function`.

    There a loop is vectorised only if it has a single result, and XLA would repeat all shared arithmetic in
    the loop of each. So the function is cut into stages, each of which stores one array.
    """
    if not is_small(len(jax.tree.leaves(arrays)[0])):
        return jax.vmap(function)(*arrays)
    from animate.numerics.stages import in_stages  # Its imports take long, and a warm start traces nothing.

    return in_stages(stored, function, *arrays)
