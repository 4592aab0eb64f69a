"""The files that a timeline names, and how their names change when the timeline moves to another folder."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from animate.parsing.kinds import Setting
from animate.timeline.format import FILE
from animate.timeline.readers import PATH, read_path
from animate.timeline.tables import Entry, Table


def rebased(file: Entry, old: Path, new: Path) -> Entry:
    """`file` as it must be written in the folder `new`, to name the same files as it does in `old`."""

    def moved(name: str) -> str:
        path = Path(os.path.normpath(old / read_path(name)))
        return Path(os.path.relpath(path, new) if path.drive == new.drive else path).as_posix()

    def change(setting: Setting, written: Any) -> Any:
        return moved(written) if setting.kind is PATH else written

    return file if old == new else _rewritten(FILE, file, change)


def _rewritten(table: Table, entry: Entry, change: Callable[[Setting, Any], Any]) -> Entry:
    """`entry` and its inner tables with the same values, and each written form passed through `change`."""
    written = {name: change(table.setting(name), form) for name, form in entry.written.items()}
    inner = {
        each.name: tuple(_rewritten(each, member, change) for member in entry.entries(each.name))
        if each.most
        else _rewritten(each, entry.table(each.name), change)
        for each in table.tables
        if each.name in entry.values
    }
    return replace(entry, values=entry.values | inner, written=written)
