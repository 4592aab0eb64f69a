"""Paragraphs, the blocks of theorems and proofs, and the footer."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from animate.colour.srgb import blend
from animate.model.marks import Footer, Paragraph, Text
from animate.model.marks.options import ALIGNMENTS
from animate.model.marks.text import Piece, Span
from animate.model.scene import Scene
from animate.overlay.card import Card, CardSpace, Style, make_card
from animate.overlay.layout import FOOTER_HEIGHT
from animate.shapes import Fill, Shape, ShapeGroup, inked
from animate.shapes.outlines import Outline, box
from animate.typesetting.paragraph import filled_lines, lines

_EM, _FOOTER_EM = 46, 26
_LEADING, _AROUND_DISPLAY = 0.22, 0.2
_BAND = 0.2
"""Above and below a block's title. Like the leading, this is in ems."""
_BODY_TINT, _BAND_TINT = 0.07, 0.2
"""How much ink is in the ground of a block, and how much of the accent in that of its title."""
_TOMBSTONE, _FILL = "∎", "\u2003\u2003"
r"""What `\qed` and `\hfill` become in a text."""


@dataclass(frozen=True, eq=False)
class _Block(Card):
    """A card whose plate is tinted, and shows also on a blank slide. `band` is the height of its title's."""

    band: int = 0

    @cached_property
    def backing(self) -> tuple[Shape, ...]:
        ground, size = self.palette.ground, complex(*self.size)
        body = Fill(box(size, self.radius), colour=blend(ground, self.palette.ink, _BODY_TINT))
        # The upper half of a rounded box, over a square one.
        rounded = box(complex(size.real, self.band), self.radius)
        square = box(complex(size.real, self.band / 2))
        band = Outline((*rounded.contours, *(each + 0.5j * self.band for each in square.contours)))
        title = Fill(band, colour=blend(ground, self.palette.accent, _BAND_TINT))
        return (ShapeGroup((body, title), opacity=0.96),)


@make_card.register
def paragraph(mark: Paragraph, scene: Scene, style: Style, room: CardSpace) -> Card:
    mark = replace(mark, text=mark.text.of(scene), block=mark.block and mark.block.of(scene), opacity=1)
    return _paragraph(mark, style, math.floor(room.width))


@lru_cache(maxsize=16)
def _paragraph(mark: Paragraph, style: Style, room: int) -> Card:
    em, palette = _EM * mark.size * style.unit, style.palette
    padding, radius = (0.7 * em, 0.42 * em), 12 * style.unit
    width, ink = room - 2.0 * round(padding[0]), mark.colour or palette.ink
    title, top, band = list[Shape](), 0.0, 0
    if mark.block and mark.block.spans:
        bold = Text(tuple(replace(span, style=replace(span.style, bold=True)) for span in mark.block.spans))
        lift = round(padding[1]) - _BAND * em
        title, widest, bottom = _set(bold, em, mark, width, 0, -lift)
        width, band = max(width, widest), round(bottom + _BAND * em + round(padding[1]))
        top = band - 0.05 * em
    text, is_closed = _without_tombstone(mark.text)
    body, widest, height = _set(text, em, mark, width, ALIGNMENTS[mark.align or "left"], top, is_closed)
    shapes = [inked(mark.colour or blend(palette.accent, palette.ink, 0.35), title), inked(ink, body)]
    # A short note beside the picture is no wider than its words.
    hugs = not (band or mark.width or mark.position == "center")
    hugs = hugs and mark.align == "left" and not _spreads(mark.text)
    content = widest if hugs else max(width, widest), height
    if band and mark.plate:
        return _Block(shapes, content, padding, radius, palette, band=band)
    return Card(shapes, content, padding, radius, palette, style.plate)


def _spreads(text: Text) -> bool:
    return any(span.display for span in text.spans) or _TOMBSTONE in text.characters


def _set(
    text: Text, em: float, mark: Paragraph, width: float, align: float, y: float, is_closed: bool = False
) -> tuple[list[Shape], float, float]:
    """Return a text's shapes from the height `y` down, the width of its longest line, and its bottom."""
    rows, shapes, side = filled_lines(text, em, mark.font, width), list[Shape](), 0.5 * em
    for number, (row, is_display) in enumerate(rows):
        if number and (is_display or rows[number - 1][1]):
            y += _AROUND_DISPLAY * em
        x = max((0.5 if is_display else align) * (width - row.width), 0)
        shapes += row.at(round(x), round(y + row.ascent))
        y += row.ascent + row.descent + _LEADING * em
    if is_closed:
        if x + row.width + 2 * side > width:  # The tombstone takes a line of its own.
            y += (1 + _LEADING) * em
        baseline = y - row.descent - _LEADING * em
        shapes.append(Fill(box(complex(side, side)), at=complex(round(width - side), round(baseline - side))))
    return shapes, max(row.width for row, _ in rows), y - _LEADING * em


def _without_tombstone(text: Text) -> tuple[Text, bool]:
    """Take the sign that ends a proof from a text, since it stands at the right margin."""
    last = text.spans[-1] if text.spans else Span(("",))
    if last.maths or not isinstance(end := last.pieces[-1], str) or not end.rstrip().endswith(_TOMBSTONE):
        return text, False
    rest = replace(last, pieces=(*last.pieces[:-1], end.rstrip().removesuffix(_TOMBSTONE).rstrip()))
    return Text((*text.spans[:-1], rest)), True


@make_card.register
def footer(mark: Footer, scene: Scene, style: Style, room: CardSpace) -> Card:
    return _footer(replace(mark, text=mark.text.of(scene), opacity=1), style, room)


@lru_cache(maxsize=4)
def _footer(mark: Footer, style: Style, room: CardSpace) -> Card:
    r"""Spread the parts between the footer's `\hfill`s from edge to edge. A single part is on the right."""
    em, margin = _FOOTER_EM * style.unit, round(36 * style.unit)
    parts = [lines(part, em, mark.font, math.inf) for part in _parts(mark.text)]
    runs = [run for part in parts for run in part]
    width = max(room.width - 2 * margin, sum(run.width + em for run in runs) - em)
    height = round(FOOTER_HEIGHT * style.unit / room.scale)
    shapes, free = list[Shape](), 0.0
    for number, run in enumerate(runs):
        share = number / (len(runs) - 1) if len(runs) > 1 else 1
        later = sum(each.width + em for each in runs[number:]) - em
        x = min(max(share * (width - run.width), free), width - later)
        shapes += run.at(round(x), round(height / 2 + 0.36 * em))
        free = x + run.width + em
    ink = inked(mark.colour or style.muted, shapes)
    return Card([ink], (width, height), (margin, 0), 0, style.palette, style.plate, rim=0)


def _parts(text: Text) -> list[Text]:
    parts: list[list[Span]] = [[]]
    for span in text.spans:
        pieces = [list[Piece]()]
        for piece in span.pieces:
            first, *others = piece.split(_FILL) if isinstance(piece, str) and not span.maths else [piece]
            pieces[-1].append(first)
            pieces += ([other] for other in others)
        for number, own in enumerate(pieces):
            if number:
                parts.append([])
            parts[-1].append(replace(span, pieces=tuple(filter(None, own))))
    return [Text(tuple(spans)) for spans in parts]
