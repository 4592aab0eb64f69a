"""The timeline file as it is edited: its last good version, and what is wrong with the present one."""

import asyncio
import re
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from animate.compose import check_frames
from animate.errors import InputError, RenderWarning
from animate.model.settings import RenderSettings
from animate.preview.news import Board, Message
from animate.preview.outline import outline
from animate.timeline import Timeline, parse, vet
from animate.timeline.decoding import read_text

_POLL_S = 0.04
_CONTEXT_LINES = 2
_MOST_LINE_LENGTH = 300

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Version:
    """A text of the file that loads."""

    name: str
    text: str = field(repr=False)
    timeline: Timeline


class Document:
    """Posts `film` for each good version, and `report` with the faults and warnings of every version."""

    def __init__(self, path: Path) -> None:
        self.board = Board()
        self.version: Version | None = None
        self._path = path
        # One thread, because catching warnings changes the whole process until it ends.
        self._reader = ThreadPoolExecutor(1, "petalreel-reader")
        self._pictures_under_way = 0

    async def watch(self) -> None:
        """Poll the path, which sees saves by rename and on network drives alike."""
        loop, outdated = asyncio.get_running_loop(), threading.Event()
        previous, loaded = None, None
        try:
            while True:
                found = self._read()
                # A file caught in mid-save is empty, cut short or missing, so wait for two equal readings.
                if found == previous != loaded:
                    outdated.set()
                    loaded, outdated = found, threading.Event()
                    self._reader.submit(self._review, found, outdated, loop)
                previous = found
                await asyncio.sleep(_POLL_S)
        finally:
            outdated.set()

    @contextmanager
    def right_of_way(self) -> Iterator[None]:
        """Pause the checks of the whole film, which would compete with a picture for the interpreter."""
        self._pictures_under_way += 1
        try:
            yield
        finally:
            self._pictures_under_way -= 1

    def _read(self) -> str | tuple[str, ...]:
        """The file's text, or the arguments of the error that says why there is none."""
        try:
            return read_text(self._path)
        except InputError as error:
            return error.at(str(self._path)).args

    def _review(
        self, found: str | tuple[str, ...], outdated: threading.Event, loop: asyncio.AbstractEventLoop
    ) -> None:
        name, fault = str(self._path), None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RenderWarning)
            try:
                if isinstance(found, tuple):
                    raise InputError(*found)
                timeline = parse(found, name)
                loop.call_soon_threadsafe(self._adopt, Version(name, found, timeline), outline(timeline))
                self._check(timeline, outdated)
            except Exception as error:
                fault = describe(error, name, found if isinstance(found, str) else "")
        notes = dict.fromkeys(str(each.message) for each in caught if each.category is RenderWarning)
        if not outdated.is_set():
            loop.call_soon_threadsafe(self._report, fault, list(notes))

    def _check(self, timeline: Timeline, outdated: threading.Event) -> None:
        """What `render` checks before it starts."""
        vet(timeline, self._between_pictures(timeline.times(), outdated))
        frames = map(timeline.frame, self._between_pictures(timeline.times(), outdated))
        check_frames(frames, RenderSettings(timeline.video.size, timeline.video.samples))

    def _between_pictures(self, items: Iterable[_Item], outdated: threading.Event) -> Iterator[_Item]:
        for item in items:
            if self._pictures_under_way:
                time.sleep(0.01)
            if outdated.is_set():
                return
            yield item

    def _adopt(self, version: Version, film: Message) -> None:
        self.version = version
        self.board.post(film)
        self._report(None, [], checking=True)

    def _report(self, fault: Message | None, notes: list[str], checking: bool = False) -> None:
        self.board.post(
            {
                "type": "report",
                "file": self._path.name,
                "checking": checking,
                "fault": fault,
                "warnings": notes,
            }
        )


def describe(error: Exception, name: str, text: str) -> Message:
    """An error for the page, with the lines of `text` around it if its place is in the file `name`."""
    if not isinstance(error, InputError):
        return {"text": f"error: {error!r}", "line": None, "excerpt": []}
    found = re.fullmatch(rf"{re.escape(name)}:([0-9]+)", error.place)
    line = int(found[1]) if found else None
    lines = enumerate(re.split("\r\n?|\n", text), 1) if line else ()
    near = [(n, words[:_MOST_LINE_LENGTH]) for n, words in lines if line and abs(n - line) <= _CONTEXT_LINES]
    # The page names the file already, and `--set` is only how the page's changes are applied.
    place = "" if error.place == "--set" else error.place.replace(name, Path(name).name)
    return {"text": str(InputError(error.fault, error.remedy, place)), "line": line, "excerpt": near}
