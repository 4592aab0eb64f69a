"""An SVG drawing, checked and written out again so that drawing it reads no other file or address.

The rasteriser, resvg, runs no script and loads no style sheet or font that a drawing names. It would follow
an `href`, so only links within the drawing and embedded pictures pass.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from lxml import etree

from animate import limits
from animate.errors import InputError
from animate.model.svg import links
from animate.model.svg.cascade import SIMPLIFY, XHTML, Cascade, Element
from animate.model.svg.gaps import AS_PNG, gaps_in
from animate.parsing.spelling import shown

MAX_BYTES = 8_000_000
MAX_ELEMENTS = 100_000
"""The most elements. One counts again each time that another refers to it."""
MAX_DEPTH = 100
"""The most levels of nesting, which go on through each reference and into each embedded drawing."""
MAX_LETTERS = 200_000
MAX_EMBEDDING = 4
"""The most drawings that may lie one within another."""

SVG = "{http://www.w3.org/2000/svg}"

_SIDE = 10_000
_REFERENCE = re.compile(r"""url\(\s*['"]?#([^)'"\s]+)""")
_DRAWN_FROM = ("image", "use", "feImage")
"""The elements that draw what they link to. Any other link out of the drawing is dropped."""
_EXTENSIONS = {"http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"}


class _Load(NamedTuple):
    """What drawing an element takes: the elements that it visits, and the levels to which those nest."""

    elements: int
    levels: int


def parsed(source: bytes) -> Element:
    """Return the root of an XML document, with its own entities filled in. No other file is read."""
    parser = etree.XMLParser(resolve_entities="internal", remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(source.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"the SVG is not well formed: {error.msg}", "Export it again.") from error


class Cleaner:
    """This cleans a drawing and those in it. `bitmap_type` checks a bitmap, and returns its media type."""

    def __init__(self, bitmap_type: Callable[[bytes], str]) -> None:
        self._bitmap_type = bitmap_type
        self.gaps: dict[str, str] = {}
        """The parts that cannot be drawn, each with its remedy."""

    def cleaned(self, source: bytes) -> bytes:
        """Return the drawing as plain UTF-8 XML, with no document type, entities or style sheets."""
        return self._cleaned(source, 1)[0]

    def _cleaned(self, source: bytes, embedding: int) -> tuple[bytes, _Load]:
        limits.check_count(len(source), MAX_BYTES, "bytes of SVG", SIMPLIFY)
        limits.check_count(embedding, MAX_EMBEDDING, "drawings within one another", SIMPLIFY)
        root = parsed(source)
        if root.tag not in ("svg", f"{SVG}svg"):
            raise InputError("this XML is not an SVG drawing", "Start it with <svg>.")
        _add_namespaces(root)
        _load_of(root, {}, {}, 1)
        self._style(root)
        loads: dict[Element, _Load] = {}
        embedded = 0
        for element in root.iter():
            if load := self._follow_link(element, embedding):
                loads[element] = load  # It holds a drawing, which counts again with each use.
                embedded += load.elements
                limits.check_count(embedded, MAX_ELEMENTS, "elements in the SVG", SIMPLIFY)
        for switch in list(root.iter(f"{SVG}switch")):
            _choose(switch)
        named = {element.get("id"): element for element in root.iter() if "id" in element.attrib}
        load = _load_of(root, named, loads, 1)
        self.gaps.update(gaps_in(root))
        _move_symbol_transforms(root, named)
        etree.strip_elements(root, "{*}style", "{*}script", f"{SVG}metadata", with_tail=False)
        letters = sum(
            len("".join("".join(each.itertext()).split()))
            for each in root.iter(f"{SVG}text", f"{SVG}foreignObject")
        )
        limits.check_count(letters, MAX_LETTERS, "characters of text in the SVG", SIMPLIFY)
        _enlarge(root)
        written = etree.tostring(root, encoding="utf-8")
        limits.check_count(len(written), 2 * MAX_BYTES, "bytes of expanded SVG", SIMPLIFY)
        return written, load

    def _style(self, root: Element) -> None:
        try:
            cascade = Cascade(root)
            cascade.apply()
        except RecursionError:
            raise InputError("the SVG's styles are nested too deeply", SIMPLIFY) from None
        if cascade.unknown_colours:
            colour = shown(cascade.unknown_colours[0])
            self.gaps[f"the colour {colour}"] = f"Write it as #rrggbb. Or: {AS_PNG}"

    def _follow_link(self, element: Element, embedding: int) -> _Load | None:
        """Leave the element a plain `href` if it leads within the drawing, or holds a checked picture.

        Return the load of the drawing that it holds, if it holds one.
        """
        names = sorted(name for name in element.attrib if name.rpartition("}")[2] == "href")
        link = next(iter([element.attrib.pop(name) for name in names]), "").strip()
        if element.tag == f"{XHTML}img" and element.get("src", "").startswith("data:"):
            link = element.attrib.pop("src")
        if link.startswith("data:"):
            data = links.content_of(link)
            if links.is_xml(data):
                drawing, load = self._cleaned(data, embedding + 1)
                element.set("href", links.link_to(drawing))
                return load
            element.set("href", links.link_to(data, f"data:{self._bitmap_type(data)};base64,"))
        elif link.startswith("#") and not element.tag.endswith(("}a", "}img")):
            element.set("href", link)
        elif link and element.tag.removeprefix(SVG) in _DRAWN_FROM:
            fault = f"the SVG refers to {shown(link)}, and may read no other file or address"
            remedy = (
                "Embed that picture: in draw.io, export with Embed Images; in Inkscape, choose Embed Image."
            )
            raise InputError(fault, remedy)
        return None


def _add_namespaces(root: Element) -> None:
    """Add the namespaces that a drawing often lacks if it was typed, or copied from a web page."""
    for element in root.iter():
        parent, name = element.getparent(), element.tag.removeprefix(SVG)
        if "}" not in name:
            in_html = parent is not None and parent.tag.startswith((XHTML, f"{SVG}foreignObject"))
            element.tag = (XHTML if in_html and name != "svg" else SVG) + name


def _choose(switch: Element) -> None:
    """Keep the choice that a browser makes. resvg would pass over HTML, and draw the editor's notice."""
    choices = [each for each in switch if set(each.get("requiredExtensions", "").split()) <= _EXTENSIONS]
    # draw.io can add a bitmap of each label, which is better than a label with a gap.
    if [each.tag for each in choices] == [f"{SVG}foreignObject", f"{SVG}image"] and any(gaps_in(choices[0])):
        del choices[0]
    last = next((index for index, each in enumerate(choices) if "systemLanguage" not in each.attrib), None)
    switch[:] = choices[: None if last is None else last + 1]
    etree.strip_attributes(switch, "requiredFeatures", "requiredExtensions")


def _move_symbol_transforms(root: Element, named: dict[str, Element]) -> None:
    """Move each symbol's transform, which resvg ignores, to each use, after that use's own offset."""
    for use in root.iter(f"{SVG}use"):
        symbol = named.get(use.get("href", "")[1:])
        if symbol is not None and symbol.tag == f"{SVG}symbol" and "transform" in symbol.attrib:
            x, y = (use.attrib.pop(name, "0").removesuffix("px") for name in "xy")
            use.set("transform", f"{use.get('transform', '')} translate({x} {y}) {symbol.get('transform')}")


def _enlarge(root: Element) -> None:
    """Give the drawing a large size of its own. resvg rounds it to whole pixels, which bends a small one."""
    with suppress(ValueError):
        _, _, width, height = map(float, root.get("viewBox", "").replace(",", " ").split())
        if width > 0 and height > 0:
            scale = _SIDE / max(width, height)
            root.attrib.update({"width": f"{scale * width:.0f}", "height": f"{scale * height:.0f}"})


def _load_of(element: Element, named: dict[str, Element], loads: dict[Element, _Load], depth: int) -> _Load:
    """Return an element's load, and keep it in `loads`. A circle of references ends at `MAX_DEPTH`."""
    if element not in loads:
        _check_depth(depth)
        ids = [element.get("href")[1:]] if element.get("href", "").startswith("#") else []
        ids += [name for value in element.attrib.values() for name in _REFERENCE.findall(value)]
        # Each box of a label becomes several groups, and each group takes much of resvg's stack.
        own = 3 if element.tag.startswith(XHTML) and "display:" in element.get("style", "") else 1
        inner = [*element, *(named[name] for name in ids if name in named)]
        within = [_load_of(each, named, loads, depth + own) for each in inner]
        levels = max((own + each.levels for each in within), default=1)
        loads[element] = _Load(1 + sum(each.elements for each in within), levels)
        limits.check_count(loads[element].elements, MAX_ELEMENTS, "elements in the SVG", SIMPLIFY)
    # An element that was met before may now lie deeper.
    _check_depth(depth - 1 + loads[element].levels)
    return loads[element]


def _check_depth(levels: int) -> None:
    limits.check_count(levels, MAX_DEPTH, "levels of nesting in the SVG", SIMPLIFY)
