"""Reading the plane's own values: points, named points, and the range of angles."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.parsing.digits import Approach, LongComplex, LongFloat, parts_of
from animate.parsing.expression import FUNCTIONS, evaluate_point, free_names, split_list
from animate.parsing.kinds import Kind, Number, Schema, Setting, array, is_list
from animate.parsing.spelling import choose, plain_signs, shown, unknown

ANGLE = Number(-1e6, 1e6)
_COORDINATE = Number(-1e12, 1e12)
_CALL = re.compile(r"\s*([a-z_][a-z_0-9]*)\s*\((.*)\)\s*", re.DOTALL)
_COMMA_IN_A_NUMBER = re.compile(r"(?<![0-9.])[0-9]+,(?:[0-9]{3}|[0-9]+(?![0-9.]))")


def _named_points() -> dict[str, Any]:
    from animate.theory.points import NAMED_POINTS  # Late, because the theory loads NumPy.

    return NAMED_POINTS


@dataclass(frozen=True)
class NamedPoint:
    """A point such as `bud(5)`, whose place depends on the other parameters."""

    name: str
    numbers: tuple[complex, ...]
    """Its arguments: an int where one is whole, a float where it is real, and otherwise a point."""

    def locate(self, scene: Any) -> complex:
        return Point().read(_named_points()[self.name](scene, *self.numbers))


def split_point(text: str) -> list[str] | None:
    """Return the two coordinates in `x, y`, in brackets of any shape or none, or None if it is no pair."""
    if "," not in text:
        return None
    limits.check_count(len(text), 2 * limits.EXPRESSION_LENGTH, "characters in a point", "Shorten it.")
    text = plain_signs(text).strip()
    if text[0] + text[-1] in ("()", "[]", "{}") and len(parts := split_list(text[1:-1])) == 2:
        return parts
    if len(parts := split_list(text)) < 2:
        return None
    if len(parts) > 2 or _COMMA_IN_A_NUMBER.search(text):
        fault = f"in {shown(text)} a comma could be a decimal point, a thousands mark or a list"
        raise InputError(fault, 'Use decimal points, and write the two coordinates as "(-0.75, 0.1)".')
    return parts


def _digits(coordinate: Any, t: float | None) -> Decimal:
    if isinstance(coordinate, Decimal):
        return coordinate
    return parts_of(evaluate_point(coordinate, t) if isinstance(coordinate, str) else coordinate)[0]


class Point(Kind):
    """A complex number, written `"-0.75+0.1i"`, `[-0.75, 0.1]`, `"-0.75, 0.1"` or `"(-0.75, 0.1)"`.

    It is a `LongComplex` if it has more digits than a plain one keeps.
    """

    def read(self, value: Any, t: float | None = None) -> Any:
        if isinstance(value, str):
            value = split_point(value) or evaluate_point(value, t)
        parts: Any
        if hasattr(value, "imag") and not hasattr(value, "__len__") and not isinstance(value, bool):
            parts = (value, 0) if isinstance(value, LongFloat) else (value.real, value.imag)
        elif is_list(value) and len(value) == 2:
            parts = value
        else:
            raise InputError(f"{shown(value)} is not a point", 'Write "-0.75+0.1i" or [-0.75, 0.1].')
        rounded = complex(_COORDINATE.read(parts[0], t), _COORDINATE.read(parts[1], t))
        if isinstance(value, LongComplex):
            return value if isinstance(value, Approach) else value.shortened()
        if not any(isinstance(part, str | Decimal | LongFloat) for part in parts):
            return rounded
        return LongComplex.of(*(_digits(part, t) for part in parts)).shortened()

    def schema(self) -> Schema:
        return {"anyOf": [_COORDINATE.schema(), array(_COORDINATE.schema(), 2, 2)]}


@dataclass(frozen=True)
class Target(Point):
    """A point or a `NamedPoint`; if `optional`, also `"none"`."""

    optional: bool = False

    def read(self, value: Any, t: float | None = None) -> Any:
        word = value.strip().lower() if isinstance(value, str) else ""
        if self.optional and (value is None or value is False or word == "none"):
            return None
        call = _CALL.fullmatch(word)
        if call is None or call[1] not in free_names(call[1]) or call[1] == "t":
            return super().read(value, t)
        if call[1] not in _named_points():
            raise unknown(call[1], [*_named_points(), *FUNCTIONS], "name")
        limits.check_count(len(word), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
        if t is not None:
            raise InputError(f"{shown(value)} cannot change with time", "Aim each key at one named point.")
        return NamedPoint(call[1], tuple(map(_argument, split_list(call[2]) if call[2].strip() else [])))


def _argument(text: str) -> complex:
    point = Point().read(text)
    if point.imag or isinstance(point, LongComplex):
        return point
    return int(point.real) if point.real.is_integer() else point.real


def _one_turn(low: float, high: float) -> bool:
    # Loose enough for ends typed as decimals, such as [0, 6.283).
    return abs(high - low - math.tau) < 0.005


class Branch(Kind):
    """The lower end of a range of angles, or the whole range as text."""

    def read(self, value: Any, t: float | None = None) -> float:
        text = plain_signs(value).strip() if isinstance(value, str) else ""
        ends = split_list(text[1:-1]) if text.startswith(("[", "(")) and text.endswith((")", "]")) else []
        if len(ends) != 2:
            return ANGLE.read(value, t)
        if text[0] + text[-1] != "[)":
            fault = f"the range {shown(value)} must hold its lower end and not its upper"
            raise InputError(fault, f'Write "[{ends[0]}, {ends[1]})".')
        low, high = (ANGLE.read(end, t) for end in ends)
        if not _one_turn(low, high):
            fault = f"the range {shown(value)} is not 2pi long"
            raise InputError(fault, f'Write "[{ends[0]}, {ends[0]} + 2pi)", or the lower end alone.')
        return low

    def schema(self) -> Schema:
        return ANGLE.schema()


@dataclass(frozen=True)
class PerMap(Kind):
    """One value for all maps, or a list with an entry for each."""

    entry: Kind

    def read(self, value: Any, t: float | None = None) -> Any:
        if not is_list(value):
            return self.entry.read(value, t)
        if len(value) == 0:
            raise InputError("the list is empty", "Give one value, or one for each map.")
        limits.check_count(len(value), limits.MAPS, "maps")
        entries = tuple(self.entry.read(entry, t) for entry in value)
        if isinstance(self.entry, Branch) and _could_be_a_range(value, entries):
            raise InputError(
                f"{shown(value)} could be one range or the lower ends of two",
                'Write each range as text, such as "[-pi, pi)".',
            )
        return entries if len(entries) > 1 else entries[0]

    def schema(self) -> Schema:
        return {"anyOf": [self.entry.schema(), array(self.entry.schema(), 1, limits.MAPS)]}


def _could_be_a_range(written: Any, ends: tuple[float, ...]) -> bool:
    # Tuples are exempt: they are canonical, and a move may pass through any pair of values.
    return isinstance(written, list) and len(ends) == 2 and "[" not in str(written[0]) and _one_turn(*ends)


NEWBORN = "newborn"


class Followed(Kind):
    """What the camera stays on: a `NamedPoint`, `NEWBORN`, or None for `"none"`."""

    def read(self, value: Any, t: float | None = None) -> Any:
        if isinstance(value, str) and "(" not in value and value.strip()[:1].isalpha():
            return None if choose(value, (NEWBORN, "none"), "thing to follow") == "none" else NEWBORN
        point = Target(optional=True).read(value)
        if point is None or isinstance(point, NamedPoint):
            return point
        remedy = 'Follow "newborn" or a point such as "satellite(0)". Give digits to center.'
        raise InputError(f"{shown(value)} is not a named point", remedy)

    def schema(self) -> Schema:
        return {"type": "string", "examples": [NEWBORN, "satellite(0)", "none"]}


FOLLOW = Setting(
    "follow", Followed(), None, 'The centre goes to "newborn" or a named point and stays on it, until "none".'
)
