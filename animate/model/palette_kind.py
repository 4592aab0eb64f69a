"""Reading a colour, and the values of the parameter `palette`."""

import re
from pathlib import Path
from typing import Any

from animate import limits
from animate.colour.palette_files import SUFFIXES, read_palette
from animate.colour.palettes import PALETTES, Blend, Colours, Gradient, colour_map_names
from animate.colour.python_forms import as_written
from animate.errors import InputError
from animate.parsing.kinds import Kind, Schema, String, array, is_list
from animate.parsing.spelling import choose, shown

_PALETTE_FILE = rf"^(.*(?:{'|'.join(map(re.escape, SUFFIXES))}))(?:#(.+))?$"
_HEX_COLOUR = r"^\s*#([0-9a-fA-F]{3}|[0-9a-fA-F]{6})\s*$"


def read_colour(value: object) -> str:
    """Return `#rrggbb` for a colour that is written so, as `#rgb`, or by its name in CSS."""
    if isinstance(value, str) and (found := re.match(_HEX_COLOUR, value)):
        digits = found[1].lower()
        return "#" + (digits if len(digits) == 6 else "".join(2 * digit for digit in digits))
    from PIL import ImageColor

    if not isinstance(value, str) or value.startswith("#"):
        raise InputError(f"{shown(value)} is not a colour", 'Write "#ff8800", or a name such as "orange".')
    try:
        name = choose(value, ImageColor.colormap, "colour")
    except InputError as error:
        remedy = error.remedy if error.remedy.endswith("?") else 'Write "#ff8800", or a name from CSS.'
        raise InputError(error.fault, remedy) from None
    return "#" + bytes(ImageColor.getrgb(name)).hex()


class PaletteKind(Kind):
    """The name of a palette or a colour map, a palette file, a list of colours, or a written `Gradient`."""

    def read(self, value: Any, t: float | None = None) -> Colours | Blend:
        if isinstance(value, Gradient | Blend):
            return value
        value = as_written(value)
        if isinstance(value, str):
            return self._named(value)
        if isinstance(value, dict) and value.keys() - {"name", "ground"} == {"gradient"}:
            ground = read_colour(value["ground"]) if "ground" in value else None
            name = String().read(value.get("name", "gradient"))
            return Gradient(self._listed(value["gradient"]), name, ground)
        return self._listed(value)

    def schema(self) -> Schema:
        listed = array({"anyOf": [{"type": "string"}, array({"type": "number"}, 3, 4)]}, 2, limits.COLOURS)
        return {
            "anyOf": [
                {"enum": [*PALETTES, *colour_map_names()]},
                {"type": "string", "pattern": _PALETTE_FILE},
                listed,
                {"type": "object", "properties": {"gradient": listed}, "required": ["gradient"]},
            ]
        }

    @staticmethod
    def _named(name: str) -> Colours:
        if found := re.match(_PALETTE_FILE, name, re.IGNORECASE):
            path = Path(found[1])
            return Gradient(read_palette(path, found[2]), found[2] or path.stem)
        if name in PALETTES:
            return name
        try:
            return choose(name, [*colour_map_names(), *PALETTES], "palette")
        except InputError as error:
            remedy = f"Choose from: {', '.join(PALETTES)}, or a colour map such as magma."
            raise InputError(error.fault, error.remedy if error.remedy.endswith("?") else remedy) from None

    @staticmethod
    def _listed(value: Any) -> tuple[str, ...]:
        if not is_list(value) or len(value) < 2:
            remedy = f"Give two colours or more, or one of: {', '.join(PALETTES)}."
            raise InputError(f"{shown(value)} is not a palette", remedy)
        limits.check_count(len(value), limits.COLOURS, "colours")
        return tuple(read_colour(colour) for colour in value)
