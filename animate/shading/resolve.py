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
from animate.numerics.fastmath import clamp, float32, maximum, minimum, sqrt
from animate.numerics.fusing import elementwise, together
from animate.numerics.indexing import gather, scatter, sliced, spliced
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
    colours, *others = run(_resolve, (style, numbers[0], count, gathered), numbers[1], table, *arrays)
    return *colours.reshape(-1, CELLS), *others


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

    colours = jnp.concatenate([words[0]] * samples) if gathered else None
    if samples > 1:
        words, colours = lax.fori_loop(0, (count + _CHUNK - 1) // _CHUNK, average_chunk, (words, colours))
        [chaos] = together([texels.chaos_of(words) * strength])
        words = _denoised(words if colours is None else (colours, *words[1:]), chaos)
    return words if domes is None else (words[0], _with_domes(words[1], domes))


def _shade(look: Look, sample: Sample) -> tuple[texels.Texel, Array, Array | None]:
    """One sample's texel, whether it is chaotic, and its dome."""
    style, numbers = look.style, look.numbers
    surface = style.shader.shade(sample, look)
    texel = tuple(clamp(light, 0.0, 1.0) for light in oklab.to_light(surface.colour))
    if style.planes > 1:
        zero = jnp.zeros_like(texel[0])
        apart = sum(((a - b) ** 2 for a, b in zip(surface.colour, numbers.ground, strict=True)), zero)
        texel += (
            *(surface.normal or (zero, zero)),
            clamp((sqrt(apart) - _CLEAR) / (_OPAQUE - _CLEAR), 0.0, 1.0),
        )
    if style.diverging:
        chaotic = escaped(sample, look) & (sample["distance"] < numbers.log_cell + _LOG_BURIED)
    else:
        chaotic = sample["stretch"] + numbers.log_cell > LOG_CHAOTIC + 2
    return texel, float32(chaotic), surface.dome


def _neighbours(row: Array, stride: int) -> tuple[Array, Array]:
    """For each entry but the first and last `stride`, the entries so far before and after it."""
    return row[: -2 * stride], row[2 * stride :]


def _denoised(words: _Words, chaos: Array) -> _Words:
    """Chaotic cells trade up to a quarter of their light with a chaotic neighbour on each side.

    In such cells each sample is a random draw, and a film would sparkle. Each trade is equal and opposite, so
    no light is made or lost. Edges are not chaotic, and stay sharp. The first word may have several
    planes, one after another.
    """

    def traded(texel: texels.Texel, chaos: Array, stride: int) -> texels.Texel:
        inner = slice(stride, -stride)
        left, right = (minimum(chaos[inner], other) / 4 for other in _neighbours(chaos, stride))
        return tuple(
            part[inner] + left * (before - part[inner]) + right * (after - part[inner])
            for part in texel
            for before, after in [_neighbours(part, stride)]
        )

    def denoise(number: int, planes: Array) -> Array:
        """For the word with this number."""

        def one(plane: Array, planes: Array) -> Array:
            parts = together(texels.unpack_word(number, sliced(planes, plane * CELLS, CELLS)))
            parts = traded(together(traded(parts, chaos, 1)), chaos[1:-1], SIDE)
            return spliced(planes, plane * CELLS + SIDE + 1, *together([texels.pack_word(number, parts)]))

        return lax.fori_loop(0, chaotic * (len(planes) // CELLS), one, planes)

    chaotic = any_of(chaos > 0).astype(np.int32)
    return tuple(denoise(number, planes) for number, planes in enumerate(words))


def _with_domes(word: Array, domes: Array) -> Array:
    """A second word with the normals of domes added, which lean towards where the dome's radius grows."""
    inner = slice(SIDE, -SIDE)
    (left, right), (above, below) = _neighbours(domes[SIDE - 1 : 1 - SIDE], 1), _neighbours(domes, SIDE)
    outwards = Pair(right - left, above - below)
    inside = minimum(minimum(left, right), minimum(above, below)) > 0
    lean = outwards.scaled(jnp.where(inside, domes[inner], 0.0) * lax.rsqrt(maximum(outwards.norm(), 1e-12)))
    x, y, opacity = texels.unpack_word(1, word[inner])
    return spliced(word, jnp.int32(SIDE), texels.pack_word(1, (x + lean.x, y + lean.y, opacity)))
