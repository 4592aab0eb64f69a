"""Cutting an expression into numerals, names and signs, each brought to one spelling.

The spellings of Python, MATLAB, Mathematica, Fortran, TeX and print all end here, so the parser knows none.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from animate.parsing.arithmetic import CONSTANTS
from animate.parsing.printed import image_of_z
from animate.parsing.spelling import plain_signs

TokenKind = Literal["numeral", "constant", "variable", "function", "unknown", "sign"]

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁺⁻", "0123456789+-")
_DIGITS = "[0-9]+(?:_[0-9]{3})*"
_TOKEN = re.compile(
    rf"""
      (?P<mantissa>{_DIGITS}\.?[0-9]*|\.[0-9]+)
      (?:`[0-9]*\.?[0-9]*)?                                 # Mathematica's mark of precision
      (?:(?P<marker>[eEdD]|\*\^)(?P<exponent>[-+]?[0-9]+))?
    | (?P<raised>[⁺⁻]?[{_RAISED}]+)
    | (?:\\(?=[a-z]{{2}}|Re|Im)|(?:np|jnp|numpy|c?math|Math)\.)?  # \pi, np.pi
      (?P<word>[πτΠΤ°√ℜℑ]|[^\W\dπτΠΤ{_RAISED}][^\WπτΠΤ{_RAISED}]*)
    | \*\* | \^\*(?![*^]) | \^\{{\*\}} | \.[*/^] | \S
    """,
    re.VERBOSE,
)
_SIGNS = {"**": "^", ".^": "^", "./": "/", "÷": "/", "⁄": "/", "∕": "/"}
_SIGNS |= dict.fromkeys([".*", "×", "·", "⋅", "∗", r"\cdot", r"\times"], "*")
_SIGNS |= dict.fromkeys(["∣", r"\lvert", r"\rvert", r"\vert"], "|")
CONJUGATE = "^*"
"""The sign that follows what is conjugated. A bar that is typed over a letter does so too."""
_SIGNS |= dict.fromkeys(["^{*}", "\u0304", "\u0305"], CONJUGATE)
_OTHER_NAMES = {
    "pi": ("π", "m_pi"),
    "tau": ("τ",),
    "deg": ("°", "degree", "degrees"),
    "i": ("ⅈ", "im"),
    "alpha": ("α",),
    "phi": ("φ", "ϕ"),
    "asin": ("arcsin",),
    "acos": ("arccos",),
    "atan": ("arctan",),
    "atan2": ("arctan2",),
    "acot": ("arccot",),
    "asinh": ("arcsinh", "arsinh"),
    "acosh": ("arccosh", "arcosh"),
    "atanh": ("arctanh", "artanh"),
    "cot": ("cotan", "ctg"),
    "coth": ("cotanh",),
    "csc": ("cosec",),
    "csch": ("cosech",),
    "sqrt": ("√",),
    "frac": ("dfrac", "tfrac"),
    "bar": ("overline",),
    "abs": ("cabs", "fabs"),
    "ceil": ("ceiling",),
    "clamp": ("clip",),
    "min": ("minimum",),
    "max": ("maximum",),
    "re": ("real", "ℜ"),
    "im": ("imag", "ℑ"),
    "conj": ("conjugate",),
    "arg": ("angle",),
    "pow": ("power",),
    "radians": ("deg2rad",),
}
_OUR_NAMES = {other: ours for ours, others in _OTHER_NAMES.items() for other in others}


@dataclass(frozen=True)
class Token:
    kind: TokenKind
    text: str
    start: int
    end: int
    """The token was read from `text[start:end]` of the expression."""
    joined: bool = False
    """Whether it was written in one word with the token before, as the `t` of `it` is."""

    @property
    def column(self) -> int:
        return self.start + 1


@dataclass(frozen=True)
class Vocabulary:
    """The names that an expression may use. A variable hides a constant or a function of the same name."""

    variables: Collection[str]
    functions: Collection[str]

    @property
    def is_of_a_map(self) -> bool:
        return "z" in self.variables

    def look_up(self, word: str) -> tuple[TokenKind, str]:
        """Return the kind of `word` and our spelling. Capitals matter only where two names differ in them."""
        groups: dict[TokenKind, Collection[str]] = {
            "variable": self.variables,
            "constant": CONSTANTS,
            "function": self.functions,
        }
        for spelling in (word, word.lower(), _OUR_NAMES.get(word.lower())):
            for kind, names in groups.items():
                if spelling in names:
                    return kind, str(spelling)
        name = next((name for name in self.variables if name.lower() == word.lower()), None)
        return ("variable", name) if name else ("unknown", word)

    def factors(self, word: str) -> list[str] | None:
        """Return the names that are run together in a word such as `it`, `i2pi` or `cz`, if that is sure.

        Only single letters and `pi` run together, each once, and never `e`: so `tie` and `tt` are slips.
        """
        parts = re.findall("(?i)pi|[0-9]+|.", word)
        names = [self.look_up(part) for part in parts if not _is_digits(part)]
        known = all(kind in ("variable", "constant") and name != "e" for kind, name in names)
        # A number is a factor only straight after i: t2 could mean t^2, and z0 is a name.
        numbered = [before for before, part in pairwise(parts) if _is_digits(part)]
        sure = all(before in "iIjJ" for before in numbered)
        return parts if known and sure and len(set(names)) == len(names) else None


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdigit()


def tokenize(text: str, vocabulary: Vocabulary) -> list[Token]:
    """Return the tokens of `text`. It refuses nothing, so what has no meaning is a sign or a name."""
    # Invisible characters are dropped, so keep the place in `text` of each one that stays.
    places = [index for index, character in enumerate(text) if plain_signs(character)]
    plain = plain_signs(text)
    if vocabulary.is_of_a_map:
        plain = image_of_z(plain, vocabulary.variables)
    return [
        Token(kind, spelling, places[start], places[end - 1] + 1, joined)
        for kind, spelling, start, end, joined in _scan(plain, vocabulary)
    ]


def _scan(text: str, vocabulary: Vocabulary) -> Iterator[tuple[TokenKind, str, int, int, bool]]:
    position = 0
    while found := _TOKEN.search(text, position):
        start, position = found.span()
        if found["mantissa"]:
            exponent = f"e{found['exponent']}" if found["exponent"] else ""
            if found["marker"] in ("d", "D") and vocabulary.look_up(found["marker"])[0] == "variable":
                exponent, position = "", found.start("marker")
            yield "numeral", found["mantissa"].replace("_", "") + exponent, start, position, False
        elif found["raised"]:
            for part in ("^", "(", *re.findall("[-+]|[0-9]+", found[0].translate(_LOWERED)), ")"):
                yield "numeral" if _is_digits(part) else "sign", part, start, position, False
        elif found[0] in _SIGNS or not found["word"]:
            yield "sign", _SIGNS.get(found[0], found[0]), start, position, False
        else:
            kind, name = vocabulary.look_up(found["word"])
            factors = vocabulary.factors(name) if kind == "unknown" and name == found[0] else None
            if factors is None:
                yield kind, name, start, position, False
            for index, part in enumerate(factors or ()):
                kind, name = ("numeral", part) if _is_digits(part) else vocabulary.look_up(part)
                yield kind, name, start, start + len(part), index > 0
                start += len(part)
