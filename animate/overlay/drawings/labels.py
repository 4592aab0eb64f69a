"""The layout of an HTML label: blocks, lines that wrap, a row of flex items, and tables.

This is the part of CSS that diagram editors use. `model.svg.gaps` warns of the rest. Lengths are in pixels.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from animate.model.svg.cascade import Element, set_style, style_of
from animate.overlay.drawings.boxes import Box, Word, box_of
from animate.overlay.drawings.computed import Computed, moved, node
from animate.overlay.drawings.decoration import decorated, edges, picture_of, picture_size
from animate.overlay.drawings.lettering import Lettering, family_for
from animate.overlay.drawings.text import viewport_of

_SHARES = {"center": 0.5, "middle": 0.5, "right": 1.0, "end": 1.0, "flex-end": 1.0, "bottom": 1.0}
"""How much of the spare room each alignment puts before its content."""
_SLACK = 0.02
"""A line that fits exactly must not wrap because of rounding."""


class Laid(NamedTuple):
    """Shapes whose top left corner is at the origin."""

    shapes: list[Element]
    width: float
    height: float
    baselines: Sequence[float] = ()
    """Those of its lines, from the top."""


def outlined_label(label: Element, style: Computed, lettering: Lettering) -> Element:
    """Return the group for a `<foreignObject>`. It is not clipped, as our fonts may be wider."""
    _, _, *sides = viewport_of(label)
    names = zip(("x", "y", "width", "height"), 2 * sides, strict=True)
    x, y, width, height = (style.pixels(label.get(name, ""), whole) or 0 for name, whole in names)
    shapes = (
        _Layout(lettering).content(box_of(label, style), width, height).shapes if width and height else []
    )
    group = node("g", moved(x, y, *shapes))
    group.attrib.update(label.attrib)
    # Strokes and the opacity of fills belong to the shapes around a label.
    set_style(group, style_of(label) | {"stroke": "none", "fill-opacity": "1"})
    return group


def _share(alignment: str) -> float:
    return _SHARES.get(alignment.rpartition(" ")[2].removeprefix("-webkit-"), 0.0)


class _Layout:
    def __init__(self, lettering: Lettering) -> None:
        self._lettering = lettering
        self._extents: dict[Box, tuple[float, float]] = {}

    def content(self, box: Box, width: float, height: float | None) -> Laid:
        """Lay out what a box holds, within its padding. Its `height` may be left to the content."""
        if box.is_picture:
            return Laid([picture_of(box, width, tall := height or picture_size(box, width)[1])], width, tall)
        if box.style["display"].endswith("flex"):
            return self._flex(box, width, height)
        if rows := _rows(box):
            return self._table(box, rows, width, height)
        shapes, y, margin, baselines = [], 0.0, 0.0, []
        for child in box.children:
            if isinstance(child, Box):
                top, right, bottom, left = edges(child.style, "margin", width)
                laid = self._boxed(child, width - left - right, height, shrinks=bool(_rows(child)))
                is_centred = child.style["margin-left"] == child.style["margin-right"] == "auto"
                x = (width - laid.width) / 2 if is_centred else left
            else:
                laid, top, bottom, x = self._lines(child, box.style, width, height), 0, 0, 0
            y += max(margin, top, 0) + min(margin, top, 0)  # Margins that meet overlap.
            shapes.append(moved(x, y, *laid.shapes))
            baselines += [y + each for each in laid.baselines]
            y, margin = y + laid.height, bottom
        if box.marker:
            marker = self._line([Word(f"{box.marker} ", box.style)], box.style, 0, None)
            drop = baselines[0] - marker.baselines[0] if baselines else 0
            shapes.append(moved(-marker.width, drop, *marker.shapes))
        return Laid(shapes, width, y + margin, baselines)

    def _boxed(self, box: Box, room: float, outer_height: float | None, shrinks: bool) -> Laid:
        """Lay out a box with its padding and border. One that `shrinks` is no wider than its content."""
        style, (top, right, bottom, left) = box.style, _insets(box)
        width = _given(box, "width", room)
        if width is None:
            least, most = self._content_extent(box)
            width = (
                max(least, min(most, room - left - right))
                if shrinks or box.is_picture
                else room - left - right
            )
        if not style["display"].startswith("table"):
            width = min(width, _given(box, "max-width", room) or math.inf)
        height = _given(box, "height", outer_height)
        inner = self.content(box, width, height)
        height = min(inner.height if height is None else height, _given(box, "max-height", None) or math.inf)
        return _framed(box, inner, width + left + right, height + top + bottom)

    def _flex(self, box: Box, width: float, height: float | None) -> Laid:
        items = [
            self._boxed(each, width, height, shrinks=True)
            if isinstance(each, Box)
            else self._lines(each, box.style, min(width, self._paragraph_extent(each)[1]), height)
            for each in box.children
        ]
        height = max((each.height for each in items), default=0) if height is None else height
        x, shapes = (width - sum(each.width for each in items)) * _share(box.style["justify-content"]), []
        for each in items:
            shapes.append(moved(x, (height - each.height) * _share(box.style["align-items"]), *each.shapes))
            x += each.width
        return Laid(shapes, width, height)

    def _table(self, table: Box, rows: list[Box], width: float, height: float | None) -> Laid:
        gap, columns = _spacing(table), self._columns(rows, width)
        room = width - gap * (len(columns) + 1)
        least, most = (sum(side) for side in zip(*columns, strict=True))
        if room >= most:  # The spare room is shared in proportion.
            widths = [room * (wide / most if most else 1 / len(columns)) for _, wide in columns]
        else:
            share = max(room - least, 0) / (most - least or 1)
            widths = [narrow + share * (wide - narrow) for narrow, wide in columns]
        lefts = list(itertools.accumulate((each + gap for each in widths), initial=gap))
        cells = [
            [
                (cell, lefts[first], wide, self.content(cell, wide - sum(_insets(cell)[1::2]), None))
                for cell, first, last in _spans(row)
                for wide in [lefts[last] - lefts[first] - gap]
            ]
            for row in rows
        ]
        heights = [
            max(
                max(inner.height, each.style.length("height") or 0) + sum(_insets(each)[::2])
                for each, *_, inner in row
            )
            for row in cells
        ]
        spare = max((height or 0) - gap * (len(rows) + 1) - sum(heights), 0)
        shapes, y = [], gap
        for row, own, least_height in zip(rows, cells, heights, strict=True):
            tall = least_height * (1 + spare / (sum(heights) or 1))
            if row is not table:
                shapes.append(moved(0, y, decorated(row.style, [], width, tall)))
            for cell, x, wide, inner in own:
                drop = (tall - inner.height - sum(_insets(cell)[::2])) * _share(cell.style["vertical-align"])
                lowered = inner._replace(shapes=[moved(0, drop, *inner.shapes)])
                shapes.append(moved(x, y, *_framed(cell, lowered, wide, tall).shapes))
            y += tall + gap
        return Laid(shapes, width, y)

    def _columns(self, rows: list[Box], width: float | None) -> list[tuple[float, float]]:
        """Return the least width of each column, and the width that it would like."""
        columns: dict[int, tuple[float, float]] = {}
        for cell, first, last in (span for row in rows for span in _spans(row)):
            least, most = (each + sum(_insets(cell)[1::2]) for each in self._content_extent(cell))
            most = max(least, cell.style.length("width", width) or most)
            for column in range(first, last):
                narrow, wide = columns.get(column, (0, 0))
                columns[column] = max(narrow, least / (last - first)), max(wide, most / (last - first))
        return list(columns.values())

    def _lines(self, words: list[Word], style: Computed, width: float, height: float | None) -> Laid:
        shapes, y, baselines = [], 0.0, []
        for line in self._wrapped(words, width):
            laid = self._line(line, style, width, height)
            # Mermaid fits a label's box to its author's font, so a centred line may spill on both sides.
            spare = width - laid.width
            x = (spare if style["white-space"] == "nowrap" else max(spare, 0)) * _share(style["text-align"])
            shapes.append(moved(x, y, *laid.shapes))
            baselines.append(y + laid.baselines[0])
            y += laid.height
        return Laid(shapes, width, y, baselines)

    def _wrapped(self, words: list[Word], width: float) -> Iterator[list[Word]]:
        """Yield each line, without the spaces at its end."""
        line: list[Word] = []
        used = 0.0
        for unit in _unbroken(words):
            if line and used + sum(self._width(each) for each in _trimmed(unit)) > width + _SLACK:
                yield _trimmed(line)
                line, used = [], 0.0
            line += unit
            used += sum(self._width(each) for each in unit)
            if unit[-1].content == "\n":
                yield _trimmed(line)
                line, used = [], 0.0
        if line:
            yield _trimmed(line)

    def _line(self, words: list[Word], style: Computed, room: float, height: float | None) -> Laid:
        """Set words on one baseline. The line is at least as tall as one in the `style` of its box."""
        shapes, x, (above, below) = [], 0.0, _reach(style)
        for _, group in itertools.groupby(
            words, lambda each: id(each.style if isinstance(each.content, str) else each)
        ):
            first, *rest = group
            if isinstance(first.content, Box):
                laid = self._boxed(first.content, room, height, shrinks=True)
                up = laid.baselines[-1] if laid.baselines else laid.height
                down, width = laid.height - up, laid.width
                shapes.append(moved(x, -up - first.rise, *laid.shapes))
            else:
                text = "".join(str(each.content) for each in (first, *rest))
                (up, down), width = _reach(first.style), self._lettering.width(text, first.style)
                shapes += self._letters(text, first, x, width)
            x, above, below = x + width, max(above, up + first.rise), max(below, down - first.rise)
        return Laid([moved(0, above, *shapes)], x, above + below, [above])

    def _letters(self, text: str, like: Word, x: float, width: float) -> Iterator[Element]:
        style, family = like.style, family_for(like.style["font-family"])
        if like.background:
            top, tall = -like.rise - family.ascent * style.size, (family.ascent + family.descent) * style.size
            yield node("rect", x=x, y=top, width=width, height=tall, fill=like.background)
        outlines = self._lettering.outlines(text, style, x, -like.rise)
        yield node("g", outlines, fill=style["color"], visibility=style["visibility"] or "visible")

    def _width(self, word: Word, side: int = 1) -> float:
        """Return a word's width. A box has the two widths of `_extent`, and `side` chooses one."""
        if isinstance(word.content, Box):
            return self._extent(word.content)[side]
        return self._lettering.width(word.content.strip("\n"), word.style)

    def _extent(self, box: Box) -> tuple[float, float]:
        """Return the width that a box takes if it wraps wherever it can, and if it wraps nowhere."""
        around = sum(_insets(box)[1::2]) + sum(edges(box.style, "margin", 0)[1::2])
        given = _given(box, "width", None)
        least, most = self._content_extent(box) if given is None else (given, given)
        return least + around, most + around

    def _content_extent(self, box: Box) -> tuple[float, float]:
        if box not in self._extents:
            parts: list[tuple[float, ...]]
            if box.is_picture:
                parts = [(picture_size(box, None)[0],) * 2]
            elif rows := _rows(box):
                columns = self._columns(rows, None)
                parts = [
                    tuple(sum(side) + _spacing(box) * (len(side) + 1) for side in zip(*columns, strict=True))
                ]
            else:
                parts = [
                    self._extent(each) if isinstance(each, Box) else self._paragraph_extent(each)
                    for each in box.children
                ]
            widest = sum if box.style["display"].endswith("flex") else max
            least, most = (widest(side) for side in zip((0.0, 0.0), *parts, strict=True))
            self._extents[box] = least, most
        return self._extents[box]

    def _paragraph_extent(self, words: list[Word]) -> tuple[float, float]:
        least = max(sum(self._width(each, 0) for each in _trimmed(unit)) for unit in _unbroken(words))
        return least, max(sum(map(self._width, line)) for line in self._wrapped(words, math.inf))


def _unbroken(words: list[Word]) -> Iterator[list[Word]]:
    """Yield the runs of words within which a line cannot break."""
    start = 0
    for index, (word, after) in enumerate(itertools.pairwise(words), 1):
        if word.content == "\n" or (after.content != "\n" and word.may_break_before(after)):
            yield words[start:index]
            start = index
    yield words[start:]


def _trimmed(words: list[Word]) -> list[Word]:
    end = len(words)
    while end and (words[end - 1].is_space or words[end - 1].content == "\n"):
        end -= 1
    return words[:end]


def _reach(style: Computed) -> tuple[float, float]:
    """Return how far a line of this style reaches above its baseline, and below."""
    family, written = family_for(style["font-family"]), style["line-height"]
    height = style.pixels(f"{written}em" if written[-1:].isdigit() else written, style.size)
    half = (family.line_height * style.size if height is None else height) / 2
    middle = (family.ascent - family.descent) * style.size / 2
    return half + middle, half - middle


def _insets(box: Box) -> list[float]:
    """Return the room that the border and the padding take at the top, right, bottom and left."""
    return [
        sum(pair) for pair in zip(edges(box.style, "border", 0), edges(box.style, "padding", 0), strict=True)
    ]


def _given(box: Box, name: str, whole: float | None) -> float | None:
    """Return a width or a height that a box's style gives to its content."""
    length, insets = box.style.length(name, whole), _insets(box)
    if length is None or (box.style["box-sizing"] != "border-box" and box.style["display"] != "table"):
        return length
    return max(length - sum(insets[1::2] if name.endswith("width") else insets[::2]), 0)


def _framed(box: Box, inner: Laid, width: float, height: float) -> Laid:
    top, _, _, left = _insets(box)
    shape = decorated(box.style, [moved(left, top, *inner.shapes)], width, height)
    return Laid([shape], width, height, [top + each for each in inner.baselines])


def _rows(box: Box) -> list[Box]:
    """Return the rows of a table, which are none for any other box. Cells may stand in it without a row."""
    if not box.style["display"].endswith("table"):
        return []
    rows = [each for each in box.boxes if each.style["display"] == "table-row" and each.boxes]
    has_cells = any(each.style["display"] == "table-cell" for each in box.boxes)
    return rows or ([box] if has_cells else [])


def _spans(row: Box) -> Iterator[tuple[Box, int, int]]:
    """Yield each cell with its first column, and the column after its last."""
    first = 0
    for cell in row.boxes:
        count = min(max(int(cell.style.pixels(cell.element.get("colspan", "")) or 1), 1), 100)
        yield cell, first, first + count
        first += count


def _spacing(table: Box) -> float:
    """Return the gap between a table's cells. It is negative where collapsed borders overlap."""
    if table.style["border-collapse"] == "collapse":
        return -edges(_rows(table)[0].boxes[0].style, "border", 0)[0]
    return table.style.length("border-spacing") or 0
