"""Texels: a cell's mean light in a 32-bit word, with a second word for its normal and opacity if needed.

A word has three fields of 10 bits. Light is stored as its square root, which keeps all 256 levels of sRGB
apart. The two bits left over in the first word say how chaotic the cell is.
"""

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.numerics.fastmath import clamp, float32, rounded, sqrt

Texel = tuple[Array, ...]
"""Unpacked: linear red, green and blue, and then the normal's x and y and the opacity. Means of these are
right."""

_FULL, _MOST_CHAOS = 1022, 3  # An even number, so that a normal of 0 is exact.


def pack(texel: Texel, chaos: Array | float = 0.0) -> tuple[Array, ...]:
    """The words of a texel whose cell is chaotic by a share from 0 to 1."""
    roots = [sqrt(clamp(light, 0.0, 1.0)) for light in texel[:3]]
    words = [_word(roots) | rounded(jnp.asarray(chaos, np.float32) * _MOST_CHAOS) << 30]
    if len(texel) > 3:
        words.append(
            _word([clamp(each, 0.0, 1.0) for each in (texel[3] / 2 + 0.5, texel[4] / 2 + 0.5, texel[5])])
        )
    return tuple(words)


def unpack(words: tuple[Array, ...]) -> Texel:
    light = tuple(root * root for root in _fields(words[0]))
    if len(words) == 1:
        return light
    x, y, opacity = _fields(words[1])
    return (*light, 2 * x - 1, 2 * y - 1, opacity)


def chaos_of(words: tuple[Array, ...]) -> Array:
    return float32(words[0] >> 30 & _MOST_CHAOS) * (1 / _MOST_CHAOS)


def _word(shares: list[Array]) -> Array:
    first, second, third = (rounded(share * _FULL) for share in shares)
    return first | second << 10 | third << 20


def _fields(word: Array) -> list[Array]:
    return [float32(word >> shift & 1023) * (1 / _FULL) for shift in (0, 10, 20)]
