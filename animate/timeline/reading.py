"""Reading what a user wrote into entries, by the declarations of the format."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path, PurePath
from typing import Any

from animate import limits
from animate.errors import InputError, RenderWarning
from animate.model.marks.options import CurveKind
from animate.model.marks.points import PointsKind, packed
from animate.model.parameters import Parameter
from animate.parsing.expression import NeedsTime
from animate.parsing.kinds import Setting, is_list
from animate.parsing.spelling import ForeignWord, choose, shown, standard_name
from animate.timeline.expressions import uses_names
from animate.timeline.format import FILE
from animate.timeline.palette_forms import palettes_loaded, palettes_written
from animate.timeline.readers import PATH, TIME
from animate.timeline.sound_format import MUSIC
from animate.timeline.source import Place
from animate.timeline.tables import (
    Entry,
    Length,
    Moving,
    PathOr,
    Quantified,
    Table,
    Varying,
    blame,
    holds_function,
)


def read_table(table: Table, given: Mapping[str, Any], place: Place, folder: Path) -> Entry:
    """Return the entry for the settings `given`. The files that they name are looked for from `folder`."""
    entry = Entry(place=place)
    for spelt, value in given.items():
        here = place / spelt
        with blame(here):
            member = _member(table, spelt)
            if member.name in entry.values:
                raise InputError(f"{member.name} is given twice", "Keep one spelling of it.")
            entry.places[member.name] = here
            if isinstance(member, Table):
                entry.values[member.name] = _read_inner(member, value, here, folder)
                continue
            if isinstance(member.kind, PointsKind) and isinstance(place.source, str):
                value = packed(value)  # A program's array may be far too long to be kept as a list.
            entry.written[member.name] = written = palettes_written(member, _plain(value), folder)
            entry.values[member.name] = _read_value(member, written, folder)
        if member.kind is TIME and _has_plus_sign(written, here):
            _warn_of_plus_sign(table, member.name, entry.values[member.name], here)
    _check_complete(table, entry)
    return entry


def _member(table: Table, spelt: str) -> Setting | Table:
    try:
        return table.members[choose(spelt, table.members, "key")]
    except ForeignWord:
        raise
    except InputError:
        name = standard_name(spelt)
        home = next((other for other in (FILE, *FILE.tables) if name in other.members), None)
        if home is None:
            raise
    where = "at the top of the file, before any table" if home is FILE else f"under {home.header}"
    lengths = (setting.name for setting in table.settings if isinstance(setting, Length))
    own = next(lengths, None) if isinstance(home.members[name], Length) else None
    raise InputError(
        f"'{name}' does not belong here", f"Did you mean '{own}'?" if own else f"Put it {where}."
    )


def _check_complete(table: Table, entry: Entry) -> None:
    for setting in table.settings:
        length = table.length_for(setting)
        if length and length.name in entry.values:
            if setting.name in entry.values:
                fault = f"this {table.header} has both '{setting.name}' and '{length.name}'"
                raise InputError(fault, "Keep one of them.", str(entry.place_of(length.name)))
            entry.places[setting.name] = entry.place_of(length.name)
        elif setting.required and setting.name not in entry.values:
            fault = f"this {table.header} has no '{setting.name}'"
            remedy = f"Add it: {setting.help[0].lower()}{setting.help[1:]}"
            raise InputError(fault, remedy, str(entry.place))


def _read_inner(table: Table, value: Any, place: Place, folder: Path) -> Entry | tuple[Entry, ...]:
    if table.most is None and isinstance(value, dict):
        return read_table(table, value, place, folder)
    if table.most and isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
        limits.check_count(len(value), table.most, f"{table.header} tables")
        return tuple(read_table(table, entry, place / index, folder) for index, entry in enumerate(value))
    brackets = "double" if table.most else "single"
    remedy = f"Start it with a line {table.header}, in {brackets} brackets."
    raise InputError(f"{table.name} cannot be {shown(value)}", remedy)


def _read_value(setting: Setting, written: Any, folder: Path) -> Any:
    if setting.kind is PATH:
        return os.path.normpath(folder / setting.read(written))
    if setting.kind is MUSIC:
        music = setting.read(written)
        return replace(music, file=Path(os.path.normpath(folder / music.file)))
    if isinstance(setting.kind, PathOr) and setting.kind.names_file(written):
        return Path(os.path.normpath(folder / setting.read(written)))
    written = palettes_loaded(setting, written)
    if not isinstance(setting, Parameter | Moving) or (setting.name == "shading" and _is_shader(written)):
        return setting.read(written)
    try:
        return Varying(written) if holds_function(written) else setting.read(written)
    except InputError as error:
        if isinstance(setting, Moving) and uses_names(written, isinstance(setting.kind, CurveKind)):
            return Quantified(written)
        if isinstance(error, NeedsTime):
            return Varying(written)
        raise


def _is_shader(written: Any) -> bool:
    """Say whether this is a function of a sample. A function of time gives the name of a shading instead."""
    try:
        return callable(written) and not isinstance(written(0.0), str)
    except Exception:  # A shader fails in any way on a plain number. If it is faulty, its reader will say so.
        return True


def _has_plus_sign(written: Any, place: Place) -> bool:
    return written.lstrip().startswith("+") if isinstance(written, str) else place.has_plus_sign()


def _warn_of_plus_sign(table: Table, name: str, value: Any, place: Place) -> None:
    if not isinstance(value, float):
        return
    length = table.length_for(table.setting(name))
    remedy = (
        f"For {value:g} s later, write {length.name} = {value:g}."
        if length
        else f'For {value:g} s after a key, name the key and write "its_name + {value:g}". A key has `takes`.'
    )
    message = f"{name} = +{value:g} counts from the start of the film. {remedy}"
    warnings.warn(f"{place}: {message}" if str(place) else message, RenderWarning, stacklevel=2)


def _plain(value: Any) -> Any:
    """Return a private copy of `value`, in types that a file can hold."""
    if is_list(value):
        return [_plain(entry) for entry in value]
    if isinstance(value, dict):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, PurePath | Fraction):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
