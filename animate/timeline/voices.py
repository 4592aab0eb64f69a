"""A timeline's voices: their sound, and their lengths, which come from it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from animate.errors import InputError
from animate.model.marks.text import fixed_text
from animate.sound import speaking
from animate.sound.aloud import maths_aloud, signs_aloud
from animate.sound.recordings import recording
from animate.timeline.format import VIDEO
from animate.timeline.macros import expanded, preamble_of
from animate.timeline.sound_format import NO_SPEAKER, VOICE
from animate.timeline.tables import Entry, blame

# A recording this little over a whole number of frames is over only by the rounding of its samples.
_SLACK_S = 0.0005


@dataclass(frozen=True)
class Voice:
    """A [[voice]] with its times in seconds. `entry` is its table."""

    name: str | None
    start: float
    end: float
    entry: Entry


def voices(file: Entry) -> tuple[Voice, ...]:
    entries = file.entries(VOICE.name)
    return tuple(Voice(e.values.get("name"), e.values["at"], e.values["until"], e) for e in entries)


def text_of(voice: Entry, file: Entry) -> str:
    """Return the text of a [[voice]] in `file`, with the preamble's macros written out."""
    return expanded(voice, VOICE, preamble_of(file)).values.get("text", "")


def words_of(voice: Entry, file: Entry) -> str:
    """Return the text of a [[voice]] as it is to be said."""
    with blame(voice.place_of("text")):
        spans = fixed_text(text_of(voice, file)).spans
        said = ((maths_aloud if span.maths else signs_aloud)(str(span.pieces[0])) for span in spans)
        return " ".join("".join(said).split())


def sound_of(voice: Entry, file: Entry) -> Path | None:
    """Return the recording of a [[voice]], or else its text as spoken. None means that it is silent."""
    if "file" in voice.values:
        return Path(voice.values["file"])
    settings = VIDEO.filled(video := file.table(VIDEO.name))
    if settings["speaker"] == NO_SPEAKER or not speaking.is_installed():
        return None
    if not (words := words_of(voice, file)):
        return None
    folder = settings["speaker_folder"]
    named = [video.places[name] for name in ("speaker_folder", "speaker") if name in video.values]
    with blame([*named, voice.place_of("text")][0]):
        return speaking.Speaker(settings["speaker"], folder and Path(folder)).spoken(words)


def with_length(voice: Entry, file: Entry) -> Entry:
    """Return a [[voice]] that says how long it lasts.

    That is a whole number of frames. So when a line is recorded again, all that hangs on it moves by whole
    frames, and is not drawn again.
    """
    if voice.values.keys() & {"lasts", "until"}:
        return voice
    if "file" not in voice.values and not words_of(voice, file):
        remedy = "Give it a file or a text. For a pause, write lasts = 1."
        raise InputError("this [[voice]] has nothing to say", remedy, str(voice.place))
    with blame(voice.place_of("file")):
        sound = sound_of(voice, file)
        length_s = recording(sound).length_s if sound else speaking.estimate_s(words_of(voice, file))
    fps = VIDEO.filled(file.table(VIDEO.name))["fps"]
    frames = max(1, math.ceil((length_s - _SLACK_S) * fps))
    return replace(voice, values=voice.values | {"lasts": float(frames / fps)})
