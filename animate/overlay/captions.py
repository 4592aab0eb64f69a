"""Titles, captions and the formula."""

import math
from functools import lru_cache

from animate import limits
from animate.formulas.graph import tree_of
from animate.formulas.power_map import Map
from animate.model.marks import Caption, Font, FormulaMark, Text, Title
from animate.model.marks.live import WrittenNumber, write
from animate.model.marks.options import ALIGNMENTS
from animate.model.marks.text import Piece, Span
from animate.model.scene import Scene, Size
from animate.model.typed_maps import texts_of, variables_of
from animate.overlay.card import Card, CardSpace, Style, card, make_card, stacked
from animate.overlay.map_tex import map_tex
from animate.overlay.measuring import with_numbers
from animate.shapes import ShapeGroup, inked
from animate.typesetting.maths import typeset
from animate.typesetting.paragraph import lines

_TITLE_EM, _CAPTION_EM, _FORMULA_EM = 60, 42, 44
# The factor e^{iφ}, by φ/π.
_RIGHT_ANGLES = {0: "", 0.5: r"i\,", 1: "-", 1.5: r"-i\,"}


@make_card.register
def caption(mark: Title | Caption, scene: Scene, style: Style, room: CardSpace) -> Card:
    style = style.times(mark.size)
    em = (_TITLE_EM if isinstance(mark, Title) else _CAPTION_EM) * style.unit
    at_side = isinstance(mark.position, str) and mark.position.endswith(("left", "right"))
    align = ALIGNMENTS[mark.align or ("left" if at_side else "center")]
    return text_card(mark.text.of(scene), em, mark.font, mark.colour, style, room.width, align)


@lru_cache(maxsize=16)
def text_card(
    text: Text,
    em: float,
    font: Font | None,
    colour: str | None,
    style: Style,
    width: float,
    align: float,
) -> Card:
    padding = (0.55 * em, 0.28 * em)
    shapes, *content = stacked(lines(text, em, font, width - 2 * padding[0] - 2), 0.16 * em, align)
    layers = [inked(colour or style.palette.ink, shapes)]
    size, radius = (content[0], content[1]), 12 * style.unit
    return Card(layers, size, padding, radius, style.palette, style.plate)


@lru_cache(maxsize=2 * limits.PANELS)
def bare_text(mark: Caption, em: float, room: Size, style: Style) -> ShapeGroup:
    """Return a text with no plate, in type as much smaller than `em` as it must be to fit."""
    text = with_numbers(mark).text
    while True:
        shapes, width, height = stacked(lines(text, em, mark.font, math.inf), 0, 0.5)
        if em < 1 or (width + em <= room[0] and height <= room[1]):
            break
        em *= 0.94
    corner = complex(round((room[0] - width) / 2), round((room[1] - height) / 2))
    return ShapeGroup(tuple(shapes), at=corner, colour=style.palette.ink)


@make_card.register
def formula(mark: FormulaMark, scene: Scene, style: Style, room: CardSpace) -> Card:
    style = style.times(mark.size)
    em, maps = _FORMULA_EM * style.unit, scene.maps
    names = [r"z \mapsto "] if len(maps) == 1 else [f"f_{{{n + 1}}}(z) = " for n in range(len(maps))]
    texts, variables = texts_of(scene.map), variables_of(scene.params)
    rows = []
    for index, (name, f) in enumerate(zip(names, maps, strict=True)):
        image: list[Piece]
        image = [map_tex(tree_of(texts[index % len(texts)], variables))] if texts else _terms(f, mark, index)
        rows.append(typeset(Span((name, *image), maths=True, display=bool(texts)), em))
    shapes, width, height = stacked(rows, 0.25 * em, 0)
    return card([inked(style.palette.ink, shapes)], width, height, style)


def _terms(f: Map, mark: FormulaMark, index: int = 0) -> list[Piece]:
    moving = [name for name in mark.moving if (name, index) not in mark.constant]
    places = 0 if mark.brief and "alpha" not in moving and f.alpha % 1 == 0 else 2
    phase: list[Piece] = ["e^{", WrittenNumber(write(f.phi / math.pi, ".2f")), r"\pi i}\,"]
    # The space keeps the bar from running into a minus sign.
    base = r"\bar{z}\hspace{.12}^" if f.conjugate else "z^"
    power: list[Piece] = [base, WrittenNumber(write(f.alpha, f".{places}f"))]
    constant = {0: "1", 1: "c", -1: "1/c"}.get(f.c_power, f"c^{{{f.c_power}}}")
    if mark.brief and "phi" not in moving and f.phi / math.pi % 2 in _RIGHT_ANGLES:
        phase = [_RIGHT_ANGLES[f.phi / math.pi % 2]]
    return [*phase, *power, f" + {constant}"]
