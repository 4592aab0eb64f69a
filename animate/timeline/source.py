"""A timeline's text: put right as people type it, parsed as TOML, and searched for the line of a value."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from animate.decoding import check_length
from animate.errors import InputError
from animate.parsing.digits import read_float
from animate.parsing.spelling import plain_signs, refuse_decimal_comma, refuse_lookalikes, standard_name

Route = tuple[str | int, ...]
"""The way to a value through tables and lists, such as `("key", 2, "alpha")`."""

# An unclosed string runs to its line's or the file's end, so that no text is scanned twice.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\r\n]|\\[^\r\n])*+"?'
    r"|'[^'\r\n]*+'?"
    r"|#[^\r\n]*+"
)
_PIECE = re.compile(rf"({_STRING_OR_COMMENT})|[^\"'#\n]++|\n", re.DOTALL)
_TOKEN = re.compile(
    rf"{_STRING_OR_COMMENT}|\r\n?|\n|[\w-]++|[^\s\ufeff\u200b\u200e\u200f\u2060\x1a]", re.DOTALL
)
_STRUCTURE = re.compile(rf"{_STRING_OR_COMMENT}|[][{{}}.,=\n]", re.DOTALL)
_DEEPEST = 32


class Source:
    """The text of a timeline file, with the name by which messages cite it."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.text = re.sub("\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))

    def tables(self) -> dict[str, Any]:
        check_length(len(self.text), "timeline")
        self._check_nesting()
        try:
            return tomllib.loads(self._toml, parse_float=read_float)
        except tomllib.TOMLDecodeError as error:
            raise self._explained(str(error)) from None
        except ValueError:
            raise InputError("a number has thousands of digits", "Shorten it.") from None

    def line(self, route: Route) -> int | None:
        """Return the line of the value at `route`, or of the nearest table that holds it."""
        while route and route not in self._lines:
            route = route[:-1]
        return self._lines.get(route)

    @cached_property
    def plus_signs(self) -> set[tuple[int, str]]:
        """The line and name of each number written with a plus sign, which TOML drops."""
        signed: set[tuple[int, str]] = set()
        for statement in _statements(self._toml) if re.search(r"=[ \t]*\+", self._toml) else ():
            for (name, line), (equals, _), (sign, _) in zip(
                statement, statement[1:], statement[2:], strict=False
            ):
                if (equals, sign) == ("=", "+"):
                    signed.add((line, standard_name(name)))
        return signed

    @cached_property
    def _toml(self) -> str:
        """The text, line for line, with what is sure in meaning but not TOML put right."""
        pieces, line = [], 1
        for found in _PIECE.finditer(self.text):
            try:
                pieces.append(found[1] or _tidied(found[0]))
            except InputError as error:
                raise error.at(f"{self.name}:{line}") from None
            line += found[0].count("\n")
        return "".join(pieces)

    def _check_nesting(self) -> None:
        # The TOML parser recurses on brackets, and takes quadratic time over a long dotted name.
        depth = dots = 0
        for found in _STRUCTURE.finditer(self._toml):
            sign = found[0]
            depth += (sign in ("[", "{")) - (sign in ("]", "}"))
            dots = dots + (sign == ".") if sign[0] in ".\"'" else 0
            if max(depth, dots) > _DEEPEST:
                line = self._toml.count("\n", 0, found.start()) + 1
                fault = f"brackets or dotted names are nested more than {_DEEPEST} deep"
                raise InputError(fault, "Look for brackets left open.", f"{self.name}:{line}")

    def _explained(self, message: str) -> InputError:
        lines = self._toml.split("\n")
        found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
        number = int(found[1]) if found and found[1] else self._last_statement()
        reason = message[: found.start()] if found else message
        return _diagnosis(reason[:200], lines[number - 1][:500]).at(f"{self.name}:{number}")

    def _last_statement(self) -> int:
        return max((statement[0][1] for statement in _statements(self._toml)), default=1)

    @cached_property
    def _lines(self) -> dict[Route, int]:
        """Every table's and value's line, found in one pass."""
        lines: dict[Route, int] = {}
        counts: dict[Route, int] = {}
        table: Route = ()
        for statement in _statements(self._toml):
            tokens, line = [token for token, _ in statement], statement[0][1]
            if tokens[0] == "[":
                route = table = _enter(_names(tokens), tokens[1] == "[", counts)
            else:
                route = (*table, *_names(tokens[: tokens.index("=")]))
                inline_tables = (line for token, line in statement if token == "{")
                lines.update(((*route, index), line) for index, line in enumerate(inline_tables))
            for length in range(1, len(route)):
                lines.setdefault(route[:length], line)
            lines[route] = line
        return lines


@dataclass(frozen=True)
class Place:
    """Where something was written. It prints as `talk.toml:14`; only then is the line looked for."""

    source: Source | str
    route: Route = ()

    def __truediv__(self, step: str | int) -> "Place":
        return Place(self.source, (*self.route, standard_name(step) if isinstance(step, str) else step))

    def has_plus_sign(self) -> bool:
        """Say whether the value here is a number written as `+3`."""
        if isinstance(self.source, str) or not self.source.plus_signs:
            return False
        return (self.source.line(self.route), self.route[-1]) in self.source.plus_signs

    def in_brackets(self) -> str:
        """Return " (talk.toml:14)" for use within a message. A timeline built in Python gives nothing."""
        return f" ({place})" if (place := str(self)) else ""

    def __str__(self) -> str:
        if isinstance(self.source, str):
            return self.source
        line = self.source.line(self.route)
        return f"{self.source.name}:{line}" if line else self.source.name


def with_strings_replaced(text: str, replacements: Mapping[str, str]) -> tuple[str, int]:
    """Return `text` with each string in `replacements` replaced by that TOML, and how many there were."""
    count = 0

    def replaced(found: re.Match[str]) -> str:
        nonlocal count
        string = None if found[0][0] == "#" else tomllib.loads(f"string = {found[0]}")["string"]
        if string is None or string not in replacements:
            return found[0]
        count += 1
        return replacements[string]

    return re.sub(_STRING_OR_COMMENT, replaced, text, flags=re.DOTALL), count


def _tidied(code: str) -> str:
    """Return text outside strings and comments, with pasted signs, Greek names and `True` made TOML."""
    if not code.isascii():
        refuse_lookalikes(code)
        code = re.sub(r"\b[αφϕΑΦ]\b(?= *=)", lambda name: standard_name(name[0]), plain_signs(code))
    return re.sub(r"\b(?:True|False|TRUE|FALSE)\b", lambda word: word[0].lower(), code)


def statements(text: str) -> Iterator[list[re.Match[str]]]:
    """Yield the tokens of each header, assignment or other line. The last of them ends its line."""
    tokens: list[re.Match[str]] = []
    depth = 0
    for token in _TOKEN.finditer(text + "\n"):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        tokens.append(token)
        if token[0][0] in "\r\n" and depth == 0:
            yield tokens
            tokens = []
    if tokens:
        yield tokens


def is_code(token: re.Match[str]) -> bool:
    """Return whether a token is neither a comment nor the end of a line."""
    return token[0][0] not in "#\r\n"


def _statements(toml: str) -> Iterator[list[tuple[str, int]]]:
    """Yield each header or assignment, as its tokens with their lines."""
    line = 1
    for tokens in statements(toml):
        statement = []
        for token in tokens:
            if is_code(token):
                statement.append((token[0], line))
            line += token[0].count("\n")
        if statement:
            yield statement


def _names(tokens: list[str]) -> list[str]:
    return [standard_name(token.strip("\"'")) for token in tokens if token not in ("[", "]", ".")]


def _enter(names: list[str], repeated: bool, counts: dict[Route, int]) -> Route:
    """Return the route of a table's header. `counts` holds how often each `[[table]]` has been seen."""
    route: Route = ()
    for index, name in enumerate(names, 1):
        route = (*route, name)
        if repeated and index == len(names):
            counts[route] = counts.get(route, 0) + 1
        if route in counts:
            route = (*route, counts[route] - 1)
    return route


def _diagnosis(reason: str, line: str) -> InputError:
    """Return the likely cause of a syntax error on `line`, in a user's terms."""
    name, equals, value = (part.strip() for part in line.partition("="))
    bare = value.partition("#")[0].strip()
    try:
        refuse_decimal_comma(bare)
    except InputError as error:
        return error
    if name.startswith("```"):
        return InputError("this line is a Markdown fence", "Delete the lines that start with ```.")
    if "\\" in line and re.search("escape|hex", reason, re.IGNORECASE):
        remedy = r"Use single quotes, as in '$\alpha$'."
        return InputError("in double quotes, a backslash starts an escape", remedy)
    if re.search("twice|overwrite|immutable|redefine|Duplicate", reason):
        remedy = "Keep one of them. Each key starts with a line [[key]], in double brackets."
        return InputError(f"{name} is given twice", remedy)
    if equals and not bare:
        return InputError(f"{name} has no value", "Write one after the =. A colour goes in quotes.")
    if equals and re.fullmatch(r"-?\.[0-9]+|-?[0-9]+\.|-?0[0-9.]+", bare) and bare.count(".") < 2:
        return InputError(f"{bare} is not a number in TOML", f"Write {float(bare):g}.")
    if re.fullmatch(r"[-+0-9., ]+,[-+0-9. ]+", bare):
        remedy = "Write a list in brackets, as in [3.5, 2.5], and a large number without commas."
        return InputError(f"the commas in {bare} could make one number or a list", remedy)
    if equals and name.isidentifier() and not re.search("[\"'{=]", bare) and not re.match(r"\[[^)]*$", bare):
        return InputError(f"{bare} needs quotes", f'Write {name} = "{bare}".')
    remedy = 'Write each setting as name = value, with text and expressions in quotes: phi = "pi/2".'
    return InputError(f"this is not valid TOML ({reason[0].lower()}{reason[1:]})", remedy)
