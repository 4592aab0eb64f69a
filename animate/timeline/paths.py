"""The files that a timeline names: renaming them when it moves, and writing its palette files into it."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from animate.parsing.kinds import Kind
from animate.timeline.format import FILE
from animate.timeline.palette_forms import PaletteFile
from animate.timeline.readers import PATH, read_path
from animate.timeline.sound_format import MUSIC
from animate.timeline.tables import Entry, PathOr, Table

Change = Callable[[str], Any]
"""It gives the new written form of a file's name, which may be a `PaletteFile`."""


def rebasing(old: Path, new: Path) -> Change:
    """Return the change that names from the folder `new` the same files as from `old`."""

    def moved(name: str) -> str:
        path = Path(os.path.normpath(old / read_path(name)))
        return Path(os.path.relpath(path, new) if path.drive == new.drive else path).as_posix()

    def change(name: str) -> str:
        if old == new:
            return name
        return name.at_path(moved(name.path)) if isinstance(name, PaletteFile) else moved(name)

    return change


def inlined(name: str) -> Any:
    """Return the change that puts a palette file's colours in place of its name."""
    return name.gradient.written() if isinstance(name, PaletteFile) else name


def named_files(file: Entry, folder: Path) -> list[Path]:
    """Return the path of every file that a timeline in `folder` names."""
    names: list[str] = []
    with_files_changed(file, lambda name: names.append(name.path if isinstance(name, PaletteFile) else name))
    return [Path(os.path.normpath(folder / read_path(name))) for name in dict.fromkeys(names)]


def with_files_changed(entry: Entry, change: Change, table: Table = FILE) -> Entry:
    """Return `entry` and its inner tables with each file's name passed through `change`. The values stay."""
    written = {name: _changed(table.setting(name).kind, form, change) for name, form in entry.written.items()}
    inner = {
        each.name: tuple(with_files_changed(member, change, each) for member in entry.entries(each.name))
        if each.most
        else with_files_changed(entry.table(each.name), change, each)
        for each in table.tables
        if each.name in entry.values
    }
    return replace(entry, values=entry.values | inner, written=written)


def _changed(kind: Kind, written: Any, change: Change) -> Any:
    if kind is MUSIC and isinstance(written, dict):
        return {name: change(form) if name.lower() == "file" else form for name, form in written.items()}
    if isinstance(kind, PathOr) and kind.names_file(written):
        return change(written)
    return change(written) if kind is PATH or kind is MUSIC else _palettes_changed(written, change)


def _palettes_changed(written: Any, change: Change) -> Any:
    if isinstance(written, list):
        return [_palettes_changed(entry, change) for entry in written]
    if isinstance(written, dict):
        return {name: _palettes_changed(entry, change) for name, entry in written.items()}
    return change(written) if isinstance(written, PaletteFile) else written
