"""Every parameter of a scene, declared once. Scenes, files, `--set`, the schema and the docs follow."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

from animate import limits
from animate.errors import InputError
from animate.kinds import Choice, Flag, Kind, Number, Schema, Setting, array, is_list
from animate.plane import ANGLE, Branch, PerMap, Target
from animate.spelling import choose, shown

Between = Literal["linear", "geometric", "geometric, rounded", "switches", "zoom path", "blends"]

_HEX_COLOUR = r"^\s*#([0-9a-fA-F]{3}|[0-9a-fA-F]{6})\s*$"


def read_colour(value: object) -> str:
    """`#rrggbb` for a colour written so, as `#rgb`, or by its name in CSS."""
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


class Colours(Kind):
    """A palette's name, or a gradient of colours."""

    def read(self, value: Any, t: float | None = None) -> str | tuple[str, ...]:
        if isinstance(value, str):
            return choose(value, self._names(), "palette")
        if not is_list(value) or len(value) < 2:
            remedy = f"Give two colours or more, or one of: {', '.join(self._names())}."
            raise InputError(f"{shown(value)} is not a palette", remedy)
        limits.check_count(len(value), limits.COLOURS, "colours")
        return tuple(read_colour(colour) for colour in value)

    def schema(self) -> Schema:
        return {"anyOf": [{"enum": self._names()}, array({"type": "string"}, 2, limits.COLOURS)]}

    @staticmethod
    def _names() -> list[str]:
        from animate.palettes import PALETTES  # Late, because palettes are written in terms of scenes.

        return list(PALETTES)


@dataclass(frozen=True, kw_only=True)
class Parameter(Setting):
    between: Between
    """How it goes from one key to the next."""
    slider: tuple[float, float] | None = None
    """The span that is worth exploring by hand."""

    @property
    def per_map(self) -> bool:
        return isinstance(self.kind, PerMap)


_DECLARED = (
    Parameter(
        "alpha", PerMap(Number(-1000, 1000)), 2.0, "The real exponent α.", between="linear", slider=(-10, 10)
    ),
    Parameter(
        "phi",
        PerMap(ANGLE),
        0.0,
        "The phase φ, in radians. It is never wrapped, so 0 to 4pi is two turns.",
        between="linear",
        slider=(-math.tau, math.tau),
    ),
    Parameter(
        "branch",
        PerMap(Branch()),
        -math.pi,
        'The lower end b of the range of angles [b, b+2pi), or the range as text: "[0, 2pi)".',
        between="linear",
        slider=(-math.tau, math.pi),
    ),
    Parameter("conjugate", PerMap(Flag()), False, "Iterate on the conjugate of z.", between="switches"),
    Parameter(
        "c_power", PerMap(Number(-64, 64, whole=True)), 1, "The map adds c to this power.", between="switches"
    ),
    Parameter(
        "julia",
        Target(optional=True),
        None,
        'A fixed c; the picture is then the plane of z0. "none" returns to the plane of c.',
        between="linear",
    ),
    Parameter(
        "method",
        Choice(("escape", "period", "basin", "lyapunov")),
        "escape",
        'What is measured: "escape", "period", "basin" or "lyapunov".',
        between="switches",
    ),
    Parameter(
        "escape_radius",
        Number(0, 1e30, above=True),
        20.0,
        "The radius R at which an orbit has escaped.",
        between="geometric",
    ),
    Parameter(
        "iterations",
        Number(1, limits.ITERATIONS, whole=True),
        200,
        "The most steps N, or the budget for settling on a cycle.",
        between="geometric, rounded",
    ),
    Parameter(
        "max_period",
        Number(1, limits.MAX_PERIOD, whole=True),
        100,
        "Longer cycles count as none.",
        between="switches",
    ),
    Parameter(
        "center",
        Target(),
        0j,
        'The middle of the frame: "-0.75+0.1i", [-0.75, 0.1] or a named point.',
        between="zoom path",
    ),
    Parameter(
        "height",
        Number(0, 1e12, above=True),
        4.0,
        "The frame's height in the plane. Pixels are square.",
        between="geometric",
    ),
    Parameter("rotation", ANGLE, 0.0, "Turns the picture counter-clockwise, in radians.", between="linear"),
    Parameter("palette", Colours(), "night", "A palette's name, or a list of colours.", between="blends"),
)
PARAMETERS = {parameter.name: parameter for parameter in _DECLARED}
MAP_PARAMETERS = tuple(parameter.name for parameter in _DECLARED if parameter.per_map)
TARGETS = tuple(parameter.name for parameter in _DECLARED if isinstance(parameter.kind, Target))
"""The parameters that can be aimed at a named point, in the order in which they are found."""
