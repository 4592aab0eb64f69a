"""Fractint's .map and GIMP's .gpl: one colour on each line, as three numbers and then any remark."""

import re

from animate.colour.palette_files.lines import Levels, NumberedLine, after_gimp_header
from animate.errors import InputError
from animate.parsing.spelling import shown

_FRACTINT_COLOURS = 256
_LEVEL = "([0-9]{1,9})"
_SPACED = re.compile(rf"{_LEVEL}\s+{_LEVEL}\s+{_LEVEL}(?![.,]?[0-9])")
_WITH_COMMAS = re.compile(rf"{_LEVEL}\s*,\s*{_LEVEL}\s*,\s*{_LEVEL}(?!\.?[0-9])")
_MISTYPED = re.compile(r"[0-9.,]++\s++(?:\S++\s++)?[-0-9.,]++")
"""Two or three words with a number at each end, which are a faulty colour and no remark."""


def read_map(lines: list[NumberedLine]) -> list[Levels]:
    """Return a map's colours. Authors sign below them, but a remark among them is taken for a mistake."""
    lines = [line for line in lines if not line.text.startswith((";", "#", "//"))]
    # Fractint stops at a full table, so any text at all may follow that.
    if len(lines) > _FRACTINT_COLOURS and not _numbers(lines[_FRACTINT_COLOURS]):
        lines = lines[:_FRACTINT_COLOURS]
    while len(lines) > 1 and not _MISTYPED.fullmatch(lines[-1].text) and not _numbers(lines[-1]):
        lines.pop()
    return _colours(lines)


def read_gpl(lines: list[NumberedLine]) -> list[Levels]:
    return _colours(after_gimp_header(lines, "Palette"))


def _numbers(line: NumberedLine) -> list[int]:
    found = _SPACED.match(line.text) or _WITH_COMMAS.match(line.text)
    return [int(number) for number in found.groups()] if found else []


def _colours(lines: list[NumberedLine]) -> list[Levels]:
    if not lines:
        raise InputError("the file holds no colours", "Add a line for each, such as: 255 136 0")
    return [_colour(line) for line in lines]


def _colour(line: NumberedLine) -> Levels:
    numbers = _numbers(line)
    if not numbers:
        remedy = "Write red, green and blue as whole numbers from 0 to 255: 255 136 0"
        raise line.error(f"{shown(line.text)} is not a colour", remedy)
    # Many maps were computed with 256 or a little more for a full level, and Fractint accepts them.
    return tuple(min(number, 255) / 255 for number in numbers)
