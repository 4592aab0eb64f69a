"""Shapes drawn as the pages of a PDF, with text that can be searched."""

import hashlib
import io
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, BinaryIO

import numpy as np
import pydyf
import uharfbuzz as hb
from PIL import Image

from animate.colour.srgb import channels
from animate.model.scene import Size
from animate.shapes import BLACK, Bitmap, Fill, Glyphs, Shape, ShapeGroup, Stroke, Window
from animate.shapes.embedding import EmbeddedFont, added
from animate.shapes.pages import glyph_outline, is_right_to_left, on_page, painted, planes, typed, width_of

_ROUND = 1
_DOT = 0.002
"""The length of a dot in pixels. Chromium's reader stretches a line of no length into an oval."""
_MATHS = "MathJax-TeX"
# Colour keeps its full resolution, since thin filaments would smear without it.
_JPEG = {"quality": 80, "subsampling": 0}


class Document:
    """A PDF whose pages each show a frame of `size` pixels, and are `width_pt` points wide.

    Pictures keep every bit, unless the document is `compact`. One that several pages show is stored once.
    """

    def __init__(self, size: Size, width_pt: float, *, compact: bool = False) -> None:
        self._size, self._pixel_pt, self._compact = size, width_pt / size[0], compact
        self._pdf = pydyf.PDF()
        self._fonts: dict[hb.Font | None, tuple[str, EmbeddedFont]] = {}
        self._images: dict[bytes, bytes] = {}
        self._bookmarks: list[pydyf.Dictionary] = []
        self._font_table, self._opacities = pydyf.Dictionary(), pydyf.Dictionary()
        self._shared = {
            "Font": added(self._pdf, self._font_table),
            "ExtGState": added(self._pdf, self._opacities),
        }

    def add_page(self, shapes: Iterable[Shape], bookmark: str | None = None) -> None:
        pixel, (width, height) = self._pixel_pt, self._size
        content, resources = self._content()
        # pydyf writes six decimals, which is too few for the size of a pixel.
        content.stream.append(f"{pixel:.10f} 0 0 {-pixel:.10f} 0 {height * pixel:.6f} cm")
        self._draw(on_page(shapes), content, resources["XObject"])
        page = pydyf.Dictionary(
            {
                "Type": "/Page",
                "Parent": self._pdf.pages.reference,
                "MediaBox": pydyf.Array([0, 0, width * pixel, height * pixel]),
                "Resources": resources,
                "Contents": added(self._pdf, content),
            }
        )
        self._pdf.add_page(page)
        if bookmark is not None:
            place = pydyf.Array([page.reference, "/Fit"])
            self._bookmarks.append(pydyf.Dictionary({"Title": pydyf.String(bookmark), "Dest": place}))

    def write(self, file: BinaryIO, about: Mapping[str, str]) -> None:
        """Finish the document. `about` holds its Title, Keywords and the like."""
        self._font_table.update({name: font.add_to(self._pdf) for name, font in self._fonts.values()})
        self._pdf.info.update({name: pydyf.String(text) for name, text in about.items() if text})
        if self._bookmarks:
            self._add_outline()
        self._pdf.write(file)

    def _add_outline(self) -> None:
        outline = pydyf.Dictionary({"Type": "/Outlines", "Count": len(self._bookmarks)})
        self._pdf.catalog.update({"Outlines": added(self._pdf, outline), "PageMode": "/UseOutlines"})
        references = [added(self._pdf, bookmark) for bookmark in self._bookmarks]
        outline.update({"First": references[0], "Last": references[-1]})
        for bookmark, before, after in zip(
            self._bookmarks, [None, *references], [*references[1:], None], strict=False
        ):
            links = {"Parent": outline.reference, "Prev": before, "Next": after}
            bookmark.update({name: link for name, link in links.items() if link})

    def _content(self) -> tuple[pydyf.Stream, pydyf.Dictionary]:
        """Return an empty page or group, and its resources."""
        content = pydyf.Stream(compress=True)
        content.set_line_cap(_ROUND)
        content.set_line_join(_ROUND)
        return content, pydyf.Dictionary({**self._shared, "XObject": pydyf.Dictionary()})

    def _draw(self, shapes: Iterable[Shape], content: pydyf.Stream, objects: pydyf.Dictionary) -> None:
        for shape in shapes:
            content.push_state()
            if shape.opacity < 1:
                level = round(255 * shape.opacity)
                self._opacities[f"A{level}"] = pydyf.Dictionary({"ca": level / 255, "CA": level / 255})
                content.set_state(f"A{level}")
            rgb = [round(level / 255, 4) for level in channels(shape.colour or BLACK)]
            content.set_color_rgb(*rgb)
            match shape:
                case Window() if shape.opacity == 1:
                    self._window(shape, content, objects)
                case Window() | ShapeGroup():
                    _show(self._group(shape), content, objects)
                case Bitmap():
                    self._bitmap(shape, 1, content, objects)
                case Glyphs():
                    self._prose(shape, content)
                    for bitmap, pixel in painted(shape):
                        self._bitmap(bitmap, pixel, content, objects)
                case Fill() if shape.text:
                    self._symbol(shape, content)
                case Fill():
                    _fill(shape, content)
                case Stroke():
                    content.set_color_rgb(*rgb, stroke=True)
                    _stroke(shape, content)
            content.pop_state()

    def _window(self, window: Window, content: pydyf.Stream, objects: pydyf.Dictionary) -> None:
        content.rectangle(*_numbers(window.at), *window.size)
        content.clip()
        if window.colour:
            content.fill()
        else:
            content.end()
        self._draw(window.shapes, content, objects)

    def _group(self, shape: ShapeGroup | Window) -> bytes:
        """Return a reference to the shapes as one object, which fades as a whole."""
        content, resources = self._content()
        if isinstance(shape, Window):
            self._window(shape, content, resources["XObject"])
        else:
            self._draw(shape.shapes, content, resources["XObject"])
        content.extra = {
            "Type": "/XObject",
            "Subtype": "/Form",
            "BBox": pydyf.Array([0, 0, *self._size]),
            "Group": pydyf.Dictionary({"S": "/Transparency", "CS": "/DeviceRGB", "I": "true"}),
            "Resources": resources,
        }
        return added(self._pdf, content)

    def _font(self, font: hb.Font | None, name: str) -> tuple[str, EmbeddedFont]:
        return self._fonts.setdefault(font, (f"F{len(self._fonts)}", EmbeddedFont(name)))

    def _prose(self, shape: Glyphs, content: pydyf.Stream) -> None:
        face = shape.font.face.get_name(hb.OTNameIdPredefined.FONT_FAMILY) or ""
        weight = "Bold" * shape.style.bold + "Italic" * shape.style.italic
        name, font = self._font(shape.font, f"{face}-{weight or 'Regular'}")
        # Where letters join or change places, as in Devanagari, only the whole word can be read back.
        is_joined = not all(glyph.text for glyph in shape.glyphs) and not is_right_to_left(shape.text)
        if is_joined:
            content.begin_marked_content("Span", pydyf.Dictionary({"ActualText": pydyf.String(shape.text)}))
        _begin_text(shape, name, content)
        pen = 0j
        steps: list[str] = []
        for number, origin, text in shape.glyphs:
            place = complex(round(1000 * origin.real), round(1000 * origin.imag))
            if place.imag != pen.imag:
                content.show_text("".join(steps))
                content.set_text_rise(-place.imag / 1000)
                steps = []
            advance = round(1000 * shape.font.get_glyph_h_advance(number) / shape.font.scale[0])
            code = font.code(glyph_outline(shape.font, number), text, advance)
            steps.append(f"{round((pen - place).real) or ''}<{code:04x}>")
            pen = place + advance
        content.show_text("".join(steps))
        content.end_text()
        if is_joined:
            content.end_marked_content()

    def _symbol(self, shape: Fill, content: pydyf.Stream) -> None:
        name, font = self._font(None, _MATHS)
        advance = round(1000 * width_of(shape))
        _begin_text(shape, name, content)
        content.show_text(f"<{font.code(shape.outline, typed(shape), advance):04x}>")
        content.end_text()

    def _bitmap(self, bitmap: Bitmap, pixel: float, content: pydyf.Stream, objects: pydyf.Dictionary) -> None:
        width, height = (pixel * side for side in bitmap.size)
        digest = hashlib.sha256(np.ascontiguousarray(bitmap.pixels).data)
        digest.update(f"{bitmap.pixels.shape}{bitmap.colour}".encode())
        if (key := digest.digest()) not in self._images:
            colours, alpha = planes(bitmap)
            image = _image(colours, may_lose=self._compact and alpha is None)
            if alpha is not None:
                image.extra["SMask"] = added(self._pdf, _image(alpha[..., None], may_lose=False))
            self._images[key] = added(self._pdf, image)
        content.push_state()
        content.set_matrix(width, 0, 0, -height, *_numbers(bitmap.at + 1j * height))
        _show(self._images[key], content, objects)
        content.pop_state()


def _show(reference: bytes, content: pydyf.Stream, objects: pydyf.Dictionary) -> None:
    objects[name := f"X{len(objects)}"] = reference
    content.draw_x_object(name)


def _numbers(*points: complex) -> list[float]:
    return [round(float(part), 3) for point in points for part in (point.real, point.imag)]


def _begin_text(shape: Glyphs | Fill, font: str, content: pydyf.Stream) -> None:
    size = round(float(shape.size), 4)
    content.begin_text()
    content.set_font_size(font, 1)
    content.set_text_matrix(size, 0, 0, -size, *_numbers(shape.at))


def _fill(shape: Fill, content: pydyf.Stream) -> None:
    for contour in shape.outline.contours:
        curves = (shape.at + shape.size * contour).tolist()
        content.move_to(*_numbers(curves[0][0]))
        for start, *points in curves:
            if abs(2 * points[0] - start - points[1]) + abs(2 * points[1] - points[0] - points[2]) < 1e-6:
                content.line_to(*_numbers(points[2]))
            else:
                content.curve_to(*_numbers(*points))
        content.close()
    if shape.outline.contours:
        content.fill()


def _stroke(shape: Stroke, content: pydyf.Stream) -> None:
    paths = [(shape.at + path).tolist() for path in shape.polylines()]
    if not paths or not (shape.width or shape.filled):
        return
    content.set_line_width(round(float(shape.width), 3))
    for first, *others in paths:
        content.move_to(*_numbers(first))
        for point in others or [first + _DOT]:
            content.line_to(*_numbers(point))
    if not shape.filled:
        content.stroke()
    elif shape.width:
        content.fill_and_stroke()
    else:
        content.fill()


def _image(pixels: np.ndarray, may_lose: bool) -> pydyf.Stream:
    """Return (H, W, 1) or (H, W, 3) pixels as an image. It is a JPEG if that may be and is much smaller."""
    height, width, count = pixels.shape
    about: dict[str, Any] = {
        "Type": "/XObject",
        "Subtype": "/Image",
        "Width": width,
        "Height": height,
        "ColorSpace": "/DeviceRGB" if count == 3 else "/DeviceGray",
        "BitsPerComponent": 8,
    }
    # Each row starts with the number of PNG's filter Up, and holds its differences from the row above.
    rows = np.full((height, 1 + width * count), 2, np.uint8)
    rows[:, 1:] = np.diff(pixels, axis=0, prepend=np.uint8(0)).reshape(height, -1)
    exact = zlib.compress(rows.data, 1 if may_lose else 6)
    if may_lose:
        Image.fromarray(pixels if count == 3 else pixels[..., 0]).save(file := io.BytesIO(), "JPEG", **_JPEG)
        if 1.5 * file.tell() < len(exact):
            return pydyf.Stream([file.getvalue()], about | {"Filter": "/DCTDecode"})
    filtering = pydyf.Dictionary({"Predictor": 12, "Colors": count, "Columns": width})
    return pydyf.Stream([exact], about | {"Filter": "/FlateDecode", "DecodeParms": filtering})
