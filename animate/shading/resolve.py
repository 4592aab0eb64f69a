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
from animate.shading.look import Look, Numbers, Style
from animate.shading.texels import Texel, Words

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

    texel: Texel
    chaos: Array
    """From 0 to 1."""
    dome: Array | None


class _Sums(NamedTuple):
    """The sums over some samples of a cell."""

    texel: Texel
    """Of those that are not pooled."""
    chaos: Array
    pooled: Array
    """How many are pooled."""

    @classmethod
    def of(cls, texel: Texel, chaos: Array, pooling: Any) -> "_Sums":
        pooled = is_pooled(chaos) & pooling
        return cls(tuple(jnp.where(pooled, 0, part) for part in texel), chaos, float32(pooled))


class Resolver:
    """Turns samples into texels in one look. Chaotic cells are denoised with a `strength` from 0 to 1."""

    def __init__(
        self, backend: Backend, style: Style, numbers: Numbers, table: np.ndarray, strength: float
    ) -> None:
        packing, packed = pack(jax.tree.map(np.float32, numbers))
        self._backend, self._style, self._strength = backend, style, np.float32(strength)
        self._static, self._look = (style, packing), backend.put((packed, table))
        self._pooling = numbers.stretch_limit < math.inf

    def resolve(self, samples: TileSamples) -> Words:
        """Return a row of words for each plane of the texels."""
        backend, planes, refined = self._backend, self._style.planes, samples.refined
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


def _shade_first(
    backend: Backend, static: tuple[Style, Packing], packed: Any, table: Array, first: Samples
) -> tuple[Words, Array | None]:
    """Return every cell's words, and its dome if the shader has any."""

    def whole(packed: Any, table: Array, first: Samples) -> tuple[Words, Array | None]:
        look = Look(static[0], unpack(static[1], packed), table)

        def one(sample: Sample) -> tuple[Words, Array | None]:
            texel, chaos, dome = _shade(look, sample)
            return texels.pack(texel, chaos), dome

        return backend.map(one, first)

    return backend.fused(whole, packed, table, first)


def _no_sums(backend: Backend, planes: int) -> _Sums:
    rows = [jnp.zeros(backend.tiles * CELLS, np.float32) for _ in range(3 * planes + 2)]
    return _Sums(tuple(rows[2:]), *rows[:2])


def _add_samples(
    backend: Backend,
    static: tuple[Style, Packing],
    packed: Any,
    table: Array,
    further: Samples,
    extent: Array,
    scratch: _Sums,
) -> _Sums:
    """Add a further sample of each refined cell to its sums. `extent` holds the count of each."""

    def whole(packed: Any, table: Array, further: Samples, extent: Array, sums: _Sums) -> _Sums:
        look, (count, length) = Look(static[0], unpack(static[1], packed), table), extent

        def one(sample: Sample, before: _Sums) -> _Sums:
            own = _Sums.of(*_shade(look, sample)[:2], look.numbers.stretch_limit < np.inf)
            return jax.tree.map(lambda a, b: jnp.where(count > 1, a, 0) + b, before, own)

        return backend.map(one, further, count=length, into=sums)

    return backend.fused(whole, packed, table, further, extent, state=[scratch])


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
    pooling = static[1]

    def whole(sums: _Sums, cells: Array, extent: Array, strength: Array, words: Words) -> Words:
        means = backend.each_tile(partial(pools, backend), words) if pooling else None
        share, length = 1 / float32(extent[0] + 1), extent[1]

        def one(cell: Array, further: _Sums) -> Words:
            first = tuple(gather(plane, cell) for plane in words)
            texel, chaos, pooled = jax.tree.map(
                jnp.add, further, _Sums.of(texels.unpack(first), texels.chaos_of(first), pooling)
            )
            if means is not None:
                texel = tuple(
                    own + pooled * pool for own, pool in zip(texel, pooled_light(means, cell), strict=True)
                )
            return texels.pack(tuple(part * share for part in texel), chaos * share)

        averaged = backend.scatter(words, cells, backend.map(one, cells, sums, count=length), length)
        return backend.each_tile(partial(denoised, backend, strength), averaged)

    return backend.fused(whole, sums, cells, extent, strength, state=[scratch])


def _shade(look: Look, sample: Sample) -> _Shaded:
    style, numbers = look.style, look.numbers
    surface = style.shader.shade(sample, look)
    texel = tuple(clamp(light, 0.0, 1.0) for light in oklab.to_light(surface.colour))
    if style.planes > 1:
        zero = jnp.zeros_like(texel[0])
        apart = sum(((a - b) ** 2 for a, b in zip(surface.colour, numbers.ground, strict=True)), zero)
        texel += (
            *(surface.normal or (zero, zero)),
            clamp((jnp.sqrt(apart) - _CLEAR) / (_OPAQUE - _CLEAR), 0.0, 1.0),
        )
    if style.diverging:
        buried = (numbers.log_pixel - sample["distance"]) / _LOG_BURIED
        chaos = jnp.where(escaped(sample), buried, _BOUNDED_CHAOS)
    else:
        calm, limit = (
            (_LOG_CALM_JULIA if style.julia else _LOG_CALM) - numbers.log_pixel,
            numbers.stretch_limit,
        )
        chaos = (sample["stretch"] - calm) / _LOG_SPREAD
        early = (sample["step"] > 0) & (sample["step"] <= EARLY_STEPS) & ("period" not in sample)
        pooled = (sample["stretch"] > limit) & ~early
        chaos = jnp.where(pooled, 1.0, minimum(chaos, jnp.where(limit < np.inf, UNPOOLED_CHAOS, 1.0)))
    return _Shaded(texel, clamp(chaos, 0.0, 1.0), surface.dome)


def _add_domes(backend: Backend, _: tuple[()], domes: Array, scratch: Array) -> Array:
    """Add the normals of domes to a second word. They lean towards where the dome's radius grows."""

    def of_tile(domes: Array, word: Array) -> Array:
        inner = slice(SIDE, -SIDE)
        (left, right), (above, below) = neighbours(domes[SIDE - 1 : 1 - SIDE], 1), neighbours(domes, SIDE)
        outwards = Pair(right - left, above - below)
        inside = minimum(minimum(left, right), minimum(above, below)) > 0
        lean = outwards.scaled(
            jnp.where(inside, domes[inner], 0.0) * lax.rsqrt(maximum(outwards.abs2(), 1e-12))
        )
        x, y, opacity = texels.unpack_word(1, word[inner])
        return update_rows(word, jnp.int32(SIDE), texels.pack_word(1, (x + lean.x, y + lean.y, opacity)))

    return backend.each_tile(of_tile, domes, scratch)
