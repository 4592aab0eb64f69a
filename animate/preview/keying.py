"""Writing values into keys, so that the parameters that are not named move just as they did.

A move starts at the key before its own, so a new key would delay the next move. Here each key carries its
start, and gets a `from` when that would otherwise change. Each param counts as a parameter: `params.w`.
"""

from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from animate.preview.times import same_time, shifted, whole
from animate.preview.toml_text import with_settings, with_table
from animate.timeline import Timeline, manuscript_of, read_time
from animate.timeline.format import KEY
from animate.timeline.keys import start_of

Settings = dict[str, Any]
"""A table's settings as they are written, with an entry such as `params.w` for each param."""

_PARAM = "params."
_TIMING = ("at", "takes", "name", "from", "ease")


@dataclass(eq=False)
class Key:
    """A key that is being edited."""

    at: float
    start: float | None
    """When its move must start. None leaves that to its `from`, or to the key before it."""
    settings: Settings
    stored: Settings | None = field(default=None, repr=False)
    """The settings that the text has for it, or None if it is new."""

    @property
    def parameters(self) -> set[str]:
        return {parameter_of(name) for name in self.settings if name not in _TIMING}


def parameter_of(setting: str) -> str:
    """Return the parameter that a setting moves."""
    return "center" if setting == "follow" else setting


def without(settings: Settings, parameters: Collection[str]) -> Settings:
    return {name: value for name, value in settings.items() if parameter_of(name) not in parameters}


def flattened(written: Mapping[str, Any]) -> Settings:
    """Return `written` with an entry for each param in place of their table."""
    if not isinstance(params := written.get("params"), dict):
        return dict(written)
    others = {name: value for name, value in written.items() if name != "params"}
    return others | {_PARAM + name: value for name, value in params.items()}


def differences(old: Settings, new: Settings) -> dict[str, Any]:
    """Return the settings to write so that `old` becomes `new`, with None for each that goes."""
    before, after = _nested(old), _nested(new)
    if isinstance(before.get("params"), dict) and isinstance(params := after.get("params"), dict):
        after["params"] = {name: params[name] for name in before["params"] | params if name in params}
    return {
        name: after.get(name) for name in after | before if repr(after.get(name)) != repr(before.get(name))
    }


def keys_of(timeline: Timeline) -> list[Key]:
    entries = manuscript_of(timeline).file.entries(KEY.name)
    return [
        Key(entry.values["at"], start_of(entries, index), flattened(entry.written), flattened(entry.written))
        for index, entry in enumerate(entries)
    ]


def put(keys: list[Key], at: float, values: Settings, cut: bool = False) -> Key:
    """Make the film arrive at `values` at the time `at`, and return the key that holds the last of them."""
    here = [key for key in keys if same_time(key.at, at)]
    at = here[0].at if here else at
    interrupted = [key for key in keys if (key.start or 0) < at < key.at and key.parameters & values.keys()]
    start = at if cut else _start_for(keys, at, values, interrupted)
    new = Key(at, start, {"at": at})
    if interrupted and not cut and "ease" in interrupted[0].settings:
        new.settings["ease"] = interrupted[0].settings["ease"]
    for key in interrupted:
        _restart(keys, key, at, values)
    holder = here[-1] if here else new
    for name, value in values.items():
        free = max((key.at for key in keys if key.at < at and name in key.parameters), default=0)
        suitable = [key for key in here if (key.start or 0) >= (at if cut else free)]
        naming = [key for key in (suitable if cut else here) if name in key.parameters]
        holder = (naming or suitable or [new])[-1]
        holder.settings = without(holder.settings, [name]) | {name: value}
    if new.parameters or not here:
        index = bisect_right([key.at for key in keys], at)
        if here:
            _beside(new, keys[index - 1])
        keys.insert(index, new)
    return holder


def shift(keys: list[Key], index: int, new_index: int, key: Key) -> None:
    """Put `key` in place of the one at `index`. Only the moves of the same parameters follow it."""
    old = keys.pop(index)
    for other in (other for other in keys if other.parameters & old.parameters):
        if other.start == old.at < other.at:
            other.start = key.at if key.at < other.at else old.start
            other.settings.pop("from", None)
        elif (other.start or 0) < key.at < other.at:
            other.start = key.at
            other.settings.pop("from", None)
    keys.insert(new_index, key)


def take_out(keys: list[Key], index: int) -> None:
    """Delete a key. A move that went on from it, and is of its parameters alone, takes over its start."""
    gone = keys.pop(index)
    for key in keys[index:]:
        if key.start == gone.at < key.at and not gone.parameters and "from" not in key.settings:
            key.start = None  # It was a hold, which is there only to delay this move.
        elif key.start == gone.at < key.at and key.parameters <= gone.parameters:
            key.start = gone.start
            key.settings.pop("from", None)


def written(text: str, keys: list[Key]) -> str:
    """Return `text` with `keys` written in. It must have the tables of those that are not new, in order."""
    previous, before = None, None
    for index, key in enumerate(keys):
        before = previous if previous and previous.at < key.at else before
        settings = key.settings
        if "takes" in settings:
            takes = read_time(settings["takes"])
            needed = key.at - (previous.at if previous else 0)
            settings["takes"] = shifted(settings["takes"], takes, needed - takes)
        _hold_start(key, before, keys)
        if key.stored is None:
            text = with_table(text, KEY.name, index, _nested(_in_usual_order(settings)))
        else:
            text = with_settings(text, KEY.name, index, differences(key.stored, settings))
        previous = key
    return text


def _start_for(keys: list[Key], at: float, names: Collection[str], interrupted: list[Key]) -> float:
    """Return when a new key's move starts: with the move that it interrupts, or else at the key before."""
    previous = max((key.at for key in keys if key.at < at), default=0)
    starts = {name: key.start or 0 for key in interrupted for name in key.parameters}
    return max((starts.get(name, previous) for name in names), default=previous)


def _restart(keys: list[Key], key: Key, at: float, names: Collection[str]) -> None:
    """Start the moves of `names` in `key` at `at`. If it has other moves too, it becomes two keys."""
    if key.parameters <= set(names):
        key.start = at
        key.settings.pop("from", None)
        return
    moved = {name: key.settings.pop(name) for name in list(key.settings) if parameter_of(name) in names}
    twin = Key(key.at, at, {name: key.settings[name] for name in key.settings.keys() & {"ease"}} | moved)
    _beside(twin, key)
    keys.insert(keys.index(key) + 1, twin)


def _beside(key: Key, other: Key) -> None:
    """Write the time of `key`, which comes right after `other`, so that the two stay together."""
    key.settings.pop("at", None)
    key.settings |= {"takes": 0} if "takes" in other.settings else {"at": other.settings["at"]}


def _hold_start(key: Key, before: Key | None, keys: list[Key]) -> None:
    """Give `key` a `from` if it needs one. `before` is the last key at an earlier time."""
    if key.start is None or not key.parameters:
        return
    is_cut = "takes" in key.settings and not read_time(key.settings["takes"])
    if "from" not in key.settings and key.start != (key.at if is_cut else before.at if before else 0):
        names = (each.settings.get("name") for each in keys if each.at == key.start and each is not key)
        key.settings["from"] = next(filter(None, names), None) or whole(key.start)


def _in_usual_order(settings: Settings) -> Settings:
    order = list(KEY.members)
    return dict(sorted(settings.items(), key=lambda each: order.index(each[0].partition(".")[0])))


def _nested(settings: Settings) -> dict[str, Any]:
    nested: dict[str, Any] = {}
    for name, value in settings.items():
        if name.startswith(_PARAM):
            params = nested.get("params")
            nested["params"] = (params if isinstance(params, dict) else {}) | {
                name.removeprefix(_PARAM): value
            }
        else:
            nested[name] = value
    return nested
