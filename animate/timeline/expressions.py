"""The expressions of texts, graphs and marks, cut into plain arithmetic and the names that a film fills in.

A key's name comes first: it hides a parameter or a quantity of the same name. With empty brackets, as in
`petals()`, a name is never a key's.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.model.marks.live import AREAS, FORMATS, MAP_FORMATS, QUANTITIES
from animate.model.parameters import PARAMETERS
from animate.model.plane import Target
from animate.parsing.arithmetic import CONSTANTS, FUNCTIONS, PARTS
from animate.parsing.expression import free_names
from animate.parsing.grammar import vocabulary
from animate.parsing.kinds import Number
from animate.parsing.spelling import plain_signs, shown, unknown
from animate.parsing.tokens import Token, tokenize

PER_MAP = tuple(name for name in MAP_FORMATS if name in PARAMETERS)
_OF_THE_SCENE = tuple(name for name, each in PARAMETERS.items() if isinstance(each.kind, Number | Target))
_NUMBERED = tuple(f"{name}{number}" for name in PER_MAP for number in range(1, limits.MAPS + 1))
_CALLED = (*AREAS, "birth")
"""These take a whole number in brackets."""
_NAMES = ("t", *PER_MAP, *_OF_THE_SCENE, *QUANTITIES, "birth")
_WHOLE = ("petals", "slide", "slides", "iterations", "max_period", "c_power")
_ROUNDING = re.compile(r"(?:floor|ceil|round)\((?:[^()]|\([^()]*\))*\)")


@dataclass(frozen=True)
class Name:
    """A parameter or a quantity, with the expression in its brackets if it takes one."""

    name: str
    argument: "Expression | None" = None


@dataclass(frozen=True)
class KeyName:
    """The name of a key or a voice, which stands for its time."""

    name: str


@dataclass(frozen=True)
class Expression:
    """An expression as it is written, and cut into its names and the arithmetic between them."""

    written: str
    parts: tuple[str | Name | KeyName, ...]

    def names(self) -> Iterator[Name | KeyName]:
        """Yield all that it uses, also within brackets."""
        for part in self.parts:
            if not isinstance(part, str):
                yield part
            if isinstance(part, Name) and part.argument:
                yield from part.argument.names()

    def uses(self, name: str) -> bool:
        return any(isinstance(each, Name) and each.name == name for each in self.names())

    @property
    def is_measured(self) -> bool:
        """Whether it holds an area, for which orbits must be followed."""
        return any(map(self.uses, AREAS))

    def rewritten(self, for_key: Callable[[str], str], for_name: Callable[[Name], str]) -> str:
        """Return the text with each name as one of these functions writes it."""

        def text_of(part: str | Name | KeyName) -> str:
            if isinstance(part, str):
                return part
            return for_name(part) if isinstance(part, Name) else for_key(part.name)

        return "".join(map(text_of, self.parts))

    @property
    def format(self) -> str:
        """The format in which it is shown by default. That never depends on its value, so no digit jumps."""
        match self.parts:
            case [Name(name)] if name.rstrip("0123456789") in FORMATS:
                return FORMATS[name.rstrip("0123456789")]
        shape = self.rewritten(lambda _: "?", lambda part: "(1)" if part.name in _WHOLE else "?")
        if re.fullmatch(r"(?:[-+*%(), 0-9]|abs|min|max|mod)*", _ROUNDING.sub("1", plain_signs(shape))):
            return "d"
        return ".3g" if self.is_measured or self.uses("height") else ".2f"


def uses_names(written: Any, is_curve: bool) -> bool:
    """Tell whether an option that could not be read may use a name which only its film knows."""
    if isinstance(written, list):
        return any(uses_names(entry, is_curve) for entry in written)
    if not isinstance(written, str) or len(written) > limits.EXPRESSION_LENGTH:
        return False
    own = ("t", "s") if is_curve else ("t",)
    # Any other name before a bracket is a named point or a misspelt function.
    called = {name for name in re.findall(r"(\w+)\s*\(", written) if name not in _NAMES}
    return any(name not in own and name not in called for name in free_names(written, own))


def read_expression(
    written: str, keys: Collection[str], params: Collection[str] = (), kept: Collection[str] = ()
) -> Expression:
    """Find the names in `written`, and refuse one that is unknown. Those that are `kept` stay in the text."""
    limits.check_count(len(written), limits.EXPRESSION_LENGTH, "characters in an expression", "Shorten it.")
    used = sorted((name for name in keys if name in written and name not in kept), key=len, reverse=True)
    # The names of keys may hold spaces and hyphens, so they are found before the text is cut into tokens.
    pattern = rf"(?<![^\W\d])(?:{'|'.join(map(re.escape, used))})(?!\w|\s*\()"
    spans = [found.span() for found in re.finditer(pattern, written)] if used else []
    blanked = written
    for start, end in spans:
        blanked = blanked[:start] + " " * (end - start) + blanked[end:]
    variables = (*kept, *params, *_NAMES, *_NUMBERED)
    # In a map, `z` brings a syntax of its own.
    tokens = tokenize(blanked, vocabulary([name for name in variables if name != "z"], FUNCTIONS | PARTS))
    places: dict[int, tuple[int, Name | KeyName]] = {a: (b, KeyName(written[a:b])) for a, b in spans}
    for index, token in enumerate(tokens):
        following = [each.text for each in tokens[index + 1 : index + 3]]
        if token.kind == "unknown" and not (following[:1] == ["("] and _is_named_point(token.text)):
            known = [*_NAMES, *params, *kept, *list(keys)[:200], *CONSTANTS]
            error = unknown(
                token.text, [*_CALLED, *FUNCTIONS, *PARTS] if "(" in following[:1] else known, "name"
            )
            raise InputError(f"{error.fault} in {shown(written)}", error.remedy)
        if token.kind != "variable" or token.text in kept:
            continue
        if token.text in _CALLED and token.text not in params:
            closing = _closing(tokens, index, written)
            inner = read_expression(written[tokens[index + 1].end : closing.start], keys, params)
            places[token.start] = closing.end, Name(token.text, inner)
        else:
            places[token.start] = tokens[index + 2 * (following == ["(", ")"])].end, Name(token.text)
    return Expression(written, tuple(_parts(written, places)))


def _is_named_point(word: str) -> bool:
    from animate.theory.points import NAMED_POINTS  # Late, because the theory loads NumPy.

    return word.lower() in NAMED_POINTS


def _closing(tokens: list[Token], index: int, written: str) -> Token:
    """Return the bracket that ends the argument of the name at `index`."""
    depth = 0
    for count, token in enumerate(tokens[index + 1 :]):
        depth += (token.text == "(") - (token.text == ")")
        limits.check_count(depth, limits.EXPRESSION_DEPTH, "levels in an expression", "Simplify it.")
        if depth <= 0 or token.text in _CALLED:
            if count and token.text == ")" and written[tokens[index + 1].end : token.start].strip():
                return token
            break
    name = tokens[index].text
    raise InputError(f"in {shown(written)}, {name} needs a number in brackets", f"Write {name}(1).")


def _parts(written: str, places: Mapping[int, tuple[int, Name | KeyName]]) -> Iterator[str | Name | KeyName]:
    done = 0
    for start, (end, name) in sorted(places.items()):
        if start >= done:
            yield from filter(None, (written[done:start], name))
            done = end
    if done < len(written):
        yield written[done:]
