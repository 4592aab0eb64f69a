"""One timeline after another."""

from fractions import Fraction
from typing import Any

from animate.model.parameters import PARAMETERS
from animate.model.plane import NamedPoint
from animate.parsing.expression import delayed
from animate.timeline.format import FILE, KEY, PASSING, VIDEO
from animate.timeline.intervals import intervals
from animate.timeline.readers import TIME
from animate.timeline.source import Place
from animate.timeline.tables import Entry, Table, Varying


def later(t: float, seconds: float) -> float:
    """`t + seconds`, such that 0.1 + 0.2 is 0.3 and a key meant for a frame's time lands on it."""
    simple = float(Fraction(t + seconds).limit_denominator(100_000))
    return simple if abs(simple - (t + seconds)) < 1e-11 and simple > t else t + seconds


def joined(first: Entry, second: Entry, offset: float) -> Entry:
    """`first`, then a cut at `offset` seconds to `second`. The title and [video] are those of `first`."""
    first = _ended(first, offset)
    tables = {
        table.name: first.entries(table.name) + _postponed_all(table, second, offset)
        for table in FILE.tables
        if table.most
    }
    keys = second.entries("key")
    # A key at 0 belongs to the opening scene, so it becomes part of the cut.
    opening = second.table("scene")
    for key in keys:
        if key.values["at"] == 0:
            opening = opening.merged(key.without("at", "from", "ease"))
    moves = tuple(_postponed(KEY, key, offset) for key in keys if key.values["at"] > 0)
    tables["key"] = (*first.entries("key"), _cut(first, opening, offset), *moves)
    video = first.table("video").without("duration")
    if (duration := second.table("video").values.get("duration")) is not None:
        video = video.merged(VIDEO.read({"duration": later(offset, duration)}, Place("")))
    return first.with_tables(video=video, **tables)


def _ended(file: Entry, end: float) -> Entry:
    """`file` with nothing left on show after `end`."""
    natural = {id(interval.entry): interval.until for interval in intervals(file, 0)}

    def ended(entry: Entry) -> Entry:
        until = natural.get(id(entry), entry.values.get("until", end))
        written = {"until": min(until, end)}
        return entry.merged(Entry(written, written))

    return file.with_tables(
        **{
            name: tuple(ended(entry) for entry in file.entries(name) if entry.values.get("at", 0) < end)
            for name in PASSING
        }
    )


def _cut(first: Entry, opening: Entry, offset: float) -> Entry:
    """The key that jumps from the end of `first` to `opening`."""
    closing = {name: parameter.default for name, parameter in PARAMETERS.items()}
    for entry in (first.table("scene"), *first.entries("key")):
        closing |= entry.values
    changes = {}
    for name, parameter in PARAMETERS.items():
        value = opening.values.get(name, parameter.default)
        if isinstance(value, Varying | NamedPoint) or value != closing[name]:
            changes[name] = opening.written.get(name, parameter.default)
    return _postponed(KEY, KEY.read({"at": 0, "from": 0, **changes}, Place("")), offset)


def _postponed_all(table: Table, parent: Entry, offset: float) -> tuple[Entry, ...]:
    return tuple(_postponed(table, entry, offset) for entry in parent.entries(table.name))


def _postponed(table: Table, entry: Entry, offset: float) -> Entry:
    written = dict(entry.written)
    for setting in table.settings:
        value = entry.values.get(setting.name, setting.default)
        if setting.kind is TIME and value is not None:
            written[setting.name] = later(offset, value)
        elif isinstance(value, Varying):
            written[setting.name] = _delayed(value.written, offset)
    inner = {inner.name: _postponed_all(inner, entry, offset) for inner in table.tables if inner.most}
    return entry.merged(table.read(written, entry.place)).with_tables(**{k: v for k, v in inner.items() if v})


def _delayed(written: Any, offset: float) -> Any:
    if isinstance(written, list):
        return [_delayed(entry, offset) for entry in written]
    if callable(written):
        return lambda t: written(t - offset)
    return delayed(written, offset) if isinstance(written, str) else written
