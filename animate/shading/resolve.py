"""From a tile's samples to its texels: shade each, average them in linear light, and denoise the chaotic."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.colour import oklab
from animate.kernel import EARLY_STEPS
from animate.numerics.blocks import any_of, as_one_function, over_block
from animate.numerics.compiling import run
from animate.numerics.fastmath import clamp, float32, maximum, minimum
from animate.numerics.fusing import select
from animate.numerics.indexing import gather, sliced, spliced
from animate.numerics.packing import Packing, pack, unpack
from animate.numerics.pair import Pair
from animate.sampling.adaptive import TileSamples
from animate.sampling.tiles import CELLS, SIDE
from animate.shading import texels
from animate.shading.colouring import NO_ESCAPE, Listed, Sample, escaped
from animate.shading.denoising import UNPOOLED_CHAOS, denoised, is_pooled, neighbours, pooled_light, pools
from animate.shading.look import Look, Numbers, Style
from animate.shading.texels import Words

# Cells are shaded so many at a time, which divides a tile.
_BLOCK = 800
# Up to this many samples a cell, chaotic cells are denoised fully. With more, their own mean is steadier.
DENOISED_SAMPLES = 4
# A sample begins to be chaotic once its pixel's orbits spread over 2^this times the size of the Riemann
# sphere. A Julia set is lit by that spread, and so is left sharp for longer.
_LOG_CALM, _LOG_CALM_JULIA = -1.0, 0.0
# It is wholly chaotic so many doublings later,
_LOG_SPREAD = 3.0
# or once it is so many doublings nearer to a diverging set than a pixel's width.
_LOG_BURIED = 8.0
# The edge of such a set is frayed, so its own samples count a little.
_BOUNDED_CHAOS = 0.2
# On a transparent ground, a colour goes from clear to opaque between these distances from the ground's in
# OKLab.
_CLEAR, _OPAQUE = 0.03, 0.3


class _Shaded(NamedTuple):
    """One sample. Only what is used of it is computed."""

    texel: texels.Texel
    chaos: Array
    """From 0 to 1."""
    words: Words
    """Those two, packed."""
    dome: Array | None


_Shader = Callable[[Sample], _Shaded]


def packed_numbers(numbers: Numbers) -> tuple[Packing, tuple[np.ndarray, ...]]:
    """The form in which `resolve` takes them."""
    return pack(jax.tree.map(np.float32, numbers))


def resolve(
    samples: TileSamples,
    style: Style,
    gathered: bool,
    numbers: tuple[Packing, tuple[np.ndarray, ...]],
    table: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """The tile's texels: for each plane, SIDE × SIDE words.

    If they will be `gathered`, each sample has a plane of its own for its colour.
    """
    count = 1 + len(samples.counts)
    strength = np.float32(min(DENOISED_SAMPLES / count, 1) if count > 1 else 0)
    colours, *others = run(
        _resolve, (style, numbers[0], count, gathered), numbers[1], table, samples, strength
    )
    return *colours.reshape(-1, CELLS), *others


def _resolve(
    static: tuple[Style, Packing, int, bool],
    packed: tuple[Array, ...],
    table: Array,
    tile: TileSamples,
    strength: Array,
) -> Words:
    style, packing, samples, gathered = static

    def whole(
        packed: tuple[Array, ...], table: Array, tile: Any, strength: Array
    ) -> tuple[Words, Array | None]:
        shade = partial(_shade, Look(style, unpack(packing, packed), table), tile.stretch_limit)
        words, domes = _from_first_samples(shade, tile.first)
        if samples > 1:
            needed = (tile.counts[0] > 0) & (tile.stretch_limit < np.inf)
            pooled = pools(words, needed) if style.log_pooled < np.inf else None
            average = partial(_with_refined_block, shade, gathered, tile, pooled)
            words = jnp.tile(words[0], samples if gathered else 1), *words[1:]
            words = lax.fori_loop(0, (tile.counts[0] + _BLOCK - 1) // _BLOCK, average, words)
            words = denoised(words, strength)
        return words, domes

    words, domes = as_one_function(_BLOCK, whole, packed, table, tile, strength)
    return words if domes is None else (words[0], _with_domes(words[1], domes))


def _from_first_samples(shade: _Shader, first: Sample) -> tuple[Words, Array | None]:
    """Every cell's words, and its dome if the shader has any."""

    def packed(known: Sample, sample: Sample) -> tuple[Words, Array | None]:
        return shade(sample | known)[2:]

    @jax.jit  # Traced once, for its shapes and for the loop.
    def shaded(samples: Sample) -> tuple[Words, Array | None]:
        branches = (partial(over_block, partial(packed, known)) for known in ({}, {"step": NO_ESCAPE}))
        return lax.cond(any_of(samples["step"] > 0), *branches, samples)

    def block(number: Array, tile: Any) -> Any:
        return spliced(tile, number * _BLOCK, shaded(sliced(first, number * _BLOCK, _BLOCK)))

    shapes = shaded.eval_shape(sliced(first, jnp.int32(0), _BLOCK))
    return lax.fori_loop(
        0, CELLS // _BLOCK, block, jax.tree.map(lambda like: jnp.zeros(CELLS, like.dtype), shapes)
    )


def _with_refined_block(
    shade: _Shader, gathered: bool, tile: TileSamples, pooled: Words | None, number: Array, words: Words
) -> Words:
    """The words, with the other samples of a block of refined cells averaged in."""
    start = number * _BLOCK
    places = sliced(tile.cells, start, _BLOCK)

    def put(planes: Any, offset: Array | int, values: Any) -> Any:
        def one(lane: Array, planes: Any) -> Any:
            return spliced(planes, offset + sliced(places, lane, 1)[0], sliced(values, lane, 1))

        return lax.fori_loop(0, jnp.minimum(tile.counts[0] - start, _BLOCK), one, planes)

    def counted(texel: texels.Texel, chaos: Array, pool: texels.Texel | None) -> texels.Texel:
        """What a sample adds to its cell: its texel or the pool's, and its chaos."""
        takes_pool = is_pooled(chaos) & (tile.stretch_limit < np.inf)
        return *(texel if pool is None else select(takes_pool, pool, texel)), chaos

    def added(sample: Sample, share: Array, pool: Any, means: texels.Texel) -> tuple[texels.Texel, Any]:
        """The running means and, if it is gathered, the sample's colour. With no share, the sample was never
        taken and holds anything, so the mean stands in for it."""
        own = select(share > 0, counted(*shade(sample)[:2], pool), means)
        return texels.between(means, own, share), texels.pack(own[:3])[0] if gathered else None

    def add_row(row: Array, state: tuple[texels.Texel, Array]) -> tuple[texels.Texel, Array]:
        [row_start], [count] = sliced((tile.starts, tile.counts), row, 1)
        block = sliced(tile.refined, row_start + start, _BLOCK)
        shares = jnp.where(np.arange(_BLOCK, dtype=np.int32) < count - start, 1 / float32(row + 2), 0)
        means, colours = over_block(added, block, shares, pool, state[0])
        return means, put(state[1], (row + 1) * CELLS, colours) if gathered else state[1]

    def packed(own: texels.Texel, means: texels.Texel) -> Words:
        *texel, chaos = means
        # A sample that will be gathered keeps its own colour.
        return texels.pack((*own[:3], *texel[3:]) if gathered else tuple(texel), chaos)

    pool = pooled and pooled_light(pooled, places)
    first = over_block(lambda place: tuple(gather(plane, place) for plane in words), places)
    own = over_block(
        lambda first, pool: counted(texels.unpack(first), texels.chaos_of(first), pool), first, pool
    )
    rows = len(tile.counts) if gathered else sum((count > start).astype(np.int32) for count in tile.counts)
    means, colours = lax.fori_loop(0, rows, add_row, (own, words[0]))
    return put((colours, *words[1:]), 0, over_block(packed, own, means))


def _shade(look: Look, stretch_limit: Array, sample: Sample) -> _Shaded:
    style, numbers = look.style, look.numbers
    surface = style.shader.shade(sample, look)
    if isinstance(surface.colour, Listed):
        word, texel = surface.colour.word, texels.unpack_word(0, surface.colour.word)
    else:
        texel = tuple(clamp(light, 0.0, 1.0) for light in oklab.to_light(surface.colour))
        word = texels.pack_word(0, texel)
    if style.planes > 1:
        zero = jnp.zeros_like(texel[0])
        apart = sum(((a - b) ** 2 for a, b in zip(surface.colour, numbers.ground, strict=True)), zero)
        texel += (
            *(surface.normal or (zero, zero)),
            clamp((jnp.sqrt(apart) - _CLEAR) / (_OPAQUE - _CLEAR), 0.0, 1.0),
        )
    if style.diverging:
        buried = (numbers.log_pixel - sample["distance"]) / _LOG_BURIED
        chaos = jnp.where(escaped(sample, look), buried, _BOUNDED_CHAOS)
    else:
        calm = (_LOG_CALM_JULIA if style.julia else _LOG_CALM) - numbers.log_pixel
        chaos = (sample["stretch"] - calm) / _LOG_SPREAD
        early = (sample["step"] > 0) & (sample["step"] <= EARLY_STEPS) & ("period" not in sample)
        lost = (sample["stretch"] > stretch_limit) & ~early
        chaos = jnp.where(lost, 1.0, minimum(chaos, jnp.where(stretch_limit < np.inf, UNPOOLED_CHAOS, 1.0)))
    chaos = clamp(chaos, 0.0, 1.0)
    return _Shaded(texel, chaos, (texels.with_chaos(word, chaos), *texels.pack(texel)[1:]), surface.dome)


def _with_domes(word: Array, domes: Array) -> Array:
    """A second word with the normals of domes added, which lean towards where the dome's radius grows."""
    inner = slice(SIDE, -SIDE)
    (left, right), (above, below) = neighbours(domes[SIDE - 1 : 1 - SIDE], 1), neighbours(domes, SIDE)
    outwards = Pair(right - left, above - below)
    inside = minimum(minimum(left, right), minimum(above, below)) > 0
    lean = outwards.scaled(jnp.where(inside, domes[inner], 0.0) * lax.rsqrt(maximum(outwards.norm(), 1e-12)))
    x, y, opacity = texels.unpack_word(1, word[inner])
    return spliced(word, jnp.int32(SIDE), texels.pack_word(1, (x + lean.x, y + lean.y, opacity)))
