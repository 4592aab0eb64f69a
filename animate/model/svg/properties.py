"""The properties of CSS as the cascade hands them on: shorthands are spelt out, and HTML has its defaults."""

import re
from collections.abc import Iterator

import tinycss2

from animate.model.svg.colours import Token, is_colour, significant

SIDES = ("top", "right", "bottom", "left")

HTML_DEFAULTS = """
div, p, h1, h2, h3, h4, h5, h6, ul, ol, hr, pre, blockquote, center, body, html, section { display: block }
li { display: list-item }
table { display: table; border-spacing: 2px }
thead, tbody, tfoot { display: table-row-group }
tr { display: table-row }
td, th { display: table-cell; padding: 1px; vertical-align: middle }
head, style, script, title, colgroup, annotation, mjx-assistive-mml { display: none }
b, strong, th, h1, h2, h3, h4, h5, h6 { font-weight: bold }
i, em, cite, var { font-style: italic }
u, ins, a[href] { text-decoration: underline }
s, strike, del { text-decoration: line-through }
a[href] { color: #0000ee }
code, tt, pre, kbd { font-family: monospace }
pre { white-space: pre }
center, th { text-align: center }
small, sub, sup { font-size: smaller }
big { font-size: larger }
sub { vertical-align: sub }
sup { vertical-align: super }
p, pre, ul, ol { margin: 1em 0 }
blockquote { margin: 1em 40px }
ul, ol { padding-left: 40px }
ul { list-style-type: disc }
ol { list-style-type: decimal }
li ul, li ol, ul ul, ol ol { margin: 0 }
body { margin: 8px }
hr { margin: 0.5em 0; border: 1px solid #9a9a9a; border-bottom-color: #eeeeee }
table[border]:not([border="0"]), table[border]:not([border="0"]) :is(td, th) { border: 1px solid gray }
h1 { font-size: 2em; margin: 0.67em 0 }
h2 { font-size: 1.5em; margin: 0.83em 0 }
h3 { font-size: 1.17em; margin: 1em 0 }
h4 { margin: 1.33em 0 }
h5 { font-size: 0.83em; margin: 1.67em 0 }
h6 { font-size: 0.67em; margin: 2.33em 0 }
"""
FONT_SIZES = {
    "x-small": 10,
    "small": 13,
    "medium": 16,
    "large": 18,
    "x-large": 24,
    "xx-large": 32,
    "xxx-large": 48,
}
"""The named sizes of fonts in pixels. These are also the sizes 1 to 7 of `<font>`."""

_HTML_ATTRIBUTES = {
    "color": "color",
    "face": "font-family",
    "bgcolor": "background-color",
    "align": "text-align",
    "valign": "vertical-align",
    "width": "width",
    "height": "height",
    "cellspacing": "border-spacing",
}
_BORDER_STYLES = (
    "none",
    "hidden",
    "solid",
    "dashed",
    "dotted",
    "double",
    "inset",
    "outset",
    "groove",
    "ridge",
)


def html_hints(element: Token) -> str:
    """Return the declarations that an HTML element's old-fashioned attributes stand for."""
    hints = [
        f"{_HTML_ATTRIBUTES[name]}:{value}" for name, value in element.items() if name in _HTML_ATTRIBUTES
    ]
    if element.tag.endswith("}font") and re.fullmatch("[-+]?[0-9]", size := element.get("size", "")):
        number = int(size) + 3 * (not size.isdigit())
        hints.append(f"font-size:{list(FONT_SIZES)[min(max(number, 1), 7) - 1]}")
    if element.tag.endswith(("}td", "}th")):
        table = next(element.iterancestors("{*}table"), element)
        hints += [f"padding:{table.get('cellpadding')}"] * ("cellpadding" in table.attrib)
    return ";".join(hints)


def longhands(name: str, tokens: list[Token]) -> Iterator[tuple[str, str]]:
    """Yield each property that a declaration sets, with its value."""
    words = significant(tokens)
    texts = [word.serialize() for word in words]
    if not words:
        return
    if name in ("margin", "padding", "border-width", "border-style", "border-color"):
        head, dash, tail = name.partition("-")
        top, right, bottom, left = (texts * 4)[:4] if len(texts) != 3 else [*texts, texts[1]]
        for side, text in zip(SIDES, (top, right, bottom, left), strict=True):
            yield f"{head}-{side}{dash}{tail}", text
    elif name == "border" or (name.removeprefix("border-") in SIDES and name not in SIDES):
        parts = {"width": "3px", "style": "none", "color": "currentColor"}
        for word, text in zip(words, texts, strict=True):
            parts["color" if is_colour(word) else "style" if text in _BORDER_STYLES else "width"] = text
        for side in SIDES if name == "border" else [name.removeprefix("border-")]:
            yield from ((f"border-{side}-{part}", text) for part, text in parts.items())
    elif name == "background":
        yield "background-color", next((word.serialize() for word in words if is_colour(word)), "transparent")
    elif name == "marker":
        yield from ((f"marker-{place}", texts[0]) for place in ("start", "mid", "end"))
    elif name == "font":
        yield from _font(words, texts)
    else:
        yield name.replace("text-decoration-line", "text-decoration"), tinycss2.serialize(tokens).strip()


def _font(words: list[Token], texts: list[str]) -> Iterator[tuple[str, str]]:
    """Yield the longhands of `font`, whose size stands after the style and weight, and before the family."""
    sizes = (
        n
        for n, word in enumerate(words)
        if word.type in ("dimension", "percentage") or texts[n] in FONT_SIZES
    )
    if (at := next(sizes, None)) is None:
        return
    before, size, after = texts[:at], texts[at], texts[at + 1 :]
    yield "font-style", next((text for text in before if text in ("italic", "oblique")), "normal")
    yield "font-weight", next((text for text in before if text == "bold" or text.isdigit()), "normal")
    yield "font-size", size
    if after[:1] == ["/"] and len(after) > 1:
        yield "line-height", after[1]
        after = after[2:]
    yield "font-family", " ".join(after)
