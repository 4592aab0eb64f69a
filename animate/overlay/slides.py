"""The parts of an ordinary slide: lists, tables and images."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from animate.colour.srgb import blend
from animate.model.marks import Bullets, Font, ImageMark, TableMark
from animate.model.marks.image import ImageData
from animate.model.marks.options import ALIGNMENTS
from animate.model.scene import Scene, Size
from animate.overlay.card import Card, CardSpace, Style, make_card, stacked
from animate.shapes import Bitmap, Shape, Stroke, inked
from animate.typesetting.paragraph import lines
from animate.typesetting.runs import Run

_BULLETS_EM, _TABLE_EM = 46, 42
_LEADING = 0.16
"""Between the lines of one item or cell, in ems."""


@dataclass(frozen=True, eq=False)
class BulletsCard(Card):
    extents: Sequence[tuple[float, float]] = ()
    """The width and the height of each item, in ems."""


@make_card.register
def bullets(mark: Bullets, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return a list's card. It has room for the items to come, so that nothing moves as they appear."""
    return _bullets(replace(mark, items=tuple(item.of(scene) for item in mark.items), opacity=1), style, room)


@lru_cache(maxsize=8)
def _bullets(mark: Bullets, style: Style, room: CardSpace) -> Card:
    em, align = _BULLETS_EM * mark.size * style.unit, ALIGNMENTS[mark.align or "left"]
    padding, indent, gap = (0.7 * em, 0.55 * em), 0.9 * em, 0.62 * em
    items = [lines(item, em, mark.font, room.width - 2 * padding[0] - indent - 2) for item in mark.items]
    width = indent + max(line.width for item in items for line in item)
    if mark.width:
        width = max(width, int(room.width) - 2 * round(padding[0]))
    layers, extents, y = [], [], 0.0
    for index, item in enumerate(items):
        shapes, item_width, height = stacked(item, _LEADING * em, align)
        extents.append((item_width / em, height / em))
        x = round(align * (width - indent - item_width))
        if (opacity := min(1, mark.revealed - index)) > 0:
            start = x + align * (item_width - item[0].width)
            dot = Stroke([[complex(start + 0.15 * em, y + item[0].ascent - 0.28 * em)]], 0.28 * em)
            layers.append(inked(style.palette.accent, [dot], opacity))
            layers.append(inked(mark.colour or style.palette.ink, _moved(shapes, x + indent, y), opacity))
        y += height + gap
    return BulletsCard(
        layers, (width, y - gap), padding, 12 * style.unit, style.palette, style.plate, extents=extents
    )


@make_card.register
def table(mark: TableMark, scene: Scene, style: Style, room: CardSpace) -> Card:
    rows = tuple(tuple(cell.of(scene) for cell in row) for row in mark.rows)
    return _table(replace(mark, rows=rows, opacity=1), style, room)


@lru_cache(maxsize=8)
def _table(mark: TableMark, style: Style, room: CardSpace) -> Card:
    em, palette, count = _TABLE_EM * mark.size * style.unit, style.palette, len(mark.rows[0])
    padding, gutter, gap = (0.7 * em, 0.3 * em), 1.5 * em, 0.34 * em

    def set_within(width: float) -> tuple[list[list[list[Run]]], list[float]]:
        cells = [[lines(cell, em, mark.font, width) for cell in row] for row in mark.rows]
        return cells, [max(line.width for row in cells for line in row[n]) for n in range(count)]

    _, natural = set_within(math.inf)
    cells, widths = set_within(
        _widest_column(natural, room.width - 2 * padding[0] - (count - 1) * gutter - 2)
    )
    width = sum(widths) + (count - 1) * gutter
    aligns = [ALIGNMENTS[name] for name in mark.align] * (count // len(mark.align))
    layers, y = [], 0.0
    for index, row in enumerate(cells):
        if index:
            heavy = mark.header and index == 1
            rule = Stroke([[1j * round(y), width + 1j * round(y)]], (2.5 if heavy else 1.5) * style.unit)
            layers.append(inked(style.muted if heavy else blend(palette.ink, palette.ground, 0.75), [rule]))
        colour = palette.accent if mark.header and not index else mark.colour or palette.ink
        # The first lines of a row's cells share a baseline.
        baseline, x = y + gap + max(cell[0].ascent for cell in row), 0.0
        for cell, column_width, align in zip(row, widths, aligns, strict=True):
            shapes, cell_width, height = stacked(cell, _LEADING * em, align)
            top = round(baseline) - round(cell[0].ascent)
            layers.append(inked(colour, _moved(shapes, x + align * (column_width - cell_width), top)))
            x, y = x + column_width + gutter, max(y, top + height + gap)
    return Card(layers, (width, y), padding, 12 * style.unit, palette, style.plate)


def _widest_column(natural: list[float], total: float) -> float:
    """Return the width at which cells wrap. Narrow columns keep theirs, and wide ones share the rest."""
    for index, width in enumerate(sorted(natural)):
        if width > (share := total / (len(natural) - index)):
            return max(share, 1)
        total -= width
    return math.inf


def _moved(shapes: list[Shape], x: float, y: float) -> list[Shape]:
    return [shape.moved(complex(round(x), round(y))) for shape in shapes]


@make_card.register
def image(mark: ImageMark, scene: Scene, style: Style, room: CardSpace) -> Card:
    width = min(mark.width * room.picture[0] * room.scale, room.width)
    box = (max(1, round(width)), max(1, int(room.height * room.scale)))
    return _image(mark.file or mark.svg, box, style._replace(unit=1, plate=0), mark.font or Font())


@lru_cache(maxsize=16)
def _image(data: ImageData, box: Size, style: Style, font: Font) -> Card:
    from animate.overlay.drawings import pixels_of  # Late, since it loads the libraries for SVG.

    pixels = pixels_of(data, box, style.palette.ink, font)
    return Card([Bitmap(np.asarray(pixels))], pixels.size, (0, 0), 0, style.palette, 0)
