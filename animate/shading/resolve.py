"""From a batch's samples to its texels: shade each, average them in linear light, and denoise the chaotic."""

import math
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.packing import Packing, pack, unpack
from animate.backend.rows import gather, update_rows
from animate.colour import oklab
from animate.kernel import EARLY_STEPS, Samples
from animate.kernel.cells import CELLS, SIDE
from animate.numerics.fastmath import clamp, float32, maximum, minimum
from animate.numerics.pair import Pair
from animate.sampling.sampler import TileSamples
from animate.shading import texels
from animate.shading.colouring import Sample, escaped
from animate.shading.denoising import UNPOOLED_CHAOS, denoised, is_pooled, neighbours, pooled_light, pools
from animate.shading.look import Look, ShaderStyle, Uniforms
from animate.shading.texels import Texel, Words

# A sample begins to be chaotic once its pixel's orbits spread over 2^this times the size of the Riemann
# sphere. A Julia set is lit by that spread, and so is left sharp for longer.
_LOG_CALM, _LOG_CALM_JULIA = -1.0, 0.0
# It is wholly chaotic this many doublings later,
_LOG_SPREAD = 3.0
# or once it is this many doublings nearer to a diverging set than a pixel's width.
_LOG_BURIED = 8.0
# The edge of such a set is frayed, so its own samples count a little.
_BOUNDED_CHAOS = 0.2
# On a transparent ground, a colour goes from clear to opaque between these distances from the ground's in
# OKLab.
_CLEAR, _OPAQUE = 0.03, 0.3


class _Shaded(NamedTuple):
    """One shaded sample. XLA computes only the fields that are used."""

    texel: Texel
    chaos: Array
    """How far the sample is a random draw, from 0 to 1."""
    dome: Array | None


class _Sums(NamedTuple):
    """The sums over some samples of a cell."""

    texel: Texel
    """The sum over the samples that are not pooled."""
    chaos: Array
    pooled: Array
    """How many are pooled."""

    @classmethod
    def of(cls, texel: Texel, chaos: Array, pooling: Any) -> "_Sums":
        pooled = is_pooled(chaos) & pooling
        return cls(tuple(jnp.where(pooled, 0, part) for part in texel), chaos, float32(pooled))


class Resolver:
    """This turns samples into texels in one look. It denoises chaotic cells with the `strength`."""

    def __init__(
        self, backend: Backend, style: ShaderStyle, uniforms: Uniforms, table: np.ndarray, strength: float
    ) -> None:
        packing, packed = pack(jax.tree.map(np.float32, uniforms))
        self._backend = backend
        self._style = style
        self._strength = np.float32(strength)
        self._static = style, packing
        self._look = backend.put((packed, table))
        self._pooling = uniforms.stretch_limit < math.inf

    def resolve(self, samples: TileSamples) -> Words:
        """Return a row of words for each plane of the texels."""
        backend = self._backend
        planes = self._style.planes
        refined = samples.refined
        words, domes = backend.launch(_shade_first, self._static, *self._look, samples.first)
        if refined:
            sums = backend.workspace((_Sums, planes), partial(backend.launch, _no_sums, planes))
            count = 0
            for further in samples.further:
                count += 1
                extent = np.array([count, refined.length], np.int32)
                sums = backend.launch(_add_samples, self._static, *self._look, further, extent, sums)
            arrays = sums, refined.places, np.array([count, refined.length], np.int32), self._strength, words
            words = backend.launch(_average, (planes, self._pooling), *arrays)
            backend.recycle((_Sums, planes), sums)
        return words if domes is None else (words[0], backend.launch(_add_domes, (), domes, words[1]))


def _look_of(static: tuple[ShaderStyle, Packing], packed: Any, table: Array) -> Look:
    style, packing = static
    return Look(style, unpack(packing, packed), table)


def _shade_first(
    backend: Backend, static: tuple[ShaderStyle, Packing], packed: Any, table: Array, first: Samples
) -> tuple[Words, Array | None]:
    """Return every cell's words, and its dome if the shader has any."""

    def body(packed: Any, table: Array, first: Samples) -> tuple[Words, Array | None]:
        look = _look_of(static, packed, table)

        def one(sample: Sample) -> tuple[Words, Array | None]:
            texel, chaos, dome = _shade(look, sample)
            return texels.pack(texel, chaos), dome

        return backend.map(one, first)

    return backend.fused(body, packed, table, first)


def _no_sums(backend: Backend, planes: int) -> _Sums:
    rows = [jnp.zeros(backend.tiles * CELLS, np.float32) for _ in range(3 * planes + 2)]
    return _Sums(tuple(rows[2:]), *rows[:2])


def _add_samples(
    backend: Backend,
    static: tuple[ShaderStyle, Packing],
    packed: Any,
    table: Array,
    further: Samples,
    extent: Array,
    scratch: _Sums,
) -> _Sums:
    """Add a further sample of each refined cell to its sums. `extent` counts the samples and the cells."""

    def body(packed: Any, table: Array, further: Samples, extent: Array, sums: _Sums) -> _Sums:
        look = _look_of(static, packed, table)
        count, length = extent

        def one(sample: Sample, before: _Sums) -> _Sums:
            own = _Sums.of(*_shade(look, sample)[:2], look.uniforms.stretch_limit < np.inf)
            return jax.tree.map(lambda a, b: jnp.where(count > 1, a, 0) + b, before, own)

        return backend.map(one, further, count=length, into=sums)

    return backend.fused(body, packed, table, further, extent, state=[scratch])


def _average(
    backend: Backend,
    static: tuple[int, bool],
    sums: _Sums,
    cells: Array,
    extent: Array,
    strength: Array,
    scratch: Words,
) -> Words:
    """Average the further samples into the words of the refined cells, and denoise all."""
    _, pooling = static

    def body(sums: _Sums, cells: Array, extent: Array, strength: Array, words: Words) -> Words:
        means = backend.each_tile(partial(pools, backend), words) if pooling else None
        count, length = extent
        share = 1 / float32(count + 1)

        def one(cell: Array, further: _Sums) -> Words:
            first = tuple(gather(plane, cell) for plane in words)
            of_first = _Sums.of(texels.unpack(first), texels.chaos_of(first), pooling)
            texel, chaos, pooled = jax.tree.map(jnp.add, further, of_first)
            if means is not None:
                texel = tuple(
                    own + pooled * pool for own, pool in zip(texel, pooled_light(means, cell), strict=True)
                )
            return texels.pack(tuple(part * share for part in texel), chaos * share)

        averaged = backend.scatter(words, cells, backend.map(one, cells, sums, count=length), length)
        return backend.each_tile(partial(denoised, backend, strength), averaged)

    return backend.fused(body, sums, cells, extent, strength, state=[scratch])


def _shade(look: Look, sample: Sample) -> _Shaded:
    """Run the shader on one sample, and judge how chaotic the sample is."""
    style, uniforms = look.style, look.uniforms
    surface = style.shader.shade(sample, look)
    texel = tuple(clamp(light, 0.0, 1.0) for light in oklab.to_light(surface.colour))
    if style.planes > 1:
        zero = jnp.zeros_like(texel[0])
        apart = sum(((a - b) ** 2 for a, b in zip(surface.colour, uniforms.ground, strict=True)), zero)
        opacity = clamp((jnp.sqrt(apart) - _CLEAR) / (_OPAQUE - _CLEAR), 0.0, 1.0)
        texel += (*(surface.normal or (zero, zero)), opacity)
    if style.diverging:
        buried = (uniforms.log_pixel - sample["distance"]) / _LOG_BURIED
        chaos = jnp.where(escaped(sample), buried, _BOUNDED_CHAOS)
    else:
        calm = (_LOG_CALM_JULIA if style.julia else _LOG_CALM) - uniforms.log_pixel
        limit = uniforms.stretch_limit
        chaos = (sample["stretch"] - calm) / _LOG_SPREAD
        early = (sample["step"] > 0) & (sample["step"] <= EARLY_STEPS) & ("period" not in sample)
        pooled = (sample["stretch"] > limit) & ~early
        chaos = jnp.where(pooled, 1.0, minimum(chaos, jnp.where(limit < np.inf, UNPOOLED_CHAOS, 1.0)))
    return _Shaded(texel, clamp(chaos, 0.0, 1.0), surface.dome)


def _add_domes(backend: Backend, _: tuple[()], domes: Array, scratch: Array) -> Array:
    """Add the normals of domes to a second word. They lean towards where the dome's radius grows."""

    def of_tile(domes: Array, word: Array) -> Array:
        inner = slice(SIDE, -SIDE)
        left, right = neighbours(domes[SIDE - 1 : 1 - SIDE], 1)
        above, below = neighbours(domes, SIDE)
        outwards = Pair(right - left, above - below)
        inside = minimum(minimum(left, right), minimum(above, below)) > 0
        lean = outwards.scaled(
            jnp.where(inside, domes[inner], 0.0) * lax.rsqrt(maximum(outwards.abs2(), 1e-12))
        )
        x, y, opacity = texels.unpack_word(1, word[inner])
        return update_rows(word, jnp.int32(SIDE), texels.pack_word(1, (x + lean.x, y + lean.y, opacity)))

    return backend.each_tile(of_tile, domes, scratch)
