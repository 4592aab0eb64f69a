"""An equation whose steps turn into each other."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from animate.errors import InputError
from animate.model.marks import Equation, Font, Text
from animate.model.marks.text import Span
from animate.model.scene import Scene
from animate.overlay.card import Card, CardSpace, Style, make_card
from animate.shapes import Fill, Glyphs, Shape, ShapeGroup, bounds, flattened
from animate.shapes.outlines import Outline
from animate.tex.alignment import ALIGN_HERE
from animate.typesetting.layout import MATHS_SCALE
from animate.typesetting.matching import Symbol, SymbolPair, main_relation, matched
from animate.typesetting.maths import SIDE_BEARING, typeset

_EM = 56
_SET_AT = 100
"""Steps are set and matched once, at so many pixels to the em. Other lengths here are in ems."""
_BEFORE_RELATION = SIDE_BEARING + 5 / 18 * MATHS_SCALE  # TeX's thick space.
_LEADING = 0.42
_LOPSIDED = 1.3
"""Steps that replace each other are centred if aligning them would take this many times their width."""
_FADE = 0.32
"""The share of a turn in which the old symbols fade, and that in which the new ones do."""
_PARTING, _PARTING_LINES = 0.15, 0.7
"""The share of a turn in which a copy fades in as it leaves its original: along a line, or downwards."""
_EARLIER = 0.7
"""The opacity of the steps that are kept above the present one."""
_HIGHEST_ARC, _CLEARANCE = 1.8, 0.28


class EquationStep(NamedTuple):
    """A formula's symbols, from the point on its baseline by which it is aligned."""

    shapes: tuple[Shape, ...]
    left: float
    right: float
    ascent: float
    descent: float
    is_aligned: bool
    """Whether it has an & or a relation. Without them, its point is its middle."""


@make_card.register
def equation(mark: Equation, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return an equation's card. It has room for the steps to come, so that it never changes size."""
    return _equation(replace(mark, steps=tuple(step.of(scene) for step in mark.steps), opacity=1), style)


@lru_cache(maxsize=8)
def _equation(mark: Equation, style: Style) -> Card:
    em, steps = _EM * mark.size * style.unit, [set_step(text, mark.font) for text in mark.steps]
    points, width, height = _arranged(steps, mark.keep)
    # Whole pixels keep a step equally sharp wherever it stands.
    points = [complex(round(em * point.real), round(em * point.imag)) / em for point in points]
    done, share = divmod(min(mark.revealed, len(steps)) - 1, 1)
    index, shapes = int(done), list[Shape]()
    # A step that is turning into the next stays whole only if it is kept.
    standing = range(index + 1) if mark.keep else [] if share else [index]
    for number in standing:
        opacity = _EARLIER if number < index else 1 - share * (1 - _EARLIER)
        shapes.append(ShapeGroup(steps[number].shapes, at=_SET_AT * points[number], opacity=opacity))
    if share:
        are_aligned = steps[index].is_aligned and steps[index + 1].is_aligned
        shift = 0 if are_aligned else points[index + 1] - points[index]
        pairs = _pairs(steps[index], steps[index + 1], round(shift.real, 2))
        old, new = ([s.moved(_SET_AT * points[n]) for s in steps[n].shapes] for n in (index, index + 1))
        shapes += _turning(old, new, pairs, share, mark.keep)
    content = ShapeGroup(tuple(shapes), em / _SET_AT, colour=mark.colour or style.palette.ink)
    size, padding = (round(em * width), round(em * height)), (0.6 * em, 0.35 * em)
    return Card([content], size, padding, 12 * style.unit, style.palette, style.plate)


@lru_cache(maxsize=256)
def set_step(text: Text, font: Font | None) -> EquationStep:
    font = (font or Font()).suited_to(text.characters)
    run = typeset(text.spans[0], _SET_AT, font)
    shapes = list(flattened(run.shapes))
    width, relation = run.width / _SET_AT, main_relation(_symbols(shapes, 0))
    point = _width_before_mark(text.spans[0], font)
    if point is None and relation is not None:
        point = shapes[relation].at.real / _SET_AT - _BEFORE_RELATION
    is_aligned, point = point is not None, width / 2 if point is None else point
    moved = tuple(shape.moved(-_SET_AT * point) for shape in shapes)
    heights = run.ascent / _SET_AT, run.descent / _SET_AT
    return EquationStep(moved, max(point, 0), width - point, *heights, is_aligned)


def _width_before_mark(span: Span, font: Font) -> float | None:
    """Return the width of what stands before a step's &, if it has one that splits it in two."""
    for index, piece in enumerate(span.pieces):
        if isinstance(piece, str) and ALIGN_HERE.strip() in piece:
            last = piece.partition(ALIGN_HERE.strip())[0] + "{}"
            before = replace(span, pieces=(*span.pieces[:index], last))
            with suppress(InputError):
                return typeset(before, _SET_AT, font).width / _SET_AT - 2 * SIDE_BEARING
    return None


def _arranged(steps: Sequence[EquationStep], keep: bool) -> tuple[list[complex], float, float]:
    """Return the point of each step from the top left corner of them all, and their width and height."""
    widest = max(step.left + step.right for step in steps)
    left = max((step.left for step in steps if step.is_aligned), default=0.0)
    right = max((step.right for step in steps if step.is_aligned), default=0.0)
    aligns = keep or left + right <= _LOPSIDED * widest
    width = max(widest, left + right) if aligns else widest
    xs = [(width + (left - right if aligns and s.is_aligned else s.left - s.right)) / 2 for s in steps]
    if not keep:
        ascent = max(step.ascent for step in steps)
        return [complex(x, ascent) for x in xs], width, ascent + max(step.descent for step in steps)
    points, y = [], 0.0
    for x, step in zip(xs, steps, strict=True):
        points.append(complex(x, y + step.ascent))
        y += step.ascent + step.descent + _LEADING
    return points, width, y - _LEADING


def _symbols(shapes: Sequence[Shape], shift: float) -> list[Symbol]:
    drawn = (shape for shape in shapes if isinstance(shape, Fill | Glyphs))
    return [Symbol(shape.text, shape.at / _SET_AT + shift, shape.size / _SET_AT) for shape in drawn]


@lru_cache(maxsize=64)
def _pairs(old: EquationStep, new: EquationStep, shift: float) -> list[SymbolPair]:
    return matched(_symbols(old.shapes, 0), _symbols(new.shapes, shift))


def _turning(
    old: Sequence[Shape], new: Sequence[Shape], pairs: Sequence[SymbolPair], share: float, keep: bool
) -> Iterator[Shape]:
    """Yield the symbols when this share of a turn is done. If the old step is kept, copies leave it."""
    leaving, coming = max(1 - share / _FADE, 0), max(1 - (1 - share) / _FADE, 0)
    sources, targets = {pair.old for pair in pairs}, {pair.new for pair in pairs}
    if leaving and not keep:
        yield ShapeGroup(tuple(shape for n, shape in enumerate(old) if n not in sources), opacity=leaving)
    if coming:
        yield ShapeGroup(tuple(shape for n, shape in enumerate(new) if n not in targets), opacity=coming)
    arcs = _arcs(old, new, pairs, keep)
    left, reached = set[int](range(len(old)) if keep else ()), set[int]()
    for pair in pairs:
        # A copy that lay on its original would make that look bolder.
        apart = min(share if pair.old in left else 1, 1 - share if pair.new in reached else 1)
        shown = min(apart / (_PARTING_LINES if keep else _PARTING), 1) ** 2
        left.add(pair.old)
        reached.add(pair.new)
        lift = 1j * arcs.get(pair.run, 0) * math.sin(math.pi * share) ** 0.5
        for shape in _between(old[pair.old], new[pair.new], share):
            yield replace(shape, at=shape.at + lift, opacity=shape.opacity * shown)


class _Way(NamedTuple):
    """The middle of some symbols before and after a turn, and their top and bottom halfway."""

    start: float
    end: float
    top: float
    bottom: float


def _arcs(
    old: Sequence[Shape], new: Sequence[Shape], pairs: Sequence[SymbolPair], keep: bool
) -> dict[int, float]:
    """Return how far down each run swerves to pass others.

    Where either side is free, it goes to the right above the line, and to the left below it. Under a step
    that is kept, it always goes below.
    """

    def ways(own: Sequence[SymbolPair]) -> list[_Way]:
        start, end = bounds(old[pair.old] for pair in own), bounds(new[pair.new] for pair in own)
        if not start or not end:
            return []
        return [_Way(sum(start).real / 2, sum(end).real / 2, *((start[n] + end[n]).imag / 2 for n in (0, 1)))]

    arcs, gap = {}, _CLEARANCE * _SET_AT
    others = [way for pair in pairs if not pair.passes for way in ways([pair])]
    for run, own in itertools.groupby((pair for pair in pairs if pair.passes), lambda pair: pair.run):
        for way in ways(list(own)):
            met = [each for each in others if (way.start - each.start) * (way.end - each.end) < 0]
            arcs[run] = 0.0
            if any(way.top - gap < each.bottom and each.top < way.bottom + gap for each in met):
                up = way.bottom - min(each.top for each in met) + gap
                down = max(each.bottom for each in met) - way.top + gap
                goes_up = not keep and up < down + math.copysign(gap, way.end - way.start)
                arcs[run] = min(up if goes_up else down, _HIGHEST_ARC * _SET_AT) * (-1 if goes_up else 1)
            others.append(way._replace(top=way.top + arcs[run], bottom=way.bottom + arcs[run]))
    return arcs


def _between(old: Shape, new: Shape, share: float) -> Iterator[Shape]:
    """Yield a symbol on its way. One that changes its form or its colour dissolves as it stretches."""
    assert isinstance(old, Fill | Glyphs) and isinstance(new, Fill | Glyphs)
    at, size = old.at + share * (new.at - old.at), old.size + share * (new.size - old.size)
    ends: list[Shape] = [replace(old, at=at, size=size), replace(new, at=at, size=size)]
    is_same = isinstance(old, Glyphs) and isinstance(new, Glyphs) and old.style == new.style
    if isinstance(old, Fill) and isinstance(new, Fill) and old.outline.corners and new.outline.corners:
        if old.outline.corners != new.outline.corners:
            boxes = zip(old.outline.corners, new.outline.corners, strict=True)
            box = [(1 - share) * old.size * a + share * new.size * b for a, b in boxes]
            ends = [replace(end, outline=_stretched(end.outline, *box), at=at, size=1) for end in (old, new)]
        is_same = old.outline.corners == new.outline.corners or not old.text
    if is_same and old.colour == new.colour:
        yield ends[share > 0.5]
    else:
        yield from (replace(ends[0], opacity=1 - share**2), replace(ends[1], opacity=1 - (1 - share) ** 2))


def _stretched(outline: Outline, top_left: complex, bottom_right: complex) -> Outline:
    """Return the outline stretched so that it fills the rectangle between these corners."""
    corner = outline.corners[0]
    size, wanted = outline.corners[1] - corner, bottom_right - top_left
    across, down = wanted.real / (size.real or 1), wanted.imag / (size.imag or 1)
    return outline.stretched(across, down, top_left - complex(across * corner.real, down * corner.imag))
