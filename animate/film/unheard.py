"""A timeline cut down to the sound and the subtitles that an output has."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from animate.timeline import Timeline, manuscript_of
from animate.timeline.clock import elapsed
from animate.timeline.intervals import intervals
from animate.timeline.relative import end_of
from animate.timeline.subtitling import is_in_track
from animate.timeline.tables import Entry

if TYPE_CHECKING:
    from animate.film.segments import Clip

_OF_SOUND = ("narration", "music", "speaker", "speaker_folder")


def as_heard(file: Entry, timeline: Timeline, clips: Sequence["Clip"], hidden: str | None) -> Entry:
    """Return `file`, which was cut from `timeline`, without what is not heard or subtitled in `clips`.

    A voice that is not heard becomes a pause. In a deck, whose clips must all have the same lines, its text
    is `hidden` instead. Each voice states its length, so the frames need no recording and no speaker.
    """

    def is_played(start: float, end: float) -> bool:
        """Tell whether a voice is heard: on a slide if it starts there, and in a film if any of it is."""
        latest = start if hidden else end - 1e-9
        return any(clip.start_s <= latest and start <= clip.times[-1] for clip in clips)

    def changed(voice: Entry) -> Entry:
        start, end = voice.values["at"], voice.values["until"]
        if "file" in voice.values and (hidden or timeline.video.subtitles):
            voice = voice.without("text")
        if not is_played(start, end) and not (hidden and clips):
            voice = voice.without("file", "text", "volume")
        elif not is_played(start, end) and "text" in voice.written:
            voice = replace(voice, written=voice.written | {"text": hidden})
        return replace(voice, written={"lasts": elapsed(start, end)} | voice.written)

    subtitled = {
        _timing(each.entry)
        for each in intervals(manuscript_of(timeline).file, 0)
        if each.name == "caption" and not hidden and is_played(each.at, each.until)
    }
    return file.with_tables(
        video=file.table("video").without(*(() if clips else _OF_SOUND)),
        voice=tuple(map(changed, file.entries("voice"))),
        caption=tuple(
            each
            for each in file.entries("caption")
            if not is_in_track(file, each) or _timing(each) in subtitled
        ),
    )


def unnamed_after(last: float, file: Entry, spared: Collection[str]) -> Entry:
    """Return `file` without the names of the voices that start after `last`, unless they are `spared`."""

    def changed(voice: Entry) -> Entry:
        name = voice.values.get("name", "")
        is_needed = voice.values["at"] <= last or name in spared or end_of(name) in spared
        return voice if is_needed else voice.without("name")

    return file.with_tables(voice=tuple(map(changed, voices))) if (voices := file.entries("voice")) else file


def _timing(caption: Entry) -> tuple[object, ...]:
    """Return all that decides when a caption shows."""
    return tuple(map(caption.values.get, ("at", "until", "position")))
