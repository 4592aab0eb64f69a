"""A film's preamble, and its texts with the preamble's macros written out."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from animate.decoding import citing, foreign_text, read_bytes
from animate.errors import InputError
from animate.model.marks import Text
from animate.model.marks.text import with_macros
from animate.tex.preamble import Preamble, read_preamble
from animate.timeline.format import CHAPTER, FILE, VIDEO, Chapter
from animate.timeline.tables import Entry, Table, blame

_PLAIN_TEXTS = ("title", "notes", "text")
"""These settings are read as markup only when they are shown, so their entries hold strings."""


def preamble_of(file: Entry) -> Preamble | None:
    video = file.table(VIDEO.name)
    given, place = video.values.get("preamble"), video.place_of("preamble")
    if isinstance(given, Path):
        with blame(place):
            source = foreign_text(read_bytes(given, "preamble"))
        with citing(given):
            return read_preamble(source)
    try:
        return read_preamble(given) if given else None
    except InputError as error:
        fault = f"in line {error.place} of the preamble, {error.fault}" if error.place else error.fault
        raise InputError(fault, error.remedy, str(place)) from None


def expanded(entry: Entry, table: Table, preamble: Preamble | None) -> Entry:
    """Return `entry` with the macros written out in its texts, both as written and as read."""
    if preamble is None:
        return entry
    values, written = dict(entry.values), dict(entry.written)
    for name in _text_settings(entry):
        with blame(entry.place_of(name)):
            if (form := _written_out(written[name], preamble)) != written[name]:
                written[name], values[name] = form, table.setting(name).read(form)
    return replace(entry, values=values, written=written)


def title_of(file: Entry) -> str | None:
    """Return the film's title with the macros written out, if it has one."""
    return expanded(file, FILE, preamble_of(file)).values.get("title")


def chapters_of(file: Entry) -> list[Chapter]:
    """Return every chapter, with the macros written out in its title and its notes."""
    preamble, chapters = preamble_of(file), []
    for entry in file.entries(CHAPTER.name):
        chapter = Chapter(**CHAPTER.filled(expanded(entry, CHAPTER, preamble)))
        if chapter.loop and chapter.advance:
            fault = "a chapter that loops has no end to advance from"
            raise InputError(fault, "Keep either 'loop' or 'advance'.", str(entry.place_of("advance")))
        chapters.append(chapter)
    return chapters


def without_preamble(file: Entry) -> Entry:
    """Return a file that shows the same, and needs no preamble."""
    if (preamble := preamble_of(file)) is None:
        return file
    tables = {
        table.name: tuple(expanded(entry, table, preamble) for entry in file.entries(table.name))
        for table in FILE.tables
        if table.most and table.name in file.values
    }
    video = expanded(file.table(VIDEO.name).without("preamble"), VIDEO, preamble)
    return expanded(file, FILE, preamble).with_tables(video=video, **tables)


def holds_text(value: Any) -> bool:
    return isinstance(value, Text) or (isinstance(value, tuple) and any(map(holds_text, value)))


def _text_settings(entry: Entry) -> Collection[str]:
    return [name for name in entry.written if name in _PLAIN_TEXTS or holds_text(entry.values.get(name))]


def _written_out(form: Any, preamble: Preamble) -> Any:
    if isinstance(form, list):
        return [_written_out(each, preamble) for each in form]
    if callable(form):
        return lambda t: _written_out(form(t), preamble)
    return with_macros(form, preamble) if isinstance(form, str) else form
