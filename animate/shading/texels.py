"""Texels: a cell's mean light in a 32-bit word, with a second word for its normal and opacity if needed.

A word has three fields of 10 bits. Light is stored as its square root, which keeps all 256 levels of sRGB
apart. The two bits left over in the first word say how chaotic the cell is.
"""

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.numerics.fastmath import clamp, float32, rounded

Texel = tuple[Array, ...]
"""Linear red, green and blue, and then perhaps the normal's x and y and the opacity.

These can be averaged.
"""

Words = tuple[Array, ...]
"""A texel packed into one or two int32, or a row of such texels."""

_FULL, _MOST_CHAOS = 1022, 3  # The first is even, so that a normal of 0 is exact.


def pack(texel: Texel, chaos: Array | float = 0.0) -> tuple[Array, ...]:
    """Return the words of a texel whose cell is chaotic by a share from 0 to 1."""
    first, *second = (pack_word(k, texel[3 * k : 3 * k + 3]) for k in range(len(texel) // 3))
    return first | (rounded(jnp.asarray(chaos, np.float32) * _MOST_CHAOS) << 30), *second


def unpack(words: tuple[Array, ...]) -> Texel:
    return tuple(part for number, word in enumerate(words) for part in unpack_word(number, word))


def pack_word(number: int, parts: Texel) -> Array:
    """Return word 0 or 1 from its three parts of a texel. Light must lie between 0 and 1."""
    if number:
        x, y, opacity = parts
        shares = [clamp(each, 0.0, 1.0) for each in (x / 2 + 0.5, y / 2 + 0.5, opacity)]
    else:
        shares = [jnp.sqrt(light) for light in parts]
    first, second, third = (rounded(share * _FULL) for share in shares)
    return first | second << 10 | third << 20


def unpack_word(number: int, word: Array) -> Texel:
    a, b, c = (word >> shift & 1023 for shift in (0, 10, 20))
    if number:
        return float32(a - _FULL // 2) * (2 / _FULL), float32(b - _FULL // 2) * (2 / _FULL), _share(c)
    return _share(a) ** 2, _share(b) ** 2, _share(c) ** 2


def _share(field: Array) -> Array:
    return float32(field) * (1 / _FULL)


def chaos_of(words: tuple[Array, ...]) -> Array:
    """Return how chaotic a cell is, from 0 to 1."""
    return float32(words[0] >> 30 & _MOST_CHAOS) * (1 / _MOST_CHAOS)
