"""From texels to the pixels of a picture: unfold, interpolate, light, dim, and encode as sRGB."""

import cmath
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.polynomial import Chebyshev, Polynomial

from animate.colour import srgb
from animate.colour.palettes import colours
from animate.model.scene import Scene
from animate.numerics.compiling import empty, run
from animate.numerics.fastmath import clamp, horner, maximum, minimum, rounded, sqrt
from animate.numerics.fusing import together
from animate.numerics.indexing import gather
from animate.numerics.packing import Packing, pack, unpack
from animate.numerics.pair import Pair
from animate.sampling.lookup import Placement, locate, placement
from animate.sampling.patches import PATCH, Patch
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
    lights: tuple[Pair, ...]
    """For each level: the direction of the light, divided by the size of a pixel in cells."""
    ground: tuple[Any, ...]
    """As sRGB from 0 to 1."""
    dim: Any


def planes_of(style: Style, plan: Plan) -> int:
    """The words of each cell in the atlas."""
    return style.planes + plan.gathers * (plan.samples - 1)


def patch_drawer(
    scene: Scene,
    style: Style,
    plan: Plan,
    pages: Sequence[dict[tuple[int, int], int]],
    planes: tuple[np.ndarray, ...],
) -> Callable[[np.ndarray, Patch], None]:
    """A function that fills a patch of a picture. `pages` give each level's atlas slots."""
    finish = _Finish(
        tuple(map(placement, plan.levels)),
        tuple(np.float32(level.weight) for level in plan.levels),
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
        table[tuple(zip(*slots, strict=True))] = list(slots.values())

    def draw(picture: np.ndarray, patch: Patch) -> None:
        words = run(_pixels, reading, packed, tables, planes[: planes_of(style, plan)], patch.first)
        patch.put(words.view(np.uint8).reshape(*PATCH, -1), picture)

    return draw


def _pixels(
    reading: _Reading, packed: tuple[Array, ...], pages: Array, planes: tuple[Array, ...], first: Array
) -> Array:
    """The bytes of a patch of pixels, four to a word."""
    finish: _Finish = unpack(reading.packing, packed)
    parts = []
    for place, weight, light, table in zip(
        finish.placements, finish.weights, finish.lights, pages, strict=True
    ):
        position, light = locate(place, first, light)
        texel = _read(planes, table.ravel(), position, reading)
        values = (*(_lit(texel, light) if reading.lit else texel[:3]), *texel[5:])
        parts.append(tuple(weight * value for value in values))
    red, green, blue, *opacity = reduce(lambda a, b: tuple(map(jnp.add, a, b)), parts)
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
        encoded = [clamp(value, 0.0, 1.0) for value in (*encoded, alpha * (1 - finish.dim))]
    else:
        encoded = [value + finish.dim * (g - value) for value, g in zip(encoded, finish.ground, strict=True)]
    levels = [rounded(value * 255) for value in encoded]
    [words] = together([reduce(jnp.bitwise_or, (level << 8 * k for k, level in enumerate(levels)))])
    return words if reading.transparent else _without_fourth_bytes(words)


def _read(planes: tuple[Array, ...], pages: Array, position: Pair, reading: _Reading) -> texels.Texel:
    """The texel at each position: that of its cell, or one that is made from the four nearest cells."""
    from_four = reading.fine or reading.gathered > 0
    x, y = (maximum(each - 0.5 * from_four, 0.0) for each in (position.x, -position.y))
    column, row = jnp.floor(x), jnp.floor(y)
    page_x, page_y = (jnp.floor((each + 0.5) * (1 / CORE)) for each in (column, row))
    page = rounded(page_y * PAGES + page_x)
    within = (row - page_y * CORE + APRON) * SIDE + column - page_x * CORE + APRON
    page, within, across, down = together((page, rounded(within), x - column, y - row))
    index = gather(pages, page) * CELLS + within

    def at(index: Array, planes: Sequence[Array] = planes) -> texels.Texel:
        return texels.unpack(tuple(gather(plane, index) for plane in planes))

    def nearest(offset: complex) -> Array:
        return (
            index + jnp.where(across > 0.5 + offset.real, 1, 0) + jnp.where(down > 0.5 - offset.imag, SIDE, 0)
        )

    def between(start: texels.Texel, end: texels.Texel, share: Array) -> texels.Texel:
        return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))

    if reading.gathered:
        # Stored, since a loop that gathers is not vectorised.
        indices = together([nearest(offset) for offset in in_cell(reading.gathered).tolist()])
        samples = (
            at(each, (own, *planes[len(indices) :])) for each, own in zip(indices, planes, strict=False)
        )
        return tuple(reduce(jnp.add, each) / reading.gathered for each in zip(*samples, strict=True))
    if reading.fine:
        above, below = (between(at(index + row), at(index + row + 1), across) for row in (0, SIDE))
        return between(above, below, down)
    return at(index)


def _lit(texel: texels.Texel, light: Pair) -> tuple[Array, ...]:
    """The light of a surface with the texel's colour and normal. A level one keeps its colour."""
    normal = Pair(*texel[3:5])
    facing = maximum(normal.dot(light) + sqrt(maximum(1 - normal.norm(), 0.0)), 0.0)
    glint = _HIGHLIGHT * sum(texel[:3]) * (maximum(facing - 1, 0.0) / 0.414) ** 4
    return tuple(
        own * (shade + (1 - shade) * facing * facing) + glint
        for own, shade in zip(texel, _SHADOW, strict=False)
    )


def _encoded(light: Array) -> Array:
    """`srgb.encode` within a twentieth of a level, by a polynomial in the square root."""
    curve = Chebyshev.interpolate(lambda root: srgb.encode(root**2), 7, domain=(srgb.STRAIGHT**0.5, 1))
    bright = horner(curve.convert(kind=Polynomial).coef.astype(float).tolist(), sqrt(minimum(light, 1.0)))
    return jnp.where(light > srgb.STRAIGHT, bright, srgb.SLOPE * light)


def _without_fourth_bytes(words: Array) -> Array:
    """Four words of red, green, blue and nothing, as three."""
    a, b, c, d = words.reshape(-1, 4).T
    return jnp.stack([a | b << 24, b >> 8 | c << 16, c >> 16 | d << 8], axis=1).ravel()
