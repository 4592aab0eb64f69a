"""Palettes as Python programs hold them: matplotlib's colour maps, and rows of red, green and blue."""

import numbers
import sys
from typing import Any

from animate import limits
from animate.colour.palettes import Gradient, sampled
from animate.errors import InputError
from animate.parsing.kinds import is_list
from animate.parsing.spelling import shown

_REMEDY = "Give red, green and blue all from 0 to 1, or all as whole numbers from 0 to 255."


def as_written(palette: Any) -> Any:
    """Return a colour map or a list of RGB triples in the form of a timeline file, and all else unchanged."""
    # Whoever holds a colour map has imported matplotlib, which is too slow to load for nothing.
    if (colors := sys.modules.get("matplotlib.colors")) and isinstance(palette, colors.Colormap):
        return Gradient(sampled(palette), str(palette.name)).written()
    if not (is_list(palette) or getattr(palette, "ndim", 0) == 2):
        return palette
    limits.check_count(len(palette), limits.COLOURS, "colours")
    rows = [_channels(colour) for colour in palette if is_list(colour)]
    # The whole list has one scale, since (1, 1, 1) is white in one and nearly black in the other.
    full = 255 if any(channel > 1 for row in rows for channel in row) else 1
    return [_hex(_channels(colour), full) if is_list(colour) else colour for colour in palette]


def _channels(colour: Any) -> list[float]:
    """Return red, green and blue. A fourth number is the opacity, which is ignored as in palette files."""
    row = colour.tolist() if hasattr(colour, "tolist") else list(colour)
    if len(row) not in (3, 4) or not all(isinstance(n, numbers.Real) and 0 <= float(n) <= 255 for n in row):
        raise InputError(f"{shown(row)} is not a colour", _REMEDY)
    return [float(channel) for channel in row[:3]]


def _hex(channels: list[float], full: int) -> str:
    if full > 1 and not all(channel.is_integer() for channel in channels):
        raise InputError(f"{shown(channels)} has a fraction, and the list has a level above 1", _REMEDY)
    return "#" + bytes(round(channel * 255 / full) for channel in channels).hex()
