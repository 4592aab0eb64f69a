"""The editor's actions. Each takes a version and returns its text with as few lines changed as it can."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.parsing.kinds import Setting
from animate.preview import keying
from animate.preview.controls import from_control, to_written
from animate.preview.document import Version
from animate.preview.keying import Key, Settings, differences, flattened, keys_of, without
from animate.preview.outline import timed_entries
from animate.preview.requests import PictureRequest
from animate.preview.screen_keys import values_for
from animate.preview.times import rounded, same_time, shifted, whole
from animate.preview.toml_text import with_setting, with_settings, with_table, with_table_moved, without_table
from animate.timeline import Timeline, manuscript_of, parse, read_time, storyboard_of
from animate.timeline.format import CHAPTER, FILE, KEY, SCENE, VIDEO
from animate.timeline.tables import Entry, Length, Table
from animate.typesetting import check_text

_TABLES: dict[str, Table] = {"": FILE} | {table.name: table for table in FILE.tables}
_SEEN_S, _READ_S = 1, 3
"""A mark that would show for less than the first of these makes the film long enough for the second."""


class Edited(NamedTuple):
    """A timeline's text after an action."""

    text: str
    number: int | None = None
    """The index that the table in question now has among its kind."""


def add_key(version: Version, request: PictureRequest) -> Edited:
    """Make the film show at the playhead what is on screen. At time 0 the values go to `[scene]`."""
    timeline = version.timeline
    at = next((t for t in timeline.key_times if same_time(t, request.t)), rounded(round(request.t, 3)))
    scene = request.timeline(version).at(at)

    def keyed(values: dict[str, Any]) -> Edited:
        keys, text, settings = keys_of(timeline), version.text, flattened(values)
        if at == 0:
            held = {name for key in keys if key.at == 0 for name in key.parameters}
            text = _with_scene(
                version, {name: settings.pop(name) for name in list(settings) if name not in held}
            )
        elif (scene.julia is None) != (timeline.at(at).julia is None):
            _cut_to_other_plane(timeline, keys, at, settings)
        key = keying.put(keys, whole(at), settings)
        return Edited(keying.written(text, keys), keys.index(key))

    def scene_with(values: dict[str, Any]) -> Scene:
        return _loaded(version, keyed(values).text).at(at)

    text, index = keyed(values_for(scene, scene_with, request.changes))
    return Edited(_reaching(version, text, KEY.name, at), index)


def keep_changes(version: Version, request: PictureRequest) -> Edited:
    """Do as `add_key` does, but make no empty key at time 0."""
    if request.t or 0 in version.timeline.key_times:
        return add_key(version, request)
    return Edited(_with_scene(version, flattened(request.changes)))


def set_for_whole_film(version: Version, request: PictureRequest) -> Edited:
    """Write the changes on screen into `[scene]`, and take those parameters out of every key."""
    keys, settings = keys_of(version.timeline), flattened(request.changes)
    for key in keys:
        key.settings = without(key.settings, settings)
    return Edited(keying.written(_with_scene(version, settings), keys))


def add(version: Version, table: str, at: float, settings: Mapping[str, Any]) -> Edited:
    """Add a chapter, mark or panel, and make the film long enough to show it."""
    at = rounded(round(at, 3))
    values = {name: from_control(_setting(table, name), value) for name, value in settings.items()}
    index = _index_for(_entries(version, table), at)
    text = _reaching(version, version.text, table, at)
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
        return _retimed(version, text, table, index, read_time(value))
    return Edited(_holding_ends(version, text) if name in ("position", "panel") else text, index)


def move(version: Version, table: str, index: int, at: float, until: float | None = None) -> Edited:
    """Give a table new times, each in the form that it has. Times that are relative to it follow."""
    entry, at = _entries(version, table)[index], rounded(at)
    values, written, changes = entry.values, entry.written, dict[str, Any]()
    delta = at - values.get("at", 0)
    if "takes" in written:
        takes = read_time(written["takes"])
        changes["takes"] = shifted(written["takes"], takes, max(delta, -takes))
        text = with_settings(version.text, table, index, changes)
        return _retimed(version, text, table, index, at + max(0, -takes - delta), changes)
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
    text = with_settings(
        version.text, table, index, {k: v for k, v in changes.items() if v != written.get(k)}
    )
    return _retimed(version, text, table, index, at) if delta else Edited(text, index)


def remove(version: Version, table: str, index: int) -> Edited:
    """Delete a table. All others keep their times."""
    text = without_table(version.text, table, index)
    if table != KEY.name:
        return Edited(text)
    keys = keys_of(version.timeline)
    keying.take_out(keys, index)
    return Edited(keying.written(text, keys))


def checked(version: Version, edited: Edited) -> Edited:
    """Return `edited` if its text loads, and the words that it adds can be typeset."""
    board = storyboard_of(_loaded(version, edited.text))
    known = {text for interval in storyboard_of(version.timeline).intervals for text in interval.texts}
    for text in (text for interval in board.intervals for text in interval.texts if text not in known):
        check_text(text, board.font)
    return edited


def _loaded(version: Version, text: str) -> Timeline:
    """Load an edited text. An error has no line, since the user never sees that text."""
    try:
        return parse(text, version.name)
    except InputError as error:
        fault = re.sub(rf" \({re.escape(version.name)}:[0-9]+\)", "", error.fault)
        raise InputError(fault, error.remedy) from None


def _entries(version: Version, table: str) -> tuple[Entry, ...]:
    if not _TABLES[table].most:
        raise ValueError("this table does not repeat")
    return manuscript_of(version.timeline).file.entries(table)


def _setting(table: str, name: str) -> Setting:
    return {setting.name: setting for setting in _TABLES[table].settings}[name]


def _index_for(entries: Sequence[Entry], at: float) -> int:
    return bisect_right([entry.values.get("at", 0) for entry in entries], at)


def _with_scene(version: Version, settings: Settings) -> str:
    opening = flattened(manuscript_of(version.timeline).file.table(SCENE.name).written)
    return with_settings(
        version.text, SCENE.name, None, differences(opening, without(opening, settings) | settings)
    )


def _cut_to_other_plane(timeline: Timeline, keys: list[Key], at: float, settings: Settings) -> None:
    """Move the view from `settings` to a cut, since a view of a Julia set is no place in the plane of c."""
    view: Settings = {name: settings.pop(name) for name in ("julia", "center", "height") if name in settings}
    scene = timeline.at(at)
    moving = {name for key in keys if (key.start or 0) < at < key.at for name in key.parameters}
    reached = {name: to_written(PARAMETERS[name], getattr(scene, name)) for name in view if name in moving}
    if reached or settings:
        keying.put(keys, whole(at), reached | settings)
    keying.put(keys, whole(at), view, cut=True)


def _reaching(version: Version, text: str, table: str, at: float) -> str:
    """Return `text` with a film that shows a table at `at`, by its `duration` or by a key that holds."""
    timeline = version.timeline
    is_mark = table not in (KEY.name, CHAPTER.name)
    if is_mark and at + max(_SEEN_S, 2 * timeline.video.fade) > timeline.duration:
        at = rounded(at + max(_READ_S, 3 * timeline.video.fade))
    if at <= timeline.duration:
        return text
    if (duration := timeline.video.duration) is not None:
        written = manuscript_of(timeline).file.table(VIDEO.name).written["duration"]
        return with_setting(text, VIDEO.name, None, "duration", shifted(written, duration, at - duration))
    if table == KEY.name:
        return text
    return with_table(text, KEY.name, len(_entries(version, KEY.name)), {"at": at})


def _retimed(
    version: Version, text: str, table: str, index: int, at: float, length: Settings | None = None
) -> Edited:
    """Finish the move of a table to `at`. `length` has the `takes` that `text` now has for it, if any.

    Later times that are relative move along with a key, unless it lies within another key's move. A key or
    chapter goes past those that it has overtaken.
    """
    text = _reaching(version, text, table, at)
    if table not in (KEY.name, CHAPTER.name):
        return Edited(text, index)
    keys = keys_of(version.timeline) if table == KEY.name else []
    if not any((key.start or 0) < keys[index].at < key.at and key.parameters for key in keys):
        with suppress(InputError):  # If the text loads, it is in order.
            return checked(version, Edited(_with_starts_following(keys, text, index, at), index))
    others = list(_entries(version, table))
    del others[index]
    new_index = _index_for(others, at)
    text = with_table_moved(text, table, index, new_index)
    if keys:
        keying.shift(keys, index, new_index, Key(at, None, dict(length or {}), length or {}))
        text = keying.written(text, keys)
    return Edited(text, new_index)


def _with_starts_following(keys: list[Key], text: str, index: int, at: float) -> str:
    """Return `text`, in which a key has moved to `at`, with each `from` that meant that key moved too."""
    for later, key in enumerate(keys[index + 1 :], index + 1):
        if key.settings.get("from") == keys[index].at < key.at and key.parameters & keys[index].parameters:
            text = with_setting(text, KEY.name, later, "from", at)
    return text


def _holding_ends(version: Version, text: str) -> str:
    """Return `text` with an `until` for each mark whose end has changed with its neighbours."""
    before = list(timed_entries(version.timeline))
    for old, new in zip(before, timed_entries(_loaded(version, text)), strict=True):
        end = version.timeline.duration if old.until is None else old.until
        if old.until != new.until and old.at < end:
            # The next mark's own form of the time lets the two move together.
            forms = (
                each.entry.written.get("at") for each in before if (each.table, each.at) == (old.table, end)
            )
            text = with_setting(text, old.table, old.number, "until", next(forms, None) or whole(end))
    return text
