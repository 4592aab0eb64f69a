"""`--set name=value`: changes to a timeline that leave its file alone."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.model.marks.options import WORDS
from animate.model.parameters import FIT
from animate.model.plane import FOLLOW
from animate.parsing.digits import read_float
from animate.parsing.expression import split_list
from animate.parsing.kinds import Setting
from animate.parsing.spelling import choose, plain_signs, refuse_lookalikes, shown
from animate.timeline.format import FILE, SCENE, VIDEO
from animate.timeline.palette_forms import PALETTE, is_palette_file
from animate.timeline.params import merged, param_names, without_params
from animate.timeline.readers import PATH
from animate.timeline.reading import read_table
from animate.timeline.source import Place
from animate.timeline.tables import Entry, PathOr, Table, blame
from animate.timeline.upright import reshaped

_HOMES = {name: (SCENE, name) for name in SCENE.members}
_HOMES |= {f"video.{name}": (VIDEO, name) for name in VIDEO.members}
_HOMES["title"] = (FILE, "title")
_ONE_PARAM = ("params.", "scene.params.")


def read_setting(text: str) -> tuple[str, str]:
    """Return the standard name and the value's text in `alpha=-3`, once both are known to be good."""
    name, equals, value = text.partition("=")
    with blame("--set"):
        if not equals:
            refuse_lookalikes(text)
            raise InputError(f"{shown(text)} has no =", "Write name=value, as in --set alpha=-3.")
        # A palette file can only be looked for once the timeline's folder is known.
        if name.strip().startswith(_ONE_PARAM):
            _read(name, value, Path.cwd())
            return name.strip(), value.strip()
        if _full_name(name) != PALETTE.name or not is_palette_file(_unquoted(value)):
            _read(name, value, Path.cwd())
        return _full_name(name), value.strip()


def overridden(file: Entry, overrides: Mapping[str, Any], folder: Path) -> Entry:
    """Return `file` with each override set. A parameter is pinned: no key moves it any more."""
    video = file.table(VIDEO.name)
    for name, value in overrides.items():
        table, change = _read(name, value, folder)
        if table is FILE:
            file = file.merged(change)
        else:
            file = file.with_tables(**{table.name: merged(file.table(table.name), change)})
        if table is SCENE:
            file = _pinned(file, change)
    return file.with_tables(video=reshaped(file, video, file.table(VIDEO.name))) if overrides else file


def _pinned(file: Entry, change: Entry) -> Entry:
    """Return `file` with nothing left that would move the parameters of `change`."""
    names, params = change.values.keys() - {"params"}, param_names(change.values.get("params"))
    aims = {"center", FOLLOW.name}
    if names & aims:  # Either of these moves the centre.
        file = file.with_tables(scene=file.table("scene").without(*aims - names))
        names |= aims
    keys = [without_params(key.without(*names), params) for key in file.entries("key")]
    if "center" in change.values:  # A fitted height would aim the centre, unless its key gives one.
        keys = [key.merged(change) if key.values.get("height") == FIT else key for key in keys]
    return file.with_tables(key=tuple(keys))


def _full_name(name: str) -> str:
    short = name.strip().lower().removeprefix("scene.")
    return choose(f"video.{short}" if short in VIDEO.members else short, _HOMES, "setting")


def _read(name: str, value: Any, folder: Path) -> tuple[Table, Entry]:
    with blame("--set"):
        if name.strip().startswith(_ONE_PARAM):
            one = _written(value) if isinstance(value, str) else value
            name, value = "params", {name.strip().partition("params.")[2]: one}
        table, member = _HOMES[_full_name(name)]
        if isinstance(value, str):
            is_text = table is FILE or _is_text(table.setting(member)) or is_palette_file(_unquoted(value))
            value = _unquoted(value) if is_text else _written(value)
        return table, read_table(table, {member: value}, Place("--set"), folder)


def _is_text(setting: Setting) -> bool:
    return setting.kind in (PATH, WORDS) or isinstance(setting.kind, PathOr)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _written(text: str) -> Any:
    """Return what a file would hold for `text`. Quotes may be left out, since a shell removes them."""
    limits.check_count(len(text), limits.TEXT_LENGTH, "characters", "Shorten the value.")
    text = plain_signs(text).strip()
    if text.startswith("[") and text.endswith("]"):
        return [_scalar(part) for part in split_list(text[1:-1].strip().removesuffix(","))]
    if text.startswith("{") and text.endswith("}") and "=" in text:
        pairs = (part.partition("=") for part in split_list(text[1:-1].strip().removesuffix(",")))
        return {_unquoted(name): _scalar(value.strip()) for name, _, value in pairs}
    return _scalar(text)


def _scalar(text: str) -> Any:
    # Only plain numbers go to TOML, which would take 0x10 as 16 and drop all after a #.
    if len(text) < 40 and not text.strip("+-.0123456789e"):
        try:
            return tomllib.loads(f"number = {text}", parse_float=read_float)["number"]
        except tomllib.TOMLDecodeError:
            return text
    return {"true": True, "false": False}.get(text, _unquoted(text))
