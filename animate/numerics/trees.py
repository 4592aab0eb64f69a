"""Choosing and interpolating between trees of arrays."""

from typing import TypeVar

import jax
import jax.numpy as jnp
from jax import Array

_Tree = TypeVar("_Tree")


def select(condition: Array, chosen: _Tree, otherwise: _Tree) -> _Tree:
    """Apply `jnp.where` to each leaf."""
    return jax.tree.map(lambda a, b: jnp.where(condition, a, b), chosen, otherwise)


def mix(start: _Tree, end: _Tree, share: Array) -> _Tree:
    """Interpolate each leaf linearly, from `start` at the share 0 to `end` at 1."""
    return jax.tree.map(lambda a, b: a + share * (b - a), start, end)
