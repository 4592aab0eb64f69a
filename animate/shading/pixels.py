"""From texels to the pixels of a picture: unfold, interpolate, light, dim, and encode as sRGB."""

import cmath
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from numpy.polynomial import Chebyshev, Polynomial

from animate.colour import srgb
from animate.colour.palettes import colours
from animate.model.scene import Scene
from animate.numerics.blocks import as_one_function, over_block
from animate.numerics.compiling import empty, run
from animate.numerics.fastmath import clamp, float32, horner, maximum, minimum, rounded
from animate.numerics.indexing import gather, sliced, spliced
from animate.numerics.packing import Packing, pack, unpack
from animate.numerics.pair import Pair
from animate.sampling.lookup import Placement, locate, placement
from animate.sampling.patches import PATCH
from animate.sampling.patterns import in_cell
from animate.sampling.plan import PAGES, Plan
from animate.sampling.tiles import APRON, CELLS, CORE, SIDE
from animate.shading import texels
from animate.shading.look import Style

# The light stands 45° above the plane. What faces away from it keeps this much of its red, green and blue: a
# violet shadow, in which yellow turns to orange and not to olive.
_SHADOW = (0.2, 0.11, 0.26)
_HIGHLIGHT = 0.08
# A transparent picture may leave out a difference from the ground of this share of full scale.
_UNSEEN = 0.035
# So many pixels are made together, and stay in the fastest cache.
_STRIP = 3 * PATCH[1]


class _Reading(NamedTuple):
    """All that a compilation depends on."""

    fine: bool
    gathered: int
    """The samples that a pixel gathers, or 0."""
    lit: bool
    transparent: bool
    atlas_length: int
    packing: Packing


class _Finish(NamedTuple):
    """The traced numbers."""

    placements: tuple[Placement, ...]
    weights: tuple[Any, ...]
    steepness: Any
    lights: tuple[Pair, ...]
    """For each level: the direction of the light, divided by the size of a pixel in cells."""
    ground: tuple[Any, ...]
    """As sRGB from 0 to 1."""
    dim: Any


def planes_of(style: Style, plan: Plan) -> int:
    """The words of each cell in the atlas."""
    return style.planes + plan.gathers * (plan.samples - 1)


PixelMaker = Callable[[np.ndarray, np.ndarray, int], np.ndarray]
"""Takes the first pixel of a patch, a patch's worth of places in it, and how many of those are wanted. Gives
a row of bytes for each place."""


def pixel_maker(
    scene: Scene,
    style: Style,
    plan: Plan,
    pages: Sequence[dict[tuple[int, int], int]],
    planes: tuple[np.ndarray, ...],
) -> PixelMaker:
    """For a picture whose tiles are in the atlas's `planes`. `pages` give each level's slots there."""
    finish = _Finish(
        tuple(map(placement, plan.levels)),
        tuple(np.float32(level.weight) for level in plan.levels),
        np.float32(plan.steepness),
        tuple(Pair.of(cmath.rect(1 / abs(level.pixel), scene.light), np.float32) for level in plan.levels),
        tuple(np.float32(channel / 255) for channel in srgb.channels(colours(scene.palette).ground)),
        np.float32(scene.dim),
    )
    packing, packed = pack(finish)
    reading = _Reading(
        plan.fine, plan.gathers * plan.samples, style.lit, style.transparent, len(planes[0]), packing
    )
    tables = empty((len(pages), PAGES, PAGES), np.int32)
    tables[:] = 0
    for table, slots in zip(tables, pages, strict=True):
        for place, slot in slots.items():
            table[place] = slot * CELLS

    def make(first: np.ndarray, places: np.ndarray, count: int) -> np.ndarray:
        extent = np.array([*first, count], np.float32)
        words = run(_pixels, reading, packed, tables, planes[: planes_of(style, plan)], places, extent)
        return words.view(np.uint8).reshape(len(places), -1)

    return make


def _pixels(
    reading: _Reading,
    packed: tuple[Array, ...],
    pages: Array,
    planes: tuple[Array, ...],
    places: Array,
    extent: Array,
) -> Array:
    """The pixels' bytes, four to a word. `extent` holds the patch's first pixel, and how many are wanted."""
    shape = places.shape if reading.transparent else (len(places) // 4, 3)

    def whole(
        packed: tuple[Array, ...], pages: Array, planes: tuple[Array, ...], places: Array, extent: Array
    ) -> Array:
        finish: _Finish = unpack(reading.packing, packed)
        left, top, count = extent

        def pixel(place: Array) -> Array:
            row = jnp.floor((float32(place) + 0.5) * (1 / PATCH[1]))
            at = Pair(left + (float32(place) - row * PATCH[1]), top - row)
            levels = zip(pages, finish.placements, finish.lights, strict=True)
            read = [
                _read(reading, planes, table.ravel(), own, light, finish.steepness, at)
                for table, own, light in levels
            ]
            return _pixel(reading, finish, read)

        def strip(number: Array, patch: Array) -> Array:
            made = over_block(pixel, sliced(places, number * _STRIP, _STRIP))
            if reading.transparent:
                return spliced(patch, number * _STRIP, made)
            return _put_without_fourth_bytes(patch, number * (_STRIP // 4), made)

        strips = (rounded(count) + _STRIP - 1) // _STRIP
        return lax.fori_loop(0, strips, strip, jnp.zeros(shape, np.int32))

    return as_one_function(_STRIP, whole, packed, pages, planes, places, extent)


def _read(
    reading: _Reading,
    planes: tuple[Array, ...],
    pages: Array,
    place: Placement,
    light: Pair,
    steepness: Array,
    pixel: Pair,
) -> tuple[Array, ...]:
    """The light that a pixel takes from one level, and its opacity if it has one."""
    position, direction = locate(place, pixel, light)
    from_four = reading.fine or reading.gathered > 0
    x, y = (maximum(each - 0.5 * from_four, 0.0) for each in (position.x, -position.y))
    column, row = jnp.floor(x), jnp.floor(y)
    page_x, page_y = (jnp.floor((each + 0.5) * (1 / CORE)) for each in (column, row))
    within = rounded((row - page_y * CORE + APRON) * SIDE + column - page_x * CORE + APRON)
    cell, offset = gather(pages, rounded(page_y * PAGES + page_x)) + within, Pair(x - column, y - row)
    if reading.fine:
        shares = Pair(*(clamp(0.5 + steepness * (each - 0.5), 0.0, 1.0) for each in offset))
        texel = _interpolated(planes, cell, shares)
    elif reading.gathered:
        texel = _gathered(planes, cell, offset, reading.gathered)
    else:
        texel = _texel(planes, cell)
    return *(_lit(texel, direction) if reading.lit else texel[:3]), *texel[5:]


def _texel(planes: tuple[Array, ...], cell: Array) -> texels.Texel:
    return texels.unpack(tuple(gather(plane, cell) for plane in planes))


def _interpolated(planes: tuple[Array, ...], cell: Array, shares: Pair) -> texels.Texel:
    """Between a cell and the three to its right and below it, which count by these shares."""

    above, below = (
        texels.between(_texel(planes, left), _texel(planes, left + 1), shares.x)
        for left in (cell, cell + SIDE)
    )
    return texels.between(above, below, shares.y)


def _gathered(planes: tuple[Array, ...], cell: Array, offset: Pair, samples: int) -> texels.Texel:
    """The mean of the samples nearest to a point among those four cells. Each has a plane for its colour."""
    found = []
    for at, own in zip(in_cell(samples).tolist(), planes, strict=False):
        right, below = offset.x > 0.5 + at.real, offset.y > 0.5 - at.imag
        nearest = cell + jnp.where(right, 1, 0) + jnp.where(below, SIDE, 0)
        found.append(_texel((own, *planes[samples:]), nearest))
    return tuple(reduce(jnp.add, each) / samples for each in zip(*found, strict=True))


def _pixel(reading: _Reading, finish: _Finish, levels: list[tuple[Array, ...]]) -> Array:
    """One pixel's bytes in a word, from what it read of each level."""
    red, green, blue, *opacity = (
        reduce(jnp.add, map(jnp.multiply, finish.weights, each)) if len(levels) > 1 else each[0]
        for each in zip(*levels, strict=True)
    )
    encoded = [_encoded(light) for light in (red, green, blue)]
    if reading.transparent:
        # The ground is taken out again, so that the picture over it is the one with no transparency.
        # An edge that was averaged in linear light may need more opacity than its share of the pixel.
        needed = (
            jnp.abs(value - g) / maximum(g, 1 - g) - _UNSEEN
            for value, g in zip(encoded, finish.ground, strict=True)
        )
        alpha = reduce(maximum, needed, opacity[0])
        cover = maximum(alpha, 1e-3)
        encoded = [g + (value - g) / cover for value, g in zip(encoded, finish.ground, strict=True)]
        bytes_ = [255 * clamp(value, 0.0, 1.0) for value in (*encoded, alpha * (1 - finish.dim))]
    else:
        kept, faded = 255 * (1 - finish.dim), [255 * finish.dim * g for g in finish.ground]
        bytes_ = [value * kept + own for value, own in zip(encoded, faded, strict=True)]
    return reduce(jnp.bitwise_or, (rounded(value) << 8 * k for k, value in enumerate(bytes_)))


def _lit(texel: texels.Texel, light: Pair) -> tuple[Array, ...]:
    """The light of a surface with the texel's colour and normal. A level one keeps its colour."""
    normal = Pair(*texel[3:5])
    facing = maximum(normal.dot(light) + jnp.sqrt(maximum(1 - normal.norm(), 0.0)), 0.0)
    glint = _HIGHLIGHT * sum(texel[:3]) * (maximum(facing - 1, 0.0) / 0.414) ** 4
    return tuple(
        own * (shade + (1 - shade) * facing * facing) + glint
        for own, shade in zip(texel, _SHADOW, strict=False)
    )


def _encoded(light: Array) -> Array:
    """`srgb.encode` within a twentieth of a level, by a polynomial in the square root."""
    curve = Chebyshev.interpolate(lambda root: srgb.encode(root**2), 7, domain=(srgb.STRAIGHT**0.5, 1))
    terms, light = curve.convert(kind=Polynomial).coef.astype(float).tolist(), minimum(light, 1.0)
    # Neither half waits for the root.
    bright = horner(terms[::2], light) + horner(terms[1::2], light) * jnp.sqrt(light)
    return jnp.where(light > srgb.STRAIGHT, bright, srgb.SLOPE * light)


def _put_without_fourth_bytes(rows: Array, start: Array, words: Array) -> Array:
    """The rows, with every four words of red, green, blue and nothing written as a row of three."""

    def joined(k: int, words: Array) -> Array:
        fours = words.reshape(-1, 4)
        return fours[:, k : k + 1] >> 8 * k | fours[:, k + 1 : k + 2] << 24 - 8 * k

    for k in range(3):
        rows = lax.dynamic_update_slice(rows, joined(k, words), (start.astype(np.uint32), np.uint32(k)))
    return rows
