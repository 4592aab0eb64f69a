"""The kinds of value that a setting can hold. Each reads every written form to one canonical value."""

import math
import numbers
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar

from animate import limits
from animate.errors import InputError
from animate.parsing.expression import evaluate
from animate.parsing.spelling import choose, shown

Schema = dict[str, Any]


class Kind(ABC):
    @abstractmethod
    def read(self, value: Any, t: float | None = None) -> Any:
        """Return the canonical form of `value`, with expressions taken at `t` s, or raise InputError."""

    @abstractmethod
    def schema(self) -> Schema:
        """Return the written forms, as JSON Schema."""


@dataclass(frozen=True)
class Setting:
    """One name in a table of a timeline. A default of None means that it may be left unset."""

    name: str
    kind: Kind
    default: Any
    help: str
    required: bool = False

    def read(self, value: Any, t: float | None = None) -> Any:
        try:
            return self.kind.read(value, t)
        except InputError as error:
            raise type(error)(f"{self.name}: {error.fault}", error.remedy) from None


def array(items: Schema, least: int, most: int) -> Schema:
    return {"type": "array", "items": items, "minItems": least, "maxItems": most}


def is_real(value: object) -> bool:
    """Say whether `value` is a real number of any type, such as a `LongFloat`. True and False are not."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def is_list(value: object) -> bool:
    """Say whether `value` is a list, a tuple or a NumPy vector."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


@dataclass(frozen=True)
class Number(Kind):
    """A number or an expression, from `low` to `high`. `above` leaves `low` itself out."""

    low: float
    high: float
    whole: bool = False
    above: bool = False

    def read(self, value: Any, t: float | None = None) -> Any:
        number = value if type(value) in (float, int) else self._real(value, t)
        if self.whole and t is not None and abs(number) < math.inf:
            number = round(number)
        if not self.low <= number <= self.high or (self.above and number == self.low):
            raise InputError(f"{shown(number)} is out of range", f"Use {self}.")
        if self.whole and number != int(number):
            raise InputError(f"{shown(number)} is not a whole number", f"Use {self}.")
        # Adding zero turns -0.0 into 0.0, so that equal values have one repr.
        return int(number) if self.whole else float(number) + 0.0

    def _real(self, value: Any, t: float | None) -> float:
        number: Any = evaluate(value, t) if isinstance(value, str) else value
        if isinstance(number, bool) or not isinstance(number, numbers.Complex | Decimal):
            raise InputError(f"{shown(value)} is not a number", f"Use {self}.")
        number = complex(number)
        if abs(number.imag) > 1e-15 * abs(number.real):
            raise InputError(f"{shown(value)} is not a real number", f"Use {self}.")
        return number.real

    def schema(self) -> Schema:
        bounds = {"exclusiveMinimum" if self.above else "minimum": self.low, "maximum": self.high}
        return {"type": ["integer" if self.whole else "number", "string"], **bounds}

    def __str__(self) -> str:
        low, high = (f"{end:,}" if self.whole else f"{end:g}" for end in (self.low, self.high))
        span = f"above {low}, up to {high}" if self.above else f"from {low} to {high}"
        return f"a {'whole ' * self.whole}number {span}"


class Flag(Kind):
    _WORDS: ClassVar = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

    def read(self, value: Any, t: float | None = None) -> bool:
        if isinstance(value, bool) or (getattr(value, "dtype", None) == "bool" and not is_list(value)):
            return bool(value)
        if isinstance(value, str) and (word := value.strip().lower()) in self._WORDS:
            return self._WORDS[word]
        raise InputError(f"{shown(value)} is neither true nor false", "Write true or false.")

    def schema(self) -> Schema:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Choice(Kind):
    names: Collection[str]

    def read(self, value: Any, t: float | None = None) -> str:
        if not isinstance(value, str):
            raise InputError(f"{shown(value)} is not a name", f"Choose from: {', '.join(self.names)}.")
        return choose(value, self.names, "name")

    def schema(self) -> Schema:
        return {"enum": list(self.names)}


class String(Kind):
    # What is left of \bar, \frac, \rho, \theta or \nu once double quotes have taken the backslash.
    _SWALLOWED = re.compile(
        r"[\x00-\x08\x0b-\x1f\x7f]"
        r"|\t(?:heta|imes|anh|ilde|frac|binom|riangle[a-z]*"
        r"|ext(?:[a-z]*(?=\{)|style)|au(?! [a-z]{2}))(?![a-z])"
        # These are words too, so an indented line may start with them.
        r"|(?<![\n\t ])[ ]*\t(?:o|op|an)(?![a-z])"
        r"|\n(?:u|e(?![\^_])|eq|eg|i(?![\^_])|abla|ot|otin|mid|leq|geq|exists)(?![a-z])"
        r"(?=[^$\n]*+\$(?:[^$]*+\$[^$]*+\$)*+[^$]*+\Z)"
    )

    def read(self, value: Any, t: float | None = None) -> str:
        if not isinstance(value, str):
            raise InputError(f"{shown(value)} is not text", "Put it in quotes.")
        limits.check_count(len(value), limits.TEXT_LENGTH, "characters", "Shorten the text.")
        # Composed, since macOS may store an accent apart from its letter, and it would be drawn apart.
        text = unicodedata.normalize("NFC", value.replace("\r\n", "\n"))
        if found := self._SWALLOWED.search(text):
            lost = found[0].lstrip(" ")
            escape = {"\a": r"\a", "\b": r"\b", "\f": r"\f", "\v": r"\v"}.get(lost, repr(lost)[1:-1])
            raise InputError(
                f"in double quotes, the backslash of {escape} makes a control character",
                r"Use single quotes, as in '$\bar z$' (in Python, a raw string).",
            )
        if re.search("[\ud800-\udfff]", text):
            raise InputError("the text is not valid Unicode", "Type it again as UTF-8.")
        return text

    def schema(self) -> Schema:
        return {"type": "string", "maxLength": limits.TEXT_LENGTH}


@dataclass(frozen=True)
class Custom(Kind):
    """A kind given by its reader, for values that never depend on the time."""

    reader: Callable[[Any], Any]
    forms: Schema

    def read(self, value: Any, t: float | None = None) -> Any:
        return self.reader(value)

    def schema(self) -> Schema:
        return self.forms


def called(written: Any, t: float) -> Any:
    """Return a setting's written form with each Python function's value at `t` in that function's place."""
    if isinstance(written, list):
        return [called(entry, t) for entry in written]
    try:
        return written(t) if callable(written) else written
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"the function of time failed ({error})", "Make it hold for every time.") from error
