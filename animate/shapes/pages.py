"""What the back ends for PDF and SVG share: shapes in the page's own coordinates, and type as outlines."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
import uharfbuzz as hb
from fontTools.pens.recordingPen import RecordingPen

from animate.shapes import BLACK, Bitmap, Fill, Glyphs, Shape, ShapeGroup, Stroke, Window, scaled
from animate.shapes.outlines import Outline, traced
from animate.shapes.pixels import has_colours, sprite_of

_PAINTED_EM = 256
"""The least pixels to the em of a glyph in colours, which a page holds as an image."""
_MATHEMATICAL_LETTERS = range(0x1D400, 0x1D800)


def on_page(shapes: Iterable[Shape], at: complex = 0j, scale: float = 1, ink: str = BLACK) -> Iterator[Shape]:
    """Yield the shapes that show, each with its place on the page, its size and its colour.

    Only the groups that fade are left. They and the windows hold shapes whose places are on the page too.
    """
    for shape in (shape for shape in shapes if shape.opacity > 0):
        place, colour = at + scale * shape.at, shape.colour or ink
        if isinstance(shape, Window):
            yield replace(shape, at=place, shapes=[*on_page(shape.shapes, place, scale, ink)])
        elif isinstance(shape, ShapeGroup):
            inside = tuple(on_page(shape.shapes, place, scale * shape.scale, colour))
            yield from [ShapeGroup(inside, opacity=shape.opacity)] if inside and shape.opacity < 1 else inside
        else:
            leaf = replace(scaled(shape, scale), at=place, colour=colour)
            # A page paints the inside and the edge one after the other, so they must fade as one.
            is_double = isinstance(leaf, Stroke) and leaf.filled and leaf.opacity < 1
            yield ShapeGroup((replace(leaf, opacity=1),), opacity=leaf.opacity) if is_double else leaf


@lru_cache(maxsize=4096)
def glyph_outline(font: hb.Font, number: int) -> Outline:
    """Return a glyph in ems, as HarfBuzz draws it for pixels. One in colours has no outline."""
    if has_colours(font, number):
        return Outline(())
    font.draw_glyph_with_pen(number, pen := RecordingPen())
    return Outline(tuple(contour.conj() / font.scale[0] for contour in traced(pen.value).contours))


def painted(shape: Glyphs) -> Iterator[tuple[Bitmap, float]]:
    """Yield an image of each glyph that has colours of its own, and the size of that image's pixels."""
    pixel = min(shape.size / _PAINTED_EM, 1)
    for glyph in (glyph for glyph in shape.glyphs if has_colours(shape.font, glyph.number)):
        if sprite := sprite_of([replace(shape, glyphs=(glyph,), size=shape.size / pixel, at=0j, opacity=1)]):
            corner = shape.at + pixel * complex(sprite.left, sprite.top)
            yield Bitmap(np.asarray(sprite.image.convert("RGBA")), at=corner), pixel


def typed(symbol: Fill) -> str:
    """Return a symbol of maths as a reader would type it: α for the italic 𝛼."""
    is_styled = ord(symbol.text[0]) in _MATHEMATICAL_LETTERS or symbol.text == "ℎ"
    return unicodedata.normalize("NFKC", symbol.text) if is_styled else symbol.text


def width_of(shape: Glyphs | Fill) -> float:
    """Return the ems that a word or a symbol takes. A symbol has as much room after its ink as before it."""
    if isinstance(shape, Glyphs):
        return shape.width
    top_left, bottom_right = shape.outline.corners or (0j, 0j)
    return max(bottom_right.real + max(top_left.real, 0), 0)


def is_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def planes(bitmap: Bitmap) -> tuple[np.ndarray, np.ndarray | None]:
    """Return a bitmap's colours as (H, W, 3), or (H, W, 1) if all are grey, and its alpha if it needs any."""
    pixels = bitmap.pixels
    if pixels.ndim == 2:
        ink = np.frombuffer(bytes.fromhex((bitmap.colour or BLACK)[1:]), np.uint8)
        return np.broadcast_to(ink, (*pixels.shape, 3)), pixels
    is_grey = all(np.array_equal(pixels[..., 0], pixels[..., channel]) for channel in (1, 2))
    is_opaque = pixels.shape[2] == 3 or pixels[..., 3].min() == 255
    return pixels[..., : 1 if is_grey else 3], None if is_opaque else pixels[..., 3]
