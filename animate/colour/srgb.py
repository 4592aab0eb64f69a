"""sRGB colours written `#rrggbb`: reading, mixing, and their light."""

from collections.abc import Sequence


def channels(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


def light(colour: str) -> tuple[float, ...]:
    """Linear red, green and blue, from 0 to 1."""
    levels = [channel / 255 for channel in channels(colour)]
    return tuple(v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in levels)


def brightness(colour: str) -> float:
    red, green, blue = light(colour)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def blend(start: str, end: str, amount: float) -> str:
    """Mixed as encoded, which looks more even than mixing light."""
    pairs = zip(channels(start), channels(end), strict=True)
    return "#" + bytes(round(a + amount * (b - a)) for a, b in pairs).hex()


def gradient(stops: Sequence[str], place: float) -> str:
    """The colour at `place`, from 0 to 1, among evenly spaced stops."""
    position = place * (len(stops) - 1)
    index = int(position)
    return blend(stops[index], stops[min(index + 1, len(stops) - 1)], position - index)
