"""Entries written out as TOML."""

import datetime
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from animate import limits
from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.model.marks.points import Points
from animate.parsing.digits import LongComplex, LongFloat
from animate.timeline.tables import Entry, Table, holds_function

_WITHOUT_FUNCTIONS = {
    "shading": "Keep the script that defines it, or save the timeline with a built-in shading.",
    "points": "Keep the script that defines it, or give points that do not move.",
    **dict.fromkeys(("text", "items", "rows", "label"), 'Write live values into it, such as "{= 2 t:.1f}".'),
}


def to_toml(table: Table, entry: Entry) -> str:
    return "\n".join(_lines(table, entry, "")).lstrip() + "\n"


def _lines(table: Table, entry: Entry, prefix: str) -> Iterator[str]:
    for name, written in entry.written.items():
        if holds_function(written):
            remedy = _WITHOUT_FUNCTIONS.get(name, 'Write it as an expression in t, such as "-5 - t/6".')
            raise InputError(f"{name} is a Python function, which a timeline file cannot hold", remedy)
        yield f"{name} = {toml_value(written)}"
    for inner in table.tables:
        name = prefix + inner.name
        for member in entry.entries(inner.name) if inner.most else [entry.table(inner.name)]:
            if inner.most or member.values:
                yield f"\n[[{name}]]" if inner.most else f"\n[{name}]"
                yield from _lines(inner, member, f"{name}.")


def toml_value(value: Any) -> str:
    """Return `value` as it is written in a file. Floats keep every digit."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_name(name)} = {toml_value(entry)}' for name, entry in value.items())} }}"
    if isinstance(value, Points):
        return toml_value(value.written())
    if isinstance(value, Blend):
        return toml_value(vars(value))
    if isinstance(value, LongComplex):
        fits = len(value.written()) <= limits.EXPRESSION_LENGTH
        return toml_value(value.written() if fits else value.written_parts())
    if isinstance(value, Decimal):
        return f'"{value}"'
    if isinstance(value, complex):
        return f'"{value.real!r}{value.imag:+}i"'
    if value is None:
        return '"none"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return str(int(value))
    if not isinstance(value, str | datetime.time | datetime.date):
        return repr(value if isinstance(value, LongFloat) else float(value))
    text = str(value)
    if "\\" in text and not re.search(r"['\x00-\x1f\x7f]", text):
        return f"'{text}'"
    return json.dumps(text, ensure_ascii=False)


def _name(name: str) -> str:
    return name if re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) else toml_value(name)
