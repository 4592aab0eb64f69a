"""Linear light, packed so that one integer addition adds red, green and blue at once.

Each channel has 12 bits, which keeps all 256 levels of sRGB apart, and 7 spare bits above them. The top 7
bits count the lights in a sum.
"""

from functools import cache

import numpy as np

MOST = 127
"""Lights in one sum."""

_FULL = (1 << 12) - 1
_FIELD = (1 << 19) - 1
_SHIFTS = (0, 19, 38)
_COUNT_SHIFT = 57
_ONES = sum(1 << shift for shift in _SHIFTS)


def _packed(channels: list[np.ndarray]) -> np.ndarray:
    red, green, blue = (each.astype(np.int64) << shift for each, shift in zip(channels, _SHIFTS, strict=True))
    return (red | green | blue | (1 << _COUNT_SHIFT)).view(np.uint64)


def from_srgb(colours: np.ndarray) -> np.ndarray:
    """From red, green and blue between 0 and 1, along the last axis."""
    linear = np.where(colours <= 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)
    return _packed(list(np.moveaxis(linear * _FULL + 0.5, -1, 0)))


def halved(total: np.ndarray, times: int) -> np.ndarray:
    """The mean of a sum of 2^times lights, which may be up to 128."""
    return ((total + (_ONES << times >> 1)) >> times) & (_ONES * _FULL) | (1 << _COUNT_SHIFT)


def mean(total: np.ndarray) -> np.ndarray:
    def field(bits: np.ndarray) -> np.ndarray:
        return bits.astype(np.int32).astype(np.float32)  # far faster than from 64 bits

    share = 1 / field(total >> _COUNT_SHIFT)
    return _packed([field((total >> shift) & _FIELD) * share + 0.5 for shift in _SHIFTS])


def column_means(lights: np.ndarray) -> np.ndarray:
    if len(lights) > MOST:
        lights = np.array([column_means(rows) for rows in np.array_split(lights, 4)])
    return mean(lights.sum(axis=0))


@cache
def _encodings() -> list[np.ndarray]:
    linear = np.linspace(0, 1, _FULL + 1)
    levels = np.rint(255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055))
    return [np.outer(levels, place).astype(np.uint8).view(np.uint32)[:, 0] for place in np.eye(3, 4)]


def encode(light: np.ndarray) -> np.ndarray:
    """As sRGB: the first three bytes of a uint32, which copies faster than three bytes do."""
    pairs = zip(_encodings(), _SHIFTS, strict=True)
    red, green, blue = (table.take((light.view(np.int64) >> shift) & _FULL) for table, shift in pairs)
    return red | green | blue


def unpack(encoded: np.ndarray, picture: np.ndarray) -> None:
    """Write encoded colours into the rows of a picture."""
    quads = encoded.view(np.uint8).reshape(*encoded.shape, 4)
    for channel in range(3):  # NumPy copies long strided runs much faster than runs of three
        picture[..., channel] = quads[..., channel]
