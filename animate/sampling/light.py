"""Linear light, packed so that one integer addition adds red, green and blue at once.

Each channel has 12 bits, which keeps all 256 levels of sRGB apart, and `SPARE_BITS` above them.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

SPARE_BITS = 9

_FULL = (1 << 12) - 1
_SHIFTS = tuple(channel * (12 + SPARE_BITS) for channel in range(3))
_ONES = sum(1 << shift for shift in _SHIFTS)


def _packed(channels: Iterable[np.ndarray]) -> np.ndarray:
    red, green, blue = (
        each.astype(np.uint64) << shift for each, shift in zip(channels, _SHIFTS, strict=True)
    )
    return red | green | blue


def from_srgb(colours: np.ndarray) -> np.ndarray:
    """From red, green and blue between 0 and 1, along the last axis."""
    linear = np.where(colours <= 0.04045, colours / 12.92, ((colours + 0.055) / 1.055) ** 2.4)
    return _packed(np.moveaxis(linear * _FULL + 0.5, -1, 0))


def halved(total: np.ndarray, times: int) -> np.ndarray:
    """The mean of a sum of 2^times lights."""
    return ((total + (_ONES << times >> 1)) >> times) & (_ONES * _FULL)


def shares(lights: np.ndarray, count: int) -> np.ndarray:
    """What each light adds to a `mean` of `count`, which may be up to 256."""
    return _packed((((lights >> shift) & _FULL) << SPARE_BITS) // count for shift in _SHIFTS)


def mean(shares: np.ndarray) -> np.ndarray:
    """Of each column."""
    return halved(shares.sum(axis=0), SPARE_BITS)


@cache
def _encodings() -> list[np.ndarray]:
    linear = np.linspace(0, 1, _FULL + 1)
    levels = np.rint(255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055))
    return [np.outer(levels, place).astype(np.uint8).view(np.uint32)[:, 0] for place in np.eye(3, 4)]


def encode(light: np.ndarray) -> np.ndarray:
    """As sRGB: the first three bytes of a uint32, which copies faster than three bytes do."""
    pairs = zip(_encodings(), _SHIFTS, strict=True)
    red, green, blue = (
        table.take((light.view(np.int64) >> shift) & _FULL, mode="wrap") for table, shift in pairs
    )
    return red | green | blue


def unpack(encoded: np.ndarray, picture: np.ndarray) -> None:
    """Write encoded colours into the rows of a picture."""
    quads = encoded.view(np.uint8).reshape(*encoded.shape, 4)
    for channel in range(3):  # NumPy copies long strided runs much faster than runs of three
        picture[..., channel] = quads[..., channel]
