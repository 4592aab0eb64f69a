"""The symbols, rules and frames of MathJax's SVG as outlines.

Only numbers are read, so nothing that a user wrote is drawn as SVG. MathJax has y upwards, and a thousand
units to the em.
"""

import re
from functools import lru_cache
from xml.etree.ElementTree import Element

import numpy as np

from animate.shapes.outlines import Outline, box, dashed, polygons, traced

TAGS = ("path", "rect", "line", "polygon", "ellipse", "svg")

_THICKENING = 16.0  # It is added to every stroke, since TeX's hairlines vanish on a projector.
_FARTHEST = 1e6
_FINENESS = 0.2  # The pixels to a unit at which a curved line still looks smooth.
# MathJax leaves the rules of tables to a style sheet. These are the lengths of a dash and of a gap.
_RULES, _RULE_WIDTH = {"mjx-solid": (1, 0), "mjx-dashed": (140, 140), "mjx-dotted": (70, 140)}, 60.0
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def outline_of(element: Element) -> Outline:
    """Return an element of one of the `TAGS` in ems, with y downwards. Equal symbols are one object.

    It is turned as its `transform` says, but not moved or scaled.
    """
    is_symbol = tag_of(element) == "path" and element.get("fill") != "none"
    outline = _symbol(element.get("d", "")) if is_symbol else _in_ems(_figure(element))
    if not (rotation := re.search(r"rotate\(([^)]*)\)", element.get("transform", ""))):
        return outline
    degrees, x, y, *_ = *map(float, _NUMBER.findall(rotation[1])), 0.0, 0.0, 0.0
    pivot, turn = complex(x, -y) / 1000, np.exp(-1j * np.radians(degrees))
    return Outline(tuple(pivot + turn * (contour - pivot) for contour in outline.contours))


@lru_cache(maxsize=4096)
def _symbol(path: str) -> Outline:
    return _in_ems(_path(path).widened(_THICKENING / 2))


def _in_ems(outline: Outline) -> Outline:
    return Outline(tuple(contour.conj() / 1000 for contour in outline.contours))


def _path(path: str, closed: bool = True) -> Outline:
    from fontTools.pens.recordingPen import RecordingPen  # Late, since many films have no maths.
    from fontTools.svgLib.path import parse_path

    parse_path(path, pen := RecordingPen())
    return traced(step for step in pen.value if closed or step[0] != "endPath")


def _numbers(element: Element, *names: str) -> list[float]:
    found = (number for name in names for number in _NUMBER.findall(element.get(name, "")) or ["0"])
    return [min(max(float(number), -_FARTHEST), _FARTHEST) for number in found]


def _point(element: Element, x: str, y: str) -> complex:
    return complex(_numbers(element, x)[0], _numbers(element, y)[0])


def _figure(element: Element) -> Outline:
    rule = next((dashes for name, dashes in _RULES.items() if name in element.get("class", "")), None)
    width = _RULE_WIDTH if rule else abs(_numbers(element, "stroke-width")[0]) or _THICKENING
    is_hollow = rule or element.get("fill") == "none"
    corner, size = _point(element, "x", "y"), _point(element, "width", "height")
    match tag_of(element):
        case "svg":
            return _stretched(element, corner, size)
        case "path":
            edges = _path(element.get("d", ""), closed=False).edges(_FINENESS).tolist()
            return Outline(
                tuple(contour for edge in edges for contour in _bars(edge, _RULE_WIDTH, None).contours)
            )
        case "line":
            return _bars([_point(element, "x1", "y1"), _point(element, "x2", "y2")], width, rule)
        case "rect" if rule and rule[1]:
            return _bars([corner + end for end in (0, size.real, size, 1j * size.imag, 0)], width, rule)
        case "rect":
            middle = box(size, _numbers(element, "rx")[0]).stretched(1, 1, corner)
        case "ellipse":
            radii = _point(element, "rx", "ry")
            middle = box(2 + 2j, 1).stretched(radii.real, radii.imag, _point(element, "cx", "cy") - radii)
        case _:
            numbers = _numbers(element, "points")
            middle = polygons([list(map(complex, numbers[::2], numbers[1::2]))])
    outer = middle.widened(width / 2)
    return outer.less(middle.widened(-width / 2)) if is_hollow else outer


def _bars(path: list[complex], width: float, rule: tuple[float, float] | None) -> Outline:
    """Return a line as rectangles, one for each dash."""
    ends = [(dash[0], dash[-1]) for dash in dashed(np.array(path), *(rule or (1, 0))) if dash[0] != dash[-1]]
    sides = [0.5j * width * (end - start) / abs(end - start) for start, end in ends]
    return polygons(
        [a - side, b - side, b + side, a + side] for (a, b), side in zip(ends, sides, strict=True)
    )


def _stretched(element: Element, corner: complex, size: complex) -> Outline:
    """Return the straight middle of a tall bracket or a long arrow, which is a symbol cut to a window."""
    left, top, *_ = *_numbers(element, "viewBox"), 0.0
    contours: list[np.ndarray] = []
    for child in element:
        across, up, *_ = *_numbers(child, "transform"), 1.0
        whole = _path(child.get("d", "")).widened(_THICKENING / 2)
        for c in whole.stretched(across or 1, up, -complex(left, top)).contours:
            contours.append(corner + c.real.clip(0, size.real) + 1j * c.imag.clip(0, size.imag))
    return Outline(tuple(contours))
