"""From a tile's samples to its texels: shade each, average them in linear light, and denoise the chaotic."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.colour import oklab
from animate.numerics.blocks import any_of
from animate.numerics.compiling import run
from animate.numerics.fastmath import clamp, float32, maximum, minimum
from animate.numerics.fusing import elementwise, together
from animate.numerics.indexing import gather, scatter, sliced
from animate.numerics.packing import Packing, pack, unpack
from animate.numerics.pair import Pair
from animate.sampling.adaptive import TileSamples
from animate.sampling.contrast import LOG_CHAOTIC
from animate.sampling.tiles import CELLS, SIDE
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
    samples: TileSamples,
    style: Style,
    gathered: bool,
    numbers: tuple[Packing, tuple[np.ndarray, ...]],
    table: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """The tile's texels: for each plane, SIDE × SIDE words.

    If they will be `gathered`, each sample has a plane of its own for its colour.
    """
    count = 1 + len(samples.refined["step"])
    strength = np.float32(min(DENOISED_SAMPLES / count, 1) if count > 1 else 0)
    arrays = samples.first, samples.cells, samples.refined, np.int32(samples.refined_count), strength
    return run(_resolve, (style, numbers[0], count, gathered), numbers[1], table, *arrays)


def _resolve(
    static: tuple[Style, Packing, int, bool],
    packed: tuple[Array, ...],
    table: Array,
    first: Sample,
    cells: Array,
    refined: Sample,
    count: Array,
    strength: Array,
) -> _Words:
    style, packing, samples, gathered = static
    look = Look(style, unpack(packing, packed), table)
    shade = partial(_shade, look)

    texel, chaos, domes = elementwise(shade, first)
    words = together(texels.pack(texel, chaos))

    def average_chunk(index: Array, state: tuple[_Words, Array | None]) -> tuple[_Words, Array | None]:
        words, colours = state
        # Lanes beyond the count write to cell 0, which lies in the apron's outer ring and is never shown.
        places = jnp.where(
            index * _CHUNK + jnp.arange(_CHUNK) < count, sliced(cells, index * _CHUNK, _CHUNK), 0
        )

        def one(sample: Sample, totals: texels.Texel) -> tuple[texels.Texel, texels.Texel]:
            texel, chaos, _ = shade(sample)
            return tuple(map(jnp.add, totals, (*texel, chaos))), texel[:3] if gathered else ()

        def add(row: Array, state: tuple[texels.Texel, Any]) -> tuple[texels.Texel, Array | None]:
            start = row, index * _CHUNK
            sample = {name: lax.dynamic_slice(each, start, (1, _CHUNK))[0] for name, each in refined.items()}
            totals, light = elementwise(one, sample, state[0])
            if not gathered:
                return totals, None
            return totals, scatter(state[1], (row + 1) * CELLS + places, texels.pack(light)[0])

        own = tuple(gather(plane, places) for plane in words)
        totals = together((*texels.unpack(own), texels.chaos_of(own)))
        (*totals, chaos), colours = lax.fori_loop(0, samples - 1, add, (totals, colours))
        means = together(texels.pack(tuple(total / samples for total in totals), chaos / samples))
        return tuple(scatter(plane, places, mean) for plane, mean in zip(words, means, strict=True)), colours

    def denoised(words: _Words) -> _Words:
        chaotic = any_of(texels.chaos_of(words) > 0)
        return lax.cond(
            chaotic, lambda: _denoised(_denoised(words, 1, strength), SIDE, strength), lambda: words
        )

    colours = jnp.concatenate([words[0]] * samples) if gathered else None
    if samples > 1:
        words, colours = lax.fori_loop(0, (count + _CHUNK - 1) // _CHUNK, average_chunk, (words, colours))
        if colours is not None:
            [colours] = denoised((texels.with_chaos_of(words[0], colours.reshape(samples, -1)).ravel(),))
        words = denoised(words)
    if domes is not None:
        words = _with_domes(words, domes)
    return words if colours is None else (*colours.reshape(samples, -1), *words[1:])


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
    return words[0], *together(texels.pack((red, green, blue, x + lean.x, y + lean.y, opacity))[1:])
