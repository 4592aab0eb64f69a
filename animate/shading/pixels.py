"""From texels to the pixels of a picture: unfold, interpolate, light, dim, and encode as sRGB."""

import cmath
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from numpy.polynomial import Chebyshev, Polynomial

from animate.backend import Backend
from animate.backend.memory import zeros
from animate.backend.packing import Packing, pack, unpack
from animate.backend.rows import gather
from animate.colour import srgb
from animate.colour.palettes import colours
from animate.kernel.cells import CELLS, SIDE
from animate.model.scene import Scene, Size
from animate.numerics.fastmath import clamp, float32, horner, maximum, minimum, rounded
from animate.numerics.pair import Pair
from animate.numerics.trees import mix
from animate.sampling.lookup import Placement, locate, placement
from animate.sampling.patches import Patch
from animate.sampling.plan import PAGES, Plan
from animate.sampling.tiles import APRON, CORE
from animate.shading import texels
from animate.shading.look import ShaderStyle
from animate.shading.surfaces import ViewSurface, on_surface, surface_of

# The light stands 45° above the plane. What faces away from it keeps this much of its red, green and blue: a
# violet shadow, in which yellow turns to orange and not to olive.
_SHADOW = (0.2, 0.11, 0.26)
_HIGHLIGHT = 0.08
# A transparent picture may leave out a difference from the ground of this share of full scale.
_UNSEEN = 0.035


class _PixelProgram(NamedTuple):
    """All that a compilation of `_pixels` depends on."""

    shape: tuple[int, int]
    fine: bool
    lit: bool
    transparent: bool
    atlas_length: int
    packing: Packing


class _PixelUniforms(NamedTuple):
    """The traced numbers that all pixels share."""

    placements: tuple[Placement, ...]
    weights: tuple[Any, ...]
    steepness: Any
    lights: tuple[Pair, ...]
    """For each level: the direction of the light, divided by the size of a pixel in cells."""
    ground: tuple[Any, ...]
    """The ground's colour, as sRGB from 0 to 1."""
    dim: Any
    surface: ViewSurface | None


def pixel_maker(
    backend: Backend,
    shape: tuple[int, int],
    scene: Scene,
    size: Size,
    style: ShaderStyle,
    plan: Plan,
    pages: Sequence[dict[tuple[int, int], int]],
    planes: Sequence[Any],
) -> Callable[[Patch], np.ndarray]:
    """Return a function that makes the bytes of a patch of this shape, with a last axis of channels.

    The picture's tiles are in the atlas's `planes`, and `pages` give each level's slots there.
    """
    uniforms = _PixelUniforms(
        tuple(map(placement, plan.levels)),
        tuple(np.float32(level.weight) for level in plan.levels),
        np.float32(plan.steepness),
        tuple(Pair.of(cmath.rect(1 / abs(level.pixel), scene.light), np.float32) for level in plan.levels),
        tuple(np.float32(channel / 255) for channel in srgb.channels(colours(scene.palette).ground)),
        np.float32(scene.dim),
        surface_of(scene, size),
    )
    packing, packed = pack(uniforms)
    program = _PixelProgram(shape, plan.fine, style.lit, style.transparent, len(planes[0]), packing)
    double = any(each.dtype == np.float64 for each in packed)
    tables = zeros((len(pages), PAGES, PAGES), np.int32)
    for table, slots in zip(tables, pages, strict=True):
        for place, slot in slots.items():
            table[place] = slot * CELLS

    def make(patch: Patch) -> np.ndarray:
        extent = np.array([*patch.first, patch.shown_rows], np.float32)
        arrays = packed, tables, tuple(planes[: style.planes]), extent
        words = backend.launch(_pixels, program, *arrays, double=double)
        return np.asarray(words).view(np.uint8).reshape(*shape, -1)

    return make


def _pixels(
    backend: Backend,
    program: _PixelProgram,
    packed: Any,
    pages: Array,
    planes: tuple[Array, ...],
    extent: Array,
) -> Array:
    """Return a patch's bytes, four to a word. `extent` holds its first pixel, and the rows that show."""
    rows, columns = program.shape

    def body(packed: Any, pages: Array, planes: tuple[Array, ...], extent: Array) -> Array:
        uniforms: _PixelUniforms = unpack(program.packing, packed)
        left, top, wanted_rows = extent

        def pixel(place: Array) -> Array:
            row = jnp.floor((float32(place) + 0.5) * (1 / columns))
            at = Pair(left + (float32(place) - row * columns), top - row)
            levels = zip(pages, uniforms.placements, uniforms.lights, strict=True)
            read = [
                _read(program, planes, table.ravel(), own, light, uniforms.steepness, at)
                for table, own, light in levels
            ]
            return _pixel(program, uniforms, at, read)

        words = backend.map(
            pixel, jnp.arange(rows * columns, dtype=np.int32), count=rounded(wanted_rows) * columns
        )
        return words if program.transparent else _without_fourth_bytes(words)

    return backend.fused(body, packed, pages, planes, extent)


def _read(
    program: _PixelProgram,
    planes: tuple[Array, ...],
    pages: Array,
    place: Placement,
    light: Pair,
    steepness: Array,
    pixel: Pair,
) -> tuple[Array, ...]:
    """Return the linear light that a pixel takes from one level, and its opacity if it has one."""
    position, direction = locate(place, pixel, light)
    x, y = (maximum(each - 0.5 * program.fine, 0.0) for each in (position.x, -position.y))
    column, row = jnp.floor(x), jnp.floor(y)
    page_x, page_y = (jnp.floor((each + 0.5) * (1 / CORE)) for each in (column, row))
    within = rounded((row - page_y * CORE + APRON) * SIDE + column - page_x * CORE + APRON)
    cell = gather(pages, rounded(page_y * PAGES + page_x)) + within
    offset = Pair(x - column, y - row)
    if program.fine:
        shares = Pair(*(clamp(0.5 + steepness * (each - 0.5), 0.0, 1.0) for each in offset))
        texel = _interpolated(planes, cell, shares)
    else:
        texel = _texel(planes, cell)
    return *(_lit(texel, direction) if program.lit else texel[:3]), *texel[5:]


def _texel(planes: tuple[Array, ...], cell: Array) -> texels.Texel:
    return texels.unpack(tuple(gather(plane, cell) for plane in planes))


def _interpolated(planes: tuple[Array, ...], cell: Array, shares: Pair) -> texels.Texel:
    """Interpolate between a cell and the three to its right and below it, which count by these shares."""
    above, below = (
        mix(_texel(planes, left), _texel(planes, left + 1), shares.x) for left in (cell, cell + SIDE)
    )
    return mix(above, below, shares.y)


def _pixel(
    program: _PixelProgram, uniforms: _PixelUniforms, at: Pair, levels: list[tuple[Array, ...]]
) -> Array:
    """Return one pixel's bytes in a word, from what it read of each level."""
    light = tuple(
        reduce(jnp.add, map(jnp.multiply, uniforms.weights, each)) if len(levels) > 1 else each[0]
        for each in zip(*levels, strict=True)
    )
    light = light if uniforms.surface is None else on_surface(uniforms.surface, at, light)
    encoded = [*map(_encoded, light[:3])]
    opacity = light[3:]
    if program.transparent:
        # The ground is taken out again, so that the picture over it is the one with no transparency.
        # An edge that was averaged in linear light may need more opacity than its share of the pixel.
        needed = (
            jnp.abs(value - g) / maximum(g, 1 - g) - _UNSEEN
            for value, g in zip(encoded, uniforms.ground, strict=True)
        )
        alpha = reduce(maximum, needed, opacity[0])
        cover = maximum(alpha, 1e-3)
        encoded = [g + (value - g) / cover for value, g in zip(encoded, uniforms.ground, strict=True)]
        bytes_ = [255 * clamp(value, 0.0, 1.0) for value in (*encoded, alpha * (1 - uniforms.dim))]
    else:
        kept = 255 * (1 - uniforms.dim)
        faded = [255 * uniforms.dim * g for g in uniforms.ground]
        bytes_ = [value * kept + own for value, own in zip(encoded, faded, strict=True)]
    return reduce(jnp.bitwise_or, (rounded(value) << 8 * k for k, value in enumerate(bytes_)))


def _lit(texel: texels.Texel, light: Pair) -> tuple[Array, ...]:
    """Return the light of a surface with the texel's colour and normal. A level one keeps its colour."""
    normal = Pair(*texel[3:5])
    facing = maximum(normal.dot(light) + jnp.sqrt(maximum(1 - normal.abs2(), 0.0)), 0.0)
    glint = _HIGHLIGHT * sum(texel[:3]) * (maximum(facing - 1, 0.0) / 0.414) ** 4
    return tuple(
        own * (shade + (1 - shade) * facing * facing) + glint
        for own, shade in zip(texel, _SHADOW, strict=False)
    )


def _encoded(light: Array) -> Array:
    """Return `srgb.encode` within a twentieth of a level, by a polynomial in the square root."""
    curve = Chebyshev.interpolate(lambda root: srgb.encode(root**2), 7, domain=(srgb.STRAIGHT**0.5, 1))
    terms = curve.convert(kind=Polynomial).coef.astype(float).tolist()
    light = minimum(light, 1.0)
    # The even and the odd terms are summed apart, so that neither sum waits for the root.
    bright = horner(terms[::2], light) + horner(terms[1::2], light) * jnp.sqrt(light)
    return jnp.where(light > srgb.STRAIGHT, bright, srgb.SLOPE * light)


def _without_fourth_bytes(words: Array) -> Array:
    """Turn every four words of red, green, blue and nothing into a row of three."""
    fours = words.reshape(-1, 4)
    rows = jnp.zeros((len(words) // 4, 3), np.int32)
    for k in range(3):
        joined = (fours[:, k : k + 1] >> (8 * k)) | (fours[:, k + 1 : k + 2] << (24 - 8 * k))
        rows = lax.dynamic_update_slice(rows, joined, (0, k))
    return rows
