"""Steadying the light of chaotic cells, where each sample is a random draw and a film would sparkle.

Samples that are wholly random take the light of a pool. What noise is left is traded between neighbours.
"""

from functools import partial, reduce

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.numerics.blocks import any_of, over_block, stored
from animate.numerics.fastmath import float32, minimum, rounded
from animate.numerics.fusing import together
from animate.numerics.indexing import gather, sliced, spliced
from animate.sampling.tiles import CELLS, SIDE
from animate.shading import texels
from animate.shading.texels import Words

# Pools are worked out for bands of so many rows. Along a band, they are two running sums of so many cells.
# Either way their weights fall off with a standard deviation of about three cells.
_BAND, _RUN = 4, 7
_BANDS = SIDE // _BAND
# The weight of a sample that is not pooled. It counts only where no other is near.
_TRACE = 1e-6


def pools(words: Words, stretch: Array, stretch_limit: Array) -> Words:
    """The local mean of a tile's first samples that are beyond the limit: a row of words for each band."""

    def band_sums(part: int | None, words: Words, stretch: Array) -> Array:
        values = jnp.where(stretch > stretch_limit, np.float32(1), _TRACE)
        values *= 1 if part is None else texels.unpack(words)[part]
        sums = reduce(jnp.add, jnp.unstack(values.reshape(_BANDS, _BAND, SIDE), axis=1))
        margin = _RUN - 1
        return lax.dynamic_update_slice(
            jnp.zeros((_BANDS + 2, SIDE + 2 * margin), np.float32), sums, (1, margin)
        )

    def along(sums: Array) -> Array:
        return reduce(jnp.add, (sums[:, k : sums.shape[1] - _RUN + 1 + k] for k in range(_RUN)))

    def blurred(part: int | None) -> Array:
        sums = stored(partial(band_sums, part), words, stretch)
        sums = stored(lambda sums: sums[:-2] + 2 * sums[1:-1] + sums[2:], sums)
        return stored(along, stored(along, sums)).ravel()

    weight, *totals = map(blurred, [None, *range(3 * len(words))])
    return stored(lambda weight, totals: texels.pack(tuple(each / weight for each in totals)), weight, totals)


def pooled_light(pools: Words, places: Array) -> texels.Texel:
    """For a block of cells, the texel between those of the two nearest bands."""

    def find(place: Array) -> tuple[Array, Array]:
        row = jnp.floor((float32(place) + 0.5) * (1 / SIDE))
        height = jnp.clip((row + 0.5) * (1 / _BAND) - 0.5, 0, _BANDS - 1.001)
        band = jnp.floor(height)
        return place + rounded((band - row) * SIDE), height - band

    def between(above: Words, below: Words, share: Array) -> texels.Texel:
        return texels.between(texels.unpack(above), texels.unpack(below), share)

    index, share = over_block(find, places)
    near = over_block(
        lambda index: [tuple(gather(each, index + k) for each in pools) for k in (0, SIDE)], index
    )
    return over_block(between, *near, share)


def neighbours(row: Array, stride: int) -> tuple[Array, Array]:
    """For each entry but the first and last `stride`, the entries so far before and after it."""
    return row[: -2 * stride], row[2 * stride :]


def denoised(words: Words, chaos: Array) -> Words:
    """Chaotic cells trade up to a quarter of their light with a chaotic neighbour on each side.

    Each trade is equal and opposite, so no light is made or lost. Edges are not chaotic, and stay sharp. The
    first word may have several planes, one after another.
    """

    def traded(texel: texels.Texel, chaos: Array, stride: int) -> texels.Texel:
        inner = slice(stride, -stride)
        left, right = (minimum(chaos[inner], other) / 4 for other in neighbours(chaos, stride))
        return tuple(
            part[inner] + left * (before - part[inner]) + right * (after - part[inner])
            for part in texel
            for before, after in [neighbours(part, stride)]
        )

    def denoise(number: int, planes: Array) -> Array:
        """For the word with this number."""

        def one(plane: Array, planes: Array) -> Array:
            parts = together(texels.unpack_word(number, sliced(planes, plane * CELLS, CELLS)))
            parts = traded(together(traded(parts, chaos, 1)), chaos[1:-1], SIDE)
            return spliced(planes, plane * CELLS + SIDE + 1, texels.pack_word(number, parts))

        return lax.fori_loop(0, chaotic * (len(planes) // CELLS), one, planes)

    chaotic = any_of(chaos > 0).astype(np.int32)
    return tuple(denoise(number, planes) for number, planes in enumerate(words))
