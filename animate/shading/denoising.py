"""Steadying the light of chaotic cells, where each sample is a random draw and a film would sparkle.

Samples that are wholly random take the light of a pool. What noise is left is traded between neighbours.
"""

from collections.abc import Sequence
from functools import partial, reduce

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend
from animate.backend.rows import gather, update_rows
from animate.kernel.cells import SIDE, coordinates
from animate.numerics.fastmath import clamp, float32, maximum, minimum, rounded
from animate.numerics.trees import mix
from animate.shading import texels
from animate.shading.texels import Texel, Words

# Pools are worked out for bands of `_BAND` rows. Along a band, they are two running sums of `_RUN` cells.
# Either way their weights fall off with a standard deviation of about three cells.
_BAND, _RUN = 4, 7
_BANDS = SIDE // _BAND
# Bands lie this far apart in an array that neither end of one reaches the next.
_PITCH = SIDE + _RUN + 1
_POOLS = _BANDS * _PITCH
# The weight of a sample that is not pooled. It counts only where no other is near.
_TRACE = 1e-6

UNPOOLED_CHAOS = 2 / 3
"""Where pooling is on, a pooled sample has a chaos of 1, and any other at most this."""


def is_pooled(chaos: Array) -> Array:
    return chaos > (1 + UNPOOLED_CHAOS) / 2


def pools(backend: Backend, words: Words) -> Words:
    """Return the local mean of one tile's pooled first samples, as a row of words for each band."""

    def weighed(*rows: Words) -> Texel:
        """Return the sum of some cells' weights, and of each part of their texels times those."""
        weights = [jnp.where(is_pooled(texels.chaos_of(row)), np.float32(1), _TRACE) for row in rows]
        parts = zip(*((1, *texels.unpack(row)) for row in rows), strict=True)
        return tuple(reduce(jnp.add, map(jnp.multiply, weights, each)) for each in parts)

    def running_sum(values: Array, shifts: Sequence[int]) -> Array:
        return reduce(jnp.add, (values[shift : len(values) - max(shifts) + shift] for shift in shifts))

    def blurred(sums: Array) -> Array:
        sums = backend.padded(sums.reshape(_BANDS, SIDE), (1, _RUN - 1), (_BANDS + 3, _PITCH)).ravel()
        for shifts in ((0, _PITCH, _PITCH, 2 * _PITCH), range(_RUN), range(_RUN)):
            sums = backend.stored(partial(running_sum, shifts=shifts), sums)
        return sums[:_POOLS]

    def mean(weight: Array, *totals: Array) -> Words:
        return texels.pack(tuple(total / maximum(weight, _TRACE) for total in totals))

    rows = [tuple(word.reshape(_BANDS, _BAND, SIDE)[:, k] for word in words) for k in range(_BAND)]
    sums = [backend.stored(lambda rows, k=k: weighed(*rows)[k], rows) for k in range(1 + 3 * len(words))]
    return backend.stored(mean, *map(blurred, sums))


def pooled_light(pools: Words, cell: Array) -> Texel:
    """Return a cell's texel between those of the two nearest bands, given the pools of all tiles."""
    tile, row, column = coordinates(cell)
    height = clamp((float32(row) + 0.5) * (1 / _BAND) - 0.5, 0.0, _BANDS - 1.001)
    band = jnp.floor(height)
    index = tile * _POOLS + rounded(band) * _PITCH + column
    above, below = (texels.unpack(tuple(gather(each, index + k) for each in pools)) for k in (0, _PITCH))
    return mix(above, below, height - band)


def neighbours(row: Array, stride: int) -> tuple[Array, Array]:
    """Return the entries `stride` before and after each entry but the first and last `stride`."""
    return row[: -2 * stride], row[2 * stride :]


def denoised(backend: Backend, strength: Array, words: Words) -> Words:
    """Have each chaotic cell of one tile trade `strength` quarters of its light with each chaotic neighbour.

    Each trade is equal and opposite, so no light is made or lost. Edges are not chaotic, and stay sharp.
    """
    shares = backend.stored(
        lambda words, strength: texels.chaos_of(words) * (strength / 4), words[:1], strength
    )

    def traded(stride: int, part: Array, shares: Array) -> Array:
        inner = part[stride:-stride]
        before, after = neighbours(part, stride)
        left, right = (minimum(shares[stride:-stride], other) for other in neighbours(shares, stride))
        return inner + left * (before - inner) + right * (after - inner)

    def packed(number: int, parts: list[Array], shares: Array) -> Array:
        return texels.pack_word(number, tuple(traded(SIDE, part, shares[1:-1]) for part in parts))

    def of_word(number: int, word: Array) -> Array:
        def across(k: int, word: Array, shares: Array) -> Array:
            return traded(1, texels.unpack_word(number, word)[k], shares)

        parts = [backend.stored(partial(across, k), word, shares) for k in range(3)]
        return update_rows(word, jnp.int32(SIDE + 1), backend.stored(partial(packed, number), parts, shares))

    return tuple(of_word(number, word) for number, word in enumerate(words))
