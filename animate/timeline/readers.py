"""Frame rates, times and paths, read alike from files and from flags."""

import datetime
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.parsing.expression import evaluate
from animate.parsing.kinds import Custom, Number, String
from animate.parsing.spelling import plain_word, shown
from animate.timeline.clock import simplest
from animate.timeline.relative import LONGEST_NAME, RelativeTime, read_key_name

# Broadcast rates are spoken of by their decimals, but players expect the exact ratio.
_BROADCAST_RATES = {23.976: 24, 23.98: 24, 29.97: 30, 59.94: 60, 119.88: 120}

_RATE = Number(0.01, limits.FPS)
_SECONDS = Number(0, limits.SECONDS)

_CLOCK = re.compile(r"(?:([0-9]{1,4}):(?=[0-5]?[0-9]:))?([0-9]{1,4}):([0-5][0-9](?:\.[0-9]{1,20})?)")
_WITH_UNIT = re.compile(r"([0-9]{1,9}\.?[0-9]{0,20}|\.[0-9]{1,20}) ?(ms|s|secs?|seconds?|mins?|minutes?)")


def read_fps(value: Any) -> Fraction:
    """Read a frame rate such as `30`, `29.97` or `"30000/1001"`."""
    rate = _RATE.read(plain_word(value).removesuffix("fps") if isinstance(value, str) else value)
    if rate in _BROADCAST_RATES:
        return Fraction(1000 * _BROADCAST_RATES[rate], 1001)
    return Fraction(rate).limit_denominator(10_000)


def read_time(value: Any) -> float:
    """Read seconds from `90`, `"1:30"`, `"2.5s"`, `"500ms"` or an expression."""
    if isinstance(value, datetime.time):
        value = value.isoformat()
    if not isinstance(value, str):
        return _SECONDS.read(value)
    word = plain_word(value)
    if clock := _CLOCK.fullmatch(word):
        hours, minutes, seconds = (Fraction(part) for part in clock.groups("0"))
        return _SECONDS.read(3600 * hours + 60 * minutes + seconds)
    if found := _WITH_UNIT.fullmatch(word):
        unit = Fraction(1, 1000) if found[2] == "ms" else 60 if found[2].startswith("min") else 1
        return _SECONDS.read(Fraction(found[1]) * unit)
    if ":" in word or re.fullmatch(r"[-0-9. ]+[hms].*", word):
        raise InputError(f"{shown(value)} is not a time", 'Write seconds: 90, "2.5s" or "1:30".')
    return _SECONDS.read(word)


def read_relative_time(value: Any) -> float | RelativeTime:
    """Read seconds, or an expression that waits for the times of the keys that it names."""
    try:
        return read_time(value)
    except InputError:
        if relative := RelativeTime.within(value):
            return relative
        raise


def seconds_of(time: float | RelativeTime, names: Mapping[str, float]) -> float:
    """Return `time` in plain seconds, given the time of each named key."""
    if not isinstance(time, RelativeTime):
        return time
    arithmetic = time.arithmetic(names, read_time)
    try:
        seconds = evaluate(arithmetic)
    except InputError:
        remedy = 'Write a key\'s name, alone or with seconds added or taken away: "birth + 1.5".'
        raise InputError(f"{shown(time.text)} is not a time", remedy) from None
    if not isinstance(seconds, complex):
        seconds = simplest(seconds, max(abs(seconds), *(names[name] for name in time.names(names)), 0))
    try:
        return _SECONDS.read(seconds)
    except InputError as error:
        raise InputError(f"in {shown(time.text)}, {error.fault}", error.remedy) from None


def read_path(value: Any) -> str:
    """Return a file's path with forward slashes, so that a timeline means the same on every system."""
    if not String().read(value).strip() or re.search("[\t\n]", value):
        raise InputError(f"{shown(value)} is not a file's path", 'Write it like "audio/talk.mp3".')
    return value.replace("\\", "/")


FPS = Custom(read_fps, _RATE.schema())
KEY_NAME = Custom(read_key_name, {"type": "string", "minLength": 1, "maxLength": LONGEST_NAME})
TIME = Custom(read_relative_time, _SECONDS.schema())
SECONDS = Custom(read_time, _SECONDS.schema())
"""A length of time, which unlike a `TIME` stays as it is when timelines are joined."""
PATH = Custom(read_path, {"type": "string", "minLength": 1})
"""A file, written relative to the timeline. An entry holds its absolute path."""
