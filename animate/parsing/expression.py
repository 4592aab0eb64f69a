"""Arithmetic in text, such as `2pi`, `90deg`, `-0.75+0.1i` or `-5 - t/6`. Nothing is passed to `eval`.

Every number is a float or a complex, so no expression can take long or grow large.
"""

import cmath
import math
import operator
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.parsing.spelling import plain_signs, refuse_decimal_comma, refuse_lookalikes, shown, unknown

Term = Callable[[float], Any]
"""A parsed expression: a function of the time."""


class NeedsTime(InputError):
    """An expression holds `t`, and no time was given."""


def _real_or_complex(name: str) -> Callable[[complex], complex]:
    return lambda x: getattr(cmath if isinstance(x, complex) else math, name)(x)


CONSTANTS = {"pi": math.pi, "tau": math.tau, "e": math.e, "deg": math.pi / 180, "i": 1j, "j": 1j}
_ANALYTIC = (
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "log",
    "log10",
    "sqrt",
)
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _real_or_complex(name) for name in _ANALYTIC},
    "ln": _real_or_complex("log"),
    "log2": math.log2,
    "cbrt": math.cbrt,
    "atan2": math.atan2,
    "hypot": math.hypot,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda x: float(math.floor(x)),
    "ceil": lambda x: float(math.ceil(x)),
    "round": lambda x: float(math.floor(x + 0.5)),
    "clamp": lambda x, low, high: min(max(x, low), high),
}
_OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
}
_SIGNS = str.maketrans({"π": " pi ", "τ": " tau ", "°": " deg ", "×": "*", "·": "*", "÷": "/"})
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|[a-z_][a-z_0-9]*|\S")
_NUMBER = re.compile(r"\.?[0-9]")


class _Parser:
    """Recursive descent. Side by side means times, so `3pi/2` is 3·π/2."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = _TOKEN.findall(plain_signs(text).lower().translate(_SIGNS).replace("**", "^"))
        self.position = self.depth = 0

    def peek(self) -> str:
        return self.tokens[self.position] if self.position < len(self.tokens) else ""

    def take(self) -> str:
        token = self.peek()
        self.position += 1
        return token

    def expect(self, wanted: str) -> None:
        if (token := self.take()) != wanted:
            raise self.unexpected(token)

    def unexpected(self, token: str) -> InputError:
        fault = f"has an unexpected {token!r}" if token else "ends too soon"
        return InputError(f"{shown(self.text)} {fault}", 'Write a number, or an expression such as "3pi/2".')

    def sum(self) -> Term:
        first, rest = self.product(), []
        while self.peek() in ("+", "-"):
            rest.append((self.take(), self.product()))
        return _chain(first, rest)

    def product(self) -> Term:
        first = self.signed()
        rest: list[tuple[str, Term]] = []
        while (token := self.peek()) in ("*", "/", "%", "(") or token.isidentifier():
            if token not in _OPERATORS and token != "deg" and rest and rest[-1][0] == "/":
                raise InputError(
                    f"in {shown(self.text)} it is unsure what the / divides by",
                    "Add brackets, as in 1/(2pi) or (1/2)pi.",
                )
            rest.append((self.take() if token in _OPERATORS else "*", self.signed()))
        return _chain(first, rest)

    def signed(self) -> Term:
        self.depth += 1
        limits.check_count(self.depth, limits.EXPRESSION_DEPTH, "levels in an expression", "Simplify it.")
        if self.peek() in ("+", "-"):
            term = _chain(lambda t: 0.0, [(self.take(), self.signed())])
        else:
            term = self.power()
        self.depth -= 1
        return term

    def power(self) -> Term:
        base = self.atom()
        if self.peek() != "^":
            return base
        self.take()
        exponent = self.signed()
        if self.peek().isidentifier() and _NUMBER.match(self.tokens[self.position - 1]):
            fault = f"in {shown(self.text)} it is unsure where the exponent ends"
            raise InputError(fault, "Add brackets, as in e^(2t) or (e^2)t.")
        return lambda t: base(t) ** exponent(t)

    def atom(self) -> Term:
        token = self.take()
        if token == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if token == "t":
            return lambda t: t
        if token in FUNCTIONS:
            return self.call(FUNCTIONS[token])
        if token in CONSTANTS or _NUMBER.match(token):
            value = CONSTANTS[token] if token in CONSTANTS else float(token)
            return lambda t: value
        if token.isidentifier():
            raise unknown(token, ["t", *CONSTANTS, *FUNCTIONS], "name")
        raise self.unexpected(token)

    def call(self, function: Callable[..., Any]) -> Term:
        self.expect("(")
        arguments = [self.sum()]
        while self.peek() == ",":
            self.take()
            arguments.append(self.sum())
        self.expect(")")
        return lambda t: function(*(argument(t) for argument in arguments))


def _chain(first: Term, rest: list[tuple[str, Term]]) -> Term:
    # A loop, where nested calls would run out of stack on a long sum.
    def term(t: float) -> Any:
        value = first(t)
        for sign, operand in rest:
            value = _OPERATORS[sign](value, operand(t))
        return value

    return term if rest else first


@lru_cache(maxsize=4096)
def _parse(text: str) -> tuple[Term, bool]:
    limits.check_count(len(text), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
    refuse_lookalikes(text)
    refuse_decimal_comma(plain_signs(text))
    parser = _Parser(text)
    term = parser.sum()
    parser.expect("")
    return term, "t" in parser.tokens


def evaluate(text: str, t: float | None = None) -> float | complex:
    """The finite value of `text` at `t` seconds."""
    term, timed = _parse(text)
    if timed and t is None:
        raise NeedsTime(f"{shown(text)} uses the time t, which has no value here", "Write a fixed number.")
    try:
        value = term(float(t or 0))
        if cmath.isfinite(value):
            return value
        fault = "is too large"
    except ZeroDivisionError:
        fault = "divides by zero"
    except OverflowError:
        fault = "is too large"
    except ValueError:
        fault = "takes a function outside its domain"
    except TypeError:
        fault = "gives a function the wrong number or kind of arguments"
    raise InputError(f"{shown(text)} {fault}", "Change the expression so that it has a finite value.")


def delayed(text: str, seconds: float) -> str:
    """`text` with its clock started `seconds` later."""
    return re.sub(r"(?<![a-z_])t(?![a-z_0-9])", f"(t - {seconds!r})", text, flags=re.IGNORECASE)


def split_list(text: str) -> list[str]:
    """The parts of `text` between the commas that no bracket encloses."""
    parts, depth, start = [], 0, 0
    for index, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            return [text]
        if character == "," and depth == 0:
            parts.append(text[start:index].strip())
            start = index + 1
    return [*parts, text[start:].strip()]
