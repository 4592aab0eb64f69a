"""The cascade of CSS. It leaves each element one `style`, with no variable, shorthand or modern colour.

The rasteriser knows only a part of CSS, and paints in black what it does not know.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

import cssselect2
import tinycss2

from animate import limits
from animate.model.svg import colours
from animate.model.svg.colours import Token, between_commas, is_colour, significant
from animate.model.svg.properties import HTML_DEFAULTS, html_hints, longhands

Element = Any
Variables = dict[str, list[Token]]
XHTML = "{http://www.w3.org/1999/xhtml}"

MAX_SELECTORS = 50_000
MAX_WORK = 5_000_000
"""The most trials of selectors, plus words in the distinct styles once their variables are filled in."""
MAX_NESTING = 40

_PAINTS = ("fill", "stroke", "color", "stop-color", "flood-color", "lighting-color", "background-color")
_PAINT_WORDS = re.compile(r"none|inherit|context-(?:fill|stroke)|url\(.*", re.DOTALL)
_PRESENTED = (
    *_PAINTS[:-1],
    *("font-family", "font-size", "font-weight", "font-style", "letter-spacing", "text-anchor", "direction"),
    *("text-decoration", "dominant-baseline", "alignment-baseline", "baseline-shift", "writing-mode"),
    *("display", "vector-effect"),
)
"""The attributes that count as declarations here. Others do so only if they hold a variable."""
_GEOMETRY = ("x", "y", "cx", "cy", "r", "rx", "ry")
"""The properties that the rasteriser takes only as attributes."""
SIMPLIFY = "Simplify the drawing, or export it as a PNG."


def style_of(element: Element) -> dict[str, str]:
    """Return the properties that the cascade left on an element."""
    return dict(part.split(":", 1) for part in element.get("style", "").split(";") if part)


def set_style(element: Element, style: Mapping[str, str]) -> None:
    element.attrib.pop("style", None)
    if style:
        element.set("style", ";".join(f"{name}:{value}" for name, value in style.items()))


class Cascade:
    """A drawing's style sheets, which it applies as a browser does on a light page."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._sheets = cssselect2.Matcher()
        self._work = 0
        self.unknown_colours: list[str] = []
        # Thousands of elements share a few styles.
        self._block = cache(_block)
        self._known: dict[tuple[int, ...], tuple[dict[str, str], Variables]] = {}
        sheets = ("".join(style.itertext()) for style in root.iter("{*}style"))
        for count, (selector, block) in enumerate((rule for sheet in sheets for rule in _rules(sheet)), 1):
            limits.check_count(count, MAX_SELECTORS, "selectors in the SVG", SIMPLIFY)
            selector.test = partial(self._try, selector.test)
            self._sheets.add_selector(selector, block)

    def apply(self) -> None:
        """Give each element one `style` that holds all that applies to it."""
        styles = list(self._styles(cssselect2.ElementWrapper.from_xml_root(self._root), {}))
        # Selectors ask for attributes, so none is changed until all have been matched.
        for element, style in styles:
            if not element.tag.startswith(XHTML):
                for name in [name for name, value in element.items() if _is_presented(name, value)]:
                    del element.attrib[name]
                element.attrib.update({name: style.pop(name) for name in _GEOMETRY if name in style})
                if "transform" in style:
                    element.set("transform", re.sub(r"(?<=[0-9.])(?:px|deg)", "", style.pop("transform")))
            set_style(element, style)

    def _styles(self, wrapper: Any, inherited: Variables) -> Iterator[tuple[Element, dict[str, str]]]:
        declarations = sorted(self._declarations(wrapper), key=lambda each: each.important)
        if (key := tuple(map(id, (inherited, *declarations)))) not in self._known:
            self._known[key] = self._style(declarations, inherited)
        style, variables = self._known[key]
        yield wrapper.etree_element, dict(style)
        for child in wrapper.iter_children():
            yield from self._styles(child, variables)

    def _style(self, declarations: list[Any], variables: Variables) -> tuple[dict[str, str], Variables]:
        if own := {each.name: each.value for each in declarations if each.name.startswith("--")}:
            self._spend(len(variables))
            variables = variables | own
        style: dict[str, str] = {}
        for each in declarations:
            if re.fullmatch("[a-z][-a-z]*", each.lower_name):
                with suppress(_InvalidError):
                    values = longhands(each.lower_name, self._resolved(each.value, variables, 0))
                    style |= {name: value for name, value in values if _is_valid(name, value)}
        return style, variables

    def _declarations(self, wrapper: Any) -> Iterator[Any]:
        """Yield the declarations that apply to an element, from the weakest to the strongest."""
        element = wrapper.etree_element
        if element.tag.startswith(XHTML):
            yield from _matched(_html_defaults(), wrapper)
            yield from self._block(html_hints(element))
        else:
            for name, value in element.items():
                if _is_presented(name, value):
                    yield from self._block(f"{name}:{value}")
        yield from _matched(self._sheets, wrapper)
        yield from self._block(element.get("style", ""))

    def _resolved(self, tokens: list[Token], variables: Variables, depth: int) -> list[Token]:
        """Return the tokens with variables filled in, and with every colour function worked out."""
        self._spend(len(tokens) + 1)
        if depth > MAX_NESTING or any(token.type in ("error", "{} block", "[] block") for token in tokens):
            raise _InvalidError
        resolved = []
        for token in tokens:
            if token.type == "() block":
                inner = self._resolved(token.content, variables, depth + 1)
                resolved.append(tinycss2.ast.ParenthesesBlock(0, 0, inner))
            elif token.type == "function":
                resolved += self._call(token, variables, depth + 1)
            elif token.type != "comment":
                resolved.append(token)
        return resolved

    def _call(self, token: Token, variables: Variables, depth: int) -> list[Token]:
        first, *others = between_commas(token.arguments)
        if token.lower_name == "light-dark":
            return self._resolved(first, variables, depth)
        if token.lower_name == "var":
            name = "".join(str(getattr(word, "value", "")) for word in significant(first))
            if name not in variables and not others:
                raise _InvalidError
            return self._resolved(variables.get(name, token.arguments[len(first) + 1 :]), variables, depth)
        call = tinycss2.ast.FunctionBlock(0, 0, token.name, self._resolved(token.arguments, variables, depth))
        if token.lower_name not in colours.FUNCTIONS:
            return [call]
        try:
            return [tinycss2.parse_one_component_value(colours.plain(call))]
        except (ValueError, ArithmeticError):
            self.unknown_colours.append(call.serialize())
            raise _InvalidError from None

    def _try(self, test: Callable[[Any], bool], wrapper: Any) -> bool:
        self._spend(1)
        return test(wrapper)

    def _spend(self, work: int) -> None:
        self._work += work
        limits.check_count(self._work, MAX_WORK, "steps in styling the SVG", SIMPLIFY)


class _InvalidError(Exception):
    """A declaration cannot be used, so a weaker one holds."""


def _is_presented(name: str, value: str) -> bool:
    """Say whether an attribute counts as a declaration, as SVG's presentation attributes do."""
    return name in _PRESENTED or ("var(" in value and name != "style" and name.replace("-", "").isalpha())


def _is_valid(name: str, value: str) -> bool:
    if not value or ";" in value or value in ("revert", "unset", "initial"):
        return False
    return name not in _PAINTS or bool(_PAINT_WORDS.fullmatch(value)) or _is_colour(value)


def _is_colour(value: str) -> bool:
    """Say whether a value begins with a colour. Inkscape may put a printer's colour after the screen's."""
    return is_colour(tinycss2.parse_component_value_list(value)[0])


def _block(source: str | list[Token]) -> list[Any]:
    return [each for each in tinycss2.parse_blocks_contents(source) if each.type == "declaration"]


def _matched(matcher: Any, wrapper: Any) -> Iterator[Any]:
    return (each for _, _, pseudo, block in matcher.match(wrapper) if not pseudo for each in block)


def _rules(source: str | list[Token]) -> Iterator[tuple[Any, list[Any]]]:
    """Yield each selector with its declarations. As in a browser, a rule with a faulty one is skipped."""
    for rule in tinycss2.parse_stylesheet(source):
        if rule.type == "qualified-rule":
            try:
                selectors = cssselect2.compile_selector_list(rule.prelude)
            except cssselect2.SelectorError:
                continue
            block = _block(rule.content)
            yield from ((selector, block) for selector in selectors)
        elif rule.type == "at-rule" and rule.content and _holds(rule):
            yield from _rules(rule.content)


def _holds(rule: Any) -> bool:
    """Say whether the rules within an at-rule apply on a screen with a light colour scheme."""
    condition = tinycss2.serialize(rule.prelude).lower()
    if rule.lower_at_keyword == "media":
        light_screen = r"(?:\s|screen|all|only|and|,|\(\s*prefers-color-scheme:\s*light\s*\))*"
        return bool(re.fullmatch(light_screen, condition))
    return rule.lower_at_keyword in ("supports", "layer") and not condition.lstrip().startswith("not")


@cache
def _html_defaults() -> Any:
    matcher = cssselect2.Matcher()
    for selector, block in _rules(HTML_DEFAULTS):
        matcher.add_selector(selector, block)
    return matcher
