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


def pack(tree: Any) -> tuple[Packing, tuple[np.ndarray, ...]]:
    """The leaves, which are NumPy values, joined into one array for each type."""
    leaves, structure = jax.tree.flatten(tree)
    types = list(dict.fromkeys(leaf.dtype for leaf in leaves))
    numbers: list[list[Any]] = [[] for _ in types]
    places = []
    for leaf in leaves:
        array = types.index(leaf.dtype)
        places.append((array, len(numbers[array]), leaf.shape))
        numbers[array].extend(leaf.flat)
    return Packing(structure, tuple(places)), tuple(map(np.array, numbers, types))


def unpack(packing: Packing, arrays: Sequence[jax.Array]) -> Any:
    """The tree that was packed, with traced leaves."""
    leaves = [
        arrays[k][start : start + math.prod(shape)].reshape(shape) for k, start, shape in packing.leaves
    ]
    return jax.tree.unflatten(packing.tree, leaves)
