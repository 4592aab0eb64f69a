"""Turning `takes`, `lasts` and the names of keys and voices into plain seconds.

Only the entries' values change. Their written forms stay, so a saved file keeps its relative times.
"""

import itertools
import math
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from animate import limits
from animate.errors import InputError
from animate.timeline.birth_times import Times, birth_time
from animate.timeline.clock import later
from animate.timeline.format import FILE, KEY, PANEL
from animate.timeline.readers import SECONDS, TIME, read_time, seconds_of
from animate.timeline.relative import RelativeTime, birth_number, cue_named, end_of
from animate.timeline.sound_format import VOICE
from animate.timeline.stretches import GROWING
from animate.timeline.subtitling import imported_cues
from animate.timeline.tables import Entry, Table, blame
from animate.timeline.tracks import Tracks, growing_part
from animate.timeline.voices import with_length

_LONGEST_CHAIN = 200


def resolved(file: Entry) -> Entry:
    """Return `file` with a number for every `at`, `from`, `until` and `duration`."""
    if voices := file.entries(VOICE.name):
        file = file.with_tables(voice=tuple(with_length(each, file) for each in voices))
    return resolved_entry(FILE, file, named_times(file))


def unresolved(entry: Entry, table: Table = FILE) -> Entry:
    """Return `entry` and its inner tables with their times as written, so that they can be found anew."""
    values = {name: value for name, value in entry.values.items() if name not in ("at", "from", "until")}
    for setting in table.settings:
        if setting.kind in (TIME, SECONDS) and setting.name in entry.written:
            values[setting.name] = setting.read(entry.written[setting.name])
    for inner in (inner for inner in table.tables if inner.name in values):
        own = values[inner.name]
        values[inner.name] = (
            tuple(unresolved(e, inner) for e in own) if inner.most else unresolved(own, inner)
        )
    return replace(entry, values=values)


def resolved_entry(table: Table, entry: Entry, names: Mapping[str, float], previous: float = 0.0) -> Entry:
    """Return `entry` and its inner tables in plain seconds. `takes`, or a voice, starts from `previous`."""
    values = dict(entry.values)
    if table is VOICE:
        values.setdefault("at", previous)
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
            previous = members[-1].values.get("until" if inner is VOICE else "at", 0.0)
        values[inner.name] = tuple(members)
    return replace(entry, values=values)


def named_times(file: Entry) -> Times:
    """Return the time of each named key and voice, each cue and each birth.

    Any may use the name of a later one.
    """
    return _Resolver(file).times()


class _Resolver:
    """It finds the times of the keys, panels and voices, which are its *links*, each after those it needs.

    Births come from the keys that move the groups. So those keys are timed as far as they can be, then their
    births are found, and so on until nothing waits.
    """

    def __init__(self, file: Entry) -> None:
        self._file, self._links = file, list(_links(file))
        self._entries = [entry for _, entry, _ in self._links]
        self._named = _named_links(self._links)
        self._names = dict.fromkeys(self._named, math.nan)
        if "cue" not in self._named:
            self._names |= {cue_named(n): cue.start for n, cue in enumerate(imported_cues(file), 1)}
        self._needs: dict[int, list[int]] = {index: [] for index in range(len(self._links))}
        for index, (_, entry, follows) in enumerate(self._links):
            self._needs[index] += [
                self._named[name] for name in self._uses(entry, "at") if name in self._named
            ]
            if follows and "at" not in entry.values:
                self._needs[index].append(index - 1)
        self._at: dict[int, float] = {}
        self._ends: dict[int, float] = {}
        self._births: dict[str, float] = {}

    def times(self) -> Times:
        waiting = self._timed(_in_order(self._needs, self._entries))
        keys = list(enumerate(self._file.entries(KEY.name)))
        wanted = {
            name: (entry, setting)
            for entry in reversed(self._entries)
            for setting in ("from", "at")
            for name in self._uses(entry, setting)
            if name not in self._names
        }
        for rounds in itertools.count(1):
            if not (missing := wanted.keys() - self._births.keys()):
                break
            causes, stuck = self._causes(keys)
            births = self._tracks(causes).growth.births()
            found = {name: n for name in missing if (n := birth_number(name) or 0) <= len(births)}
            entry, setting = wanted[min(missing)]
            with blame(entry.place_of(setting)):
                limits.check_count(rounds, _LONGEST_CHAIN, "births that each wait for the one before")
                if not found and not stuck:
                    birth_time(self._tracks(causes), birth_number(min(missing)) or 0)  # This refuses it.
            if not found and stuck:
                raise _birth_cycle(entry, setting, stuck)
            self._births |= {name: births[n - 1][0] for name, n in found.items()}
            waiting = self._timed(waiting)
        times = Times(self._names, lambda: self._tracks(self._causes(keys)[0]))
        for name, (entry, setting) in wanted.items():
            # A key that was timed by a birth can reach back, and move that very birth.
            with blame(entry.place_of(setting)):
                is_moved = abs(times[name] - self._births[name]) > 1e-6
            if is_moved:
                raise _birth_cycle(entry, setting, next(key for _, key in reversed(keys) if _grows(key)))
        return times

    def _uses(self, entry: Entry, setting: str) -> list[str]:
        time = entry.values.get(setting)
        if not isinstance(time, RelativeTime):
            return []
        with blame(entry.place_of(setting)):
            return time.names(self._names)

    def _known(self, entry: Entry, setting: str) -> float | None:
        """Return a setting in seconds, or None while it waits for a key or a birth."""
        known = ChainMap(self._names, self._births) if self._births else self._names
        if any(math.isnan(known.get(name, math.nan)) for name in self._uses(entry, setting)):
            return None
        return _seconds(entry, setting, known)

    def _timed(self, order: list[int]) -> list[int]:
        """Time those of these links that wait for nothing, and return the others."""
        for index in order:
            table, entry, follows = self._links[index]
            if "takes" in entry.values:
                before = self._at.get(index - 1) if follows else 0.0
                at = None if before is None else _after(before, entry, "takes")
            elif table is VOICE and follows and "at" not in entry.values:
                at = self._ends.get(index - 1)
            else:
                at = self._known(entry, "at")
            if at is None:
                continue
            self._at[index] = at
            if table is VOICE:
                is_timed = "until" in entry.values
                self._ends[index] = entry.values["until"] if is_timed else _after(at, entry, "lasts")
            self._names.update(zip(_names_of(table, entry), (at, self._ends.get(index, at)), strict=False))
        return [index for index in order if index not in self._at]

    def _causes(self, keys: list[tuple[int, Entry]]) -> tuple[list[Entry], Entry | None]:
        """Return the keys that move the groups, in seconds, up to the first that waits; and that key."""
        causes: list[Entry] = []
        for index, key in ((index, key) for index, key in keys if _grows(key)):
            if (at := self._at.get(index)) is None:
                return causes, key
            if "from" in key.values:
                start = self._known(key, "from")
            elif key.values.get("takes") == 0:
                start = at
            else:
                earlier = (self._at.get(other) for other in range(index - 1, -1, -1))
                start = next((t for t in earlier if t is None or t < at), 0.0)
            if start is None:
                return causes, key
            causes.append(replace(key, values=key.values | {"from": start, "at": at}))
        return causes, None

    def _tracks(self, causes: list[Entry]) -> Tracks:
        video = self._file.table("video")
        end = max([self._known(video, "duration") or 0.0, *self._at.values(), *self._ends.values()])
        return Tracks(growing_part(self._file.table("scene")), [*map(growing_part, causes)], end=end)


def _grows(key: Entry) -> bool:
    return not key.values.keys().isdisjoint(GROWING)


def _birth_cycle(entry: Entry, setting: str, cause: Entry) -> InputError:
    moved = next(name for name in GROWING if name in cause.values)
    where = cause.place_of(moved).in_brackets()
    return InputError(
        f"a time depends on itself, in a cycle through {setting} = {entry.written[setting]!r} and the "
        f"key that moves {moved}{where}, which causes the births",
        "Give that key its own 'from' and 'at', in seconds.",
        str(entry.place_of(setting)),
    )


def _names_of(table: Table, entry: Entry) -> tuple[str, ...]:
    """Return the name of a link's time, if it has one, and for a voice that of its end."""
    if table is PANEL or not (name := entry.values.get("name")):
        return ()
    return (name, end_of(name)) if table is VOICE else (name,)


def _named_links(links: list[tuple[Table, Entry, bool]]) -> dict[str, int]:
    named: dict[str, int] = {}
    for index, (table, entry, _) in enumerate(links):
        for name in _names_of(table, entry):
            if named.setdefault(name, index) != index:
                kind, other, _ = links[named[name]]
                where = other.place_of("name").in_brackets()
                first = f"an earlier {kind.name}" if kind is table else f"a {kind.name}"
                fault = f"{first}{where} is already named '{name}'"
                remedy = f"Give each {table.name} a name of its own."
                raise InputError(fault, remedy, str(entry.place_of("name")))
    return named


def _links(file: Entry) -> Iterator[tuple[Table, Entry, bool]]:
    """Yield the keys, panels and voices, each with whether it follows the one before if it has no `at`."""
    yield from ((KEY, key, index > 0) for index, key in enumerate(file.entries(KEY.name)))
    for panel in file.entries(PANEL.name):
        yield PANEL, panel, False
        yield from ((KEY, key, True) for key in panel.entries(KEY.name))
    yield from ((VOICE, voice, index > 0) for index, voice in enumerate(file.entries(VOICE.name)))


def _in_order(needs: Mapping[int, list[int]], entries: list[Entry]) -> list[int]:
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        circle = [entries[index] for index in sorted(set(error.args[1]))]
    forms = [(entry, "takes" if "takes" in entry.values else "at") for entry in circle]
    steps = [
        (f"{name} = {entry.written[name]!r}" if name in entry.written else "a voice that follows another")
        + entry.place_of(name).in_brackets()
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
