"""Captions and voices as plain text with times, for subtitles."""

import math
from collections.abc import Iterator
from itertools import groupby

from animate.model.marks.text import plain_text
from animate.sound.subtitles import Cue
from animate.timeline.intervals import MarkInterval, intervals
from animate.timeline.quantities import Quantities
from animate.timeline.subtitling import imported_cues
from animate.timeline.tables import Entry
from animate.timeline.voices import text_of, voices

_REFRESH_S = 0.5


def cues(file: Entry, film: Quantities) -> list[Cue]:
    """Return the cues in order: those of the captions, with their live values, and those of the speech.

    A subtitle file is taken for the corrected record of the speech, so the voices' texts give way to it.
    """
    captions = (each for each in intervals(file, 0) if each.name == "caption" and each.spans_frame)
    found = [cue for interval in captions for cue in _cues_of(interval, film)]
    found += [(cue.start, cue.stop, cue.text) for cue in imported_cues(file)] or [
        (voice.start, voice.end, plain_text(text_of(voice.entry, file))) for voice in voices(file)
    ]
    cut = ((start, min(stop, film.duration), text) for start, stop, text in found)
    return sorted(cue for cue in cut if cue[0] < cue[1] and cue[2].strip())


def _cues_of(interval: MarkInterval, film: Quantities) -> Iterator[Cue]:
    """Yield the cue of a caption, and a new one whenever a live value has changed."""
    text, place = interval.options["text"], interval.entry.place_of("text")
    stop, step = min(interval.until, film.duration), _REFRESH_S if text.is_live else film.duration + 1
    times = [interval.at + index * step for index in range(math.ceil((stop - interval.at) / step))]
    for plain, run in groupby(times, key=lambda t: film.at(t).plain(text, place)):
        starts = list(run)
        yield starts[0], min(starts[-1] + step, stop), plain
