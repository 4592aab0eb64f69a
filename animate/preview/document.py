"""The timeline's text as it is edited: its history, its file on disk, and its last version that loads."""

import asyncio
import itertools
import re
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, MutableSequence, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from animate.errors import InputError, RenderWarning
from animate.film.review import review
from animate.film.segments import Clip
from animate.model.frame import Frame
from animate.preview import storage
from animate.preview.identities import Identities
from animate.preview.messages import Message, MessageBoard
from animate.preview.outline import outline
from animate.timeline import Timeline, manuscript_of, parse
from animate.timeline.companions import copy_companions
from animate.timeline.decoding import read_text

UNDO_STEPS = 200

_POLL_S = 0.04
_CONTEXT_LINES = 2
_MAX_LINE_LENGTH = 300

_Item = TypeVar("_Item")
_Step = tuple[str, int]
"""A text of the history, and its origin."""
_Reading = str | tuple[str, ...]
"""The file's text, or the arguments of the InputError that says why there is none."""


@dataclass(frozen=True, eq=False)
class Version:
    """A text that loads."""

    name: str
    text: str = field(repr=False)
    timeline: Timeline
    revision: int = 0
    """It rises with each text, so that an edit meant for an earlier one can be refused."""
    slides: Sequence[Clip] = ()
    """In a talk that is presented, the frames of each slide."""


class TimelineDocument:
    """The one text that all open pages share. Only `save` writes to the disk.

    Posts `film` for each version that loads, `report` with the faults and warnings of every text, and
    `document` with what can be saved or undone. Without a path it waits for `start_from`.
    """

    def __init__(self, path: Path | None, examples: Mapping[str, Path] | None = None) -> None:
        self.board = MessageBoard()
        self.path, self.examples = path, examples or {}
        self.text: str | None = None
        self.version: Version | None = None
        self._saved: str | None = None
        self._on_disk: _Reading | None = None
        self._origin = self._saved_origin = 0
        """Which loading of the file the present text stems from, and which the saved one."""
        self._origins = itertools.count(1)
        self._undo: deque[_Step] = deque(maxlen=UNDO_STEPS)
        self._redo: list[_Step] = []
        self._revision = 0
        self._outdated = threading.Event()
        # One thread, because catching warnings changes the whole process until it ends.
        self._reader = ThreadPoolExecutor(1, "petalreel-reader")
        self._identities = Identities()
        self._stamps: dict[Path, object] = {}
        """The size and time of each other file that the film names, as they were when it was loaded."""
        self.pictures_under_way = 0
        self.on_screen: Frame | None = None
        """The frame that a page asked for last."""
        self.held: dict[object, str] = {}
        """For each open page, the amber values and typed text that it has and `text` has not."""

    @classmethod
    def of_talk(cls, timeline: Timeline, slides: Sequence[Clip]) -> "TimelineDocument":
        """Return a document that has no file and never changes, so that it always matches its deck."""
        document = cls(None)
        document.version = Version(timeline.name, "", timeline, slides=slides)
        document.board.post({"type": "film", "size": timeline.video.size})
        return document

    @property
    def unsaved(self) -> bool:
        return self.text != self._saved

    @property
    def unsaved_work(self) -> list[str]:
        """Return everything that would be lost if the editor stopped now."""
        return [work for work in (self.unsaved and self.text, *self.held.values()) if work]

    @property
    def in_conflict(self) -> bool:
        """Tell whether the file holds changes of someone else's that saving would overwrite.

        That is so if it has changed since it was loaded, or if Undo has gone back to a text from before that.
        """
        missed = self._on_disk != self._saved or self._origin != self._saved_origin
        return bool(self.path and missed and self._on_disk != self.text and self.path.exists())

    async def watch(self) -> None:
        """Poll the path, which sees saves by rename and on network drives alike."""
        previous, previous_stamps = None, self._stamps
        self._post_state()
        try:
            while True:
                found = self.read_text()
                # A file caught in mid-save is empty, cut short or missing, so wait for two equal readings.
                if found == previous != self._on_disk:
                    self._on_disk = found
                    if not self.unsaved or found == self.text:
                        await self.load()
                    self._post_state()
                stamps = _stamps(self._stamps)
                if stamps == previous_stamps != self._stamps and self.text is not None:
                    self._stamps = stamps
                    await self._show(self.text)
                previous, previous_stamps = found, stamps
                await asyncio.sleep(_POLL_S)
        finally:
            self._outdated.set()

    async def start_from(self, example: str | None) -> None:
        """Begin with one of the `examples`, or with nothing. It will be saved in the working folder."""
        if self.path is None:
            text = self.examples[example].read_text(encoding="utf-8") if example else ""
            if example:
                await asyncio.to_thread(copy_companions, self.examples[example], Path())
            self.path = storage.unused_path(Path(f"{example or 'film'}.toml"))
            await self.change(text)

    async def load(self) -> None:
        """Take the file's text. Undo brings back the one that it replaces."""
        if self.path and isinstance(found := self._on_disk, str):
            self._saved, self._saved_origin = found, next(self._origins)
            await self.change(found, self._saved_origin)
        elif self._on_disk is not None:
            await self._show(self._on_disk)

    async def change(self, text: str, origin: int | None = None) -> None:
        if self.text not in (None, text):
            self._undo.append((self.text or "", self._origin))
            self._redo.clear()
        self._origin = origin or self._origin
        await self._show(text)

    async def undo(self) -> None:
        await self._step(self._undo, self._redo)

    async def redo(self) -> None:
        await self._step(self._redo, self._undo)

    async def save(self) -> None:
        """Write the text. If the file has changed meanwhile it is left alone, and a copy becomes `path`."""
        if self.path is None or self.text is None:
            return
        if self.path.exists() and not (self.unsaved or self.in_conflict):
            return
        self._on_disk = self.read_text()
        path = storage.unused_path(self.path) if self.in_conflict else self.path
        storage.write(path, storage.encoded_like(self.path, self.text))
        self.path, self._saved, self._on_disk, self._saved_origin = path, self.text, self.text, self._origin
        await self._show(self.text)

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Hold back the warm-up and slow the checks of the whole film, which would compete with a picture."""
        self.pictures_under_way += 1
        try:
            yield
        finally:
            self.pictures_under_way -= 1

    def read_text(self) -> _Reading | None:
        """Return what the file holds now, which need not be `text`."""
        try:
            return read_text(self.path) if self.path else None
        except InputError as error:
            return error.at(str(self.path)).args

    async def _step(self, source: MutableSequence[_Step], target: MutableSequence[_Step]) -> None:
        if source and self.text is not None:
            target.append((self.text, self._origin))
            text, self._origin = source.pop()
            await self._show(text)

    async def _show(self, found: _Reading) -> None:
        """Make `found` the present text, and return once it has loaded or failed to. Its checks go on."""
        self._outdated.set()
        self._outdated = outdated = threading.Event()
        self._revision += 1
        self.text = found if isinstance(found, str) else self.text
        self._post_state()
        loop, name = asyncio.get_running_loop(), str(self.path)
        try:
            version, film = await loop.run_in_executor(self._reader, _loaded, found, name, self._revision)
        except Exception as error:
            self._report(describe(error, name, found if isinstance(found, str) else ""), [])
            return
        self.version, self._stamps = version, _stamps(manuscript_of(version.timeline).named_files)
        self._identities.assign(film["entries"])
        self.board.post(film)
        self._report(None, [], checking=True)
        self._reader.submit(self._review, version, outdated, loop)

    def _review(self, version: Version, outdated: threading.Event, loop: asyncio.AbstractEventLoop) -> None:
        # The checks open with typesetting all the film's text, so the picture of this version goes first.
        while not outdated.wait(2 * _POLL_S) and self.pictures_under_way:
            pass
        if outdated.is_set():
            return
        fault = None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RenderWarning)
            try:
                # Read again, to catch the warnings of reading too.
                timeline = parse(version.text, version.name)
                review(timeline, self._between_pictures(timeline.times(), outdated))
            except Exception as error:
                fault = describe(error, version.name, version.text)
        notes = dict.fromkeys(str(each.message) for each in caught if each.category is RenderWarning)
        if not outdated.is_set():
            loop.call_soon_threadsafe(self._report, fault, list(notes))

    def _between_pictures(self, items: Iterable[_Item], outdated: threading.Event) -> Iterator[_Item]:
        for item in items:
            if self.pictures_under_way:
                time.sleep(0.01)
            if outdated.is_set():
                return
            yield item

    def _report(self, fault: Message | None, notes: list[str], checking: bool = False) -> None:
        self.board.post({"type": "report", "checking": checking, "fault": fault, "warnings": notes})

    def _post_state(self) -> None:
        self.board.post(
            {
                "type": "document",
                "file": self.path and self.path.name,
                "unsaved": self.unsaved,
                "conflict": self.in_conflict and (self.unsaved or isinstance(self._on_disk, str)),
                "undo": bool(self._undo),
                "redo": bool(self._redo),
            }
        )


def _stamps(paths: Iterable[Path]) -> dict[Path, object]:
    stamps: dict[Path, object] = dict.fromkeys(paths)
    for path in stamps:
        with suppress(OSError):
            status = path.stat()
            stamps[path] = status.st_size, status.st_mtime_ns, status.st_ino
    return stamps


def _loaded(found: _Reading, name: str, revision: int) -> tuple[Version, Message]:
    if isinstance(found, tuple):
        raise InputError(*found)
    timeline = parse(found, name)
    return Version(name, found, timeline, revision), outline(timeline) | {"revision": revision}


def describe(error: Exception, name: str, text: str) -> Message:
    """Describe an error for the page, with the lines of `text` around it if it is in the file `name`."""
    if not isinstance(error, InputError):
        return {"text": f"error: {error!r}", "line": None, "excerpt": []}
    found = re.fullmatch(rf"{re.escape(name)}:([0-9]+)", error.place)
    line = int(found[1]) if found else None
    lines = enumerate(re.split("\r\n?|\n", text), 1) if line else ()
    near = [(n, words[:_MAX_LINE_LENGTH]) for n, words in lines if line and abs(n - line) <= _CONTEXT_LINES]
    # The page names the file already, and `--set` is only how the page's changes are applied.
    place = "" if error.place == "--set" else error.place.replace(name, Path(name).name)
    return {"text": str(InputError(error.fault, error.remedy, place)), "line": line, "excerpt": near}
