"""The texels of all the tiles that a frame reads, in one array that compiled code can index."""

from collections.abc import Collection, Hashable
from typing import Generic, TypeVar

import numpy as np

from animate.numerics.compiling import empty
from animate.numerics.indexing import quick_length
from animate.sampling.tiles import CELLS

# The array's length is compiled in, so it grows in few, large steps. Slots that were never used take no
# memory.
_FIRST_LENGTH, _GROWTH = quick_length(64 * CELLS), 8

Key = TypeVar("Key", bound=Hashable)


class Atlas(Generic[Key]):
    """Tiles by key, each in a slot."""

    def __init__(self) -> None:
        self.planes = _planes(1, _FIRST_LENGTH)
        """For each word that a cell may have, an array with the cells of one slot after another."""
        self.slots: dict[Key, int] = {}

    def keep(self, keys: Collection[Key]) -> dict[Key, int]:
        """Drop every tile but these, and give a free slot for each of them that is missing."""
        self.slots = {key: slot for key, slot in self.slots.items() if key in keys}
        while len(keys) * CELLS > len(self.planes[0]):
            old, self.planes = self.planes, _planes(len(self.planes), _GROWTH * len(self.planes[0]))
            used = (max(self.slots.values(), default=-1) + 1) * CELLS
            for before, after in zip(old, self.planes, strict=True):
                after[:used] = before[:used]
        free = sorted({*range(len(keys))} - {*self.slots.values()})
        return dict(zip((key for key in keys if key not in self.slots), free, strict=False))

    def deepen(self, words: int) -> None:
        """Make room for so many words in a cell."""
        self.planes += _planes(words - len(self.planes), len(self.planes[0]))

    def put(self, key: Key, slot: int, words: tuple[np.ndarray, ...]) -> None:
        for plane, tile in zip(self.planes, words, strict=False):
            plane[slot * CELLS : (slot + 1) * CELLS] = tile
        self.slots[key] = slot


def _planes(count: int, length: int) -> tuple[np.ndarray, ...]:
    return tuple(empty(length, np.int32) for _ in range(count))
