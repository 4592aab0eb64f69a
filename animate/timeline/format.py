"""The timeline format: every table and setting. Reading, saving, `--set` and the schema all follow it."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from animate import limits
from animate.errors import InputError
from animate.model.marks.language import LANGUAGE
from animate.model.parameters import PARAMETERS
from animate.model.plane import FOLLOW
from animate.model.scene import Size
from animate.model.settings import SAMPLES, SIZE
from animate.parsing.kinds import Choice, Custom, Flag, Number, Setting, String
from animate.timeline.each import EACH
from animate.timeline.easing import EASE
from animate.timeline.marking import MARKS, ON_PANEL, WORDS
from animate.timeline.readers import FPS, KEY_NAME, PATH, SECONDS, TIME
from animate.timeline.sound_format import SOUND_SETTINGS, VOICE, Music
from animate.timeline.tables import Length, Moving, Table
from animate.timeline.timing import TIMING

FORMAT = 1


def _read_format(value: Any) -> int:
    number = Number(1, 10**9, whole=True).read(value)
    if number > FORMAT:
        fault = f"this file is in format {number}, and this petalreel reads up to format {FORMAT}"
        raise InputError(fault, "Upgrade petalreel to open it.")
    return number


@dataclass(frozen=True)
class Video:
    size: Size
    fps: Fraction
    samples: int
    loop: bool
    shutter: float
    readout: bool
    duration: float | None
    """As given in the file. `Timeline.duration` is the film's length."""
    narration: Path | None
    fade: float
    font: Path | None
    transparent: bool = False
    fit: Literal["height", "shorter"] = "height"
    language: str | None = None
    emoji: Literal["outline", "openmoji"] = "outline"
    music: Music | None = None
    subtitles: Path | None = None
    captions: Literal["burnt", "track"] = "burnt"
    speaker: str = "en_US-ljspeech-medium"
    speaker_folder: Path | None = None


VIDEO = Table(
    "video",
    "The film's frames.",
    (
        Setting("size", SIZE, (1920, 1080), 'Pixels across and down, or a name such as "720p" or "4k".'),
        Setting("fps", FPS, Fraction(30), 'Frames a second: 30, 29.97 or "30000/1001".'),
        Setting("samples", SAMPLES, 4, "Anti-aliasing: the most samples in a pixel. 1 is its centre."),
        Setting("loop", Flag(), False, "Leave out the last frame, so that the film repeats smoothly."),
        Setting("shutter", Number(0, 1), 0.0, "Motion blur: the share of a frame's time that it shows."),
        Setting("readout", Flag(), True, "Show the values that move or matter."),
        Setting("duration", TIME, None, "The film's length, if not the last key's time."),
        Setting("narration", PATH, None, "An audio file, relative to the timeline."),
        *SOUND_SETTINGS,
        Setting("fade", SECONDS, 0.4, "Seconds that text, panels and switches take to fade. 0 is a cut."),
        Setting("font", PATH, None, "A .ttf or .otf file for the film's text, relative to the timeline."),
        Setting("transparent", Flag(), False, "Make the ground see-through, in PNG, WebM and ProRes."),
        Setting(
            "fit",
            Choice(("height", "shorter")),
            "height",
            'The side of the frame that the parameter height measures: "height" or "shorter".',
        ),
        Setting(
            "language",
            LANGUAGE,
            None,
            'The language of the text, such as "zh-Hans" or "ja", if it is not to be guessed.',
        ),
        Setting(
            "emoji",
            Choice(("outline", "openmoji")),
            "outline",
            'How emoji look: "outline", or "openmoji" for colour art whose licence is CC BY-SA 4.0.',
        ),
    ),
)

SCENE = Table("scene", "Every parameter's value at time 0.", (*PARAMETERS.values(), FOLLOW))

KEY = Table(
    "key",
    "The parameters that a key names move to its values; all others hold.",
    (
        Setting(
            "at",
            TIME,
            None,
            "The time at which the values are reached, unless `takes` is given.",
            required=True,
        ),
        Length(
            "takes",
            SECONDS,
            None,
            "In place of `at`: the seconds after the previous key. 0 is a cut.",
            replaces="at",
        ),
        Setting("name", KEY_NAME, None, 'A name that other times can use, as in "birth + 1".'),
        Setting("from", TIME, None, "The time at which the move starts, if not the previous key's."),
        Setting("ease", EASE, "smooth", "The pace of the move: a name, or four Bézier numbers."),
        *PARAMETERS.values(),
        FOLLOW,
    ),
    most=limits.KEYS,
)


@dataclass(frozen=True)
class Chapter:
    at: float
    title: str
    notes: str
    loop: bool


CHAPTER = Table(
    "chapter",
    "A part of the film, which lasts until the next one.",
    (
        Setting("at", TIME, None, "The time at which the chapter starts.", required=True),
        Setting("title", String(), "", "The chapter's name."),
        Setting("notes", String(), "", "The speaker's notes."),
        Setting("loop", Flag(), False, "In a deck, repeat the chapter until the speaker moves on."),
    ),
    most=limits.KEYS,
)

PANEL = Table(
    "panel",
    "One of several pictures in the frame. It follows the film, but for the parameters that it names.",
    (
        *TIMING,
        Setting("name", String(), None, "The name by which annotations choose this panel."),
        Setting("label", WORDS, None, 'The text above it, if not its own values. "" is none.'),
        Setting("each", EACH, None, "Lists of values for parameters: one panel for each combination."),
        *PARAMETERS.values(),
        FOLLOW,
    ),
    tables=(KEY,),
    most=limits.PANEL_TABLES,
)

BIFURCATION = Table(
    "bifurcation",
    "The bifurcation diagram of the real axis, lined up under the picture.",
    (
        *TIMING,
        ON_PANEL,
        Moving("span", Number(1e-12, 1e6), None, "Shows x from -span to span, if not following the zoom."),
    ),
    most=limits.PANEL_TABLES,
)

PASSING = {table.name: table for table in (*MARKS.values(), BIFURCATION, PANEL)}
"""The tables that come at `at` and go at `until`."""


def _read_title(value: Any) -> str:
    if isinstance(value, dict) or (isinstance(value, list) and value and isinstance(value[0], dict)):
        raise InputError("this is the film's name, not a table", "For a title on screen, write [[heading]].")
    return String().read(value)


_TITLE = Custom(_read_title, String().schema())

VERSION = Setting(
    "format", Custom(_read_format, {"const": FORMAT}), FORMAT, "The version of the format that the file uses."
)

FILE = Table(
    "timeline",
    "A film of a generalized Mandelbrot set, for petalreel.",
    (VERSION, Setting("title", _TITLE, None, "The film's title, if not the file's name.")),
    tables=(VIDEO, SCENE, KEY, CHAPTER, VOICE, *PASSING.values()),
)
