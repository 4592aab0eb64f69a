"""Shapes drawn as SVG.

Editors and converters ignore a font that is embedded in an SVG. So each glyph is defined once as an outline,
and unpainted text lies over each line, where it can be searched and copied.
"""

import base64
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

import numpy as np
from lxml import etree
from PIL import Image

from animate.model.scene import Size
from animate.model.svg.cascade import Element
from animate.shapes import Bitmap, Fill, Glyphs, Shape, ShapeGroup, Stroke, Window
from animate.shapes.outlines import Outline
from animate.shapes.pages import glyph_outline, is_right_to_left, on_page, painted, planes, typed, width_of

_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_UNITS = 1000  # To the em of a glyph's definition.
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def write_svg(file: BinaryIO, shapes: Iterable[Shape], size: Size, width_mm: float, metadata: str) -> None:
    """Write a frame of `size` pixels. `metadata` stands on a line of its own, before all else."""
    root = etree.Element(f"{{{_SVG}}}svg", nsmap={None: _SVG, "xlink": _XLINK})
    root.set("width", f"{width_mm:.6g}mm")
    root.set("height", f"{width_mm * size[1] / size[0]:.6g}mm")
    root.set("viewBox", f"0 0 {size[0]} {size[1]}")
    if metadata:
        _add(root, "metadata").text = f"\n{metadata}\n"
    drawing = _Drawing(_add(root, "defs"))
    drawing.draw(on_page(shapes), _add(root, "g", stroke_linecap="round", stroke_linejoin="round"))
    etree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True, pretty_print=True)


def _add(parent: Element, tag: str, href: str | None = None, **attributes: object) -> Element:
    """Add an element. An underscore in an attribute's name stands for a hyphen, and None is left out."""
    element = etree.SubElement(parent, f"{{{_SVG}}}{tag}", {f"{{{_XLINK}}}href": href} if href else {})
    for name, value in attributes.items():
        if value is not None:
            element.set(name.replace("_", "-"), f"{value:.7g}" if isinstance(value, float) else str(value))
    return element


def _points(points: Iterable[complex]) -> str:
    return " ".join(f"{round(point.real, 2):.8g},{round(point.imag, 2):.8g}" for point in points)


def _path(outline: Outline, at: complex, size: float) -> str:
    contours = (at + size * contour for contour in outline.contours)
    return "".join(f"M{_points(c[0, :1].tolist())}C{_points(c[:, 1:].ravel().tolist())}Z" for c in contours)


class _Drawing:
    def __init__(self, definitions: Element) -> None:
        self._definitions = definitions
        self._glyphs: dict[Outline, str] = {}

    def draw(self, shapes: Iterable[Shape], parent: Element) -> None:
        line: list[Glyphs | Fill] = []
        for shape in shapes:
            if isinstance(shape, Glyphs) or (isinstance(shape, Fill) and shape.text):
                if line and not _continues(line, shape):
                    _add_text(line, parent)
                    line = []
                line.append(shape)
            self._draw(shape, parent)
        if line:
            _add_text(line, parent)

    def _draw(self, shape: Shape, parent: Element) -> None:
        opacity = float(shape.opacity) if shape.opacity < 1 else None
        match shape:
            case ShapeGroup():
                self.draw(shape.shapes, _add(parent, "g", opacity=opacity))
            case Window():
                box = {
                    "x": shape.at.real,
                    "y": shape.at.imag,
                    "width": shape.size[0],
                    "height": shape.size[1],
                }
                name = f"window{len(self._definitions)}"
                _add(_add(self._definitions, "clipPath", id=name), "rect", None, **box)
                group = _add(parent, "g", clip_path=f"url(#{name})", opacity=opacity)
                if shape.colour:
                    _add(group, "rect", None, **box, fill=shape.colour)
                self.draw(shape.shapes, group)
            case Bitmap():
                _add_image(shape, 1, opacity, parent)
            case Glyphs():
                outlines = [(glyph_outline(shape.font, number), origin) for number, origin, _ in shape.glyphs]
                self._type(shape, outlines, opacity, parent)
                for bitmap, pixel in painted(shape):
                    _add_image(bitmap, pixel, opacity, parent)
            case Fill() if shape.text:
                self._type(shape, [(shape.outline, 0j)], opacity, parent)
            case Fill():
                _add(
                    parent,
                    "path",
                    d=_path(shape.outline, shape.at, shape.size),
                    fill=shape.colour,
                    opacity=opacity,
                )
            case Stroke():
                paths = ((shape.at + path).tolist() for path in shape.polylines())
                steps = "".join(f"M{_points(path[:1])}L{_points(path[1:] or path)}" for path in paths)
                fill, width = shape.colour if shape.filled else "none", float(shape.width)
                _add(
                    parent,
                    "path",
                    d=steps,
                    fill=fill,
                    stroke=shape.colour,
                    stroke_width=width,
                    opacity=opacity,
                )

    def _type(
        self,
        shape: Glyphs | Fill,
        glyphs: Sequence[tuple[Outline, complex]],
        opacity: float | None,
        parent: Element,
    ) -> None:
        if not (inked := [(outline, origin) for outline, origin in glyphs if outline.contours]):
            return
        placing = f"translate({_points([shape.at])}) scale({shape.size / _UNITS:.6g})"
        group = _add(parent, "g", transform=placing, fill=shape.colour, opacity=opacity)
        for outline, origin in inked:
            if outline not in self._glyphs:
                self._glyphs[outline] = f"glyph{len(self._glyphs)}"
                _add(self._definitions, "path", id=self._glyphs[outline], d=_path(outline, 0j, _UNITS))
            x, y = (round(_UNITS * part) or None for part in (origin.real, origin.imag))
            _add(group, "use", f"#{self._glyphs[outline]}", x=x, y=y)


def _right(shape: Glyphs | Fill) -> float:
    return shape.at.real + shape.size * width_of(shape)


def _continues(line: Sequence[Glyphs | Fill], shape: Glyphs | Fill) -> bool:
    """Say whether a word or symbol follows on in a line of text."""
    em = max(line[0].size, shape.size)
    return abs(shape.at.imag - line[0].at.imag) < em and -2 * em < shape.at.real - _right(line[-1]) < em


def _add_text(line: Sequence[Glyphs | Fill], parent: Element) -> None:
    words = _in_reading_order([each.text if isinstance(each, Glyphs) else typed(each) for each in line])
    left, first = min(each.at.real for each in line), line[0]
    text = _add(
        parent,
        "text",
        x=float(left),
        y=float(first.at.imag),
        font_family="Noto Serif, serif",
        font_size=float(first.size),
        textLength=float(max(map(_right, line)) - left),
        lengthAdjust="spacingAndGlyphs",
        fill_opacity=0,
    )
    text.text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", "".join(words))


def _in_reading_order(words: list[str]) -> Iterator[str]:
    """Yield words that stand from left to right, with each stretch of Hebrew or Arabic turned round."""
    for is_other, stretch in itertools.groupby(words, lambda w: w[:1].isalpha() and not is_right_to_left(w)):
        part = list(stretch)
        if not is_other and (turned := [n for n, word in enumerate(part) if is_right_to_left(word)]):
            part[turned[0] : turned[-1] + 1] = reversed(part[turned[0] : turned[-1] + 1])
        yield from part


def _add_image(bitmap: Bitmap, pixel: float, opacity: float | None, parent: Element) -> None:
    colours, alpha = planes(bitmap)
    pixels = colours if alpha is None else np.dstack([colours, alpha])
    Image.fromarray(pixels[..., 0] if pixels.shape[2] == 1 else pixels).save(file := io.BytesIO(), "PNG")
    link = "data:image/png;base64," + base64.b64encode(file.getbuffer()).decode()
    (width, height), corner = (float(pixel * side) for side in bitmap.size), bitmap.at
    _add(parent, "image", link, x=corner.real, y=corner.imag, width=width, height=height, opacity=opacity)
