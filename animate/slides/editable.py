"""A card of words as PowerPoint's own shapes: its plate, its text or its table, and pictures of its maths."""

import io
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from lxml.builder import ElementMaker
from pptx.enum.shapes import MSO_SHAPE
from pptx.oxml.ns import qn
from pptx.slide import Slide as Page
from pptx.util import Emu

from animate.model.marks import Footer, Paragraph, TableMark
from animate.overlay import PlacedCard
from animate.shapes import Glyphs, Shape, ShapeGroup, Stroke, flattened
from animate.shapes.pixels import sprite_of
from animate.slides.card_texts import CardText, Line, card_text_of, in_order_of_reading, runs_leftwards
from animate.slides.lifting import texts_of
from animate.slides.outline import writable
from animate.typesetting.fonts import is_cjk

_A = ElementMaker(namespace="http://schemas.openxmlformats.org/drawingml/2006/main")
_EMU_PER_CENTIPOINT = 127
_PICTURE_PIXELS = 3840
"""Maths is drawn as sharply as on a slide of this width."""
_PITCH = 1.2
"""The spacing of lines, in ems, where the film has none to follow."""
_ABOVE_BASELINE = 0.8
"""The share of a line of fixed spacing that lies above its baseline."""
_SLACK = 0.3
"""How much wider a line may be in a font that stands in for ours, before it wraps."""
_SCRIPT = 2 / 3
"""The size at which PowerPoint sets raised and lowered text."""
_DOT_INDENT, _HALF_GUTTER = 0.9, 0.75
"""These are the indent of a list and half the gutter of a table in the film, in ems."""
_MOST_TABS = 32
_NO_TABLE_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_ALIGNS = {"left": "l", "center": "ctr", "right": "r"}
# Variable and roman, variable and sans, and fixed: by these a program chooses a font in place of ours.
_FAMILIES = {"Mono": 49, "Sans": 34, "": 18}


class _Block(NamedTuple):
    """Paragraphs of DrawingML, and the heights in the frame between which they lie."""

    paragraphs: list[Any]
    top: float
    bottom: float


class CardWriter:
    """Adds one card to a page. Lengths are in the film's pixels, and `scale` turns them into EMU."""

    def __init__(self, page: Page, placed: PlacedCard, scale: float, frame_width: int) -> None:
        self._shapes: Any = page.shapes  # The hints of python-pptx leave out much of its XML.
        self._placed, self._mark = placed, placed.mark
        self._scale, self._frame_width = scale, frame_width
        card = placed.card
        self._corner = complex(placed.left, placed.top) + complex(*map(round, card.padding))
        self._source = "".join(text.characters for text in texts_of(placed.mark))
        self._leftwards = runs_leftwards(self._source)

    def add(self) -> list[int]:
        """Add the shapes, and return their ids."""
        first = len(self._shapes)
        groups = [shape.moved(self._corner) for shape in self._placed.card.shapes]
        strokes = [leaf for leaf in flattened(groups) if isinstance(leaf, Stroke)]
        texts = [card_text_of(each) for each in groups if not _is_stroke(each)]
        self._add_plate()
        if isinstance(self._mark, TableMark):
            self._add_table(self._mark, texts, strokes)
        elif isinstance(self._mark, Paragraph):
            self._add_text(texts[:1], "left")
            self._add_text(texts[1:], self._mark.align or "left")
        else:
            self._add_text(texts, self._alignment(), strokes)
        for picture in (picture for text in texts for picture in text.pictures):
            self._add_picture(picture)
        return [shape.shape_id for shape in list(self._shapes)[first:]]

    def _alignment(self) -> str:
        position = self._mark.position
        at_side = isinstance(position, str) and position.endswith(("left", "right"))
        return getattr(self._mark, "align", None) or ("left" if at_side else "center")

    def _emu(self, pixels: float) -> Emu:
        return Emu(round(pixels * self._scale))

    def _centipoints(self, pixels: float, least: int = 0) -> str:
        return str(min(max(round(pixels * self._scale / _EMU_PER_CENTIPOINT), least), 158_400))

    def _add_plate(self) -> None:
        placed, card = self._placed, self._placed.card
        if not (fills := list(flattened(card.backing))):
            return
        parts = [(MSO_SHAPE.ROUNDED_RECTANGLE, card.size[1], fills[0])]
        if band := getattr(card, "band", 0):
            parts.append((MSO_SHAPE.ROUND_2_SAME_RECTANGLE, band, fills.pop()))
        for kind, height, fill in parts:
            box = map(self._emu, (placed.left, placed.top, card.size[0], height))
            plate = self._shapes.add_shape(kind, *box)
            plate.name, plate.adjustments[0] = "Plate", card.radius / min(card.size[0], height)
            plate.element.remove(plate.element.find(qn("p:style")))
            rim = _fill(fills[1]) if fills[1:] else _A.noFill()
            plate.element.spPr.extend([_fill(fill), _A.ln(rim, w=str(self._emu(card.radius / 8)))])

    def _add_text(self, texts: Sequence[CardText], align: str, dots: Sequence[Stroke] = ()) -> None:
        if not any(text.lines for text in texts):
            return
        left, width = self._corner.real, self._placed.card.content[0]
        flows = self._flows(texts)
        wraps = flows and any(len(text.lines) > 1 for text in texts)
        if not flows:
            align, left = "left", min(left, *(side for text in texts for side in text.sides))
        # The box stays on the slide, where a co-author can reach its edges.
        spare = self._placed.card.padding[0] / 2 if wraps else _SLACK * width
        room = (left, self._frame_width - left - width)
        before, after = {
            "left": (0, min(spare, room[1])),
            "center": (min(spare / 2, *room),) * 2,
            "right": (min(spare, room[0]), 0),
        }[align]
        block = self._block(texts, align, left - before, flows, dots)
        box = (left - before, block.top, width + before + after, block.bottom - block.top)
        shape = self._shapes.add_textbox(*map(self._emu, box))
        shape.name, body = self._mark.table.title(), shape.element.txBody
        insets = dict.fromkeys(("lIns", "tIns", "rIns", "bIns"), "0")
        body[:] = [_A.bodyPr(_A.noAutofit(), wrap="square", anchor="t", **insets), *block.paragraphs]

    def _flows(self, texts: Sequence[CardText]) -> bool:
        """Say whether PowerPoint may break the lines itself. It must not where pictures stand among them."""
        is_plain = not any(text.pictures for text in texts) and "\n" not in self._source.strip()
        return is_plain and not isinstance(self._mark, Footer)

    def _block(
        self, texts: Sequence[CardText], align: str, left: float, flows: bool, dots: Sequence[Stroke] = ()
    ) -> _Block:
        """Return a paragraph for each text if it `flows`, or else for each line."""
        paragraphs, top, bottom = list[Any](), 0.0, 0.0
        for number, text in enumerate(texts):
            dot = dots[number] if dots else None
            if dot and not text.lines:
                self._add_picture([dot])
            groups = [text.lines] if flows and text.lines else [[line] for line in text.lines]
            for lines in groups:
                rise = lines[-1].baseline - lines[0].baseline
                pitch = rise / (len(lines) - 1) if rise else _PITCH * lines[0].em
                start = lines[0].baseline - _ABOVE_BASELINE * pitch
                if not paragraphs:
                    top = bottom = start
                style = _A.pPr(
                    _A.lnSpc(_A.spcPts(val=self._centipoints(pitch))),
                    _A.spcBef(_A.spcPts(val=self._centipoints(start - bottom))),
                    algn=_ALIGNS[align],
                    rtl=str(int(self._leftwards and flows)),
                )
                own_dot = dot if lines[0] is text.lines[0] else None
                if own_dot:
                    style.extend(
                        [_A.buClr(*_fill(own_dot)), _A.buFont(typeface="Arial"), _A.buChar(char="•")]
                    )
                if flows:
                    hang = self._emu(_DOT_INDENT * lines[0].em if dot else 0)
                    style.attrib.update({"marL": str(hang), "indent": str(-hang)})
                runs = self._flowing(lines) if flows else self._tabbed(style, lines[0], left, own_dot)
                paragraphs.append(_A.p(style, *runs))
                bottom = max(start, bottom) + len(lines) * pitch
        return _Block(paragraphs, top, bottom)

    def _flowing(self, lines: Sequence[Line]) -> Iterator[Any]:
        words: list[tuple[str, Glyphs]] = []
        for line in lines:
            own = in_order_of_reading([word for each in line.stretches for word in each], self._leftwards)
            if words and not (is_cjk(words[-1][0][-1]) or is_cjk(own[0].text[0])):
                words.append((" ", words[-1][1]))
            words += [(word.text, word) for word in own]
        return self._runs(words)

    def _tabbed(self, style: Any, line: Line, left: float, dot: Stroke | None) -> Iterator[Any]:
        """Return the runs of one line, and give its `style` the indent and the tabs that place them."""
        starts = [max(stretch[0].at.real - left, 0) for stretch in line.stretches]
        # LibreOffice counts tabs from the margin, and forgets them beside an indent that has no bullet.
        stops = starts[1:] if not dot and (len(starts) == 1 or starts[0] < 1) else starts
        if dot:
            style.set("indent", str(self._emu(max(_start_of(dot).real - dot.width / 2 - left, 0))))
        style.set("marL", str(self._emu(0 if stops else starts[0])))
        if stops:
            style.append(_A.tabLst(*(_A.tab(pos=str(self._emu(x)), algn="l") for x in stops[:_MOST_TABS])))
        words = list[tuple[str, Glyphs]]()
        for stretch in line.stretches:
            if words or stops == starts:
                words.append(("\t", stretch[0]))
            words += [(word.text, word) for word in in_order_of_reading(stretch, self._leftwards)]
        return self._runs(words)

    def _runs(self, words: Sequence[tuple[str, Glyphs]]) -> Iterator[Any]:
        def look(pair: tuple[str, Glyphs]) -> object:
            return _family(word := pair[1]), word.size, word.style, word.colour

        for _, alike in groupby(words, look):
            letters, (word, *_) = zip(*alike, strict=True)
            style, family = word.style, _family(word)
            size = word.size / _SCRIPT if style.rise else word.size
            kind = str(next(number for name, number in _FAMILIES.items() if name in family))
            fonts = (_A(script, typeface=family, pitchFamily=kind) for script in ("latin", "ea", "cs"))
            switches = {"b": style.bold, "i": style.italic}
            properties = _A.rPr(_fill(word), *fonts, {name: str(int(on)) for name, on in switches.items()})
            properties.set("sz", self._centipoints(size, least=100))
            for name, value, is_set in (
                ("u", "sng", style.underlined),
                ("cap", "small", style.small_caps),
                ("baseline", str(round(100_000 * style.rise * word.size / style.size / size)), style.rise),
            ):
                if is_set:
                    properties.set(name, value)
            yield _A.r(properties, _A.t(writable("".join(letters))))

    def _add_table(self, mark: TableMark, cells: Sequence[CardText], rules: Sequence[Stroke]) -> None:
        count, card = len(mark.rows[0]), self._placed.card
        rows = [
            self._corner.imag,
            *(_start_of(rule).imag for rule in rules),
            self._corner.imag + card.content[1],
        ]
        spans = [[side for cell in cells[column::count] for side in cell.sides] for column in range(count)]
        gutter = _HALF_GUTTER * max(
            (line.em for cell in cells for line in cell.lines), default=card.padding[0]
        )
        columns = _column_edges(spans, self._corner.real, gutter)
        box = (columns[0], rows[0], columns[-1] - columns[0], rows[-1] - rows[0])
        frame = self._shapes.add_table(len(mark.rows), count, *map(self._emu, box))
        table, aligns = frame.table, mark.align * (count // len(mark.align))
        frame.name, table.first_row, table.horz_banding = "Table", mark.header, False
        table._tbl.tblPr[0].text = _NO_TABLE_STYLE
        for column, (left, right) in zip(table.columns, pairwise(columns), strict=True):
            column.width = self._emu(right - left)
        for row, (top, bottom) in zip(table.rows, pairwise(rows), strict=True):
            row.height = self._emu(bottom - top)
        for number, text in enumerate(cells):
            row, column = divmod(number, count)
            flows = self._flows([text])
            align = aligns[column] if flows else "left"
            indent = gutter if flows else min(text.sides, default=columns[column]) - columns[column]
            inset = {"left": (indent, 0), "center": (0, 0), "right": (0, gutter)}[align]
            block = self._block([text], align, columns[column] + inset[0], flows)
            cell = table.cell(row, column)
            cell.margin_left, cell.margin_right = map(self._emu, inset)
            cell.margin_top, cell.margin_bottom = self._emu(max(block.top - rows[row], 0)), Emu(0)
            empty = _A.p(_A.endParaRPr(sz=self._centipoints((rows[row + 1] - rows[row]) / 2, least=100)))
            cell._tc.txBody[-1:] = block.paragraphs or [empty]
            for side, rule in (("lnT", rules[row - 1 : row]), ("lnB", rules[row : row + 1])):
                cell._tc.tcPr.extend(_A(side, _fill(each), w=str(self._emu(each.width))) for each in rule)

    def _add_picture(self, shapes: Sequence[Shape]) -> None:
        zoom = _PICTURE_PIXELS / self._frame_width
        if not (sprite := sprite_of([ShapeGroup(tuple(shapes), zoom)])):
            return
        sprite.image.convert("RGBA").save(png := io.BytesIO(), "PNG")
        box = (self._emu(side / zoom) for side in (sprite.left, sprite.top, *sprite.image.size))
        picture = self._shapes.add_picture(png, *box)
        (label,) = picture.element.xpath(".//p:cNvPr")
        label.attrib.update(
            {"name": "Maths", "descr": writable("".join(getattr(s, "text", "") for s in shapes))}
        )


def _is_stroke(group: Shape) -> bool:
    return any(isinstance(leaf, Stroke) for leaf in flattened([group]))


def _start_of(stroke: Stroke) -> complex:
    return stroke.at + complex(next(stroke.polylines())[0])


def _column_edges(spans: Sequence[Sequence[float]], left: float, half: float) -> list[float]:
    """Return the edges of a table's columns, which lie `half` a gutter outside the `spans` of their words."""
    edges = [left - half]
    for span in spans:
        edges.append(max(span, default=edges[-1] + half) + half)
    return edges


def _family(word: Glyphs) -> str:
    # The family as a menu of fonts lists it, without a style.
    return writable(word.font.face.get_name(16) or word.font.face.get_name(1) or "")


def _fill(shape: Shape) -> Any:
    alpha = [_A.alpha(val=str(round(100_000 * shape.opacity)))] if shape.opacity < 1 else []
    return _A.solidFill(_A.srgbClr(*alpha, val=(shape.colour or "#000000")[1:].upper()))
