"""A timeline's text: decoded as people save it, parsed as TOML, and searched for the line of a value."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.spelling import plain_signs, refuse_decimal_comma, refuse_lookalikes, standard_name

Route = tuple[str | int, ...]
"""The way to a value through tables and lists, such as `("key", 2, "alpha")`."""

_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# An unclosed string runs to its line's or the file's end, so that no text is scanned twice.
_STRING_OR_COMMENT = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+"
)
_PIECE = re.compile(rf"({_STRING_OR_COMMENT})|[^\"'#\n]++|\n", re.DOTALL)
_TOKEN = re.compile(rf"{_STRING_OR_COMMENT}|[\w-]++|[^ \t]", re.DOTALL)
_DEEPEST = 32


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            "there is no such file", "Check the path, or start one with: petalreel new"
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read ({reason})", "Give the path of a timeline file.") from None
    _check_length(len(data))
    return _decode(data, str(path))


def _check_length(length: int) -> None:
    if length > limits.FILE_BYTES:
        fault = f"the file is longer than the limit of {limits.FILE_BYTES:,} bytes"
        raise InputError(fault, "Check that it is a timeline, or split it in two.")


def _decode(data: bytes, name: str) -> str:
    encoding = next((encoding for marks, encoding in _MARKED_ENCODINGS if data.startswith(marks)), "utf-8")
    if data.startswith(b"\x89PNG") or data[4:8] == b"ftyp":
        raise InputError("this is a picture or a video", f"Recover its timeline with: petalreel new {name}")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        # A timeline starts with an ASCII character, so a zero beside it can only be UTF-16.
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"byte 0x{data[error.start]:02x} is not {encoding.upper()}; the file may be in a legacy code page",
            "Save it with the encoding UTF-8.",
            f"{name}:{line}",
        ) from None


class Source:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.text = re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))

    def tables(self) -> dict[str, Any]:
        _check_length(len(self.text))
        try:
            return tomllib.loads(self._toml)
        except tomllib.TOMLDecodeError as error:
            raise self._explained(str(error)) from None
        except InputError:
            raise
        except ValueError:
            raise InputError("a number has thousands of digits", "Shorten it.") from None

    def line(self, route: Route) -> int | None:
        """The line of the value at `route`, or of the nearest table that holds it."""
        while route and route not in self._lines:
            route = route[:-1]
        return self._lines.get(route)

    @cached_property
    def _toml(self) -> str:
        """The text, line for line, with what is sure in meaning but not TOML put right."""
        pieces, line, depth, dots = [], 1, 0, 0
        for found in _PIECE.finditer(self.text):
            piece = found[0]
            if not found[1]:
                depth += piece.count("[") + piece.count("{") - piece.count("]") - piece.count("}")
                dots = 0 if piece == "\n" else dots + piece.count(".")
                try:
                    piece = _tidied(piece)
                    _check_nesting(piece, depth, dots)
                except InputError as error:
                    raise error.at(f"{self.name}:{line}") from None
            pieces.append(piece)
            line += piece.count("\n")
        return "".join(pieces)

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

    def __str__(self) -> str:
        if isinstance(self.source, str):
            return self.source
        line = self.source.line(self.route)
        return f"{self.source.name}:{line}" if line else self.source.name


def _tidied(code: str) -> str:
    """Text outside strings and comments, with pasted signs, Greek names and `True` made TOML."""
    if not code.isascii():
        refuse_lookalikes(code)
        code = re.sub(r"\b[αφϕΑΦ]\b(?= *=)", lambda name: standard_name(name[0]), plain_signs(code))
    return re.sub(r"\b(?:True|False|TRUE|FALSE)\b", lambda word: word[0].lower(), code)


def _check_nesting(code: str, depth: int, dots: int) -> None:
    # The TOML parser recurses on brackets, and takes quadratic time over a long dotted name.
    opened = code.count("[") + code.count("{")
    if (opened > _DEEPEST and "{" not in code and "]," not in code) or depth > _DEEPEST:
        raise InputError(f"brackets are nested more than {_DEEPEST} deep", "Look for brackets left open.")
    if dots > _DEEPEST * _DEEPEST:
        raise InputError("the line is too long", "Give each setting a line of its own.")


def _statements(toml: str) -> Iterator[list[tuple[str, int]]]:
    """Each header or assignment, as its tokens with their lines."""
    statement: list[tuple[str, int]] = []
    line, depth = 1, 0
    for token in _TOKEN.findall(toml):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token[0] not in "#\n":
            statement.append((token, line))
        elif statement and depth == 0:
            yield statement
            statement = []
        line += token.count("\n")
    if statement:
        yield statement


def _names(tokens: list[str]) -> list[str]:
    return [standard_name(token.strip("\"'")) for token in tokens if token not in ("[", "]", ".")]


def _enter(names: list[str], repeated: bool, counts: dict[Route, int]) -> Route:
    """The route of a table's header. `counts` holds how often each `[[table]]` has been seen."""
    route: Route = ()
    for index, name in enumerate(names, 1):
        route = (*route, name)
        if repeated and index == len(names):
            counts[route] = counts.get(route, 0) + 1
        if route in counts:
            route = (*route, counts[route] - 1)
    return route


def _diagnosis(reason: str, line: str) -> InputError:
    """The likely cause of a syntax error on `line`, in a user's terms."""
    name, equals, value = (part.strip() for part in line.partition("="))
    bare = value.partition("#")[0].strip()
    try:
        refuse_decimal_comma(bare)
    except InputError as error:
        return error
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
    if equals and name.isidentifier() and not re.search("[\"'{=]", bare) and not re.match(r"\[[^)]*$", bare):
        return InputError(f"{bare} needs quotes", f'Write {name} = "{bare}".')
    remedy = 'Write each setting as name = value, with text and expressions in quotes: phi = "pi/2".'
    return InputError(f"this is not valid TOML ({reason[0].lower()}{reason[1:]})", remedy)
