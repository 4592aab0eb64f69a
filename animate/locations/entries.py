"""Files of named entries, `name { ... }`, as Fractint and Ultra Fractal write them."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from animate import limits
from animate.errors import InputError
from animate.locations.location import Location
from animate.parsing.spelling import shown

MAX_ENTRIES = 10_000

_LISTED = 8
# Text in quotes, a comment, a brace, or a run of anything else.
_TOKEN = re.compile(r'"[^"\n]*"|;.*|[{}]|[^";{}]+|"')


class NamedEntry(NamedTuple):
    name: str
    lines: list[tuple[int, str]]
    """Each with its number, without comments, and joined to the next if it ends in a backslash."""


def chosen(text: str, wanted: str | None, read: Callable[[NamedEntry], Location]) -> Location:
    """The place in the entry that is wanted, or else in the first that can be imported."""
    # Fractint keeps formulas and comments in the same files.
    entries = [each for each in _entries(text) if not re.match(r"\w+:|comment$|$", each.name, re.IGNORECASE)]
    if not entries:
        raise InputError("there is no entry in this file", "An entry is a name, then settings in { }.")
    names = ", ".join(shown(each.name) for each in entries[:_LISTED]) + ", ..." * (len(entries) > _LISTED)
    faults = []
    for entry in entries:
        if wanted is not None and entry.name.lower() != wanted.lower():
            continue
        try:
            location = read(entry)
        except InputError as error:
            faults.append(error)
            continue
        location.title = entry.name
        if wanted is None and len(entries) > 1:
            choice = f"Add #NAME to the file's name for another of: {names}"
            location.notes.append(f"of {len(entries)} entries, {shown(entry.name)} was taken. {choice}")
        return location
    raise faults[0] if faults else InputError(f"there is no entry {shown(wanted)}", f"Choose from: {names}.")


def _entries(text: str) -> Iterator[NamedEntry]:
    entry, count = None, 0
    for number, line in _joined_lines(text):
        words: list[str] = []
        for token in _TOKEN.findall(line):
            if token == "{" and entry is None:
                entry, words, count = NamedEntry("".join(words).strip().strip('"'), []), [], count + 1
                limits.check_count(count, MAX_ENTRIES, "entries", "Copy the one you want to a new file.")
            elif token == "}" and entry is not None:
                entry.lines.append((number, "".join(words)))
                yield entry
                entry, words = None, []
            elif not token.startswith(";"):
                words.append(token)
        if entry is not None:
            entry.lines.append((number, "".join(words)))
    if entry is not None:
        raise InputError(f"the entry {shown(entry.name)} has no closing }}", "Check that the file is whole.")


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    parts: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        line = line.strip()
        parts.append(line.removesuffix("\\"))
        if not line.endswith("\\") or ";" in line:
            yield number - len(parts) + 1, "".join(parts)
            parts = []
