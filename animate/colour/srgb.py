"""sRGB: colours written `#rrggbb`, and the conversion between encoded values and linear light.

The conversions use arithmetic alone, so that they serve floats, NumPy arrays and JAX arrays alike.
"""

from typing import Any

STRAIGHT, SLOPE = 0.0031308, 12.92
"""Up to this light the curve is a straight line, with this slope."""


def decode(encoded: Any) -> Any:
    """Return linear light for sRGB values between 0 and 1."""
    dark = encoded <= 0.04045
    return dark * (encoded / SLOPE) + (1 - dark) * ((encoded + 0.055) / 1.055) ** 2.4


def encode(linear: Any) -> Any:
    """Return sRGB values for linear light between 0 and 1."""
    dark = linear <= STRAIGHT
    return dark * (SLOPE * linear) + (1 - dark) * (1.055 * linear ** (1 / 2.4) - 0.055)


def channels(colour: str) -> tuple[int, ...]:
    """Return red, green and blue, from 0 to 255."""
    return tuple(bytes.fromhex(colour[1:]))


def light(colour: str) -> tuple[float, ...]:
    """Return linear red, green and blue, from 0 to 1."""
    return tuple(decode(channel / 255) for channel in channels(colour))


def from_light(linear: Any) -> str:
    """Return the colour nearest to this linear red, green and blue."""
    return "#" + bytes(round(255 * encode(min(max(float(part), 0), 1))) for part in linear).hex()


def brightness(colour: str) -> float:
    """Return the relative luminance, from 0 to 1."""
    red, green, blue = light(colour)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def blend(start: str, end: str, amount: float) -> str:
    """Mix two colours as they are encoded, which is how one is laid over the other with an opacity."""
    pairs = zip(channels(start), channels(end), strict=True)
    return "#" + bytes(round(a + amount * (b - a)) for a, b in pairs).hex()


def contrast(first: str, second: str) -> float:
    """Return the ratio of contrast between two colours, from 1 to 21, as WCAG defines it."""
    darker, lighter = sorted(map(brightness, (first, second)))
    return (lighter + 0.05) / (darker + 0.05)
