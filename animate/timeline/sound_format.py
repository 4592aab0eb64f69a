"""The settings of a film's sound and subtitles."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from animate.errors import InputError
from animate.parsing.kinds import Choice, Custom, Number, Setting, String
from animate.parsing.spelling import choose, shown
from animate.timeline.readers import KEY_NAME, PATH, SECONDS, TIME
from animate.timeline.tables import Length, Table

DEFAULT_SPEAKER, NO_SPEAKER = "en_US-ljspeech-medium", "none"
_MOST_VOICES = 5_000
_SPEAKER = r"none|[a-z]{2,3}_[A-Z]{2}-\w+-(?:x_low|low|medium|high)"
_VOLUME = Number(0, 4)


@dataclass(frozen=True)
class Music:
    """A recording that plays under the whole film."""

    file: Path
    volume: float = 0.3
    """Its level beside that of speech, as a ratio of amplitudes."""


_OF_MUSIC = {"file": Setting("file", PATH, None, ""), "volume": Setting("volume", _VOLUME, None, "")}


def _read_music(value: Any) -> Music:
    given = value if isinstance(value, dict) else {"file": value}
    named = {choose(name, _OF_MUSIC, "key"): each for name, each in given.items()}
    read = {name: _OF_MUSIC[name].read(each) for name, each in named.items()}
    if "file" not in read:
        raise InputError("it has no file", 'Write it like { file = "bed.mp3", volume = 0.3 }.')
    return Music(Path(read.pop("file")), **read)


def _read_speaker(value: Any) -> str:
    if not re.fullmatch(_SPEAKER, name := String().read(value).strip()):
        remedy = 'Write it like "en_GB-cori-high", or write "none". A folder goes in speaker_folder.'
        raise InputError(f"{shown(value)} is not the name of a Piper voice", remedy)
    return name


_MUSIC_TABLE = {
    "type": "object",
    "properties": {name: setting.kind.schema() for name, setting in _OF_MUSIC.items()},
    "required": ["file"],
    "additionalProperties": False,
}
MUSIC = Custom(_read_music, {"anyOf": [PATH.schema(), _MUSIC_TABLE]})

SOUND_SETTINGS = (
    Setting("music", MUSIC, None, 'An audio file that plays under it all: { file = "a.mp3", volume = 0.3 }.'),
    Setting("subtitles", PATH, None, "An SRT or WebVTT file, whose cues become captions."),
    Setting(
        "captions",
        Choice(("burnt", "track")),
        "burnt",
        'Where captions go: "burnt" into the picture, or into a subtitle "track".',
    ),
    Setting(
        "speaker",
        Custom(_read_speaker, {"type": "string", "pattern": f"^(?:{_SPEAKER})$"}),
        DEFAULT_SPEAKER,
        'The Piper voice that speaks lines with no recording, or "none".',
    ),
    Setting("speaker_folder", PATH, None, "A folder that holds the speaker's files, which are not fetched."),
)
"""These belong to [video]."""

VOICE = Table(
    "voice",
    "A recorded or spoken line, on whose start and end other times can hang.",
    (
        Setting("name", KEY_NAME, None, 'A name that other times can use: "intro" and "end(intro)".'),
        Setting("file", PATH, None, "The recording. Without one, the extra `voice` speaks the text."),
        Setting("text", String(), "", "The words, which go into the subtitles and are not drawn."),
        Setting("at", TIME, None, "The time at which it starts, if not the end of the voice before."),
        Length(
            "lasts",
            SECONDS,
            None,
            "Its length, if not that of its sound. Alone, it makes a pause.",
            replaces="until",
        ),
        Setting("volume", _VOLUME, 1.0, "Its level beside that of other speech."),
    ),
    most=_MOST_VOICES,
)
