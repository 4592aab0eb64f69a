"""Turning `takes`, `lasts` and the names of keys into plain seconds.

Only the entries' values change. Their written forms stay, so a saved file keeps its relative times.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from animate.errors import InputError
from animate.timeline.clock import later
from animate.timeline.format import FILE, KEY, PANEL
from animate.timeline.readers import read_time, seconds_of
from animate.timeline.relative import RelativeTime
from animate.timeline.tables import Entry, Table, blame


def resolved(file: Entry) -> Entry:
    """`file` with a number for every `at`, `from`, `until` and `duration`."""
    return resolved_entry(FILE, file, named_times(file))


def resolved_entry(table: Table, entry: Entry, names: Mapping[str, float], previous: float = 0.0) -> Entry:
    """`entry` and its inner tables in plain seconds. `previous` is the time that `takes` counts from."""
    values = dict(entry.values)
    for name, value in entry.values.items():
        if isinstance(value, RelativeTime):
            values[name] = _seconds(entry, name, names)
    if "takes" in values:
        values["at"] = _after(previous, entry, "takes")
        if not values.pop("takes"):
            values.setdefault("from", values["at"])
    if "lasts" in values:
        values["until"] = _after(values.get("at", 0.0), entry, "lasts")
        del values["lasts"]
    for inner in (inner for inner in table.tables if inner.name in values):
        if not inner.most:
            values[inner.name] = resolved_entry(inner, values[inner.name], names)
            continue
        members, previous = [], values.get("at", 0.0)
        for member in values[inner.name]:
            members.append(resolved_entry(inner, member, names, previous))
            previous = members[-1].values.get("at", 0.0)
        values[inner.name] = tuple(members)
    return replace(entry, values=values)


def named_times(file: Entry) -> dict[str, float]:
    """The time of each key that has a name. A key may use the name of a later one."""
    links = list(_links(file))
    entries = [entry for _, entry, _ in links]
    named: dict[str, int] = {}
    for index, (table, entry, _) in enumerate(links):
        if table is KEY and (name := entry.values.get("name")) and named.setdefault(name, index) != index:
            where = f" ({place})" if (place := str(entries[named[name]].place_of("name"))) else ""
            fault = f"an earlier key{where} is already named '{name}'"
            raise InputError(fault, "Give each key a name of its own.", str(entry.place_of("name")))
    needs: dict[int, list[int]] = {index: [] for index in named.values()}
    for index, (_, entry, follows) in enumerate(links):
        if isinstance(at := entry.values.get("at"), RelativeTime):
            with blame(entry.place_of("at")):
                needs[index] = [named[name] for name in at.names(named)]
        elif "takes" in entry.values:
            needs[index] = [index - 1] if follows else []
    times: dict[int, float] = {}
    names = dict.fromkeys(named, 0.0)
    for index in _in_order(needs, entries):
        table, entry, follows = links[index]
        if "takes" in entry.values:
            times[index] = _after(times[index - 1] if follows else 0.0, entry, "takes")
        else:
            times[index] = _seconds(entry, "at", names)
        if table is KEY and "name" in entry.values:
            names[entry.values["name"]] = times[index]
    return names


def _links(file: Entry) -> Iterator[tuple[Table, Entry, bool]]:
    """The keys and panels, each with whether its `takes` would count from the one before it."""
    yield from ((KEY, key, index > 0) for index, key in enumerate(file.entries(KEY.name)))
    for panel in file.entries(PANEL.name):
        yield PANEL, panel, False
        yield from ((KEY, key, True) for key in panel.entries(KEY.name))


def _in_order(needs: Mapping[int, list[int]], entries: list[Entry]) -> list[int]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = [entries[index] for index in sorted(set(error.args[1]))]
    forms = [(entry, "takes" if "takes" in entry.values else "at") for entry in circle]
    steps = [
        f"{name} = {entry.written[name]!r}" + (f" ({place})" if (place := str(entry.place_of(name))) else "")
        for entry, name in forms[:6]
    ]
    raise InputError(
        f"a time depends on itself, in a cycle through {', '.join(steps)}" + " and more" * (len(forms) > 6),
        "Give one of these a time in seconds.",
        str(circle[0].place_of("at")),
    )


def _seconds(entry: Entry, name: str, names: Mapping[str, float]) -> float:
    with blame(entry.place_of(name)):
        return seconds_of(entry.values.get(name, 0.0), names)


def _after(start: float, entry: Entry, length: str) -> float:
    with blame(entry.place_of(length)):
        return read_time(later(start, entry.values[length]))
