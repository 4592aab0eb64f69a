"""A tree of small arrays as one array for each type, since every argument of a launch has a fixed cost."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import numpy as np


class Packing(NamedTuple):
    """How to get a tree back from its packed arrays."""

    tree: Any
    leaves: tuple[tuple[int, int, tuple[int, ...]], ...]
    """For each leaf: its array, its start there, and its shape."""


def layout_of(tree: Any) -> tuple[Packing, dict[np.dtype, int]]:
    """Return the packing for leaves of these shapes and types, and the length of each type's array."""
    leaves, structure = jax.tree.flatten(tree)
    lengths = dict.fromkeys((leaf.dtype for leaf in leaves), 0)
    places = []
    for leaf in leaves:
        places.append((list(lengths).index(leaf.dtype), lengths[leaf.dtype], leaf.shape))
        lengths[leaf.dtype] += leaf.size
    return Packing(structure, tuple(places)), lengths


def pack(tree: Any) -> tuple[Packing, tuple[np.ndarray, ...]]:
    """Join a tree's leaves, which are NumPy values, into one array for each type."""
    packing, lengths = layout_of(tree)
    leaves = jax.tree.leaves(tree)
    return packing, tuple(
        np.array([number for leaf in leaves if leaf.dtype == dtype for number in leaf.flat], dtype)
        for dtype in lengths
    )


def unpack(packing: Packing, arrays: Sequence[Any]) -> Any:
    """Return the tree that was packed. Its leaves are views of NumPy arrays, or else traced."""
    leaves = [
        arrays[k][start : start + math.prod(shape)].reshape(shape) for k, start, shape in packing.leaves
    ]
    return jax.tree.unflatten(packing.tree, leaves)
