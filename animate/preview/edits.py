"""The editor's actions. Each takes a version and returns its text with as few lines changed as it can."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from animate.errors import InputError
from animate.model.scene import Scene
from animate.parsing.kinds import Setting
from animate.preview.controls import from_control
from animate.preview.document import Version
from animate.preview.requests import PictureRequest
from animate.preview.screen_keys import values_for
from animate.preview.toml_text import with_setting, with_table, with_table_moved, without_table
from animate.timeline import parse, read_time
from animate.timeline.format import CHAPTER, FILE, KEY, SCENE, VIDEO
from animate.timeline.tables import Entry, Length, Table

_TABLES: dict[str, Table] = {"": FILE} | {table.name: table for table in FILE.tables}
_IN_ORDER_OF_TIME = (KEY.name, CHAPTER.name)
_NUMBER = r"[0-9]+\.?[0-9]*|\.[0-9]+"


class Edited(NamedTuple):
    text: str
    number: int | None = None
    """The index that the table in question now has among its kind."""


def add_key(version: Version, request: PictureRequest) -> Edited:
    """Make the film show at the playhead what is on screen. At time 0 the values go to `[scene]`."""
    keys, at = _entries(version, KEY.name), _rounded(round(request.t, 3))
    if any(_same_time(key.values["at"], at) for key in keys):
        return keep_changes(version, request)
    index = _index_for(keys, at)
    text = keep_changes(version, request).text if at == 0 else version.text
    text = _holding_times(with_table(text, KEY.name, index, {"at": at}), _inserted(keys, index, at))
    if version.timeline.video.duration is not None:
        text = _reaching(version, text, at)
    if at == 0:
        return Edited(text, index)

    def scene_with(values: dict[str, Any]) -> Scene:
        return parse(_with_settings(text, KEY.name, index, values), version.name).at(at)

    values = values_for(request.timeline(version).at(at), scene_with, request.changes)
    return Edited(_with_settings(text, KEY.name, index, values), index)


def keep_changes(version: Version, request: PictureRequest) -> Edited:
    """Write the changes on screen into the key at the playhead, or `[scene]` at time 0, or else a new key."""
    keys, text = _entries(version, KEY.name), version.text
    here = [index for index, key in enumerate(keys) if _same_time(key.values["at"], request.t)]
    if request.t and not here:
        return add_key(version, request)
    for name, value in request.changes.items():
        naming = [index for index in here if name in keys[index].values]
        if naming or request.t:
            text = with_setting(text, KEY.name, (naming or here)[-1], name, value)
        else:
            text = with_setting(text, SCENE.name, None, name, value)
    return Edited(text, here[-1] if here else None)


def set_for_whole_film(version: Version, request: PictureRequest) -> Edited:
    """Write the changes on screen into `[scene]`, and take those parameters out of every key."""
    text = _with_settings(version.text, SCENE.name, None, request.changes)
    for index, key in enumerate(_entries(version, KEY.name)):
        text = _with_settings(text, KEY.name, index, dict.fromkeys(request.changes.keys() & key.values))
    return Edited(text)


def add(version: Version, table: str, at: float, settings: Mapping[str, Any]) -> Edited:
    """Add a chapter, mark or panel. One that starts after the film's end makes the film longer."""
    at = _rounded(round(at, 3))
    values = {name: from_control(_setting(table, name), value) for name, value in settings.items()}
    index = _index_for(_entries(version, table), at)
    text = _reaching(version, version.text, at)
    return Edited(with_table(text, table, index, {"at": at} | values), index)


def change(version: Version, table: str, index: int | None, name: str, value: Any) -> Edited:
    """Change one setting. None takes it out, which restores its default."""
    value = None if value is None else from_control(_setting(table, name), value)
    text = with_setting(version.text, table, index, name, value)
    for length in (each for each in _TABLES[table].settings if isinstance(each, Length)):
        # Of `at` and `takes`, or `until` and `lasts`, the one just given takes the other's place.
        if value is not None and name in (pair := {length.name, length.replaces}):
            text = with_setting(text, table, index, (pair - {name}).pop(), None)
    if name == "at" and index is not None and isinstance(value, int | float):
        return _in_order(version, text, table, index, value)
    return Edited(text, index)


def move(version: Version, table: str, index: int, at: float, until: float | None = None) -> Edited:
    """Give a table new times, each in the form that it has. Times that are relative to it follow."""
    entry, at = _entries(version, table)[index], _rounded(at)
    values, written, changes = entry.values, entry.written, dict[str, Any]()
    delta = at - values.get("at", 0)
    if "takes" in written:
        takes = read_time(written["takes"])
        changes["takes"] = shifted(written["takes"], takes, max(delta, -takes))
        return Edited(_with_settings(version.text, table, index, changes), index)
    if delta:
        changes["at"] = shifted(written.get("at", 0), values.get("at", 0), delta)
    # A cut stays a cut, and a move cannot start after its key.
    if "from" in written and (values["from"] == values["at"] or values["from"] > at):
        changes["from"] = shifted(written["from"], values["from"], max(delta, -values["from"]))
    if until is not None and "lasts" in written:
        lasts = read_time(written["lasts"])
        changes["lasts"] = shifted(written["lasts"], lasts, until - at - lasts)
    elif until is not None:
        now = values.get("until") or 0
        changes["until"] = shifted(written.get("until", 0), now, until - now)
    text = _with_settings(
        version.text, table, index, {k: v for k, v in changes.items() if v != written.get(k)}
    )
    if table != KEY.name or version.timeline.video.duration is not None:
        text = _reaching(version, text, at)
    return _in_order(version, text, table, index, at)


def remove(version: Version, table: str, index: int) -> Edited:
    """Delete a table. All others keep their times."""
    entries = list(_entries(version, table))
    del entries[index]
    text = without_table(version.text, table, index)
    return Edited(_holding_times(text, [(each.values.get("at", 0), each) for each in entries], table))


def shifted(written: Any, seconds: float, delta: float) -> Any:
    """A time that is `written` so and means `seconds`, made later by `delta` in the same form."""
    if abs(delta) < 1e-6:
        return written
    new = _rounded(seconds + delta)
    if not isinstance(written, str):
        return new
    if re.fullmatch(r"[0-9:.\s]+", written):
        whole, point, fraction = f"{new % 60:09.6f}".rstrip("0").partition(".")
        return f"{new // 60:.0f}:{whole}{point * bool(fraction)}{fraction}" if ":" in written else new
    if unit := re.fullmatch(rf"\s*(?:{_NUMBER})( ?(ms|s|sec|min)[a-z]*)\s*", written, re.IGNORECASE):
        return f"{_rounded(new * 1000) if unit[2] == 'ms' else new}{'s' if unit[2] == 'min' else unit[1]}"
    # A minus needs a space before it, since "part-2" may be a key's name.
    offset = re.fullmatch(rf"(.*[\w)])(?<![0-9.][eE])(?:\s+|(?=\+))([-+])\s*({_NUMBER})(s?)\s*", written)
    base, sign, amount, suffix = offset.groups() if offset else (written, "+", "0", "")
    total = _rounded(float(sign + amount) + delta)
    return f"{base} {'+-'[total < 0]} {abs(total)}{suffix}" if total else base


def checked(version: Version, edited: Edited) -> Edited:
    """`edited` if its text loads. The error has no line, since the user never sees that text."""
    try:
        parse(edited.text, version.name)
    except InputError as error:
        raise InputError(error.fault, error.remedy) from None
    return edited


def _entries(version: Version, table: str) -> tuple[Entry, ...]:
    if not _TABLES[table].most:
        raise ValueError("this table does not repeat")
    return version.timeline._file.entries(table)


def _setting(table: str, name: str) -> Setting:
    return {setting.name: setting for setting in _TABLES[table].settings}[name]


def _rounded(seconds: float) -> float:
    """To the microsecond, and without a point if whole."""
    seconds = round(seconds, 6)
    return int(seconds) if seconds == int(seconds) else seconds


def _same_time(first: float, second: float) -> bool:
    return abs(first - second) < 1e-3


def _index_for(entries: Sequence[Entry], at: float) -> int:
    return bisect_right([entry.values.get("at", 0) for entry in entries], at)


def _with_settings(text: str, table: str, index: int | None, values: Mapping[str, Any]) -> str:
    for name, value in values.items():
        text = with_setting(text, table, index, name, value)
    return text


def _reaching(version: Version, text: str, at: float) -> str:
    """`text` with a film that lasts until `at` at least: by its `duration`, or else by a key that holds."""
    if at <= version.timeline.duration:
        return text
    if (duration := version.timeline.video.duration) is not None:
        written = version.timeline._file.table(VIDEO.name).written["duration"]
        return with_setting(text, VIDEO.name, None, "duration", shifted(written, duration, at - duration))
    return with_table(text, KEY.name, len(_entries(version, KEY.name)), {"at": at})


def _inserted(entries: Sequence[Entry], index: int, at: float) -> list[tuple[float, Entry]]:
    """Each entry with its time, and a new one among them."""
    timed = [(entry.values["at"], entry) for entry in entries]
    return [*timed[:index], (at, Entry()), *timed[index:]]


def _in_order(version: Version, text: str, table: str, index: int, at: float) -> Edited:
    """Move a key or chapter, which is now at `at`, past those that it has overtaken."""
    # If the text loads it is in order, as when the later times are relative and have moved along.
    with suppress(InputError):
        return checked(version, Edited(text, index))
    if table not in _IN_ORDER_OF_TIME:
        return Edited(text, index)
    others = list(_entries(version, table))
    del others[index]
    new_index = _index_for(others, at)
    text = with_table_moved(text, table, index, new_index)
    return Edited(_holding_times(text, _inserted(others, new_index, at), table), new_index)


def _holding_times(text: str, timed: Sequence[tuple[float, Entry]], table: str = KEY.name) -> str:
    """Adjust each `takes`, so that a key keeps its time although the key before it is another."""
    previous = 0.0
    for index, (at, entry) in enumerate(timed):
        if (written := entry.written.get("takes")) is not None:
            takes = read_time(written)
            if (new := shifted(written, takes, at - previous - takes)) != written:
                text = with_setting(text, table, index, "takes", new)
        previous = at
    return text
