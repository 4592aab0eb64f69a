"""Declared tables, and reading them into entries that remember where each value was written."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import PurePath
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.model.parameters import Parameter
from animate.parsing.expression import NeedsTime
from animate.parsing.kinds import Setting, is_list
from animate.parsing.spelling import choose, shown, standard_name
from animate.timeline.source import Place


@contextmanager
def blame(place: Place | str) -> Iterator[None]:
    """Give `place` to any InputError that has none."""
    try:
        yield
    except InputError as error:
        raise error.at(str(place)) from error.__cause__


class Moving(Setting):
    """A setting that, like a parameter, may be given as a `Varying`."""


@dataclass(frozen=True)
class Varying:
    """A parameter's value that changes by itself: it holds `t`, or is a Python function of time."""

    written: Any

    def at(self, setting: Setting, t: float) -> Any:
        return setting.read(_called(self.written, t), t)


def _called(written: Any, t: float) -> Any:
    if isinstance(written, list):
        return [_called(entry, t) for entry in written]
    try:
        return written(t) if callable(written) else written
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"the function of time failed ({error})", "Make it hold for every time.") from error


def holds_function(written: Any) -> bool:
    return callable(written) or (isinstance(written, list) and any(map(callable, written)))


@dataclass(frozen=True)
class Entry:
    """One table as read. It holds only what was given; an inner table is an Entry or a tuple of them."""

    values: dict[str, Any] = field(default_factory=dict)
    written: dict[str, Any] = field(default_factory=dict, compare=False)
    """The settings in the user's own form, such as "pi/2", for saving."""
    place: Place = field(default=Place(""), compare=False)
    places: dict[str, Place] = field(default_factory=dict, compare=False)

    def table(self, name: str) -> "Entry":
        return self.values.get(name) or Entry(place=self.place)

    def entries(self, name: str) -> tuple["Entry", ...]:
        return self.values.get(name, ())

    def place_of(self, name: str) -> Place:
        return self.places.get(name, self.place)

    def merged(self, other: "Entry") -> "Entry":
        return Entry(
            self.values | other.values, self.written | other.written, self.place, self.places | other.places
        )

    def without(self, *names: str) -> "Entry":
        values, written = (
            {k: v for k, v in d.items() if k not in names} for d in (self.values, self.written)
        )
        return Entry(values, written, self.place, self.places)

    def with_tables(self, **tables: "Entry | tuple[Entry, ...]") -> "Entry":
        return self.merged(Entry(tables))


@dataclass(frozen=True)
class Table:
    """The declaration of `[name]`, or of `[[name]]` if up to `most` of them may be given."""

    name: str
    help: str
    settings: tuple[Setting, ...]
    tables: tuple["Table", ...] = ()
    most: int | None = None

    @cached_property
    def members(self) -> dict[str, "Setting | Table"]:
        members: tuple[Setting | Table, ...] = (*self.settings, *self.tables)
        return {member.name: member for member in members}

    @property
    def header(self) -> str:
        return f"[[{self.name}]]" if self.most else f"[{self.name}]"

    def setting(self, name: str) -> Setting:
        return next(setting for setting in self.settings if setting.name == name)

    def filled(self, entry: Entry) -> dict[str, Any]:
        """Every setting's value, with defaults for those that `entry` does not give."""
        return {setting.name: entry.values.get(setting.name, setting.default) for setting in self.settings}

    def read(self, given: Mapping[str, Any], place: Place) -> Entry:
        entry = Entry(place=place)
        for spelt, value in given.items():
            here = place / spelt
            with blame(here):
                member = self._member(spelt)
                if member.name in entry.values:
                    raise InputError(f"{member.name} is given twice", "Keep one spelling of it.")
                entry.places[member.name] = here
                if isinstance(member, Table):
                    entry.values[member.name] = member._read_inner(value, here)
                else:
                    entry.written[member.name] = _plain(value)
                    entry.values[member.name] = _read_value(member, entry.written[member.name])
        for setting in self.settings:
            if setting.required and setting.name not in entry.values:
                fault = f"this {self.header} has no '{setting.name}'"
                raise InputError(fault, f"Add it: {setting.help[0].lower()}{setting.help[1:]}", str(place))
        return entry

    def _member(self, spelt: str) -> "Setting | Table":
        try:
            return self.members[choose(spelt, self.members, "key")]
        except InputError as error:
            raise self._misplaced(standard_name(spelt)) or error from None

    def _misplaced(self, name: str) -> InputError | None:
        from animate.timeline.format import FILE  # Late, because the format is declared with this class.

        home = next((table for table in (FILE, *FILE.tables) if name in table.members), None)
        if home is None or home is self:
            return None
        where = "at the top of the file, before any table" if home is FILE else f"under {home.header}"
        return InputError(f"'{name}' does not belong here", f"Put it {where}.")

    def _read_inner(self, value: Any, place: Place) -> Entry | tuple[Entry, ...]:
        if self.most is None and isinstance(value, dict):
            return self.read(value, place)
        if self.most and isinstance(value, list) and all(isinstance(entry, dict) for entry in value):
            limits.check_count(len(value), self.most, f"{self.header} tables")
            return tuple(self.read(entry, place / index) for index, entry in enumerate(value))
        brackets = "double" if self.most else "single"
        remedy = f"Start it with a line {self.header}, in {brackets} brackets."
        raise InputError(f"{self.name} cannot be {shown(value)}", remedy)


def _read_value(setting: Setting, written: Any) -> Any:
    if not isinstance(setting, Parameter | Moving):
        return setting.read(written)
    try:
        return Varying(written) if holds_function(written) else setting.read(written)
    except NeedsTime:
        return Varying(written)


def _plain(value: Any) -> Any:
    """A private copy of `value`, in types that a file can hold."""
    if is_list(value):
        return [_plain(entry) for entry in value]
    if isinstance(value, dict):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, PurePath | Fraction):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
