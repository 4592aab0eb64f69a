"""An SVG drawing, checked and written out again so that drawing it reads no other file or address.

The rasteriser, resvg, runs no script and loads no style sheet or font that a drawing names. It would follow
an `href`, so only links within the drawing and embedded bitmaps pass.
"""

import base64
import binascii
import re
from collections.abc import Callable
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from animate import limits
from animate.errors import InputError
from animate.parsing.spelling import shown

MAX_BYTES = 8_000_000
MAX_ELEMENTS = 100_000
"""Counting an element again each time that another refers to it."""
MAX_DEPTH = 100

_SIDE = 10_000
_SVG = "{http://www.w3.org/2000/svg}"
_BITMAP = re.compile(r"data:(?:image|img)/(?:png|jpe?g);base64,(.*)", re.DOTALL)
_REFERENCE = re.compile(r"""url\(\s*['"]?#([^)'"\s]+)""")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=['"]([\w.-]+)""")
_NOT_DRAWN_FROM = ("a", "color-profile", "script")
"""Elements whose links add nothing to the picture, and so are dropped."""
_SIMPLIFY = "Simplify the drawing, or export it as a PNG."


def cleaned(source: bytes | str, check_bitmap: Callable[[bytes], object]) -> bytes:
    """The drawing as plain UTF-8 XML, with no document type or entities; or InputError."""
    limits.check_count(len(source), MAX_BYTES, "bytes of SVG", _SIMPLIFY)
    try:
        root = ElementTree.fromstring(_decoded(source))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"the SVG is not well formed: {error}", "Export it again.") from error
    if root.tag not in ("svg", f"{_SVG}svg"):
        raise InputError("this XML is not an SVG drawing", "Start it with <svg>.")
    for element in root.iter():
        if "}" not in element.tag:  # A drawing typed by hand often leaves its namespace out.
            element.tag = _SVG + element.tag
        if element.tag.removeprefix(_SVG) in _NOT_DRAWN_FROM:
            element.attrib = {name: value for name, value in element.items() if not _is_href(name)}
        for link in _links(element):
            _check_link(link, check_bitmap)
    named = {element.attrib["id"]: element for element in root.iter() if "id" in element.attrib}
    _count(root, named, {}, 1)
    if colour := root.get("color"):  # As a style, it wins over the palette's ink.
        root.set("style", f"color:{colour};{root.get('style', '')}")
    _enlarge(root)
    written = ElementTree.tostring(root, encoding="utf-8")
    limits.check_count(len(written), 2 * MAX_BYTES, "bytes of expanded SVG", _SIMPLIFY)
    return written


def _enlarge(root: Element) -> None:
    """resvg rounds a drawing's own size to whole pixels before scaling it, which would bend a small one."""
    with suppress(ValueError):
        _, _, width, height = map(float, root.get("viewBox", "").replace(",", " ").split())
        if width > 0 and height > 0:
            scale = _SIDE / max(width, height)
            root.attrib.update(width=f"{scale * width:.0f}", height=f"{scale * height:.0f}")


def _decoded(source: bytes | str) -> bytes | str:
    """Python decodes a file that names its encoding, since the XML parser knows none of East Asia's."""
    if isinstance(source, bytes) and (declared := _ENCODING.match(source)):
        source = source.decode(declared[1].decode())
    return source.lstrip() if source[:1].isspace() else source


def _is_href(attribute: str) -> bool:
    return attribute.rpartition("}")[2] == "href"


def _links(element: Element) -> list[str]:
    return [value.strip() for name, value in element.items() if _is_href(name)]


def _check_link(link: str, check_bitmap: Callable[[bytes], object]) -> None:
    if bitmap := _BITMAP.fullmatch(link):
        try:
            check_bitmap(base64.b64decode(bitmap[1]))
        except binascii.Error as error:
            raise InputError("a picture inside the SVG is damaged", "Export it again.") from error
    elif link and not link.startswith("#"):
        fault = f"the SVG refers to {shown(link)}, and may read no other file or address"
        raise InputError(fault, "Embed that picture in it, as a PNG or a JPEG.")


def _count(element: Element, named: dict[str, Element], counts: dict[Element, int], depth: int) -> int:
    """The number of elements that drawing this one visits. A circle of references ends at `MAX_DEPTH`."""
    if element not in counts:
        limits.check_count(depth, MAX_DEPTH, "levels of nesting in the SVG", _SIMPLIFY)
        ids = [link[1:] for link in _links(element) if link.startswith("#")]
        ids += [name for value in element.attrib.values() for name in _REFERENCE.findall(value)]
        inner = [*element, *(named[name] for name in ids if name in named)]
        counts[element] = 1 + sum(_count(each, named, counts, depth + 1) for each in inner)
        limits.check_count(counts[element], MAX_ELEMENTS, "elements in the SVG", _SIMPLIFY)
    return counts[element]
