"""The page's controls, described from the format's declarations, and values on their way to and from them."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from animate.colour.palettes import Blend, colours
from animate.errors import InputError
from animate.model.parameters import PARAMETERS, PaletteKind, Parameter
from animate.model.plane import ANGLE, Branch, PerMap, Point
from animate.parsing.expression import split_list
from animate.parsing.kinds import Kind, Number, Schema, Setting
from animate.parsing.spelling import plain_signs
from animate.preview.messages import Message
from animate.timeline.format import FILE
from animate.timeline.readers import PATH
from animate.timeline.saving import toml_value
from animate.timeline.schema import json_value
from animate.timeline.source import Source

VIEWABLE = tuple(name for name, each in PARAMETERS.items() if each.slider or each.affects == "view")
"""What a page without the secret may change on its own screen. None of it raises the iterations."""

_SWATCH_STEPS = (1, 2, 4, 8, 21, 55)
_MAX_SLIDER_RANGE = 256


def declarations() -> Message:
    """Describe every table, with a control for each setting. A key's parameters are listed once, apart."""
    return {
        "type": "declarations",
        "parameters": [
            _control(each)
            | {
                "default": to_written(each, each.default),
                "affects": each.affects,
                "viewable": name in VIEWABLE,
            }
            for name, each in PARAMETERS.items()
        ],
        "tables": {
            "" if table is FILE else table.name: {
                "help": table.help,
                "repeats": bool(table.most),
                "settings": [_control(each) for each in table.settings if not isinstance(each, Parameter)],
            }
            for table in (FILE, *FILE.tables)
        },
    }


def is_angle(setting: Setting) -> bool:
    return _entry_kind(setting) is ANGLE or isinstance(_entry_kind(setting), Branch)


def from_control(setting: Setting, value: Any) -> Any:
    """Return what a file would hold for a control's value, which is typed text or comes from sliders."""
    schema = setting.kind.schema()
    if _holds_only_text(schema):
        return value
    if isinstance(value, str):
        # A line that is pasted from a file, or from the manual, starts with the setting's name.
        text = re.sub(rf"^\s*{setting.name}\s*=", "", value).strip()
        if schema.get("type") == "object" and "=" in text and not text.startswith("{"):
            lines = re.sub(rf"\b{setting.name}\.", "", text).splitlines()
            text = f"{{{', '.join(lines)}}}"
        return _typed(text)
    if _widget(setting, list(_forms(schema)), []) in ("lines", "rows"):
        return value
    if isinstance(value, dict):
        return {name: _typed(entry) for name, entry in value.items()}
    if isinstance(value, list) and isinstance(_entry_kind(setting), Branch):
        # Each slider gives a lower end, and two bare ones could be taken for one range.
        return [low if str(low).startswith("[") else f"[{low}, {low} + 2pi)" for low in value]
    return [_typed(entry) for entry in value] if isinstance(value, list) else value


def to_written(setting: Setting, value: Any) -> Any:
    """Return the shortest form of a scene's value that reads back exactly. A blend gives its nearer end."""
    if isinstance(value, Blend):
        return to_written(setting, value.start if value.amount < 0.5 else value.end)
    if hasattr(value, "written"):
        return value.written()
    if not isinstance(value, str | int | float | complex) and setting.kind.schema().get("type") == "object":
        return {name: _short(entry, False) for name, entry in dict(value or {}).items()}
    if isinstance(value, tuple):
        entries = [_short(entry, is_angle(setting)) for entry in value]
        return from_control(setting, entries) if is_angle(setting) else entries
    return _short(value, is_angle(setting))


def _short(value: Any, angle: bool) -> Any:
    if value is None or isinstance(value, complex):
        return re.sub(r"\.0(?=[-+i])", "", toml_value(value).strip('"'))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e6:
        return int(value)
    if angle and ANGLE.read(share := f"{value / math.pi:.4g}pi") == value:
        return {"1pi": "pi", "-1pi": "-pi"}.get(share, share)
    return value


def _typed(text: Any, depth: int = 3) -> Any:
    """Read `text` as the file reads a value. Otherwise it is text without quotes, or a list of it."""
    if not isinstance(text, str):
        return text
    with suppress(InputError):
        # Between brackets, a # cannot hide the rest of the text as a comment.
        match Source(f"value = [{text}]", "").tables():
            case {"value": [value], **others} if not others:
                return value
    text = plain_signs(text).strip()
    parts = [part for part in split_list(text[1:-1]) if part]
    if depth and text.startswith("[") and text.endswith("]"):
        return [_typed(part, depth - 1) for part in parts]
    if depth and text.startswith("{") and text.endswith("}") and "=" in text:
        pairs = (part.partition("=") for part in parts)
        return {name.strip(" \"'"): _typed(entry, depth - 1) for name, _, entry in pairs}
    return text


def _entry_kind(setting: Setting) -> Kind:
    return setting.kind.entry if isinstance(setting.kind, PerMap) else setting.kind


def _forms(schema: Schema) -> Iterator[Schema]:
    for form in schema.get("anyOf", [schema]):
        yield from _forms(form) if "anyOf" in form else [form]


def _holds_only_text(schema: Schema) -> bool:
    return schema.get("type") == "string"


def _control(setting: Setting) -> Message:
    kind = _entry_kind(setting)
    forms = list(_forms(kind.schema()))
    names = [name for form in forms for name in (*form.get("enum", ()), *form.get("examples", ()))]
    control = {
        "name": setting.name,
        "help": setting.help,
        "required": setting.required,
        "default": json_value(setting.default),
        "widget": _widget(setting, forms, names),
        "names": names,
        "words": [word for word in ("auto", "none") if not names and _is_special(kind, word)],
        "angle": is_angle(setting),
        "slider": _slider(setting),
        "pair": not isinstance(kind, Point) and any(form.get("maxItems") == 2 for form in forms),
    }
    if isinstance(kind, PaletteKind):
        control["swatches"] = {name: _swatch(name) for name in names if not name.endswith("_r")}
    return control


def _widget(setting: Setting, forms: list[Schema], names: list[str]) -> str:
    """Name the page's widget for a setting. Where none suits it, a "field" takes any typed value."""
    kind, schema = _entry_kind(setting), forms[0]
    if isinstance(kind, PaletteKind):
        return "palette"
    if isinstance(kind, Point):
        return "point"
    if kind is PATH:
        return "path"
    if names:
        return "choice" if len(forms) == 1 else "open choice"
    if "const" in schema:
        return "none"
    if schema.get("type") == "boolean":
        return "flag"
    if schema.get("type") == "object":
        return "table" if isinstance(setting, Parameter) else "field"
    if _holds_only_text(schema) and setting.name in ("text", "notes", "preamble"):
        return "text"
    items: Schema = next((form["items"] for form in forms if form.get("type") == "array"), {})
    if _holds_only_text(items) and not isinstance(setting, Parameter):
        return "lines"
    return "rows" if items.get("type") == "array" else "field"


def _is_special(kind: Kind, word: str) -> bool:
    """Tell whether a kind that takes numbers also takes `word`."""
    with suppress(InputError):
        return isinstance(kind, Number | Point) and kind.read(word) in (word, None)
    return False


def _slider(setting: Setting) -> Message | None:
    """Describe a setting's slider, whose span is the declared one, or else one that its kind suggests."""
    kind = _entry_kind(setting)
    geometric = isinstance(setting, Parameter) and setting.between.startswith("geometric")
    if isinstance(setting, Parameter) and setting.slider:
        low, high = setting.slider
    elif is_angle(setting):
        low, high = -math.pi, math.pi
    elif not isinstance(kind, Number):
        return None
    elif geometric:
        low, high = max(setting.default / 20, kind.low), min(setting.default * 50, kind.high)
    elif kind.high - kind.low <= _MAX_SLIDER_RANGE:
        low, high = kind.low, kind.high
        geometric = 0 < 16 * low <= high
    else:
        return None
    return {"span": (low, high), "geometric": geometric, "whole": isinstance(kind, Number) and kind.whole}


def _swatch(name: str) -> list[str]:
    palette = colours(name)
    return [palette.ground, palette.ground, *(palette.escape_step(step) for step in reversed(_SWATCH_STEPS))]
