"""Arithmetic in text, such as `2pi`, `90deg`, `-0.75+0.1i` or `-5 - t/6`. Nothing is passed to `eval`.

`tokens` cuts the text up, `grammar` builds a `tree` from the tokens, and `arithmetic` computes its value.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.parsing.arithmetic import CONSTANTS, FLOATS, FUNCTIONS, PARTS, Arithmetic, arbitrary_precision
from animate.parsing.digits import EXACT, LongComplex
from animate.parsing.grammar import parse, vocabulary
from animate.parsing.spelling import shown
from animate.parsing.tokens import tokenize
from animate.parsing.tree import Node, variables_in

__all__ = ["CONSTANTS", "FUNCTIONS", "NeedsTime", "delayed", "evaluate", "free_names", "parse", "split_list"]

_WITH_PARTS = replace(FLOATS, functions=FUNCTIONS | PARTS)


class NeedsTime(InputError):
    """An expression holds `t`, and no time was given."""


@lru_cache(maxsize=4096)
def _parse(text: str, variables: tuple[str, ...], functions: tuple[str, ...]) -> tuple[Node, bool]:
    """Return the tree, and whether it holds `t`."""
    tree = parse(text, variables, functions)
    return tree, "t" in variables_in(tree)


def evaluate(
    text: str,
    t: float | None = None,
    names: Mapping[str, Any] | None = None,
    arithmetic: Arithmetic = FLOATS,
) -> Any:
    """Return the finite value of `text` at `t` seconds. `names` gives any further variables' values."""
    values = {"t": None if t is None else float(t), **(names or {})}
    tree, timed = _parse(text, tuple(values), tuple(arithmetic.functions))
    if timed and values["t"] is None:
        raise NeedsTime(f"{shown(text)} uses the time t, which has no value here", "Write a fixed number.")
    try:
        value = arithmetic.compute(tree, values)
        if arithmetic.is_finite(value):
            return value
        fault = "is too large"
    except ZeroDivisionError:
        fault = "divides by zero"
    except OverflowError:
        fault = "is too large"
    except ValueError:
        fault = "takes a function outside its domain"
    except TypeError:
        fault = "has a complex number where only a real one will do"
    raise InputError(f"{shown(text)} {fault}", "Change the expression so that it has a finite value.")


def evaluate_quantity(text: str) -> Any:
    """Evaluate an expression that may also use the functions that take a point apart, such as `re`."""
    return evaluate(text, arithmetic=_WITH_PARTS)


def evaluate_point(text: str, t: float | None = None) -> complex:
    """Evaluate a point, which is a `LongComplex` if float64 would lose digits of a numeral in `text`."""
    rounded = evaluate(text, t)
    if not _has_fine_numeral(text):
        return rounded
    value = evaluate(text, t, arithmetic=_long_arithmetic())
    mp = _long_arithmetic().constants["pi"].context
    return LongComplex.of(*(mp.nstr(mp.mpf(part), limits.DIGITS) for part in (value.real, value.imag)))


@lru_cache(maxsize=4096)
def _has_fine_numeral(text: str) -> bool:
    """Say whether a numeral has a digit beyond the 15th decimal place, or more than 15 in all."""
    numerals = (token.text for token in tokenize(text, vocabulary(("t",))) if token.kind == "numeral")
    numbers = (EXACT.normalize(EXACT.create_decimal(numeral)) for numeral in numerals)
    forms = (number.as_tuple() for number in numbers if number.is_finite())
    return any(int(form.exponent) < -15 or len(form.digits) > 15 for form in forms)


@cache
def _long_arithmetic() -> Arithmetic:
    return arbitrary_precision(limits.DIGITS + 20)


def free_names(text: str, variables: Collection[str] = ()) -> tuple[str, ...]:
    """Return the names in `text` that are no constant or function, once each. It refuses no text.

    One of `variables` is listed as it is spelt there, also if it hides a constant or a function.
    """
    tokens = tokenize(text, vocabulary(("t", *variables)))
    return tuple(dict.fromkeys(token.text for token in tokens if token.kind in ("variable", "unknown")))


def delayed(text: str, seconds: float) -> str:
    """Return `text` with its clock started `seconds` later."""
    for token in reversed(tokenize(text, vocabulary(("t",)))):
        if token.kind == "variable":
            text = f"{text[: token.start]}(t - {seconds!r}){text[token.end :]}"
    return text


def split_list(text: str) -> list[str]:
    """Return the parts of `text` between the commas that no bracket encloses."""
    parts, depth, start = [], 0, 0
    for index, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            return [text]
        if character == "," and depth == 0:
            parts.append(text[start:index].strip())
            start = index + 1
    return [*parts, text[start:].strip()]
