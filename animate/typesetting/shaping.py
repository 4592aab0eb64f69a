"""Characters of one font, script and direction, turned into glyphs and drawn by HarfBuzz."""

import math
from functools import lru_cache

import uharfbuzz as hb
from PIL import Image

from animate.model.marks.markup import TextStyle
from animate.typesetting.fonts import UNITS, Face, opened
from animate.typesetting.stamps import ASCENT, DESCENT, Run, Stamp, check_mask_size, coloured

_Glyph = tuple[int, float, float]
"""A glyph's number in its font, and its origin in pixels with y upwards."""


@lru_cache(maxsize=4096)
def script_of(cluster: str) -> str | None:
    """None for what scripts share, such as digits and punctuation."""
    buffer = hb.Buffer()
    buffer.add_str(cluster)
    buffer.guess_segment_properties()
    return buffer.script


@lru_cache(maxsize=4096)
def shaped(text: str, em: float, face: Face, style: TextStyle, right_to_left: bool) -> Run:
    font, buffer, scale = opened(face, style.bold, style.italic), hb.Buffer(), em / UNITS
    buffer.add_str(text)
    buffer.direction = "rtl" if right_to_left else "ltr"
    buffer.language = "und"  # Else the locale would choose among a font's forms.
    buffer.guess_segment_properties()
    hb.shape(font, buffer)
    plain: list[_Glyph] = []
    stamps, x = [], 0.0
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
        glyph = (info.codepoint, x + place.x_offset * scale, place.y_offset * scale)
        if font.face.glyph_has_color_paint(glyph[0]) or font.face.get_glyph_color_layers(glyph[0]):
            stamps += _painted(font, glyph, scale)
        else:
            plain.append(glyph)
        x += place.x_advance * scale
    stamps += [Stamp(coloured(mask, style.colour), *at) for mask, *at in _outlined(font, plain, scale)]
    return Run(tuple(stamps), x, ASCENT * em, DESCENT * em)


def _extents(font: hb.Font, glyphs: list[_Glyph], scale: float) -> hb.RasterExtents | None:
    """The pixels that the glyphs touch, or None if they are blank."""
    xs, ys = [], []
    for number, x, y in glyphs:
        if (box := font.get_glyph_extents(number)) and box.width:
            xs += [x + box.x_bearing * scale, x + (box.x_bearing + box.width) * scale]
            ys += [-y - box.y_bearing * scale, -y - (box.y_bearing + box.height) * scale]
    if not xs:
        return None
    left, top = math.floor(min(xs)), math.floor(min(ys))
    width, height = math.floor(max(xs)) + 1 - left, math.floor(max(ys)) + 1 - top
    check_mask_size(width, height)
    return hb.RasterExtents(left, top, width, height, 0)


def _outlined(font: hb.Font, glyphs: list[_Glyph], scale: float) -> list[Stamp]:
    if not (extents := _extents(font, glyphs, scale)):
        return []
    raster = hb.RasterDraw()
    raster.extents = extents
    for number, x, y in glyphs:
        raster.transform = (scale, 0, 0, -scale, x, -y)
        raster.draw_glyph(font, number)
    return _stamps(raster.render(), "L", "L")


def _painted(font: hb.Font, glyph: _Glyph, scale: float) -> list[Stamp]:
    """A glyph that has colours of its own, such as an emoji."""
    if not (extents := _extents(font, [glyph], scale)):
        return []
    (number, x, y), raster = glyph, hb.RasterPaint()
    raster.extents, raster.transform = extents, (scale, 0, 0, -scale, x, -y)
    raster.paint_glyph(font, number)
    return _stamps(raster.render(), "RGBA", "BGRa")


def _stamps(image: hb.RasterImage | None, mode: str, stored_as: str) -> list[Stamp]:
    if image is None:
        return []
    left, top, width, height, stride = image.extents
    return [Stamp(Image.frombytes(mode, (width, height), image.buffer, "raw", stored_as, stride), left, top)]
