"""A video's title, chapters, speaker notes and timeline, as the text that ffmpeg reads them from."""

import re
from collections.abc import Iterator

from animate.film.metadata import pack
from animate.film.segments import Clip


def ffmetadata(clip: Clip, embedded: str) -> str:
    spans = list(_spans(clip))
    # A chapter in an MP4 has room for a title only, so the notes go where players show a description.
    notes = "\n\n".join(f"{title}\n{notes}" for _, _, title, notes in spans if notes)
    tags = {"title": clip.timeline.title, "description": notes, "comment": embedded and pack(embedded)}
    lines = [";FFMETADATA1", *(f"{key}={_escape(value)}" for key, value in tags.items() if value)]
    for start, stop, title, _ in spans:
        tick = f"{clip.fps.denominator}/{clip.fps.numerator}"
        lines += ["[CHAPTER]", f"TIMEBASE={tick}", f"START={start}", f"END={stop}", f"title={_escape(title)}"]
    return "\n".join(lines) + "\n"


def _spans(clip: Clip) -> Iterator[tuple[int, int, str, str]]:
    """The first frame, end, title and notes of each chapter that the clip shows."""
    starts = [(clip.position(each.at), each.title, each.notes) for each in clip.timeline.chapters]
    if not starts:
        return
    # Players stretch the first chapter back to the start, so whatever comes before it needs its own.
    starts.insert(0, (0, clip.timeline.title, ""))
    ends = [start for start, _, _ in starts[1:]] + [len(clip.times)]
    for (start, title, notes), end in zip(starts, ends, strict=True):
        if start < end:
            yield start, end, title, notes


def _escape(text: str) -> str:
    # ffmpeg takes even an escaped backslash at the end of a line for a continuation.
    padded = re.sub(r"\\\Z", r"\\ ", text.replace("\0", ""))
    return re.sub(r"[=;#\\\n\r]", r"\\\g<0>", padded)
