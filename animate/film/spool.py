"""A render's evaluated frames, kept on disk between checking and drawing."""

import pickle
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from animate.film.segments import Segment, without_repeats
from animate.model.frame import Frame

# Longer than any caption, so that only the contents of files, such as fonts and pictures, are held back.
_LARGE = 1 << 16
# Points that a function gives are new in each frame, so beyond this many bytes large values go to disk too.
_MOST_HELD = 1 << 27


class Spool:
    """The frames of each distinct segment, in a file of its own, so that a long film takes no more memory.

    Large values stay in memory instead while there is room, once each, however many frames hold them.
    """

    def __init__(self, folder: Path) -> None:
        self.segments: dict[str, Segment] = {}
        """It holds the distinct segments by name, in the order of their first appearance."""
        self._folder = folder
        self._sequence: list[Segment] = []
        self._starts = [0]
        self._large: dict[bytes | str, int] = {}

    def add(self, segment: Segment, frames: Sequence[Frame]) -> None:
        """Append a segment. Its frames are written unless an equal segment came before."""
        self._sequence.append(segment)
        self._starts.append(self._starts[-1] + segment.length)
        if segment.name not in self.segments:
            with self._path(segment).open("wb") as file:
                _SpoolWriter(file, self._large).dump(frames)
            self.segments[segment.name] = segment

    def frames(self, segment: Segment) -> Sequence[Frame]:
        with self._path(segment).open("rb") as file:
            return _SpoolReader(file, list(self._large)).load()

    def frame(self, number: int) -> Frame:
        """Return one frame, counted through all the segments in the order in which they were added."""
        index = bisect_right(self._starts, number) - 1
        return self.frames(self._sequence[index])[number - self._starts[index]]

    def __iter__(self) -> Iterator[Frame]:
        """Yield the frames of each distinct segment, with one for the whole of a hold."""
        for segment in self.segments.values():
            yield from without_repeats(self.frames(segment))

    def _path(self, segment: Segment) -> Path:
        return self._folder / f"{segment.name}.frames"


class _SpoolWriter(pickle.Pickler):
    """Writes a large value as its number in `large`, to which it adds those that are new."""

    def __init__(self, file: IO[bytes], large: dict[bytes | str, int]) -> None:
        super().__init__(file)
        self._large, self._held = large, sum(map(len, large))

    def persistent_id(self, value: object) -> int | None:
        if not isinstance(value, (bytes, str)) or len(value) < _LARGE:
            return None
        if value not in self._large and self._held + len(value) <= _MOST_HELD:
            self._large[value] = len(self._large)
            self._held += len(value)
        return self._large.get(value)


class _SpoolReader(pickle.Unpickler):
    """It reads what `_SpoolWriter` wrote, and puts each large value back in place of its number."""

    def __init__(self, file: IO[bytes], large: Sequence[bytes | str]) -> None:
        super().__init__(file)
        self._large = large

    def persistent_load(self, number: int) -> bytes | str:
        return self._large[number]
