"""Declared tables, and the entries read from them, which remember how and where each value was written."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from animate.errors import InputError
from animate.parsing.kinds import Custom, Setting, called
from animate.timeline.source import Place


@contextmanager
def blame(place: Place | str) -> Iterator[None]:
    """Give `place` to any InputError that has none."""
    try:
        yield
    except InputError as error:
        raise error.at(str(place)) from error.__cause__


def timed(error: InputError, t: float, place: Place) -> InputError:
    """Return `error` with the time at which it arose, and the place of the setting behind it."""
    return InputError(f"{error.fault} at t = {t:g} s", error.remedy, str(place))


@dataclass(frozen=True)
class PathOr(Custom):
    """A kind that takes either a file's path or something else. An entry holds the file as a `Path`."""

    is_path: Callable[[str], bool]

    def names_file(self, written: Any) -> bool:
        return isinstance(written, str) and self.is_path(written)


class Moving(Setting):
    """A setting that, like a parameter, may be given as a `Varying`."""


@dataclass(frozen=True, kw_only=True)
class Length(Setting):
    """A length of time that may be given in place of the time at which it ends."""

    replaces: str


@dataclass(frozen=True)
class Varying:
    """A parameter's value that changes by itself: it holds `t`, or is a Python function of time."""

    written: Any

    def at(self, setting: Setting, t: float) -> Any:
        return setting.read(called(self.written, t), t)


@dataclass(frozen=True)
class Quantified(Varying):
    """A mark's option whose expression uses more than `t`: a parameter, a key's name or a quantity."""


def holds_function(written: Any) -> bool:
    return callable(written) or (isinstance(written, list) and any(map(holds_function, written)))


@dataclass(frozen=True)
class Entry:
    """One table as read. It holds only what was given; an inner table is an Entry or a tuple of them."""

    values: dict[str, Any] = field(default_factory=dict)
    written: dict[str, Any] = field(default_factory=dict, compare=False)
    """The settings in the user's own form, such as "pi/2" or `takes`, for saving."""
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
        values = {name: value for name, value in self.values.items() if name not in names}
        written = {name: form for name, form in self.written.items() if name not in names}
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
        """Return every setting's value, with defaults for those that `entry` does not give."""
        return {setting.name: entry.values.get(setting.name, setting.default) for setting in self.settings}

    def try_functions(self, entry: Entry) -> None:
        """Call each Python function of `entry` at the time when it comes, so that a mistake shows at once."""
        for setting in self.settings:
            value = entry.values.get(setting.name)
            if isinstance(value, Varying) and holds_function(value.written):
                value.at(setting, entry.values.get("at", 0.0))

    def length_for(self, setting: Setting) -> Length | None:
        """Return the setting that may be given in place of `setting`, as `takes` may for `at`."""
        return self._lengths.get(setting.name)

    @cached_property
    def _lengths(self) -> dict[str, Length]:
        return {setting.replaces: setting for setting in self.settings if isinstance(setting, Length)}
