"""Steadying the light of chaotic cells, where each sample is a random draw and a film would sparkle.

Samples that are wholly random take the light of a pool. What noise is left is traded between neighbours.
"""

import math
from collections.abc import Sequence
from functools import partial, reduce

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.numerics.blocks import any_of, over_block, stored
from animate.numerics.fastmath import clamp, float32, maximum, minimum, rounded
from animate.numerics.indexing import gather, sliced, spliced
from animate.sampling.tiles import CELLS, SIDE
from animate.shading import texels
from animate.shading.texels import Words

# Pools are worked out for bands of so many rows. Along a band, they are two running sums of so many cells.
# Either way their weights fall off with a standard deviation of about three cells.
_BAND, _RUN = 4, 7
_BANDS = SIDE // _BAND
# Bands lie so far apart in an array that neither end of one reaches the next.
_PITCH = SIDE + _RUN + 1
_POOLS = _BANDS * _PITCH
# The weight of a sample that is not pooled. It counts only where no other is near.
_TRACE = 1e-6
# Light is traded in runs of so many cells, which read a rim of further cells at each end.
_TRADED, _RIM = 8 * SIDE, SIDE + 1

UNPOOLED_CHAOS = 2 / 3
"""Where samples are pooled, those have a chaos of 1, and the others at most this."""


def is_pooled(chaos: Array) -> Array:
    return chaos > (1 + UNPOOLED_CHAOS) / 2


def pools(words: Words, needed: Array) -> Words:
    """The local mean of a tile's pooled first samples, if it is `needed`: a row of words for each band."""
    return lax.cond(needed, _pools, lambda words: (jnp.zeros(_POOLS, np.int32),) * len(words), words)


def _pools(words: Words) -> Words:
    def weighed(*rows: Words) -> texels.Texel:
        """The sum of some cells' weights, and of each part of their texels times those."""
        weights = [jnp.where(is_pooled(texels.chaos_of(row)), np.float32(1), _TRACE) for row in rows]
        parts = zip(*((1, *texels.unpack(row)) for row in rows), strict=True)
        return tuple(reduce(jnp.add, map(jnp.multiply, weights, each)) for each in parts)

    def add_band(band: Array, sums: texels.Texel) -> texels.Texel:
        rows = (sliced(words, (band * _BAND + row) * SIDE, SIDE) for row in range(_BAND))
        return spliced(sums, (band + 1) * _PITCH + _RUN - 1, over_block(weighed, *rows))

    def running_sum(values: Array, shifts: Sequence[int]) -> Array:
        return reduce(jnp.add, (values[shift : len(values) - max(shifts) + shift] for shift in shifts))

    def blurred(sums: Array) -> Array:
        for shifts in ((0, _PITCH, _PITCH, 2 * _PITCH), range(_RUN), range(_RUN)):
            sums = stored(partial(running_sum, shifts=shifts), sums)
        return sums

    def mean(weight: Array, *totals: Array) -> Words:
        return texels.pack(tuple(total / maximum(weight, _TRACE) for total in totals))

    blank = jnp.zeros(_POOLS + 2 * (_PITCH + _RUN - 1), np.float32)
    sums = lax.fori_loop(0, _BANDS, add_band, (blank,) * (1 + 3 * len(words)))
    return stored(mean, *map(blurred, sums))


def pooled_light(pools: Words, places: Array) -> texels.Texel:
    """For a block of cells, the texel between those of the two nearest bands."""

    def find(place: Array) -> tuple[Array, Array]:
        row = jnp.floor((float32(place) + 0.5) * (1 / SIDE))
        height = clamp((row + 0.5) * (1 / _BAND) - 0.5, 0.0, _BANDS - 1.001)
        band = jnp.floor(height)
        return place + rounded(band * _PITCH - row * SIDE), height - band

    def between(above: Words, below: Words, share: Array) -> texels.Texel:
        return texels.between(texels.unpack(above), texels.unpack(below), share)

    index, share = over_block(find, places)
    near = over_block(
        lambda index: [tuple(gather(each, index + k) for each in pools) for k in (0, _PITCH)], index
    )
    return over_block(between, *near, share)


def neighbours(row: Array, stride: int) -> tuple[Array, Array]:
    """For each entry but the first and last `stride`, the entries so far before and after it."""
    return row[: -2 * stride], row[2 * stride :]


def denoised(words: Words, strength: Array) -> Words:
    """Chaotic cells trade up to a quarter of their light with a chaotic neighbour on each side.

    Each trade is equal and opposite, so no light is made or lost. Edges are not chaotic, and stay sharp. The
    first word may have several planes, one after another.
    """

    def traded(stride: int, part: Array, shares: Array) -> Array:
        inner, (before, after) = part[stride:-stride], neighbours(part, stride)
        left, right = (minimum(shares[stride:-stride], other) for other in neighbours(shares, stride))
        return inner + left * (before - inner) + right * (after - inner)

    def packed(number: int, parts: list[Array], shares: Array) -> Array:
        return texels.pack_word(number, tuple(traded(SIDE, part, shares[1:-1]) for part in parts))

    def with_run(run: Array, result: Words) -> Words:
        length = _TRADED + 2 * _RIM
        start = jnp.minimum(run * _TRADED, CELLS - length)
        shares = stored(lambda word: texels.chaos_of(word) * (strength / 4), sliced(words[:1], start, length))
        chaotic = any_of(shares > 0).astype(np.int32)

        def with_plane(number: int, plane: Array, planes: Array) -> Array:
            first = plane * CELLS + start
            own = sliced(words[number], first, length)
            parts = [stored(lambda word, k=k: texels.unpack_word(number, word)[k], own) for k in range(3)]
            across = [stored(partial(traded, 1), part, shares) for part in parts]
            return spliced(planes, first + _RIM, stored(partial(packed, number), across, shares))

        return tuple(
            lax.fori_loop(0, chaotic * (len(planes) // CELLS), partial(with_plane, number), planes)
            for number, planes in enumerate(result)
        )

    return lax.fori_loop(0, math.ceil((CELLS - 2 * _RIM) / _TRADED), with_run, words)
