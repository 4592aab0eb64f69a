"""The line `Colors:` of Kalles Fraktaler's .kfp and .kfr: a ring of keys, each as blue, green and red."""

import math
import re

from animate.colour.palette_files.lines import POSITIONS, Levels, NumberedLine
from animate.errors import InputError
from animate.parsing.spelling import shown

_KEYS = re.compile(r"(?:[0-9]{1,3},[0-9]{1,3},[0-9]{1,3},)++")


def read_kfp(lines: list[NumberedLine]) -> list[Levels]:
    for line in lines:
        name, _, value = line.text.partition(":")
        if name.strip().lower() == "colors":
            return ring_of(keys_of(value, line.number))
    raise InputError("the file has no line Colors", "Save the palette from Kalles Fraktaler again.")


def keys_of(value: str, line: int) -> list[Levels]:
    listed = "".join(value.split()).removesuffix(",")
    if not _KEYS.fullmatch(f"{listed},"):
        fault = f"{shown(value.strip())} is not a list of colours"
        raise InputError(fault, "Check that the file is whole.", str(line))
    levels = [min(int(level), 255) / 255 for level in listed.split(",")]
    return list(zip(levels[2::3], levels[1::3], levels[::3], strict=True))


def ring_of(keys: list[Levels]) -> list[Levels]:
    """Go once round the keys, which blend along half a sine wave, so that the last colour is the first."""
    colours = []
    for position in POSITIONS:
        share, index = math.modf(position * len(keys))
        start, end = (keys[(int(index) + step) % len(keys)] for step in (0, 1))
        share = (1 - math.cos(math.pi * share)) / 2
        colours.append(tuple(a + share * (b - a) for a, b in zip(start, end, strict=True)))
    return colours
