"""A subtitle file as captions, and the choice of which captions are drawn."""

from functools import lru_cache
from pathlib import Path

from animate import limits
from animate.errors import InputError
from animate.model.marks import Text
from animate.model.marks.text import Span
from animate.sound.recordings import stamp
from animate.sound.subtitles import ReadCue, read_subtitles
from animate.timeline.source import Place
from animate.timeline.tables import Entry, blame


def imported_cues(file: Entry) -> list[ReadCue]:
    """Return the cues of the subtitle file that a timeline names, if any."""
    video = file.table("video")
    if not (name := video.values.get("subtitles")):
        return []
    with blame(video.place_of("subtitles")):
        return _read(Path(name), stamp(Path(name), "subtitle"))


@lru_cache(maxsize=4)
def _read(path: Path, stamp: object) -> list[ReadCue]:
    cues = read_subtitles(path)
    limits.check_count(len(cues), limits.KEYS, "cues")
    for cue in cues:
        if len(cue.text) > limits.CAPTION_LENGTH:
            fault = f"this cue has {len(cue.text):,} characters"
            raise InputError(fault, f"Keep to {limits.CAPTION_LENGTH:,}.", f"{path}:{cue.line}")
    return cues


def is_in_track(file: Entry, caption: Entry) -> bool:
    """Tell whether a caption goes into a subtitle track, and is not drawn. That of one panel never does."""
    return file.table("video").values.get("captions") == "track" and "panel" not in caption.values


def drawn(file: Entry) -> Entry:
    """Return `file` with the captions that are drawn: its own, and those of its subtitle file."""
    video = file.table("video").values
    if video.get("captions") == "track":
        return file.with_tables(caption=tuple(c for c in file.entries("caption") if not is_in_track(file, c)))
    imported = [
        Entry(
            {"text": Text((Span((cue.text,)),)), "at": cue.start, "until": cue.stop, "fade": 0.0},
            place=Place(f"{video['subtitles']}:{cue.line}"),
        )
        for cue in imported_cues(file)
        if cue.text and cue.start < cue.stop
    ]
    return file.with_tables(caption=(*file.entries("caption"), *imported)) if imported else file
