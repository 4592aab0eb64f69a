"""A formula as MathJax lays it out, flattened into a list of shapes and words."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

from animate.model.marks import Font
from animate.model.marks.styles import PLAIN, TextStyle
from animate.shapes import bounds
from animate.shapes.outlines import Outline
from animate.tex.macros import RIGHT_EDGE
from animate.tex.mathjax import refusal, to_svg
from animate.typesetting.figures import TAGS, outline_of, tag_of
from animate.typesetting.runs import prose

MATHS_SCALE = 1.12
"""TeX's letters are small for their em. This brings their height near that of the prose."""

_MAXIMUM_WIDTH, _MAXIMUM_HEIGHT = 200, 40  # In ems.
_MEASURING_EM = 100


class FormulaPart(NamedTuple):
    """An outline in units of its `size`, or words to be set in the face of prose.

    `text` is the words, or the character that an outline shows. Lengths are in ems of prose, and y runs
    downwards.
    """

    outline: Outline | None
    text: str
    x: float
    y: float
    size: float
    style: TextStyle


class Layout(NamedTuple):
    """A formula's parts and its box, in ems of prose."""

    parts: tuple[FormulaPart, ...]
    width: float
    ascent: float
    descent: float


@lru_cache(maxsize=1024)
def lay_out(tex: str, display: bool, colour: str | None, font: Font) -> Layout:
    def measure(words: str, described: str) -> tuple[float, float, float]:
        run = prose(words, _MEASURING_EM, font, _in_font(PLAIN, described))
        top_left, bottom_right = bounds(run.shapes) or (0j, 0j)
        em = _MEASURING_EM * MATHS_SCALE
        return run.width / em, -top_left.imag / em, bottom_right.imag / em

    try:
        root = ElementTree.fromstring(to_svg(tex, display, measure))
        _, top, width, height = (float(n) * MATHS_SCALE / 1000 for n in root.attrib["viewBox"].split())
    except (KeyError, ElementTree.ParseError):
        raise refusal(tex, "it has no size of its own") from None
    origin = FormulaPart(None, "", 0, 0, MATHS_SCALE, TextStyle(colour=colour))
    parts = tuple(part for element in root[0] for part in _parts(element, origin))
    width = max([width, *(part.x for part in parts if part.text == RIGHT_EDGE)])
    if not (width <= _MAXIMUM_WIDTH and height <= _MAXIMUM_HEIGHT and abs(top) <= _MAXIMUM_HEIGHT):
        raise refusal(tex, "it is too large to show")
    return Layout(parts, width, -top, height + top)


def _parts(element: ElementTree.Element, parent: FormulaPart) -> Iterator[FormulaPart]:
    here = _moved(parent, element.get("transform", ""))._replace(style=_styled(parent.style, element))
    if tag_of(element) == "text":
        yield here._replace(text=element.text or "", size=here.size / MATHS_SCALE)
    elif tag_of(element) in TAGS:
        yield here._replace(outline=outline_of(element), text=chr(int(element.get("data-c") or "20", 16)))
    else:
        for child in element:
            yield from _parts(child, here)


def _moved(part: FormulaPart, transform: str) -> FormulaPart:
    for name, arguments in re.findall(r"(translate|scale)\(([^)]*)\)", transform):
        first, second, *_ = (*map(float, arguments.replace(",", " ").split()), 0.0)
        if name == "scale":
            part = part._replace(size=part.size * first)
        else:
            part = part._replace(x=part.x + first * part.size / 1000, y=part.y - second * part.size / 1000)
    return part


def _styled(style: TextStyle, element: ElementTree.Element) -> TextStyle:
    style = _in_font(style, element.get("style", "") + element.get("data-variant", ""))
    colours = (element.get(name, "none") for name in ("fill", "stroke"))
    return replace(
        style, colour=next((c for c in colours if c not in ("none", "currentColor")), style.colour)
    )


def _in_font(style: TextStyle, described: str) -> TextStyle:
    """Return `style` in a font that MathJax describes with the words of CSS."""
    style = replace(
        style, bold=style.bold or "bold" in described, italic=style.italic or "italic" in described
    )
    if "monospace" in described:
        return replace(style, family="mono")
    return replace(style, family="sans") if "sans-serif" in described else style
