"""Ultra Fractal's .ugr, which Apophysis also writes: any number of named gradients, each like this.

    Sunset {
    gradient:
      title="Sunset" smooth=yes rotation=40 index=40 color=255 index=240 color=16711680
    opacity:
      smooth=no index=0 opacity=255
    }

A gradient is a ring of 400 positions, and a colour is red + 256·green + 65536·blue. `rotation` only records
the place of the editor's slider: the indices are saved with it already added.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from animate.colour.palette_files.lines import POSITIONS, Levels, Line
from animate.parsing.spelling import shown, unknown

_RING = 400
_REMEDY = "Save the gradient from Ultra Fractal again."
_WORD = re.compile(r';.*|[{}]|(?:"[^"]*"?|[^\s";{}])+')


@dataclass
class _Gradient:
    name: str
    line: Line
    settings: list[tuple[str, str, Line]] = field(default_factory=list)
    """The name, value and line of each setting in the section `gradient:`."""
    closed: bool = False

    def setting(self, name: str) -> str:
        return next((value for key, value, _ in self.settings if key == name), "")


def read_ugr(lines: list[Line], entry: str | None) -> list[Levels]:
    names = []
    for gradient in _gradients(lines):
        if entry is None or entry.strip().lower() in (
            gradient.name.lower(),
            gradient.setting("title").lower(),
        ):
            return _sample(_control_points(gradient), smooth=gradient.setting("smooth").lower() == "yes")
        names.append(gradient.name)
    if entry is None or not names:
        raise lines[0].error("the file holds no gradient", "Each starts with its name and a {.")
    raise unknown(entry, names, "gradient")


def _gradients(lines: list[Line]) -> Iterator[_Gradient]:
    gradient, section, name = None, "", ""
    for line in _joined(lines):
        outside: list[str] = []
        for word in _WORD.findall(line.text):
            if word.startswith(";"):
                break
            if gradient is None and word == "{":
                gradient, section = _Gradient(" ".join(outside) or name, line), "gradient:"
            elif gradient is None:
                outside.append(word.strip('"'))
            elif word == "}":
                gradient.closed = True
                if gradient.name.lower() != "comment" or gradient.setting("color"):
                    yield gradient
                gradient, outside = None, []
            elif word.startswith("::"):
                gradient.settings.append(("::", "", line))
            elif word.endswith(":"):
                section = word.lower()
            elif section == "gradient:":
                key, _, value = word.partition("=")
                gradient.settings.append((key.lower(), value.strip('"'), line))
        name = " ".join(outside) or name
    if gradient:
        yield gradient


def _joined(lines: list[Line]) -> Iterator[Line]:
    """Ultra Fractal breaks a long value with a backslash at the end of the line."""
    parts: list[str] = []
    for line in lines:
        parts.append(line.text.removesuffix("\\"))
        if not line.text.endswith("\\") or line.text.startswith(";") or line is lines[-1]:
            yield line._replace(text="".join(parts))
            parts = []


def _control_points(gradient: _Gradient) -> dict[int, Levels]:
    """The colours by their positions on the ring."""
    if not gradient.closed:
        raise gradient.line.error(f"the gradient {shown(gradient.name)} has no closing }}", _REMEDY)
    points: dict[int, Levels] = {}
    index: tuple[int, Line] | None = None
    for key, value, line in gradient.settings:
        if key == "::":
            raise line.error("this gradient is compressed", "Save it from Ultra Fractal without compression.")
        if key not in ("index", "color"):
            continue
        if not re.fullmatch("[-+]?[0-9]{1,10}", value):
            raise line.error(f"the {key} {shown(value)} is not a whole number", _REMEDY)
        if key == "index" and index:
            break
        if key == "index":
            index = int(value), line
        elif index:
            points[index[0] % _RING] = tuple((int(value) >> shift & 255) / 255 for shift in (0, 8, 16))
            index = None
        else:
            raise line.error(f"color={value} has no index before it", _REMEDY)
    if index:
        raise index[1].error(f"index={index[0]} has no color after it", _REMEDY)
    if not points:
        raise gradient.line.error(f"the gradient {shown(gradient.name)} holds no colours", _REMEDY)
    return points


def _sample(points: dict[int, Levels], smooth: bool) -> list[Levels]:
    """Once round the ring, so that the last colour is the first again."""
    # Five turns give every piece of the middle one its neighbours, even if there is only one point.
    knots = [index + turn * _RING for turn in range(-2, 3) for index in sorted(points)]
    channels = [[points[knot % _RING][channel] for knot in knots] for channel in range(3)]
    return [
        tuple(_interpolate(knots, levels, position % 1 * _RING, smooth) for levels in channels)
        for position in POSITIONS
    ]


def _interpolate(knots: list[int], levels: list[float], x: float, smooth: bool) -> float:
    """A straight line, or if `smooth` a monotone cubic, which never overshoots its control points."""

    def slope(piece: int) -> float:
        return (levels[piece + 1] - levels[piece]) / (knots[piece + 1] - knots[piece])

    def tangent(knot: int) -> float:
        before, after = slope(knot - 1), slope(knot)
        return 2 * before * after / (before + after) if before * after > 0 else 0

    piece = bisect_right(knots, x) - 1
    width, chord = knots[piece + 1] - knots[piece], slope(piece)
    s = (x - knots[piece]) / width
    bend = (1 - s) * (tangent(piece) - chord) - s * (tangent(piece + 1) - chord) if smooth else 0
    return levels[piece] + width * s * (chord + (1 - s) * bend)
