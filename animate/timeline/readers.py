"""Sizes, frame rates, times and paths, read alike from files and from flags."""

import datetime
import re
from fractions import Fraction
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.kinds import Custom, Number, Text, array, is_list
from animate.scene import Size
from animate.spelling import plain_signs, refuse_lookalikes, shown

NAMED_SIZES = {
    "360p": (640, 360),
    "480p": (854, 480),
    "540p": (960, 540),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "1440p": (2560, 1440),
    "2160p": (3840, 2160),
    "4k": (3840, 2160),
    "8k": (7680, 4320),
    "square": (1080, 1080),
    "portrait": (1080, 1920),
}
# Broadcast rates are spoken of by their decimals, but players expect the exact ratio.
_BROADCAST_RATES = {23.976: 24, 23.98: 24, 29.97: 30, 59.94: 60, 119.88: 120}

_SIDE = Number(1, limits.FRAME_SIDE, whole=True)
_RATE = Number(0.01, limits.FPS)
_SECONDS = Number(0, limits.SECONDS)
SAMPLES = Number(1, limits.SAMPLES, whole=True)

_CLOCK = re.compile(r"(?:([0-9]{1,4}):(?=[0-5]?[0-9]:))?([0-9]{1,4}):([0-5][0-9](?:\.[0-9]{1,20})?)")
_WITH_UNIT = re.compile(r"([0-9]{1,9}\.?[0-9]{0,20}|\.[0-9]{1,20}) ?(ms|s|secs?|seconds?|mins?|minutes?)")


def _word(value: str) -> str:
    refuse_lookalikes(value)
    return plain_signs(value).strip().lower()


def read_size(value: Any) -> Size:
    """`"1920x1080"`, `[1920, 1080]` or a name such as `"720p"`."""
    sides = value
    if isinstance(value, str):
        found = re.fullmatch(r"([0-9]+) *[x×*] *([0-9]+)", _word(value))
        sides = found.groups() if found else NAMED_SIZES.get(_word(value))
    if not is_list(sides) or len(sides) != 2:
        remedy = f'Write "1920x1080", or one of: {", ".join(NAMED_SIZES)}.'
        raise InputError(f"{shown(value)} is not a frame size", remedy)
    width, height = (_SIDE.read(side) for side in sides)
    limits.check_count(width * height, limits.FRAME_PIXELS, "pixels", "Use a smaller frame.")
    return width, height


def read_fps(value: Any) -> Fraction:
    """`30`, `29.97` or `"30000/1001"`."""
    rate = _RATE.read(_word(value).removesuffix("fps") if isinstance(value, str) else value)
    if rate in _BROADCAST_RATES:
        return Fraction(1000 * _BROADCAST_RATES[rate], 1001)
    return Fraction(rate).limit_denominator(10_000)


def read_time(value: Any) -> float:
    """Seconds, from `90`, `"1:30"`, `"2.5s"`, `"500ms"` or an expression."""
    if isinstance(value, datetime.time):
        value = value.isoformat()
    if not isinstance(value, str):
        return _SECONDS.read(value)
    word = _word(value)
    if clock := _CLOCK.fullmatch(word):
        hours, minutes, seconds = (Fraction(part) for part in clock.groups("0"))
        return _SECONDS.read(3600 * hours + 60 * minutes + seconds)
    if found := _WITH_UNIT.fullmatch(word):
        unit = Fraction(1, 1000) if found[2] == "ms" else 60 if found[2].startswith("min") else 1
        return _SECONDS.read(Fraction(found[1]) * unit)
    if ":" in word or re.fullmatch(r"[-0-9. ]+[hms].*", word):
        raise InputError(f"{shown(value)} is not a time", 'Write seconds: 90, "2.5s" or "1:30".')
    return _SECONDS.read(word)


def read_samples(value: Any) -> int:
    return SAMPLES.read(value)


def read_path(value: Any) -> str:
    """A file's path with forward slashes, so that a timeline means the same on every system."""
    if not Text().read(value).strip() or re.search("[\t\n]", value):
        raise InputError(f"{shown(value)} is not a file's path", 'Write it like "audio/talk.mp3".')
    return value.replace("\\", "/")


SIZE = Custom(
    read_size, {"anyOf": [{"type": "string", "examples": list(NAMED_SIZES)}, array(_SIDE.schema(), 2, 2)]}
)
FPS = Custom(read_fps, _RATE.schema())
TIME = Custom(read_time, _SECONDS.schema())
SECONDS = Custom(read_time, _SECONDS.schema())
"""A length of time, which unlike a `TIME` stays as it is when timelines are joined."""
PATH = Custom(read_path, {"type": "string", "minLength": 1})
