"""A place as any program's file gives it, and the settings from which it is read."""

import decimal
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from animate.errors import InputError
from animate.parsing.spelling import plain_signs, shown

MAX_NUMBER_LENGTH = 100_000

WIDE = decimal.Context(prec=1000, Emin=-(10**12), Emax=10**12, traps=[])
"""The context for arithmetic on a file's numbers, whose exponents can lie far beyond float64's."""

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,8})?")

DecimalPoint = tuple[Decimal, Decimal]
ORIGIN = Decimal(0), Decimal(0)


@dataclass
class Location:
    """A view of z^power + c, in the file's own coordinates."""

    center: DecimalPoint
    height: Decimal
    iterations: Decimal
    degrees: Decimal = Decimal(0)
    """How far the picture is turned counter-clockwise."""
    axis_down: bool = False
    """Whether the imaginary axis points down."""
    power: Decimal = Decimal(2)
    conjugate: bool = False
    negated: bool = False
    """Whether the map is -z^power + c."""
    julia: DecimalPoint | None = None
    escape_radius: Decimal | None = None
    """This is None if the file leaves it to the program, and the set does not depend on it."""
    colours: tuple[str, ...] = ()
    """The cycle of `#rrggbb` colours outside the set, if the file has its own."""
    inside: str = "#000000"
    title: str = ""
    notes: list[str] = field(default_factory=list)
    """What the user should know of how the zoom differs from the file."""

    @contextmanager
    def reading_colours(self) -> Iterator[None]:
        """Turn a fault in the colours into a note, so that the place is still imported."""
        try:
            yield
        except InputError as error:
            self.colours = ()
            self.notes.append(f"the colours are left out, since {error.fault}")

    def note_stretch(self, stretched: object) -> None:
        if stretched:
            self.notes.append("the view is stretched or skewed, and the zoom shows it with square pixels")


class Settings:
    """A file's values as text, by lower-case name. An error's place is the number of the value's line."""

    def __init__(self, rows: Iterable[tuple[str, str, int | None]]) -> None:
        self._rows = {name.lower(): (value, line) for name, value, line in rows}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._rows

    def text(self, name: str, default: str | None = None) -> str:
        """Return a setting's value. With no default, the setting is required."""
        if name in self:
            return self._rows[name.lower()][0]
        if default is None:
            raise InputError(f"there is no {name} in this file", "Check that it is a whole location file.")
        return default

    def numbers(self, name: str, default: str | None = None, least: int = 1) -> list[Decimal]:
        """Return a setting's numbers, which have / between them. An empty one is 0, as in Fractint."""
        text = self.text(name, default)
        parts = [plain_signs(part).strip() for part in text[:MAX_NUMBER_LENGTH].split("/")]
        if len(text) > MAX_NUMBER_LENGTH:
            raise self.error(name, f"is longer than {MAX_NUMBER_LENGTH:,} characters", "Choose a wider view.")
        if not any(parts) or not all(_NUMBER.fullmatch(part or "0") for part in parts):
            raise self.error(
                name, f"is {shown(text)}, which is not a number", "Write it as in -0.75 or 1e50."
            )
        if len(parts) < least:
            raise self.error(name, f"has fewer than {least} numbers", "Check that the file is whole.")
        return [Decimal(part or "0") for part in parts]

    def number(self, name: str, default: str | None = None) -> Decimal:
        first, *rest = self.numbers(name, default)
        if rest:
            raise self.error(name, f"is {shown(self.text(name))}, which is not one number", "Give one.")
        return first

    def positive(self, name: str, default: str | None = None) -> Decimal:
        if (number := self.number(name, default)) <= 0:
            raise self.error(name, "is 0 or less", "Make it positive.")
        return number

    def line(self, name: str) -> int:
        """Return the number of a setting's line, or 0 if that is not known."""
        return self._rows.get(name.lower(), ("", None))[1] or 0

    def pair(self, name: str, default: str | None = None) -> DecimalPoint:
        real, imag, *_ = *self.numbers(name, default), Decimal(0)
        return real, imag

    def height(self, name: str, at_one: Decimal | int, magnification: Decimal) -> Decimal:
        """Return the height of a view that is `at_one` high at magnification 1."""
        if magnification <= 0:
            raise self.error(name, "gives a magnification of 0 or less", "Make it positive.")
        return WIDE.divide(at_one, magnification)

    def error(self, name: str, fault: str, remedy: str) -> InputError:
        return InputError(f"{name} {fault}", remedy, str(self.line(name) or ""))

    def other_formula(self, name: str) -> InputError:
        fault = f"is {shown(self.text(name, ''))}, which asks for a formula that cannot be imported"
        return self.error(name, fault, "Only z^n + c, its conjugate and their Julia sets can.")
