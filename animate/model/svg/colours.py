"""Colours in every notation of CSS, reduced to the one that the rasteriser knows."""

import colorsys
import math
from collections.abc import Sequence
from typing import Any

import tinycss2
from tinycss2.color4 import Color, parse_color

from animate.colour import oklab, srgb
from animate.parsing.expression import evaluate

Token = Any
Rgba = tuple[float, ...]
"""Red, green and blue as sRGB encodes them, and the opacity, all from 0 to 1."""

FUNCTIONS = ("rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch", "oklab", "oklch", "color", "color-mix")


def significant(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token.type not in ("whitespace", "comment")]


def between_commas(tokens: Sequence[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def plain(token: Token) -> str:
    """Return a colour as `rgba(...)`. A notation that cannot be worked out raises ValueError."""
    *levels, opacity = (min(max(part, 0), 1) for part in _rgba(token))
    return f"rgba({','.join(str(round(255 * level)) for level in levels)},{opacity:.4f})"


def is_colour(token: Token) -> bool:
    return token.type in ("ident", "hash", "function") and parse_color(token) is not None


def _rgba(token: Token) -> Rgba:
    arguments = significant(getattr(token, "arguments", ()))
    if arguments and token.lower_name == "color-mix":
        return _mixed(*between_commas(arguments))
    if arguments and getattr(arguments[0], "lower_value", "") == "from":
        token = _relative(token.lower_name, arguments[1:])
    colour = parse_color(token)
    if not isinstance(colour, Color):
        raise ValueError("this is no colour")
    x, y, z = (part or 0 for part in colour.coordinates)
    if colour.space in ("srgb", "hsl", "hwb"):
        return *(part or 0 for part in colour.to("srgb").coordinates), colour.alpha or 0
    if colour.space == "oklch":
        y, z = y * math.cos(math.radians(z)), y * math.sin(math.radians(z))
    elif colour.space not in ("oklab", "srgb-linear"):
        raise ValueError("this colour space is not known")
    light = (x, y, z) if colour.space == "srgb-linear" else oklab.to_light((x, y, z))
    return *(srgb.encode(min(max(part, 0), 1)) for part in light), colour.alpha or 0


def _mixed(*parts: list[Token]) -> Rgba:
    """Work out `color-mix(in srgb, A 30%, B)`."""
    method, *ends = parts
    if [token.serialize().lower() for token in method] != ["in", "srgb"]:
        raise ValueError("this mixture is not known")
    (first, a), (second, b) = map(_mixed_end, ends)
    a = a if a is not None else 50 if b is None else 100 - b
    b = 100 - a if b is None else b
    weights = a * first[3], b * second[3]
    total = sum(weights)
    levels = ((weights[0] * first[k] + weights[1] * second[k]) / (total or 1) for k in range(3))
    return *levels, total / max(a + b, 100)


def _mixed_end(tokens: list[Token]) -> tuple[Rgba, Any]:
    """Return one colour of a mixture, and its percentage or None."""
    [colour] = [_rgba(token) for token in tokens if token.type != "percentage"]
    return colour, next((token.value for token in tokens if token.type == "percentage"), None)


def _relative(name: str, arguments: list[Token]) -> str:
    """Return a colour such as `rgb(from A calc(r / 2) g b)` with numbers for its channels."""
    origin, *channels = arguments
    *rgb, alpha = _rgba(origin)
    space = channels.pop(0).serialize().lower() if name == "color" and channels else name[:3]
    hue, lightness, saturation = colorsys.rgb_to_hls(*(min(max(level, 0), 1) for level in rgb))
    values = {
        "srgb": rgb,
        "srgb-linear": [srgb.decode(max(level, 0)) for level in rgb],
        "rgb": [255 * level for level in rgb],
        "hsl": [360 * hue, 100 * saturation, 100 * lightness],
    }.get(space)
    if values is None:
        raise ValueError("this colour space is not known")
    names = dict(zip("hsl" if space == "hsl" else "rgb", values, strict=True), alpha=alpha)
    written = [
        repr(float(evaluate(text.replace("calc(", "("), names=names).real)) if text[0].isalpha() else text
        for text in (tinycss2.serialize([channel]) for channel in channels)
    ]
    opacity = [] if "/" in written else ["/", str(alpha)]
    return f"{name}({' '.join([space] * (name == 'color') + written + opacity)})"
