"""The timeline format: every table and setting. Reading, saving, `--set` and the schema all follow it."""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from animate import limits
from animate.errors import InputError
from animate.model.marks import Text
from animate.model.marks.declaring import NO_MARGINS, Margins
from animate.model.marks.language import LANGUAGE
from animate.model.marks.options import WORDS
from animate.model.parameters import PARAMETERS
from animate.model.plane import FOLLOW
from animate.model.scene import Size
from animate.model.settings import SAMPLES, SIZE
from animate.parsing.kinds import Choice, Custom, Flag, Number, Setting, String
from animate.timeline.each import EACH
from animate.timeline.easing import EASE
from animate.timeline.marking import MARKS, ON_PANEL, TIMING
from animate.timeline.readers import FPS, KEY_NAME, PATH, SECONDS, TIME
from animate.timeline.sound_format import DEFAULT_SPEAKER, SOUND_SETTINGS, VOICE, Music
from animate.timeline.tables import Entry, Length, Moving, PathOr, Table
from animate.timeline.upright import SAFE_AREA, fit_of

FORMAT = 1


def _read_format(value: Any) -> int:
    number = Number(1, 10**9, whole=True).read(value)
    if number > FORMAT:
        fault = f"this file is in format {number}, and this petalreel reads up to format {FORMAT}"
        raise InputError(fault, "Upgrade petalreel to open it.")
    return number


_FACES = Choice(("serif", "sans"))


def _is_font_file(written: str) -> bool:
    return written.strip().lower() not in ("serif", "sans")


def _read_font(value: Any) -> str:
    return PATH.read(value) if _is_font_file(String().read(value)) else _FACES.read(value)


def _is_preamble_file(written: str) -> bool:
    return bool(re.fullmatch(r"[^\n{}%]*\.[A-Za-z]+|[^\n{}%\\]*\w", written.strip()))


def _read_preamble(value: Any) -> str:
    if not isinstance(value, str) or _is_preamble_file(value):
        return PATH.read(value)
    if re.search("[\a\b\f\v]|\r(?!\n)|(?:^|\n)(?:ewcommand|ewtheorem)", value):
        raise InputError("a backslash in it was read as an escape", "Put the preamble in single quotes.")
    return value


_FONT = PathOr(_read_font, {"anyOf": [_FACES.schema(), PATH.schema()]}, _is_font_file)
_PREAMBLE = PathOr(_read_preamble, {"type": "string"}, _is_preamble_file)


@dataclass(frozen=True)
class Video:
    """The settings of [video], with their defaults filled in. `VIDEO` says what each means."""

    size: Size
    fps: Fraction
    samples: int
    loop: bool
    shutter: float
    readout: bool
    duration: float | None
    """The length that the file gives, if any. `Timeline.duration` is the film's length."""
    narration: Path | None
    fade: float
    font: Path | Literal["serif", "sans"] | None
    transparent: bool = False
    fit: Literal["height", "shorter"] = "height"
    language: str | None = None
    emoji: Literal["outline", "openmoji"] = "outline"
    preamble: Path | str | None = None
    footer: Text | None = None
    text: bool = True
    safe_area: Margins = NO_MARGINS
    music: Music | None = None
    subtitles: Path | None = None
    captions: Literal["burnt", "track"] = "burnt"
    speaker: str = DEFAULT_SPEAKER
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
        Setting("duration", TIME, None, "The film's length, if it does not end with its last key or voice."),
        Setting("narration", PATH, None, "An audio file, relative to the timeline."),
        *SOUND_SETTINGS,
        Setting("fade", SECONDS, 0.4, "Seconds that text, panels and switches take to fade. 0 is a cut."),
        Setting("font", _FONT, None, 'The face of the text: "serif", "sans", or a .ttf or .otf file.'),
        Setting("preamble", _PREAMBLE, None, "LaTeX's macros for all text, or a .tex file that has them."),
        Setting("footer", WORDS, None, "The text of a [[footer]] for the whole film."),
        Setting("text", Flag(), True, "Show headings, captions, footers, lists, text, equations and tables."),
        Setting(
            "safe_area",
            SAFE_AREA,
            NO_MARGINS,
            'Margins that text keeps out of: "shorts", or shares as [top, right, bottom, left].',
        ),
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
    """A part of the film, which lasts until the next one. `CHAPTER` says what each setting means."""

    at: float
    title: str
    notes: str
    loop: bool
    advance: bool = False


CHAPTER = Table(
    "chapter",
    "A part of the film, which lasts until the next one.",
    (
        Setting("at", TIME, None, "The time at which the chapter starts.", required=True),
        Setting("title", String(), "", "The chapter's name."),
        Setting("notes", String(), "", "The speaker's notes."),
        Setting("loop", Flag(), False, "In a deck, repeat the chapter until the speaker moves on."),
        Setting("advance", Flag(), False, "In a deck, go on from the chapter's end without a click."),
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


def video_of(file: Entry) -> Video:
    settings = VIDEO.filled(file.table(VIDEO.name))
    paths = {s.name: Path(settings[s.name]) for s in VIDEO.settings if s.kind is PATH and settings[s.name]}
    settings.update(paths, fit=fit_of(file))
    return Video(**settings)
