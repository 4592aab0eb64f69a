"""The words of all the tiles that a frame reads, in rows on the device that compiled code can index."""

from collections.abc import Collection, Hashable
from typing import Any, Generic, TypeVar

from animate.backend import Backend
from animate.backend.rows import next_power_of_2
from animate.kernel.cells import CELLS
from animate.shading.texels import Words

_LEAST_LENGTH = next_power_of_2(64 * CELLS)

_Key = TypeVar("_Key", bound=Hashable)


class Atlas(Generic[_Key]):
    """A cache of tiles by key. Each tile takes a *slot* of CELLS words in every plane."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._length = _LEAST_LENGTH
        self.planes: list[Any] = []
        """For each word that a cell may have, a row with the cells of one slot after another."""
        self.slots: dict[_Key, int] = {}

    def keep(self, keys: Collection[_Key], planes: int) -> dict[_Key, int]:
        """Drop every tile but these, make room for this many planes, and give each missing tile a slot."""
        backend = self._backend
        self.slots = {key: slot for key, slot in self.slots.items() if key in keys}
        if len(keys) * CELLS > self._length:
            self._length = backend.capacity(len(keys) * CELLS, self._length)
            self.planes = [
                backend.write(backend.storage(self._length), old, [0], len(old)) for old in self.planes
            ]
        self.planes += [backend.storage(self._length) for _ in range(planes - len(self.planes))]
        free = sorted({*range(len(keys))} - {*self.slots.values()})
        return dict(zip((key for key in keys if key not in self.slots), free, strict=False))

    def put(self, slots: dict[_Key, int], words: Words) -> None:
        """Store the words of a batch of tiles, each in its slot."""
        starts = [slot * CELLS for slot in slots.values()]
        for number, word in enumerate(words):
            self.planes[number] = self._backend.write(self.planes[number], word, starts, CELLS)
        self.slots.update(slots)
