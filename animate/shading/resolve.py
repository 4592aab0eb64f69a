"""From a tile's samples to its texels: shade each, average them in linear light, and denoise the chaotic."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.colour import oklab
from animate.numerics.compiling import run
from animate.numerics.fastmath import clamp, float32, maximum, minimum
from animate.numerics.fusing import elementwise, together
from animate.numerics.indexing import gather, scatter
from animate.numerics.packing import Packing, pack, unpack
from animate.numerics.pair import Pair
from animate.sampling.adaptive import TileSamples
from animate.sampling.contrast import LOG_CHAOTIC
from animate.sampling.tiles import SIDE
from animate.shading import texels
from animate.shading.colouring import Sample, escaped
from animate.shading.look import Look, Numbers, Style

_Words = tuple[Array, ...]

# Refined cells are shaded so many at a time.
_CHUNK = 2048
# Up to this many samples a cell, chaotic cells are denoised fully. With more, their own mean is steadier.
DENOISED_SAMPLES = 4
# A sample this many doublings nearer to a diverging set than a cell's width lies in detail that nothing
# resolves.
_LOG_BURIED = -6.0
# On a transparent ground, a colour goes from clear to opaque between these distances from the ground's in
# OKLab.
_CLEAR, _OPAQUE = 0.03, 0.3


def packed_numbers(numbers: Numbers) -> tuple[Packing, tuple[np.ndarray, ...]]:
    """The form in which `resolve` takes them."""
    return pack(jax.tree.map(np.float32, numbers))


def resolve(
    samples: TileSamples, style: Style, numbers: tuple[Packing, tuple[np.ndarray, ...]], table: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The tile's texels: for each plane, SIDE × SIDE words."""
    count = 1 + len(samples.refined["step"])
    strength = np.float32(min(DENOISED_SAMPLES / count, 1) if count > 1 else 0)
    arrays = samples.first, samples.cells, samples.refined, np.int32(samples.refined_count), strength
    return run(_resolve, (style, numbers[0], count), numbers[1], table, *arrays)


def _resolve(
    static: tuple[Style, Packing, int],
    packed: tuple[Array, ...],
    table: Array,
    first: Sample,
    cells: Array,
    refined: Sample,
    count: Array,
    strength: Array,
) -> _Words:
    style, packing, samples = static
    look = Look(style, unpack(packing, packed), table)
    shade = partial(_shade, look)

    texel, chaos, domes = elementwise(shade, first)
    words = together(texels.pack(texel, chaos))

    def average_chunk(index: Array, words: _Words) -> _Words:
        def cut(array: Array) -> Array:
            return lax.dynamic_slice_in_dim(array, index * _CHUNK, _CHUNK, axis=array.ndim - 1)

        def add(row: Array, totals: texels.Texel) -> texels.Texel:
            def one(sample: Sample, totals: texels.Texel) -> texels.Texel:
                texel, chaos, _ = shade(sample)
                return tuple(map(jnp.add, totals, (*texel, chaos)))

            start = row, index * _CHUNK
            sample = {name: lax.dynamic_slice(each, start, (1, _CHUNK))[0] for name, each in refined.items()}
            return elementwise(one, sample, totals)

        # Lanes beyond the count write to cell 0, which lies in the apron's outer ring and is never shown.
        places = jnp.where(index * _CHUNK + jnp.arange(_CHUNK) < count, cut(cells), 0)
        own = tuple(gather(plane, places) for plane in words)
        *totals, chaos = lax.fori_loop(
            0, samples - 1, add, together((*texels.unpack(own), texels.chaos_of(own)))
        )
        means = together(texels.pack(tuple(total / samples for total in totals), chaos / samples))
        return tuple(scatter(plane, places, mean) for plane, mean in zip(words, means, strict=True))

    if samples > 1:
        words = lax.fori_loop(0, (count + _CHUNK - 1) // _CHUNK, average_chunk, words)
        words = lax.cond(
            count > 0, lambda: _denoised(_denoised(words, 1, strength), SIDE, strength), lambda: words
        )
    return words if domes is None else _with_domes(words, domes)


def _shade(look: Look, sample: Sample) -> tuple[texels.Texel, Array, Array | None]:
    """One sample's texel, whether it is chaotic, and its dome."""
    style, numbers = look.style, look.numbers
    surface = style.shader.shade(sample, look)
    texel = tuple(clamp(light, 0.0, 1.0) for light in oklab.to_light(surface.colour))
    if style.planes > 1:
        apart = sum((a - b) ** 2 for a, b in zip(surface.colour, numbers.ground, strict=True))
        zero = jnp.zeros_like(apart)
        texel += (
            *(surface.normal or (zero, zero)),
            clamp((jnp.sqrt(apart) - _CLEAR) / (_OPAQUE - _CLEAR), 0.0, 1.0),
        )
    if style.diverging:
        chaotic = escaped(sample, look) & (sample["distance"] < numbers.log_cell + _LOG_BURIED)
    else:
        chaotic = sample["stretch"] + numbers.log_cell > LOG_CHAOTIC + 2
    return texel, float32(chaotic), surface.dome


def _neighbours(row: Array, stride: int) -> tuple[Array, Array]:
    """The entries `stride` before and after each."""
    zero = np.zeros((), row.dtype)
    return lax.pad(row, zero, [(stride, -stride, 0)]), lax.pad(row, zero, [(-stride, stride, 0)])


def _denoised(words: _Words, stride: int, strength: Array) -> _Words:
    """Chaotic cells trade up to a quarter of their light with a chaotic neighbour on each side.

    In such cells each sample is a random draw, and a film would sparkle. Each trade is equal and opposite, so
    no light is made or lost. Edges are not chaotic, and stay sharp.
    """
    own, chaos = texels.unpack(words), texels.chaos_of(words)
    total = own
    for other in zip(*(_neighbours(plane, stride) for plane in words), strict=True):
        share = minimum(chaos, texels.chaos_of(other)) * (strength / 4)
        total = tuple(t + share * (b - a) for t, a, b in zip(total, own, texels.unpack(other), strict=True))
    return together(texels.pack(total, chaos))


def _with_domes(words: _Words, domes: Array) -> _Words:
    """Add the normals of domes, which lean towards where the dome's radius grows."""
    (left, right), (above, below) = _neighbours(domes, 1), _neighbours(domes, SIDE)
    outwards = Pair(right - left, above - below)
    inside = minimum(minimum(left, right), minimum(above, below)) > 0
    lean = outwards.scaled(jnp.where(inside, domes, 0.0) * lax.rsqrt(maximum(outwards.norm(), 1e-12)))
    red, green, blue, x, y, opacity = texels.unpack(words)
    return together(texels.pack((red, green, blue, x + lean.x, y + lean.y, opacity)))
