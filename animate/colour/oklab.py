"""OKLab (Björn Ottosson, 2020): a colour space in which equal steps look equal.

A colour is (lightness, a, b). Its parts may be floats or arrays.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from animate.colour import srgb

Lab = tuple[Any, ...]

_CONES_FROM_RGB = (
    (0.4122214708, 0.5363325363, 0.0514459929),
    (0.2119034982, 0.6806995451, 0.1073969566),
    (0.0883024619, 0.2817188376, 0.6299787005),
)
_LAB_FROM_CONES = (
    (0.2104542553, 0.7936177850, -0.0040720468),
    (1.9779984951, -2.4285922050, 0.4505937099),
    (0.0259040371, 0.7827717662, -0.8086757660),
)
_CONES_FROM_LAB = (
    (1.0, 0.3963377774, 0.2158037573),
    (1.0, -0.1055613458, -0.0638541728),
    (1.0, -0.0894841775, -1.2914855480),
)
_RGB_FROM_CONES = (
    (4.0767416621, -3.3077115913, 0.2309699292),
    (-1.2684380046, 2.6097574011, -0.3413193965),
    (-0.0041960863, -0.7034186147, 1.7076147010),
)


def _times(matrix: Sequence[Sequence[float]], vector: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2] for row in matrix)


def from_colour(colour: str) -> Lab:
    return from_light(srgb.light(colour))


def from_light(light: Sequence[Any], cube_root: Callable[[Any], Any] = math.cbrt) -> Lab:
    return _times(_LAB_FROM_CONES, [*map(cube_root, _times(_CONES_FROM_RGB, light))])


def to_light(lab: Lab) -> tuple[Any, ...]:
    """Return linear red, green and blue, which may lie outside 0 to 1."""
    return _times(_RGB_FROM_CONES, [root * root * root for root in _times(_CONES_FROM_LAB, lab)])


def to_colour(lab: Lab) -> str:
    return srgb.from_light(to_light(lab))


def distance(first: str, second: str) -> float:
    """Return how unlike two colours look. About 0.02 is just visible, and black to white is 1."""
    return math.dist(from_colour(first), from_colour(second))


def is_grey(colour: str) -> bool:
    return math.hypot(*from_colour(colour)[1:]) < 0.03


def mix(start: str, end: str, amount: float) -> str:
    pairs = zip(from_colour(start), from_colour(end), strict=True)
    return to_colour(tuple(a + amount * (b - a) for a, b in pairs))


def gradient(stops: Sequence[str], place: float) -> str:
    """Return the colour at `place`, from 0 to 1, among evenly spaced stops."""
    position = place * (len(stops) - 1)
    index = int(position)
    return mix(stops[index], stops[min(index + 1, len(stops) - 1)], position - index)


# Dark yellow and orange look olive and brown. So, like a painter, `shadow` turns hues away from yellow as it
# darkens them: warm ones towards red, and green ones towards blue. Hues are in radians.
_YELLOW = math.radians(112)
_LARGEST_TURN = math.radians(40)


def shadow(colour: str, amount: float) -> str:
    """Return a colour in the shade. At 0 it is unchanged, at 1 a bud's rim, and at 2 deep but saturated."""
    lightness, a, b = from_colour(colour)
    chroma, hue = math.hypot(a, b), math.atan2(b, a)
    from_yellow = math.remainder(hue - _YELLOW, math.tau)
    hue += amount * math.copysign(_LARGEST_TURN, from_yellow) * math.exp(-((from_yellow / 1.15) ** 2))
    lightness, chroma = lightness * (1 - 0.3 * amount), chroma * (1 + 0.15 * amount)
    while True:
        lab = lightness, chroma * math.cos(hue), chroma * math.sin(hue)
        if min(to_light(lab)) > -1e-3:
            return to_colour(lab)
        chroma *= 0.96
