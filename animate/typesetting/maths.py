"""Maths, laid out by matplotlib's mathtext and drawn with the same glyph masks as prose.

Layout is slow, so a formula is laid out once with zeros for its live digits, and each frame only swaps
those glyphs. That also keeps everything else in the formula still.
"""

import itertools
import re
import threading
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from animate.errors import InputError
from animate.model.marks.live import FIGURE_SPACE, WrittenNumber
from animate.model.marks.text import Span
from animate.typesetting.fonts import bundled, has_glyph, named
from animate.typesetting.runs import ASCENT, DESCENT, Run, Stamp, glyphs

_LOCK = threading.Lock()  # mathtext has one parser for all threads.
_POINTS = 100
_DEEPEST = 6
_MOST_EMS = 200
_SLOT = "\0"  # Stands for a live digit; text holds no control characters.
_NUMBER_TEX = {"−": "{-}", "e": r"\mathrm{e}", "π": r"\pi ", "°": r"^\circ ", FIGURE_SPACE: r"\hspace{.653}"}
_SYNONYMS = {r"\le": r"\leq", r"\ge": r"\geq", "%": r"\%"}


class _Glyph(NamedTuple):
    character: str
    face: Path
    size: float
    x: float
    y: float


class _Layout(NamedTuple):
    """In ems, with y upwards."""

    glyphs: tuple[_Glyph, ...]
    rules: tuple[tuple[float, ...], ...]
    width: float
    ascent: float
    descent: float


def typeset(span: Span, em: float) -> Run:
    """A span of maths whose live values are written out."""
    layout, slots = _template("".join(_tex(piece) for piece in span.pieces))
    numbers = "".join(piece.written for piece in span.pieces if isinstance(piece, WrittenNumber))
    digits = re.findall("[0-9]", numbers)
    stamps: list[Stamp] = []
    for index, glyph in enumerate(layout.glyphs):
        character = digits[slots[index]] if index in slots else glyph.character
        stamps += glyphs(character, glyph.size * em, glyph.face).at(glyph.x * em, -glyph.y * em)
    for x, y, width, height in layout.rules:
        mask = Image.new("L", (max(1, round(width * em)), max(1, round(height * em))), 255)
        stamps.append(Stamp(mask, x * em, -(y + height) * em))
    ascent, descent = max(layout.ascent, ASCENT), max(layout.descent, DESCENT)
    return Run(tuple(stamps), layout.width * em, ascent * em, descent * em)


def _tex(piece: object) -> str:
    if isinstance(piece, WrittenNumber):
        return "{" + "".join(_SLOT if c.isdigit() else _NUMBER_TEX.get(c, c) for c in piece.written) + "}"
    return re.sub(r"\\[A-Za-z]+|\\.|%", lambda token: _SYNONYMS.get(token[0], token[0]), str(piece))


@lru_cache(maxsize=256)
def _template(tex: str) -> tuple[_Layout, dict[int, int]]:
    """The layout with zeros, and for each glyph that is a live digit, which one it is."""
    count = tex.count(_SLOT)
    layout = _lay_out(tex.replace(_SLOT, "0"))
    slots = {}
    # Glyphs do not come in the order of the source, so slots are traced, nine at a time, by their digit.
    for first in range(0, count, 9):
        traced = ("0" * first + "123456789").ljust(count, "0")
        probe = _lay_out("".join(map(str.__add__, tex.split(_SLOT), [*traced[:count], ""])))
        for index, (zero, glyph) in enumerate(zip(layout.glyphs, probe.glyphs, strict=False)):
            if glyph.character != zero.character and glyph.character in traced:
                slots[index] = first + int(glyph.character) - 1
    if len(slots) != count:
        raise InputError("a live value is in a style that has no plain digits", "Take it out of that style.")
    return layout, slots


def _lay_out(tex: str) -> _Layout:
    from matplotlib.font_manager import FontProperties
    from matplotlib.mathtext import MathTextParser

    _check(tex)
    style = FontProperties(fname=bundled(), size=_POINTS, math_fontfamily="dejavusans")
    try:
        with _LOCK:
            parse = MathTextParser("path").parse(f"${tex}$", 72, style)
    except (ValueError, RecursionError) as error:
        cause = re.sub(r"^\w+Exception: |(, found .*)?\s*\(at char.*", "", str(error).splitlines()[-1])
        cause = "it is not well formed" if cause.startswith("Expected end") else cause
        remedy = r"Check its commands and braces, or write \$ for a dollar sign."
        raise InputError(f"cannot typeset ${tex}$: {cause}", remedy) from None
    placed = tuple(
        _Glyph(chr(code), Path(str(font.fname)), size / _POINTS, x / _POINTS, y / _POINTS)
        for font, size, code, *_, x, y in parse.glyphs
    )
    rules = tuple(tuple(length / _POINTS for length in rule) for rule in parse.rects)
    width, height, depth = (float(length) / _POINTS for length in parse[:3])
    if not 0 <= width <= _MOST_EMS or height > _MOST_EMS / 10:
        raise InputError(f"${tex}$ is too large to show", "Split it into shorter formulas.")
    if "¤" not in tex and any(glyph.character == "¤" for glyph in placed):
        raise InputError(f"the maths fonts lack a symbol in ${tex}$", "Write it in another style.")
    return _Layout(placed, rules, width, height - depth, depth)


def _check(tex: str) -> None:
    """What mathtext would draw as a stand-in, or take very long to refuse."""
    for character in tex:
        # Beyond U+FFFF, mathtext looks in STIX alone.
        dejavu = "DejaVuSans-Oblique" if character.isalpha() else "DejaVuSans"
        names = ("STIXGeneral",) if character > "\uffff" else (dejavu, "STIXGeneral")
        if not any(has_glyph(bundled(name), character) for name in names):
            fault = f"the maths fonts have no glyph for {named(character)}"
            raise InputError(fault, "Put it outside the dollar signs.")
    depths = itertools.accumulate((c == "{") - (c == "}") for c in tex)
    if max(depths, default=0) > _DEEPEST:
        raise InputError(f"${tex}$ nests braces more than {_DEEPEST} deep", "Split it into simpler formulas.")
