"""The timeline format: every table and setting. Reading, saving, `--set` and the schema all follow it."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.kinds import Custom, Flag, Number, Setting, Text
from animate.parameters import PARAMETERS
from animate.scene import Size
from animate.timeline.easing import EASE
from animate.timeline.readers import FPS, PATH, SAMPLES, SIZE, TIME
from animate.timeline.tables import Table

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


VIDEO = Table(
    "video",
    "The film's frames.",
    (
        Setting("size", SIZE, (1920, 1080), 'Pixels across and down, or a name such as "720p" or "4k".'),
        Setting("fps", FPS, Fraction(30), 'Frames a second: 30, 29.97 or "30000/1001".'),
        Setting("samples", SAMPLES, 4, "Anti-aliasing: the most samples in a pixel. 1 is its centre."),
        Setting("loop", Flag(), False, "Leave out the last frame, so that the film repeats smoothly."),
        Setting("shutter", Number(0, 1), 0.0, "Motion blur: the share of a frame's time that it shows."),
        Setting("readout", Flag(), True, "Show α, φ and the range on the picture."),
        Setting("duration", TIME, None, "The film's length, if not the last key's time."),
        Setting("narration", PATH, None, "An audio file, relative to the timeline."),
    ),
)

SCENE = Table("scene", "Every parameter's value at time 0.", tuple(PARAMETERS.values()))

KEY = Table(
    "key",
    "The parameters that a key names move to its values; all others hold.",
    (
        Setting("at", TIME, None, "The time at which the values are reached.", required=True),
        Setting("from", TIME, None, "The time at which the move starts, if not the previous key's."),
        Setting("ease", EASE, "smooth", "The pace of the move: a name, or four Bézier numbers."),
        *PARAMETERS.values(),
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
        Setting("title", Text(), "", "The chapter's name."),
        Setting("notes", Text(), "", "The speaker's notes."),
        Setting("loop", Flag(), False, "In a deck, repeat the chapter until the speaker moves on."),
    ),
    most=limits.KEYS,
)

VERSION = Setting(
    "format", Custom(_read_format, {"const": FORMAT}), FORMAT, "The version of the format that the file uses."
)

FILE = Table(
    "timeline",
    "A film of a generalized Mandelbrot set, for petalreel.",
    (VERSION, Setting("title", Text(), None, "The film's title, if not the file's name.")),
    tables=(VIDEO, SCENE, KEY, CHAPTER),
)
