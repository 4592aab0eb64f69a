"""Which frames and words go on each slide."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile
from pathlib import Path

from animate.film.segments import Clip
from animate.film.soundtrack import speaks_for, voiced
from animate.model.frame import Frame
from animate.model.marks.text import plain_text
from animate.timeline import Chapter, Timeline
from animate.timeline.stopping import is_fading, stopped_at, stops_of

# XML or TeX cannot hold these. A timeline refuses most, but a file's name, the default title, need not.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Slide:
    """The words and the clip of one stop of a deck."""

    title: str
    notes: str
    loop: bool
    clip: Clip
    video: Path
    """Where the clip is rendered."""
    chapter: int
    """The place of its chapter in the timeline, or -1 before the first."""
    stop_s: float
    """The time in the timeline at which it ends, and its sound too."""
    advance: bool
    """Whether the next slide follows by itself when the clip ends."""

    @cached_property
    def poster(self) -> int:
        """Return the number of the poster's frame, which is the last, or a loop's last outside a fade."""
        timeline, times = self.clip.timeline, self.clip.times
        backwards = reversed(range(len(times)))
        return next((n for n in backwards if not (self.loop and is_fading(timeline, times[n]))), 0)

    @property
    def poster_s(self) -> float:
        return self.clip.times[self.poster]

    @cached_property
    def last_frame(self) -> Frame:
        """Return what the slide shows while it waits, or on paper."""
        return self.clip.timeline.frame(self.poster_s)

    @cached_property
    def busy_s(self) -> float:
        """Return how long the clip shows or says something new. After that, a click turns the page."""
        if self.loop:
            return self.clip.duration_s
        backwards = map(self.clip.timeline.frame, reversed(self.clip.times))
        resting = sum(1 for _ in takewhile(self.last_frame.__eq__, backwards))
        moving_s = float((len(self.clip.times) - resting) / self.clip.fps)
        return max(moving_s, speaks_for(self.clip, self.stop_s))


def readable(text: str) -> str:
    """Return a title or notes as plain text that any deck can hold."""
    return writable(plain_text(text))


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def outline(timeline: Timeline, folder: Path) -> list[Slide]:
    """Return a slide for each of the deck's stops. Every kind of deck is made from these."""
    stops, chapters = stops_of(timeline), _chapters(timeline)
    added = len(chapters) - len(timeline.chapters)
    chapter_starts = [0.0, *(chapter.at for chapter in chapters[1:])]
    slides: list[Slide] = []
    digits = max(2, len(str(len(stops.times) - 1)))
    for index, (start, stop) in enumerate(pairwise(stops.times)):
        number = bisect_right(chapter_starts, start)
        chapter = chapters[number - 1]
        title = readable(chapter.title.strip() or f"{timeline.title}, part {number}")
        silent = _clip(*stopped_at(timeline, stops, index), start, stop, chapter.loop)
        clip = voiced(silent, stop, chapter.loop)
        video, notes = folder / f"slide-{index + 1:0{digits}}.mp4", readable(chapter.notes)
        advance = chapter.advance and not chapter.loop and index + 2 < len(stops.times)
        slides.append(Slide(title, notes, chapter.loop, clip, video, number - 1 - added, stop, advance))
    return slides


def _chapters(timeline: Timeline) -> tuple[Chapter, ...]:
    """Return the timeline's chapters, after one for whatever comes before them."""
    chapters = timeline.chapters
    if chapters and round(chapters[0].at * timeline.video.fps) == 0:
        return chapters
    return (Chapter(0, timeline.title, "", timeline.video.loop and not chapters), *chapters)


def _clip(timeline: Timeline, last: float, start: float, stop: float, loop: bool) -> Clip:
    """Return the frames from `start` to `stop`. The first is at exactly `start`, and the last at `last`."""
    fps = timeline.video.fps
    frames = range(round(start * fps), round(stop * fps))
    leading = [start, *(float(frame / fps) for frame in frames[1:])] if frames else []
    # A loop comes back to its first picture, which must not show twice running.
    return Clip(timeline, leading if loop and leading else [*leading, last])
