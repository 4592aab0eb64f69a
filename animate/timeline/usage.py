"""Where a timeline's tables hold expressions, and how those are rewritten when the names of keys change."""

import re
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

from animate.model.marks import GraphMark, Text
from animate.model.marks.options import CurveKind
from animate.timeline.expressions import Expression, read_expression
from animate.timeline.format import PASSING, VIDEO
from animate.timeline.keys import parameter_entries
from animate.timeline.params import param_names
from animate.timeline.tables import Entry, Quantified, Table, blame


class Use(NamedTuple):
    """One expression, as it is written in a setting of a table."""

    entry: Entry
    setting: str
    written: str
    where: str
    """It is in a "text", on an "axis" of a graph, in a "curve", or in another "option"."""

    def read(self, keys: Collection[str], params: Collection[str]) -> Expression:
        with blame(self.entry.place_of(self.setting)):
            return read_expression(self.written, keys, params, ("s",) if self.where == "curve" else ())


def uses(file: Entry) -> Iterator[Use]:
    """Yield the expressions of the footer, and of all marks and panels."""
    yield from uses_in(VIDEO, file.table(VIDEO.name))
    for table in PASSING.values():
        for entry in file.entries(table.name):
            yield from uses_in(table, entry)


def uses_in(table: Table, entry: Entry) -> Iterator[Use]:
    plots = table.name == GraphMark.table and not {"file", "data"} & entry.values.keys()
    for name, value in entry.values.items():
        if isinstance(value, Quantified):
            where = "curve" if isinstance(table.setting(name).kind, CurveKind) else "option"
            yield from (Use(entry, name, each, where) for each in _leaves(value.written, str))
        elif plots and name in ("x", "y"):
            yield from (Use(entry, name, each, "axis") for each in _leaves(value, str))
        else:
            calculations = (each for text in _leaves(value, Text) for each in text.calculations)
            yield from (Use(entry, name, each.expression, "text") for each in calculations)


def params_of(file: Entry) -> tuple[str, ...]:
    """Return the names of the params that any scene, panel or key of a timeline sets."""
    names = (name for entry in parameter_entries(file) for name in param_names(entry.values.get("params")))
    return tuple(name for name in dict.fromkeys(names) if name != "t")


def with_expressions_changed(table: Table, entry: Entry, change: Callable[[Use], str]) -> dict[str, Any]:
    """Return the written form of each setting that holds expressions, with each as `change` gives it."""
    changes: dict[str, dict[str, str]] = {}
    for use in uses_in(table, entry):
        changes.setdefault(use.setting, {})[use.written] = change(use)
    return {name: _changed(entry.written[name], own) for name, own in changes.items()}


def _changed(written: Any, changes: dict[str, str]) -> Any:
    if isinstance(written, list):
        return [_changed(each, changes) for each in written]
    if not isinstance(written, str):
        return written
    if written.strip() in changes:
        return changes[written.strip()]
    return changes.get(written) or re.sub(
        r"(\{=\s*)([^{}:]*?)(?=\s*[:}])", lambda found: found[1] + changes.get(found[2], found[2]), written
    )


def _leaves(value: Any, kind: type) -> Iterator[Any]:
    if isinstance(value, list | tuple):
        for entry in value:
            yield from _leaves(entry, kind)
    elif isinstance(value, kind):
        yield value
