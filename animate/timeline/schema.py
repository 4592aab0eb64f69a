"""The format as a JSON Schema, with which editors complete and check timelines."""

from fractions import Fraction
from typing import Any

from animate.colour.palettes import Blend, Gradient
from animate.parsing.kinds import Schema, Setting, array
from animate.timeline.format import FILE
from animate.timeline.palette_forms import BLEND_SCHEMA, PALETTE
from animate.timeline.tables import Table


def json_schema() -> Schema:
    # Draft 7 is the one that editors of TOML agree on.
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "petalreel timeline",
        **_table(FILE),
    }


def _table(table: Table) -> Schema:
    properties = {setting.name: _setting(setting) for setting in table.settings}
    properties |= {inner.name: _table(inner) for inner in table.tables}
    one = {
        "type": "object",
        "description": table.help,
        "properties": properties,
        "additionalProperties": False,
    }
    required = []
    for setting in table.settings:
        if length := table.length_for(setting):
            one["not"] = {"required": [setting.name, length.name]}
        if setting.required and length:
            one["anyOf"] = [{"required": [setting.name]}, {"required": [length.name]}]
        elif setting.required:
            required.append(setting.name)
    if required:
        one["required"] = required
    return {"description": table.help, **array(one, 0, table.most)} if table.most else one


def _setting(setting: Setting) -> Schema:
    default = {} if setting.default is None else {"default": json_value(setting.default)}
    forms = setting.kind.schema()
    if setting is PALETTE:
        forms = {"anyOf": [*forms["anyOf"], BLEND_SCHEMA]}
    return {"description": setting.help, **forms, **default}


def json_value(value: Any) -> Any:
    """Return a canonical value in the types of JSON."""
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, Gradient):
        return value.written()
    if isinstance(value, Blend):
        return {name: json_value(part) for name, part in vars(value).items()}
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    return [json_value(entry) for entry in value] if isinstance(value, tuple) else value
