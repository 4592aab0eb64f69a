"""Files of named entries, `name { ... }`, as Fractint and Ultra Fractal write them.

The place of an error here is the number of its line.
"""

import base64
import re
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from animate.decoding import foreign_text
from animate.errors import InputError
from animate.parsing.spelling import shown

MAX_INFLATED_BYTES = 8_000_000
"""For all the compressed entries that are read from one file."""

_TOKEN = re.compile(r'"[^"\n]*"|;.*|[{}]|[^";{}]+|"')
"""Text in quotes, a comment, a brace, or a run of anything else."""
_SETTING = re.compile(r'(?<![^\s"])(?:([^\s="]++)=(?:"([^"]*)"|(\S*))|(\w++):(?!\S))')
"""A name with its quoted or bare value, or the heading of a section."""

Row = tuple[str, str, int]
"""A setting's name in lower case, its value, and the number of its line."""


class NamedEntry(NamedTuple):
    name: str
    line: int
    lines: list[tuple[int, str]]
    """Each has its number and no comment, and is joined to the next if it ends in a backslash."""
    closed: bool = True

    def sections(self) -> dict[str, list[Row]]:
        """Return the first section of each name, which is the top layer's. "" holds what comes before any."""
        if not self.closed:
            fault = f"the entry {shown(self.name)} has no closing }}"
            raise InputError(fault, "Check that the file is whole.", str(self.line))
        rows: list[Row] = []
        sections = {"": rows}
        for number, line in self.lines:
            for name, quoted, bare, heading in _SETTING.findall(line):
                if heading:
                    sections.setdefault(heading.lower(), rows := [])
                else:
                    rows.append((name.lower(), quoted or bare, number))
        return sections


class Inflater:
    """Reads the compressed entries of one file, which together may not pass `MAX_INFLATED_BYTES`.

    Ultra Fractal writes "::", and then a CRC-32 and a zlib stream in base 64 with the low bits first.
    """

    def __init__(self) -> None:
        self._room = MAX_INFLATED_BYTES

    def inflated(self, entry: NamedEntry) -> NamedEntry:
        """Return the entry as it would be without compression."""
        packed = "".join(word for _, line in entry.lines for word in line.split())
        if not packed.startswith("::"):
            return entry
        name, stream, digits = shown(entry.name), zlib.decompressobj(), packed[2:].rstrip("=")
        try:
            # Read backwards, the digits are ordinary base 64, and give the bytes backwards.
            data = base64.b64decode("A" * (-len(digits) % 4) + digits[::-1], validate=True)[::-1]
            body = stream.decompress(data[4:], max(self._room, 0) + 1)  # zlib has a checksum of its own.
        except (ValueError, zlib.error):
            body = b""
        self._room -= len(body)
        if self._room < 0:
            fault = f"the compressed entries hold more than the limit of {MAX_INFLATED_BYTES:,} bytes"
            raise InputError(fault, "Copy the one you want to a new file.", str(entry.line))
        if not stream.eof:
            remedy = "Copy it again, with all of its lines."
            raise InputError(f"the compressed entry {name} is damaged", remedy, str(entry.line))
        lines = (line for _, line in _joined_lines(foreign_text(body)) if not line.startswith(";"))
        return entry._replace(lines=[(entry.line, line) for line in lines])


def same_name(written: str, wanted: str) -> bool:
    return written.strip().lower() == wanted.strip().lower()


def entries(text: str) -> Iterator[NamedEntry]:
    """Yield each entry. Its name stands before its brace, on the same line or the one above."""
    entry, above = None, ""
    for number, line in _joined_lines(text):
        words: list[str] = []
        for token in _TOKEN.findall(line):
            if token == "{" and entry is None:
                name = "".join(words).strip() or above
                entry, words, above = NamedEntry(name.strip('"'), number, []), [], ""
            elif token == "}" and entry is not None:
                entry.lines.append((number, "".join(words)))
                yield entry
                entry, words = None, []
            elif not token.startswith(";"):
                words.append(token)
        if entry is None:
            above = "".join(words).strip() or above
        else:
            entry.lines.append((number, "".join(words)))
    if entry is not None:
        yield entry._replace(closed=False)


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A backslash at its end continues it, except in a comment."""
    parts: list[str] = []
    first = quotes = 0
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        first = first if parts else number
        parts.append(line.removesuffix("\\"))
        in_comment = ";" in "".join(line.split('"')[quotes % 2 :: 2])
        quotes += line.count('"')
        # Mail programs put blank lines between those of a pasted entry.
        goes_on = (line.endswith("\\") and not in_comment) if line else len(parts) > 1
        if not goes_on:
            yield first, "".join(parts)
            parts, quotes = [], 0
    yield first, "".join(parts)
