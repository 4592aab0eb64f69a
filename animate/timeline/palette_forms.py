"""The forms of `palette` that only a timeline has: a file beside it, and a blend caught between two keys."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from animate.colour.palette_files import SUFFIXES
from animate.colour.palettes import Blend, Gradient
from animate.colour.python_forms import as_written
from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.parsing.kinds import Number, Schema, Setting
from animate.parsing.spelling import standard_name
from animate.timeline.each import EACH
from animate.timeline.readers import read_path

PALETTE = PARAMETERS["palette"]
_FILE_NAME = re.compile(rf"(.*(?:{'|'.join(map(re.escape, SUFFIXES))}))(#.+)?", re.IGNORECASE)
_AMOUNT = Setting("amount", Number(0, 1), None, "How far the blend has come.")
_BLEND = ("start", "end", "amount")

BLEND_SCHEMA: Schema = {"type": "object", "required": list(_BLEND)}


class PaletteFile(str):
    """A name such as "fire.map" or "pack.ugr#Dawn", which also remembers the colours that it stood for."""

    path: str
    gradient: Gradient

    @classmethod
    def of(cls, name: str, path: str, gradient: Gradient) -> "PaletteFile":
        file = cls(name)
        file.path, file.gradient = path, gradient
        return file

    def at_path(self, path: str) -> "PaletteFile":
        return self.of(path + self.removeprefix(self.path), path, self.gradient)


def is_palette_file(name: str) -> bool:
    return bool(_FILE_NAME.fullmatch(name))


def palettes_written(setting: Setting, given: Any, folder: Path) -> Any:
    """Return `given` with each palette in a form that a file can hold. Palette files are read here, once."""
    return _each_palette(setting, given, lambda palette: _written(palette, folder))


def palettes_loaded(setting: Setting, written: Any) -> Any:
    """Return `written` with each palette in a form that the parameter reads without a folder."""
    return _each_palette(setting, written, _loaded)


def _each_palette(setting: Setting, value: Any, change: Callable[[Any], Any]) -> Any:
    if setting.kind is not EACH or not isinstance(value, dict):
        return change(value) if setting is PALETTE else value
    return value | {
        name: list(map(change, listed))
        for name, listed in value.items()
        if standard_name(str(name)) == PALETTE.name and isinstance(listed, list)
    }


def _written(palette: Any, folder: Path) -> Any:
    if callable(palette):
        palette = as_written(palette)  # A colour map can be called, but is no function of time.
    if isinstance(palette, Blend):
        palette = vars(palette)
    if _is_blend(palette):
        return {name: _written(part, folder) for name, part in palette.items()}
    if isinstance(palette, Gradient):
        return palette.written()
    found = _FILE_NAME.fullmatch(palette) if isinstance(palette, str) else None
    if not found or isinstance(palette, PaletteFile):
        return palette
    try:
        gradient = PALETTE.kind.read(f"{folder / read_path(found[1])}{found[2] or ''}")
    except InputError as error:
        # The timeline's line is still to come, so the palette file's own line joins the fault.
        place = error.place.replace(str(folder / read_path(found[1])), found[1]) or found[1]
        raise InputError(f"{PALETTE.name}: {place}: {error.fault}", error.remedy) from None
    return PaletteFile.of(palette, found[1], gradient)


def _loaded(written: Any) -> Any:
    if _is_blend(written):
        start, end = (PALETTE.read(_loaded(written[name])) for name in ("start", "end"))
        return Blend(start, end, _AMOUNT.read(written["amount"]))
    return written.gradient if isinstance(written, PaletteFile) else written


def _is_blend(written: Any) -> bool:
    return isinstance(written, dict) and written.keys() == set(_BLEND)
