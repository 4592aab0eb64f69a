"""GIMP's .ggr: a count of segments, then a line for each, which blends one colour into another."""

import colorsys
import math
import re
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

from animate.colour.palette_files.lines import POSITIONS, Levels, NumberedLine, after_gimp_header
from animate.parsing.spelling import shown

_REMEDY = "Save the gradient from GIMP again."
_ROUNDING = 1e-4
"""How far apart the ends of neighbouring segments may be. Programs write them with four to six decimals."""
_TINY = 1e-10


def _linear(s: float, middle: float) -> float:
    return s / middle / 2 if s <= middle else 1 - (1 - s) / (1 - middle) / 2


_BLENDS: tuple[Callable[[float, float], float], ...] = (
    _linear,
    lambda s, middle: s ** math.log(0.5, middle),  # curved
    lambda s, middle: (1 - math.cos(math.pi * _linear(s, middle))) / 2,  # sinusoidal
    lambda s, middle: math.sqrt(1 - (1 - _linear(s, middle)) ** 2),  # spherical, increasing
    lambda s, middle: 1 - math.sqrt(1 - _linear(s, middle) ** 2),  # spherical, decreasing
    lambda s, middle: float(s >= middle),  # step
)
"""By the file's number: the share of the end colour at `s`. `s` and `middle` run from 0 to 1 in a segment."""

_HUE_DIRECTIONS = (0, 1, -1)
"""By the file's number: mixed in RGB, or in HSV with the hue rising or falling."""


@dataclass(frozen=True)
class _Segment:
    left: float
    middle: float
    right: float
    start: Levels
    end: Levels
    blend: Callable[[float, float], float]
    hue_direction: int

    def colour(self, position: float) -> Levels:
        width = max(self.right - self.left, _TINY)
        middle = min(max((self.middle - self.left) / width, _TINY), 1 - _TINY)
        share = self.blend(min(max((position - self.left) / width, 0), 1), middle)
        if not self.hue_direction:
            return _mix(self.start, self.end, share)
        start, end = colorsys.rgb_to_hsv(*self.start), colorsys.rgb_to_hsv(*self.end)
        turn = (self.hue_direction * (end[0] - start[0])) % 1 or 1  # Equal hues make a whole turn.
        _, saturation, value = _mix(start, end, share)
        return colorsys.hsv_to_rgb((start[0] + self.hue_direction * turn * share) % 1, saturation, value)


def _mix(start: Levels, end: Levels, share: float) -> Levels:
    return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))


def read_ggr(lines: list[NumberedLine]) -> list[Levels]:
    count, *rows = after_gimp_header(lines, "Gradient") or lines[-1:]
    if not re.fullmatch("[1-9][0-9]{0,8}", count.text):
        raise count.error(f"{shown(count.text)} is not a number of segments", _REMEDY)
    if int(count.text) > len(rows):
        raise lines[-1].error(f"the file ends after {len(rows)} of its {count.text} segments", _REMEDY)
    segments: list[_Segment] = []
    for row in rows[: int(count.text)]:
        segments.append(_read_segment(row, segments[-1].right if segments else 0))
    if abs(segments[-1].right - 1) > _ROUNDING:
        raise row.error(f"the last segment ends at {segments[-1].right:g}, not at 1", _REMEDY)
    rights = [segment.right for segment in segments[:-1]]
    return [segments[bisect_left(rights, position)].colour(position) for position in POSITIONS]


def _read_segment(line: NumberedLine, previous_right: float) -> _Segment:
    """Read three positions, two RGBA colours, the blend and the colouring. Two more numbers are skipped."""
    numbers = [_read_number(word, line) for word in line.text.split()]
    if len(numbers) not in (13, 15):
        raise line.error(f"a segment has 13 or 15 numbers, and this has {len(numbers)}", _REMEDY)
    left, middle, right = numbers[:3]
    blend, colouring = numbers[11:13]
    if abs(left - previous_right) > _ROUNDING:
        raise line.error(f"this segment starts at {left:g}, not at {previous_right:g}", _REMEDY)
    if not left - _ROUNDING <= middle <= right + _ROUNDING:
        raise line.error(f"the positions {left:g}, {middle:g} and {right:g} are out of order", _REMEDY)
    if blend not in range(len(_BLENDS)) or colouring not in range(len(_HUE_DIRECTIONS)):
        raise line.error(f"GIMP has no blend {blend:g} with colouring {colouring:g}", _REMEDY)
    # GIMP can store levels outside 0 to 1, for colours that sRGB lacks.
    start, end = (tuple(min(max(level, 0), 1) for level in numbers[at : at + 3]) for at in (3, 7))
    return _Segment(left, middle, right, start, end, _BLENDS[int(blend)], _HUE_DIRECTIONS[int(colouring)])


def _read_number(word: str, line: NumberedLine) -> float:
    try:
        number = float(word.replace(",", "."))  # Some programs write the decimal mark of their locale.
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise line.error(f"{shown(word)} is not a number", _REMEDY)
    return number
