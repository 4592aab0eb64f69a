"""Live values such as `{alpha:.3f}`, and how their numbers are written."""

import difflib
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from animate.errors import InputError
from animate.model.marks.unmeasured import Areas, Substituted, ViewArea, Waiting, citing
from animate.model.scene import Scene
from animate.parsing.digits import LongComplex, parts_of

FIGURE_SPACE = "\u2007"

# Each value's format when none is given. All keep their number of digits as the value moves.
MAP_FORMATS = {"alpha": ".2f", "phi": ".2pi", "branch": ".2pi", "range": ".2pi", "c_power": "d"}
FORMATS = MAP_FORMATS | {
    "t": ".1f",
    "julia": ".3f",
    "center": ".3f",
    "height": ".3g",
    "rotation": ".2pi",
    "escape_radius": ".1f",
    "iterations": "d",
    "max_period": "d",
}
AREAS = ("area", "newborn_area")
QUANTITIES = ("petals", "grown", *AREAS, "slide", "slides", "chapter", "letter")
"""What an expression may use besides parameters and times."""
_WORD = re.compile(r"[^\W\d]\w*")
_UNITS = {"pi": (math.pi, "π"), "deg": (math.pi / 180, "°"), "%": (0.01, "%")}
_FLOAT_PLACES = 15
_SPELLINGS = {"α": "alpha", "φ": "phi", "centre": "center"}
_TEX = {"e": r"{\rm e}", FIGURE_SPACE: r"\enspace ", "−": "{−}", "+": "{+}", "%": r"\%"}
_NAME = re.compile(r"(.*?)([1-9][0-9]?)?\Z")
_FORMAT = re.compile(r"(\+?)([1-9][0-9]?)?(?:\.([1-9]?[0-9]|[1-3][0-9][0-9]))?(f|e|g|d|pi|deg|%)\Z")


@dataclass(frozen=True)
class WrittenNumber:
    """A live value, written out. Its digits each get a cell of one width."""

    written: str

    @property
    def tex(self) -> str:
        """The number as one group of TeX, with no digits but its own. Only a complex one has spaces."""
        return "{" + re.sub(f"[e%{FIGURE_SPACE}]|[−+](?! )", lambda sign: _TEX[sign[0]], self.written) + "}"


@dataclass(frozen=True)
class Live:
    """A parameter to be written in `format`; `map` counts from 1."""

    name: str
    format: str
    map: int = 1
    may_be_letter: bool = False
    """Whether its braces could as well be TeX's, around a letter."""
    brief: bool = False
    """Whether it is written in its short and exact form in a picture where it never moves."""

    def of(self, scene: Scene) -> WrittenNumber:
        if self.name in MAP_FORMATS:
            return self._of_map(scene)
        value = getattr(scene, self.name)
        if value is None:
            raise InputError(f"{{{self.name}}} has no value in this scene", f"Set '{self.name}' first.")
        if self.name in ("julia", "center"):
            return WrittenNumber(write_complex(value, self.format))
        return WrittenNumber(write(value, self.format))

    def _of_map(self, scene: Scene) -> WrittenNumber:
        if self.map > len(scene.maps):
            fault = f"{{{self.name}{self.map}}} names a map that the scene does not have"
            raise InputError(fault, f"Number the maps from 1 to {len(scene.maps)}.")
        f = scene.maps[self.map - 1]
        if self.name == "range":
            return WrittenNumber(
                f"[{write(f.branch, self.format)}, {write(f.branch + math.tau, self.format)})"
            )
        return WrittenNumber(write(getattr(f, self.name), self.format))


@dataclass(frozen=True)
class Calculation:
    """An expression in a text, written `{= expression:format}`. Only its timeline knows all the names."""

    expression: str
    format: str | None = None


@dataclass(frozen=True, kw_only=True)
class Called(Calculation):
    """A whole text that a Python function gives for each time. To its timeline it is the expression `t`."""

    function: Callable[[float], object]
    expression: str = "t"


@dataclass(frozen=True)
class UnmeasuredNumber(WrittenNumber, Waiting):
    """A live value that waits for an area. What is `written` is a stand-in of its usual width."""

    value: Substituted
    format: str
    where: tuple[str, float] = field(default=("", 0.0), compare=False, repr=False)
    """For errors: the place of its text, and the time."""

    def areas(self) -> Iterator[ViewArea]:
        return self.value.areas()

    def measured(self, areas: Areas) -> WrittenNumber:
        with citing(*self.where):
            return WrittenNumber(write_number(self.value.value(areas), self.format))


def read_live(word: str, format: str | None, in_maths: bool) -> Live | None:
    """Return the value that `{word:format}` names, or None if these are ordinary braces."""
    name, number = _NAME.findall(word)[0]
    if not in_maths:  # In maths, z^{α} is the letter.
        name = _SPELLINGS.get(name, name)
    if name in (MAP_FORMATS if number else FORMATS):
        _check_format(format, word)
        return Live(name, format or FORMATS[name], int(number or 1), brief=name == "range" and not format)
    near = difflib.get_close_matches(word.lower(), FORMATS, n=1, cutoff=0.8)
    if (near and not in_maths) or _FORMAT.fullmatch(format or ""):
        hint = f"Did you mean {{{near[0]}}}?" if near else f"The values are {', '.join(FORMATS)}."
        raise InputError(f"unknown live value {{{word}}}", f"{hint} Doubled braces stay text.")
    return None


def read_calculation(
    expression: str, format: str | None, in_maths: bool, is_argument: bool
) -> Calculation | None:
    """Return the value that `{= expression:format}` stands for, or None if these are ordinary braces.

    TeX's own `a {=} b` and `\\underbrace{x}_{= 0}` stay TeX. `is_argument` says that TeX wants braces here.
    """
    expression, words = expression.strip(), _WORD.findall(expression)
    if not expression:
        return None
    if in_maths and not _FORMAT.fullmatch(format or ""):
        ours = any(_NAME.findall(word)[0][0] in (*FORMATS, *QUANTITIES) and word != "t" for word in words)
        letters = all(len(word) == 1 for word in words) and {*words} - {"t", "e", "i", "π", "α", "φ"}
        if "\\" in expression or (not ours and (is_argument or letters)):
            return None
    _check_format(format, f"= {expression}")
    return Calculation(expression, format)


def _check_format(format: str | None, inside: str) -> None:
    if format is not None and not _FORMAT.fullmatch(format):
        remedy = "Use one like .3f, .2e, .3g, d, .0%, .2pi or .0deg."
        raise InputError(f"unknown format '{format}' for {{{inside}}}", remedy)


def write_number(value: complex, format: str) -> str:
    return write_complex(value, format) if isinstance(value, complex) else write(value, format)


def write(value: float | Decimal, format: str) -> str:
    """Write a value in a format of Python's, or in `pi` or `deg` for angles, with a true minus sign."""
    sign, width, places, kind = _FORMAT.findall(format)[0]
    divisor, unit = _UNITS.get(kind, (1, ""))
    # '#' keeps trailing zeros, and 'z' drops the sign of a value that rounds to zero.
    style = {"g": f"#.{places or 3}g", "e": f".{places or 2}e", "d": ".0f"}.get(kind, f".{places or 2}f")
    number = value if isinstance(value, Decimal) and kind == "f" else float(value) / divisor
    digits = re.sub(r"\.(?![0-9])", "", f"{number:{sign}z{style}}")
    return digits.replace("-", "−").rjust(int(width or 0), FIGURE_SPACE) + unit


def write_complex(value: complex, format: str) -> str:
    """Write a point. In the format `f` it shows its own digits, and not those of the nearest float64."""
    long = isinstance(value, LongComplex) or int(_FORMAT.findall(format)[0][2] or 0) > _FLOAT_PLACES
    real, imag = parts_of(value) if long else (value.real, value.imag)
    imaginary = write(imag, format.lstrip("+")).lstrip(FIGURE_SPACE)
    sign = "−" if imaginary.startswith("−") else "+"
    return f"{write(real, format)} {sign} {imaginary.removeprefix('−')}i"
