"""The parts of a drawing that petalreel cannot draw, each with the way to export it."""

import re
from collections.abc import Iterator

from animate.model.svg.cascade import XHTML, Element, style_of
from animate.parsing.spelling import shown

AS_PNG = "Export the drawing as a PNG."

_ELEMENTS = {
    "flowRoot": ("Inkscape's flowed text", "In Inkscape, choose Text > Convert to Text."),
    "meshgradient": ("a mesh gradient", "In Inkscape, choose Edit > Make a Bitmap Copy."),
    "hatch": ("a hatch", "In Inkscape, choose Edit > Make a Bitmap Copy."),
    "math": ("the layout of MathML", f"{AS_PNG} Or give the formula to a caption."),
    **dict.fromkeys(("animate", "animateTransform", "animateMotion"), ("its animation", "Export one frame.")),
    **{
        name: (f"the <{name}> in a label", AS_PNG)
        for name in ("video", "canvas", "iframe", "input", "object")
    },
}
_LABEL_STYLES = {
    "position": "absolute|fixed",
    "display": "(?:inline-)?grid",
    "float": "left|right",
    "transform": "(?!none).*",
    "writing-mode": "vertical.*",
    "flex-direction": "column.*",
    "background-image": "(?!none).*",
}
"""The values of each property that the layout of labels does not follow."""


def gaps_in(top: Element) -> Iterator[tuple[str, str]]:
    """Yield what is not drawn of this element and those in it, and the remedy."""
    name = top.tag.rpartition("}")[2]
    style = style_of(top)
    if style.get("display") == "none" and name != "style":
        return
    # Inkscape leaves an empty frame of flowed text wherever its text tool was dragged.
    if name in _ELEMENTS and (name != "flowRoot" or "".join(top.itertext()).strip()):
        yield _ELEMENTS[name]
    if name == "style" and re.search(r"@font-face[^}]*url\(", top.text or ""):
        yield (
            "the font that it brings",
            "Its text is set in a similar one. To keep the font, convert text to paths.",
        )
    if style.get("vector-effect") == "non-scaling-stroke" and style.get("stroke") != "none":
        yield "the fixed width of a non-scaling stroke", "In Inkscape, choose Path > Stroke to Path."
    if style.get("transform-box") == "fill-box" and "transform" in top.attrib:
        yield "the origin of a transform (transform-box)", AS_PNG
    if top.tag.startswith(XHTML):
        if name == "img" and not top.get("href"):
            yield f"the picture {shown(top.get('src', ''))} in a label", "Export with the images embedded."
        if top.get("rowspan", "1") != "1":
            yield "a cell that spans rows", AS_PNG
        for property, values in _LABEL_STYLES.items():
            if re.fullmatch(values, value := style.get(property, "")) and value:
                yield f"a label's {shown(f'{property}: {value}')}", AS_PNG
    for child in top:
        yield from gaps_in(child)
