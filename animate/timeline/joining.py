"""One timeline after another."""

import math
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from animate.errors import InputError
from animate.model.parameters import FIT, PARAMETERS
from animate.model.plane import FOLLOW, NamedPoint
from animate.model.typed_maps import names_in, texts_of, variables_of
from animate.parsing.expression import delayed
from animate.timeline.clock import later
from animate.timeline.expressions import Name
from animate.timeline.format import FILE, KEY, PASSING, VIDEO
from animate.timeline.intervals import intervals
from animate.timeline.keys import parameter_entries
from animate.timeline.macros import holds_text, preamble_of, without_preamble
from animate.timeline.params import merged, param_names
from animate.timeline.readers import TIME, read_relative_time, seconds_of
from animate.timeline.reading import read_table
from animate.timeline.relative import RelativeTime, end_of
from animate.timeline.resolving import named_times, resolved
from animate.timeline.sound_format import VOICE
from animate.timeline.source import Place
from animate.timeline.tables import Entry, Table, Varying
from animate.timeline.usage import Use, params_of, uses, with_expressions_changed


def joined(first: Entry, second: Entry, offset: float, folder: Path) -> Entry:
    """Return `first`, with a cut at `offset` seconds to `second`. Its title and [video] stay.

    Both name their files from `folder`.
    """
    if preamble_of(second) is not preamble_of(first):
        second = without_preamble(second)
    # A key at 0 belongs to the opening scene, so it becomes part of the cut.
    opening = second.table("scene")
    for key in second.entries("key"):
        if key.values["at"] == 0:
            opening = merged(opening, key)
    if _has_timed_map(second):  # The map's t must go on counting from the start of its own film.
        opening = merged(Entry({"params": Varying({"t": "t"})}, place=opening.place), opening)
    second = second.with_tables(key=tuple(key for key in second.entries("key") if key.values["at"] > 0))
    times = named_times(second) | ({opening.values["name"]: 0.0} if "name" in opening.values else {})
    earlier, params = named_times(first), params_of(first)
    # A key must not come to hide a quantity that the first film uses.
    used = {part.name: 0.0 for use in uses(first) for part in use.read(earlier, params).names()}
    calls = {word: 0.0 for word in ("birth", "cue") if _calls(word, first)}
    names = _free_names({name: t for name, t in times.items() if "(" not in name}, used | earlier | calls)
    names |= {end_of(name): end_of(new) for name, new in names.items() if end_of(name) in times}
    later_times = {new: later(offset, times[name]) for name, new in names.items()}
    # The second film's subtitle file is left behind, so its cues become seconds.
    names |= {name: repr(later(offset, t)) for name, t in times.items() if name not in names}
    if voices := second.entries(VOICE.name):
        start = Entry({"at": 0.0}, {"at": 0.0}) if "at" not in voices[0].written else Entry()
        second = second.with_tables(voice=(voices[0].merged(start), *voices[1:]))
    shift = _Shift(offset, folder, names, later_times, earlier, params_of(second.with_tables(scene=opening)))
    first = _ended(first, offset)
    first = first.with_tables(key=(*first.entries("key"), _cut(first, opening, shift)))
    tables = {
        table.name: first.entries(table.name) + shift.entries(table, second)
        for table in FILE.tables
        if table.most
    }
    video = second.table("video")
    duration = shift.entry(VIDEO, video.without(*video.values.keys() - {"duration"}))
    return resolved(
        first.with_tables(video=first.table("video").without("duration").merged(duration), **tables)
    )


def _calls(word: str, entry: Entry) -> bool:
    """Say whether anything holds a call such as "birth(", whose meaning a key of that name would change."""
    inner = (value if isinstance(value, tuple) else (value,) for value in entry.values.values())
    entries = (each for values in inner for each in values if isinstance(each, Entry))
    return bool(re.search(rf"{word} *\(", str(entry.written))) or any(_calls(word, each) for each in entries)


def _has_timed_map(file: Entry) -> bool:
    every = [entry.values for entry in parameter_entries(file)]
    texts = tuple(
        text for values in every for name in ("map", "critical") for text in texts_of(values.get(name))
    )
    params = {name: None for values in every for name in param_names(values.get("params"))}
    return "t" in names_in(texts, variables_of(params))


def _free_names(wanted: Mapping[str, float], taken: Mapping[str, float]) -> dict[str, str]:
    """Return the name to use for each that is wanted. A second "birth" becomes "birth_2"."""
    names = {name: name for name in wanted}
    for name in wanted.keys() & taken.keys():
        numbered = (f"{name}_{number}" for number in count(2))
        names[name] = next(other for other in numbered if other not in taken and other not in wanted)
    return names


@dataclass(frozen=True)
class _Shift:
    """It rewrites the entries of the second timeline to start `offset` seconds later."""

    offset: float
    folder: Path
    names: Mapping[str, str]
    """The new name of each named key."""
    times: Mapping[str, float]
    """The new time of each, by its new name."""
    earlier: Collection[str]
    """The names of the first timeline's keys."""
    params: Collection[str]

    def entries(self, table: Table, parent: Entry) -> tuple[Entry, ...]:
        return tuple(self.entry(table, entry) for entry in parent.entries(table.name))

    def entry(self, table: Table, entry: Entry) -> Entry:
        written = dict(entry.written)
        for setting in table.settings:
            value = entry.values.get(setting.name, setting.default)
            if setting.kind is TIME and (setting.name in written or setting.default is not None):
                written[setting.name] = self._time(written.get(setting.name, value), value)
            elif isinstance(value, Varying):
                written[setting.name] = _delayed(value.written, self.offset)
        if table.name in PASSING:
            written |= with_expressions_changed(table, entry, self._expression)
            for name in (name for name, value in entry.values.items() if holds_text(value)):
                written[name] = _delayed(written[name], self.offset, expressions=False)
        if table in (KEY, VOICE) and "name" in written:
            written["name"] = self.names[entry.values["name"]]
        inner = {each.name: self.entries(each, entry) for each in table.tables if entry.entries(each.name)}
        shifted = read_table(table, written, Place(""), self.folder).with_tables(**inner)
        return replace(shifted, place=entry.place, places=entry.places)

    def _expression(self, use: Use) -> str:
        """Return an expression as the joined film must write it.

        An option keeps the clock of its own film. Texts and graphs show that of the joined one.
        """

        def timed(name: str) -> str:
            return f"({name} - {self.offset!r})" if use.where in ("option", "curve") else name

        def for_key(name: str) -> str:
            return timed(self.names[name])

        def for_name(part: Name) -> str:
            argument = part.argument.rewritten(for_key, for_name) if part.argument else ""
            call = f"{part.name}({argument})" if argument or part.name in self.earlier else part.name
            return timed(call) if part.name in ("t", "birth") else call

        return use.read(self.names, self.params).rewritten(for_key, for_name)

    def _time(self, written: Any, seconds: float) -> float | str:
        """Return a shifted time. It stays relative if it follows its keys, as "2 * birth" does not."""
        shifted = later(self.offset, seconds)
        with suppress(InputError, KeyError):
            if isinstance(time := read_relative_time(written), RelativeTime):
                text = time.renamed(self.names)
                if math.isclose(seconds_of(RelativeTime(text), self.times), shifted, rel_tol=1e-12):
                    return text
        return shifted


def _ended(file: Entry, end: float) -> Entry:
    """Return `file` with nothing left on show after `end`."""
    natural = {id(interval.entry): interval.until for interval in intervals(file, 0)}

    def ended(entry: Entry) -> Entry:
        own = entry.values.get("until", math.inf)
        if own <= end or natural.get(id(entry), own) < end:
            return entry
        return entry.without("lasts").merged(Entry({"until": end}, {"until": end}))

    return file.with_tables(
        **{
            name: tuple(ended(entry) for entry in file.entries(name) if entry.values.get("at", 0) < end)
            for name in PASSING
        }
    )


def _cut(first: Entry, opening: Entry, shift: _Shift) -> Entry:
    """Return the key that jumps from the end of `first` to `opening`."""
    closing = {"at": 0.0} | {name: parameter.default for name, parameter in PARAMETERS.items()}
    earlier = (first.table("scene"), *first.entries("key"))
    for entry in earlier:
        closing |= entry.values
    written: dict[str, Any] = {"takes": 0} if closing["at"] == shift.offset else {"at": 0, "from": 0}
    if "name" in opening.values:
        written["name"] = opening.values["name"]
    for name, parameter in PARAMETERS.items():
        value = opening.values.get(name, parameter.default)
        if isinstance(value, Varying | NamedPoint) or value != closing[name]:
            written[name] = opening.written.get(name, parameter.default)
    # A directed camera starts afresh, and one that follows lets go.
    if aim := opening.values.get(FOLLOW.name):
        written[FOLLOW.name] = opening.written[FOLLOW.name]
    if aim or (opening.values.get("height") == FIT and "center" not in opening.values):
        written.pop("center", None)
        written |= {} if aim or not closing.get(FOLLOW.name) else {FOLLOW.name: "none"}
    elif closing.get(FOLLOW.name) or any(entry.values.get("height") == FIT for entry in (*earlier, opening)):
        written["center"] = opening.written.get("center", 0)
    if opening.values.get("height") == FIT:
        written["height"] = FIT
    return shift.entry(KEY, read_table(KEY, written, Place(""), shift.folder))


def _delayed(written: Any, offset: float, expressions: bool = True) -> Any:
    if isinstance(written, list):
        return [_delayed(entry, offset, expressions) for entry in written]
    if isinstance(written, dict):
        return {name: _delayed(entry, offset, expressions) for name, entry in written.items()}
    if callable(written):
        return lambda t: written(t - offset)
    return delayed(written, offset) if expressions and isinstance(written, str) else written
