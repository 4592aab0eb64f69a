"""The kinds of value that marks take, and the options that several marks share."""

import cmath
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from animate import limits
from animate.errors import InputError
from animate.model.marks.declaring import Option
from animate.model.marks.points import Points, PointsKind
from animate.model.marks.text import Text, parse_text, read_words
from animate.model.palette_kind import read_colour
from animate.model.plane import Target
from animate.parsing.expression import NeedsTime, evaluate, free_names, parse
from animate.parsing.kinds import Choice, Custom, Kind, Number, Schema, String, array, is_list, is_real
from animate.parsing.spelling import shown
from animate.tex.alignment import standing_alone

JULIA = "julia"
"""As a point: the c of the Julia set on show."""

POSITIONS = (
    "top-left",
    "top",
    "top-right",
    "left",
    "center",
    "right",
    "bottom-left",
    "bottom",
    "bottom-right",
)
COLUMNS = ("left", "center", "right")
"""The positions at which the parts of a slide stand under each other, in the order in which they come."""
ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}
"""For each, the share of a line's spare width that lies to its left."""

MAX_ITEMS, MAX_ROWS, MAX_COLUMNS = 30, 30, 12

_SHARE = Number(0, 1)


class MarkPoint(Target):
    """A point, a named point, or `JULIA`."""

    def read(self, value: Any, t: float | None = None) -> Any:
        return JULIA if isinstance(value, str) and value.strip().lower() == JULIA else super().read(value, t)


@dataclass(frozen=True)
class Several(Kind):
    """A list, or one value that stands for a list of one."""

    entry: Kind
    maximum: int
    minimum: int = 0

    def read(self, value: Any, t: float | None = None) -> tuple[Any, ...]:
        entries = value if is_list(value) else [value]
        limits.check_count(len(entries), self.maximum, "entries")
        if len(entries) < self.minimum:
            raise InputError("the list is empty", "Give it an entry.")
        return tuple(self.entry.read(entry, t) for entry in entries)

    def schema(self) -> Schema:
        return {"anyOf": [self.entry.schema(), array(self.entry.schema(), self.minimum, self.maximum)]}


class ExternalAngle(Kind):
    """An angle in turns, kept as an exact fraction."""

    def read(self, value: Any, t: float | None = None) -> Fraction:
        from animate.theory.rays import read_angle  # Late, because the theory loads NumPy.

        return read_angle(value, t)

    def schema(self) -> Schema:
        return {"type": ["number", "string"]}


@dataclass(frozen=True)
class CurveExpression:
    """An expression in `s`, with the time at which it is taken if it also holds `t`."""

    text: str
    t: float | None = None

    def at(self, s: float) -> complex:
        """Return the curve's point at `s`, or NaN where the expression has no value."""
        try:
            return complex(evaluate(self.text, self.t, {"s": s}))
        except InputError:
            return complex("nan")


class CurveKind(PointsKind):
    """A `CurveExpression`, or the `Points` of a polyline."""

    def read(self, value: Any, t: float | None = None) -> CurveExpression | Points:
        if isinstance(value, Points | list | tuple) or getattr(value, "ndim", 0) > 0:
            return super().read(value, t)
        if not isinstance(value, str):
            remedy = 'Write one such as "exp(2pi i s)", or points. A function is given the time t.'
            raise InputError(f"{shown(value)} is not an expression in s", remedy)
        parse(value, ("s", "t"))
        timed = "t" in free_names(value, ("s",))
        if timed and t is None:
            raise NeedsTime(f"{shown(value)} uses the time t, which has no value here", "Leave t out.")
        if not timed and all(cmath.isnan(CurveExpression(value).at(k / 97)) for k in range(98)):
            evaluate(value, None, {"s": 0.0})  # Raises the error that says why.
        return CurveExpression(value, t if timed else None)

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "string", "maxLength": limits.EXPRESSION_LENGTH}, super().schema()]}


def _read_position(value: Any) -> str | tuple[float, float]:
    if isinstance(value, str) and "," not in value:
        return Choice(POSITIONS).read(value)
    if not is_list(value) or len(value) != 2:
        remedy = 'Write a name such as "top-left", or shares of the frame such as [0.85, 0.1].'
        raise InputError(f"{shown(value)} is not a position", remedy)
    return _SHARE.read(value[0]), _SHARE.read(value[1])


def _read_cell(value: Any) -> Text:
    if is_real(value):
        return parse_text(str(value).replace("-", "−"))
    return WORDS.read(value)


def _read_rows(value: Any) -> tuple[tuple[Text, ...], ...]:
    if not is_list(value) or not len(value) or not all(is_list(row) and len(row) for row in value):
        raise InputError(f"{shown(value)} is not a list of rows", 'Write [["n", "petals"], [5, 4]].')
    limits.check_count(len(value), MAX_ROWS, "rows")
    limits.check_count(len(value[0]), MAX_COLUMNS, "columns")
    for number, row in enumerate(value, 1):
        if len(row) != len(value[0]):
            fault = f"row {number} has {len(row)} cell{'s' * (len(row) > 1)}, but row 1 has {len(value[0])}"
            raise InputError(fault, 'Write "" for an empty cell.')
    return tuple(tuple(map(_read_cell, row)) for row in value)


def _read_step(value: Any) -> Text:
    """Read maths that may or may not stand between delimiters."""
    source = String().read(value).strip()
    if not source:
        raise InputError("a step is empty", "Write its formula.")
    delimited = re.fullmatch(r"(?s)(\$\$?)([^$]*)\1|\\[(\[](.*)\\[)\]]", source)
    source = (delimited[2] or delimited[3] or " ") if delimited else source
    text = parse_text(rf"\[{standing_alone(source)} \]")
    if len(text.spans) != 1 or not text.spans[0].maths or source.startswith("$"):
        raise InputError(f"{shown(value)} is not one formula", r"Put any words in \text{...}.")
    return text


STEP = Custom(_read_step, {"type": "string", "maxLength": limits.CAPTION_LENGTH})
WORDS = Custom(read_words, {"type": "string", "maxLength": limits.CAPTION_LENGTH})
ROWS = Custom(_read_rows, array(array({"type": ["string", "number"]}, 1, MAX_COLUMNS), 1, MAX_ROWS))
COLOUR = Custom(read_colour, {"type": "string"})
ALIGNMENT = Choice(tuple(ALIGNMENTS))
_POSITION = Custom(_read_position, {"anyOf": [Choice(POSITIONS).schema(), array(_SHARE.schema(), 2, 2)]})

Words = Annotated[Text, Option(WORDS, "The words, with $maths$ and {live} values.")]
PlanePoint = Annotated[
    complex, Option(MarkPoint(), 'A point of the plane, a named point, or "julia".', moves=True)
]
DRAWN = Option(
    Number(-1e6, 1e6), 'How much of a curve shows, from 0 to 1. "t/3" grows it in 3 seconds.', moves=True
)
Drawn = Annotated[float, DRAWN]
Thickness = Annotated[float, Option(Number(0.1, 10), "Multiplies the width of the line.")]
UpTo = Annotated[int, Option(Number(2, 50, whole=True), "The highest number shown.")]
Position = Annotated[
    str | tuple[float, float], Option(_POSITION, "The place in the frame: a name, or [x, y] of its middle.")
]
Align = Annotated[str | None, Option(ALIGNMENT, 'How lines of text line up: "left", "center" or "right".')]
Width = Annotated[float | None, Option(Number(0.01, 1), "Its width, as a share of the frame's.")]
TypeSize = Annotated[float, Option(Number(0.25, 4), "Multiplies the size of the type.")]
Colour = Annotated[str | None, Option(COLOUR, "A colour, if not the palette's.")]
"""`#rrggbb`, or None to leave it to the palette."""
