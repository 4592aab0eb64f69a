"""Small changes to a timeline's text, which leave every other character as it was.

Statements are found by `timeline.source` and replaced in place. tomlkit can do this only for inline tables:
it refuses spellings that timelines allow (`α = −5`), and writes interleaved tables back grouped by kind.
A table is named by `(table, index)`, with None for the index of a single table such as `[scene]`, and "" for
the settings at the top of the file.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from animate.errors import InputError
from animate.parsing.spelling import standard_name
from animate.timeline.saving import toml_value
from animate.timeline.source import is_code, statements

_NEWLINE = re.compile(r"\r\n?|\n")


@dataclass(frozen=True)
class _Statement:
    """A header or an assignment. Its span covers whole lines, with the last one's comment and line ending."""

    names: tuple[str, ...]
    start: int
    end: int
    value: tuple[int, int] | None
    """The span of an assignment's value."""
    comments_start: int
    """Where the comment lines directly above it begin."""


@dataclass(frozen=True)
class _Section:
    """A table's header and the assignments under it."""

    header: _Statement
    assignments: list[_Statement] = field(default_factory=list)
    inner: list["_Section"] = field(default_factory=list)
    """Sections such as `[[panel.key]]` that belong to this one."""

    @property
    def end(self) -> int:
        return (self.assignments or [self.header])[-1].end


def with_setting(text: str, table: str, index: int | None, name: str, value: Any) -> str:
    """Return `text` with one setting changed or added, or removed if `value` is None."""
    top, *sections = _sections(text)
    if _is_inline(top, table):
        return _edit_inline(text, top, table, lambda held: _assign(held, index, name, value))
    found = [each for each in sections if each.header.names == (_plain(table),)] if table else [top]
    if not found:
        before = next((each.header.comments_start for each in sections), len(text))
        return text if value is None else _insert_block(text, before, _block(f"[{table}]", {name: value}))
    section = found[index or 0]
    own = [each for each in section.assignments if each.names[0] == _plain(name)]
    inner = [each for each in section.inner if each.header.names[1] == _plain(name)]
    if value is not None and own and own[0].value and len(own[0].names) == 1:
        return text[: own[0].value[0]] + toml_value(value) + text[own[0].value[1] :]
    spans = [(each.start, each.end) for each in own] + [(each.header.start, each.end) for each in inner]
    if spans:
        return with_setting(_without(text, spans), table, index, name, value)
    if value is None:
        return text
    line = f"{name} = {toml_value(value)}\n"
    if section is top and not top.assignments:
        return _insert_block(text, sections[0].header.comments_start if sections else len(text), line)
    return _insert(text, section.end, line)


def with_settings(text: str, table: str, index: int | None, values: Mapping[str, Any]) -> str:
    for name, value in values.items():
        text = with_setting(text, table, index, name, value)
    return text


def with_table(text: str, table: str, index: int, settings: Mapping[str, Any]) -> str:
    """Return `text` with a new `[[table]]`, which becomes number `index` of its kind."""
    top = _sections(text)[0]
    if _is_inline(top, table):
        inline = tomlkit.value(toml_value(dict(settings)))
        return _edit_inline(text, top, table, lambda held: held.insert(index, inline))
    return _insert_block(text, _offset_for(text, table, index), _block(f"[[{table}]]", settings))


def without_table(text: str, table: str, index: int) -> str:
    """Return `text` without one `[[table]]`. Comments above it stay, as they may speak of what follows."""
    top = _sections(text)[0]
    if _is_inline(top, table):
        return _edit_inline(text, top, table, lambda held: held.pop(index))
    section = _tables(text, table)[index]
    return _without_blocks(text, [(each.header.start, each.end) for each in (section, *section.inner)])


def with_table_moved(text: str, table: str, index: int, new_index: int) -> str:
    """Return `text` with one `[[table]]`, and the comments above it, at another place among its kind."""
    if index == new_index:
        return text
    top = _sections(text)[0]
    if _is_inline(top, table):
        return _edit_inline(text, top, table, lambda held: held.insert(new_index, held.pop(index)))
    section = _tables(text, table)[index]
    spans = [(each.header.comments_start, each.end) for each in (section, *section.inner)]
    block = "".join(text[start:end].rstrip("\r\n") + "\n" for start, end in spans)
    rest = _without_blocks(text, spans)
    return _insert_block(rest, _offset_for(rest, table, new_index), block)


def _plain(name: str) -> str:
    return standard_name(name.strip("\"'")).replace("_", "")


def _statements(text: str) -> Iterator[_Statement]:
    start = comments_start = 0
    for tokens in statements(text):
        code, end = list(filter(is_code, tokens)), min(tokens[-1].end(), len(text))
        if code:
            # Comments that open the file describe the file.
            yield _statement(code, start, end, comments_start or start)
        if code or len(tokens) == 1:
            comments_start = end
        start = end


def _statement(tokens: list[re.Match[str]], start: int, end: int, comments_start: int) -> _Statement:
    words = [token[0] for token in tokens]
    equals = len(words) if words[0] == "[" else words.index("=")
    names = tuple(_plain(word) for word in words[:equals] if word not in ("[", "]", "."))
    value = (tokens[equals + 1].start(), tokens[-1].end()) if words[equals:] else None
    return _Statement(names, start, end, value, comments_start)


def _sections(text: str) -> list[_Section]:
    """Return the top of the file, and then each outermost table."""
    current = _Section(_Statement((), 0, 0, None, 0))
    sections, latest = [current], dict[str, _Section]()
    for statement in _statements(text):
        if statement.value:
            current.assignments.append(statement)
            continue
        current = _Section(statement)
        if len(statement.names) > 1 and statement.names[0] in latest:
            latest[statement.names[0]].inner.append(current)
        else:
            sections.append(current)
            latest[statement.names[0]] = current
    return sections


def _tables(text: str, table: str) -> list[_Section]:
    return [each for each in _sections(text) if each.header.names == (_plain(table),)]


def _offset_for(text: str, table: str, index: int) -> int:
    """Return where a new table goes: after the one before it, or before the first, or else at the end."""
    others = _tables(text, table)
    if not others:
        return len(text)
    if not index:
        return others[0].header.comments_start
    before = others[index - 1]
    return (before.inner or [before])[-1].end


def _block(header: str, settings: Mapping[str, Any]) -> str:
    return "".join([f"{header}\n", *(f"{name} = {toml_value(value)}\n" for name, value in settings.items())])


def _insert(text: str, offset: int, lines: str) -> str:
    """Insert whole lines, with the line ending that the file already uses."""
    newline = found[0] if (found := _NEWLINE.search(text)) else "\n"
    offset = min(offset, len(text.rstrip("\x1a")))
    unended = offset and text[offset - 1] not in "\r\n"
    return text[:offset] + _NEWLINE.sub(newline, "\n" * unended + lines) + text[offset:]


def _insert_block(text: str, offset: int, lines: str) -> str:
    """Insert lines with a blank line on each side where there is other text."""
    before, after = _NEWLINE.sub("\n", text[:offset]), text[offset:]
    gap_above = bool(before) and not before.endswith("\n\n")
    gap_below = after[:1] not in ("", "\r", "\n")
    return _insert(text, offset, "\n" * gap_above + lines + "\n" * gap_below)


def _without(text: str, spans: list[tuple[int, int]]) -> str:
    for start, end in sorted(spans, reverse=True):
        text = text[:start] + text[end:]
    return text


def _without_blocks(text: str, spans: list[tuple[int, int]]) -> str:
    """Remove each span with the blank line above it, unless the next lines would then join those before."""
    for start, end in sorted(spans, reverse=True):
        blank = re.search(r"(?:\r\n|\r(?!\n)|\n)(\r\n?|\n)\Z", text[max(start - 4, 0) : start])
        if blank and text[end : end + 1] in ("", "\r", "\n"):
            start -= len(blank[1])
        text = text[:start] + text[end:]
    return text


def _is_inline(top: _Section, table: str) -> bool:
    """Tell whether the table is written without a header, as in `key = [{at = 2}]` or `scene.alpha = 3`."""
    return any(each.names[0] == _plain(table) for each in top.assignments)


def _edit_inline(text: str, top: _Section, table: str, change: Callable[[Any], object]) -> str:
    try:
        document = tomlkit.parse(text[: top.end])
        change(next(document[name] for name in document if _plain(name) == _plain(table)))
    except TOMLKitError:
        remedy = "Give it a header line of its own, in brackets."
        raise InputError(f"{table} is written in a form that the editor cannot change", remedy) from None
    return document.as_string() + text[top.end :]


def _assign(held: Any, index: int | None, name: str, value: Any) -> None:
    table = held if index is None else held[index]
    spelt = next((each for each in table if _plain(each) == _plain(name)), name)
    if value is None:
        table.pop(spelt, None)
    else:
        table[spelt] = tomlkit.value(toml_value(value))
