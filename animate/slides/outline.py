"""Which frames and words go on each slide."""

import re
from dataclasses import dataclass
from pathlib import Path

from animate.film.segments import Clip
from animate.timeline import Chapter, Timeline

# XML cannot hold these. A timeline refuses most of them, but a file's name, the default title, need not.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Slide:
    title: str
    notes: str
    loop: bool
    clip: Clip
    video: Path
    """Where the clip is rendered."""


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)


def outline(timeline: Timeline, folder: Path) -> list[Slide]:
    """A slide for each chapter. It ends on the frame that the next one starts with, so nothing jumps."""
    times, chapters = timeline.times(), _chapters(timeline)
    firsts = [round(chapter.at * timeline.video.fps) for chapter in chapters]
    lasts = [*firsts[1:], len(times) - 1 + timeline.video.loop]
    slides = []
    for number, (chapter, first, last) in enumerate(zip(chapters, firsts, lasts, strict=True), 1):
        # A loop comes back to its first picture, which must not show twice running.
        shown = times[first : last + (not chapter.loop)] or [times[min(first, len(times) - 1)]]
        title = chapter.title.strip() or f"{timeline.title}, part {number}"
        clip, video = Clip(timeline, shown), folder / f"chapter-{number}.mp4"
        slides.append(Slide(writable(title), writable(chapter.notes), chapter.loop, clip, video))
    return slides


def _chapters(timeline: Timeline) -> tuple[Chapter, ...]:
    """The timeline's chapters, after one for whatever comes before them."""
    chapters = timeline.chapters
    if chapters and round(chapters[0].at * timeline.video.fps) == 0:
        return chapters
    return (Chapter(0, timeline.title, "", timeline.video.loop and not chapters), *chapters)
