"""Shapes drawn as pixels.

A pixel takes the share of it that a shape covers, at whatever fraction of a pixel the shape lies. So type is
never resampled, and is as sharp at rest as it can be. What was drawn is kept as a sprite for the next frame.
"""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import uharfbuzz as hb
from cachetools import LRUCache, cached
from PIL import Image

from animate.colour.srgb import channels
from animate.errors import InputError
from animate.shapes import (
    BLACK,
    Bitmap,
    Fill,
    Glyph,
    Glyphs,
    Shape,
    ShapeGroup,
    Stroke,
    Window,
    bounds,
    scaled,
)
from animate.shapes.outlines import counted
from animate.shapes.strokes import draw_stroke

_KEPT_BYTES = 96 * 2**20
_KEY_BYTES = 4096
"""What a sprite's shape is taken to weigh, so that the smallest sprites are dropped too."""
_STEPS = 64
"""The places to a pixel at which a sprite is drawn. Rounding errors then do not make it a new one."""
_MOST_PIXELS = 2**27


class Sprite(NamedTuple):
    """An image with premultiplied alpha, and the pixel of its top left corner."""

    image: Image.Image
    left: int
    top: int


def draw(picture: np.ndarray, shapes: Iterable[Shape]) -> None:
    """Draw in place on a uint8 picture: (H, W, 3), or (H, W, 4) with premultiplied alpha."""
    for shape in shapes:
        if isinstance(shape, Stroke):  # A long line touches few of the pixels that a sprite of it would hold.
            draw_stroke(picture, shape)
        elif isinstance(shape, Window):
            _draw_window(picture, shape)
        elif isinstance(shape, Bitmap) and shape.pixels.shape[2:] == (3,) and shape.opacity == 1:
            part = _part(picture, shape)
            part[..., :3], part[..., 3:] = shape.pixels[: part.shape[0], : part.shape[1]], 255
        elif sprite := _placed(shape, 0j, 1, BLACK):
            _paste(picture, sprite)


def sprite_of(shapes: Iterable[Shape]) -> Sprite | None:
    """Return the shapes drawn on a clear ground that just holds them, or None if they leave no ink."""
    return _placed(ShapeGroup(tuple(shapes)), 0j, 1, BLACK)


def straight(picture: np.ndarray) -> np.ndarray:
    """Return a picture of premultiplied alpha with straight alpha."""
    return np.array(_image(picture).convert("RGBA"))


def blended(picture: np.ndarray, other: np.ndarray, amount: float) -> np.ndarray:
    """Mix two pictures as they are encoded. In linear light, a bright one would swamp a dark one too soon."""
    return np.array(Image.blend(Image.fromarray(picture), Image.fromarray(other), amount))


def _part(picture: np.ndarray, shape: Window | Bitmap) -> np.ndarray:
    left, top = round(shape.at.real), round(shape.at.imag)
    return picture[top : top + shape.size[1], left : left + shape.size[0]]


def _draw_window(picture: np.ndarray, window: Window) -> None:
    part = _part(picture, window)
    inside = part if window.opacity == 1 else np.zeros_like(part)
    if window.colour:
        inside[:] = np.tile(
            np.array((*channels(window.colour), 255)[: part.shape[2]], np.uint8), (part.shape[1], 1)
        )
    draw(inside, window.shapes)
    if inside is not part:
        part[...] = blended(part, inside, window.opacity)


def _image(picture: np.ndarray) -> Image.Image:
    return Image.frombytes(
        "RGB" if picture.shape[2] == 3 else "RGBa", picture.shape[1::-1], picture.tobytes()
    )


def _paste(picture: np.ndarray, sprite: Sprite) -> None:
    image, x, y = sprite
    left, top = max(x, 0), max(y, 0)
    under = picture[top : max(y + image.height, 0), left : max(x + image.width, 0)]
    if under.size:
        after = _image(under)
        after.paste(image, (x - left, y - top), image)
        under[...] = np.asarray(after)


def _placed(shape: Shape, origin: complex, scale: float, ink: str) -> Sprite | None:
    """Return the sprite of a shape in a group that has this origin, scale and colour."""
    if shape.opacity <= 0:
        return None
    at = origin + scale * shape.at
    (left, x), (top, y) = (divmod(round(part * _STEPS), _STEPS) for part in (at.real, at.imag))
    if isinstance(shape, ShapeGroup | Glyphs | Fill):  # These are then the same wherever they lie.
        key: Shape = replace(shape, at=0j, opacity=1.0) if shape.at or shape.opacity < 1 else shape
    else:
        key = shape
    make = _drawn if isinstance(shape, Bitmap) else _kept
    if not (sprite := make(key, complex(x, y) / _STEPS, scale, shape.colour or ink)):
        return None
    image = sprite.image
    if shape.opacity < 1:
        image = Image.blend(Image.new("RGBa", image.size), image, shape.opacity)
    return Sprite(image, sprite.left + left, sprite.top + top)


def _drawn(shape: Shape, shift: complex, scale: float, ink: str) -> Sprite | None:
    """Return the sprite of an opaque shape whose place is `shift`, within the first pixel."""
    if isinstance(shape, ShapeGroup):
        return _joined([_placed(each, shift, scale * shape.scale, ink) for each in shape.shapes])
    if isinstance(shape, Bitmap):
        if shape.pixels.ndim == 2:
            return Sprite(_in_colour(shape.pixels, ink), 0, 0)
        return Sprite(Image.fromarray(shape.pixels).convert("RGBA").convert("RGBa"), 0, 0)
    shape = replace(scaled(shape, scale), at=shift)
    if not (corners := bounds([shape])):
        return None
    margin = 1 if isinstance(shape, Stroke) else 0
    left, top = math.floor(corners[0].real) - margin, math.floor(corners[0].imag) - margin
    width, height = math.ceil(corners[1].real) + margin - left, math.ceil(corners[1].imag) + margin - top
    if not width * height:
        return None
    _check_size(width, height)
    at = shift - complex(left, top)
    if isinstance(shape, Glyphs):
        return Sprite(_lettered(shape, at, hb.RasterExtents(0, 0, width, height, 0), ink), left, top)
    if isinstance(shape, Fill):
        coverage = _inside(at + shape.size * shape.outline.edges(shape.size), width, height)
    else:
        assert isinstance(shape, Stroke)
        coverage = np.zeros((height, width), np.uint8)
        draw_stroke(coverage.reshape(height, width, 1), replace(shape, at=at, colour="#ffffff", opacity=1))
    return Sprite(_in_colour(coverage, ink), left, top)


def _weight(sprite: Sprite | None) -> int:
    return _KEY_BYTES + (4 * sprite.image.width * sprite.image.height if sprite else 0)


_kept = cached(LRUCache(_KEPT_BYTES, _weight), lock=threading.Lock())(_drawn)


def _check_size(width: int, height: int) -> None:
    if width * height > _MOST_PIXELS:
        raise InputError(f"a word or formula would be {width} by {height} pixels", "Make it smaller.")


def _joined(each: Sequence[Sprite | None]) -> Sprite | None:
    sprites = [sprite for sprite in each if sprite]
    if len(sprites) < 2:
        return next(iter(sprites), None)
    left, top = min(sprite.left for sprite in sprites), min(sprite.top for sprite in sprites)
    width = max(sprite.left + sprite.image.width for sprite in sprites) - left
    height = max(sprite.top + sprite.image.height for sprite in sprites) - top
    _check_size(width, height)
    whole = Image.new("RGBa", (width, height))
    for index, (image, x, y) in enumerate(sprites):
        whole.paste(image, (x - left, y - top), image if index else None)
    return Sprite(whole, left, top)


def _in_colour(coverage: np.ndarray, colour: str) -> Image.Image:
    return Image.frombytes("RGBa", coverage.shape[::-1], _shades(colour).take(coverage).tobytes())


@lru_cache(maxsize=256)
def _shades(colour: str) -> np.ndarray:
    """Return the premultiplied pixel for each of the 256 levels of coverage, as one word."""
    shades = (np.arange(256)[:, None] * (*channels(colour), 255) + 127) // 255
    return shades.astype(np.uint8).view(np.uint32).ravel()


def _inside(edges: np.ndarray, width: int, height: int) -> np.ndarray:
    """Return the share of each pixel that closed polygons cover, given their edges as (n, 2).

    An edge is cut where it leaves a pixel. Each piece changes the coverage of all that lies to its right, so
    a running sum gives the rest, and the work grows with the polygons' perimeter and not with their area.
    """
    edges = edges[edges[:, 0].imag != edges[:, 1].imag]
    starts, legs, numbers = edges[:, 0], edges[:, 1] - edges[:, 0], np.arange(len(edges))
    cuts = [np.arange(len(edges) + 1.0)]
    for part in (np.real, np.imag):
        first = np.floor(part(edges).min(axis=1)) + 1
        counts = np.maximum(np.ceil(part(edges).max(axis=1)) - first, 0).astype(int)
        edge = np.repeat(numbers, counts)
        cuts.append(edge + (first[edge] + counted(counts) - part(starts)[edge]) / part(legs)[edge])
    places = np.unique(np.concatenate(cuts))
    edge, share = places[:-1].astype(int), np.diff(places)
    middles, drops = starts[edge] + (places[:-1] - edge + share / 2) * legs[edge], share * legs.imag[edge]
    x = middles.real.clip(0, width)
    cells = middles.imag.astype(int).clip(0, height - 1) * width + x.astype(int)
    cells, which = np.unique(np.concatenate([[0], cells, cells + 1]), return_inverse=True)
    winding = np.bincount(which, np.concatenate([[0], drops * (1 - x % 1), drops * (x % 1)])).cumsum()
    levels = (255 * np.minimum(np.abs(winding), 1) + 0.5).astype(np.uint8)
    return np.repeat(levels, np.diff(cells, append=width * height + 2))[:-2].reshape(height, width)


def has_colours(font: hb.Font, number: int) -> bool:
    """Say whether a glyph has colours of its own, as an emoji may."""
    return bool(font.face.glyph_has_color_paint(number) or font.face.get_glyph_color_layers(number))


def _lettered(shape: Glyphs, at: complex, extents: hb.RasterExtents, ink: str) -> Image.Image:
    font, size = shape.font, (extents.width, extents.height)
    scale, plain, painted = shape.size / font.scale[0], hb.RasterDraw(), []

    def aim(raster: Any, glyph: Glyph) -> Any:
        origin = at + shape.size * glyph.origin
        raster.transform = (scale, 0, 0, -scale, origin.real, origin.imag)
        return raster

    plain.extents = extents
    for glyph in shape.glyphs:
        if not has_colours(font, glyph.number):
            aim(plain, glyph).draw_glyph(font, glyph.number)
            continue
        raster = hb.RasterPaint()
        raster.extents = extents
        aim(raster, glyph).paint_glyph(font, glyph.number)
        painted.append(raster.render())
    drawn = plain.render()
    image = _in_colour(np.frombuffer(drawn.buffer, np.uint8).reshape(size[1], -1)[:, : size[0]], ink)
    for each in filter(None, painted):
        layer = Image.frombytes("RGBa", size, each.buffer, "raw", "BGRa", each.extents.stride)
        image.paste(layer, (0, 0), layer)
    return image
