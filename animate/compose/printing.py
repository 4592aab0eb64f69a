"""A frame set as a figure for print: panels on white with letters, and axes round them in place of a cross.

What this adds is measured in printer's points, so it has the same size in a figure of any width.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from string import ascii_lowercase
from typing import Any

from animate.colour.palettes import colours
from animate.compose.panes import LABEL_PT, Pane, PrintedGrid, panes
from animate.compose.paper import PAPER, legible_text, on_paper
from animate.errors import InputError
from animate.model.frame import Frame, PanelGrid
from animate.model.marks import Axes, Caption, Font, Text, parse_text
from animate.model.marks.styles import TextStyle
from animate.model.marks.text import Span
from animate.model.scene import Size
from animate.overlay.measuring import with_numbers
from animate.overlay.ticks import power_of_ten, round_below
from animate.parsing.digits import EXACT, parts_of
from animate.shapes import Fill, Shape
from animate.shapes.outlines import box, rim
from animate.typesetting.paragraph import lines
from animate.typesetting.runs import Run, gap, join, prose

WHITE = "#ffffff"

# In points.
_NUMBER_PT, _RULE, _TICK, _SPACE = 7.5, 0.5, 3.0, 2.0
_FINEST = 1e-5
"""In a view of less height, the axes measure from its centre, since whole numbers would be too long."""


def printed(frame: Frame, size: Size, width_pt: float) -> Frame:
    """Return the frame as a figure of this width. Only panels and axes change."""
    dissolves = tuple(replace(each, frame=printed(each.frame, size, width_pt)) for each in frame.dissolves)
    frame = replace(frame, dissolves=())
    if frame.grid:
        given = frame.grid
    elif own_axes := _axes_of(frame):
        given = PanelGrid((frame,), (None,), font=own_axes.font)
    else:
        return replace(frame, dissolves=dissolves)
    axes = tuple(map(_axes_of, given.frames))
    frames = tuple(
        replace(each, marks=tuple(mark for mark in each.marks if mark is not own))
        for each, own in zip(given.frames, axes, strict=True)
    )
    labels = tuple(label and replace(label, text=legible_text(label.text)) for label in given.labels)
    changes: dict[str, Any] = {"frames": frames, "labels": _lettered(labels, given.font)}
    grid = PrintedGrid(**vars(given) | changes, width_pt=width_pt, axes=tuple(map(bool, axes)))
    if any(axes):
        grid = _with_room_for_axes(grid, size)
    if not panes(grid, size):
        raise InputError("the figure has no room for its pictures", "Make it wider, or give it more pixels.")
    # What belongs to the whole figure is black on white, whatever the pictures' colours.
    scene = frame.scene.with_values({"palette": PAPER, "dim": 0.0})
    film_ink = colours(frame.scene.palette).ink
    marks = tuple(on_paper(mark, film_ink) for mark in frame.marks) if frame.grid else ()
    return Frame(scene, marks=marks, grid=grid, dissolves=dissolves)


def _axes_of(frame: Frame) -> Axes | None:
    """Return a picture's mark of axes, if its edges can carry them."""
    view = frame.scene.view
    if view.rotation % math.tau or not view.projection.is_flat or frame.bifurcation is not None:
        return None
    return next((mark for mark in frame.marks if isinstance(mark, Axes) and mark.opacity > 0), None)


def _lettered(labels: tuple[Caption | None, ...], font: Font) -> tuple[Caption | None, ...]:
    """Return the labels after their panels' letters, unless they hold those already."""
    letters = [ascii_lowercase[n % 26] * (n // 26 + 1) for n in range(len(labels))]
    if len(labels) == 1 or all(
        label and re.search(rf"\b{letter}\b", label.text.characters, re.IGNORECASE)
        for label, letter in zip(labels, letters, strict=True)
    ):
        return labels
    return tuple(
        _after_letter(letter, label or Caption(text=Text(()), font=font))
        for label, letter in zip(labels, letters, strict=True)
    )


def _after_letter(letter: str, label: Caption) -> Caption:
    start = Span((f"({letter}) ",), style=TextStyle(bold=True))
    return replace(label, text=Text((start, *label.text.spans)))


def _with_room_for_axes(grid: PrintedGrid, size: Size) -> PrintedGrid:
    """Return the grid with margins for its axes. A full grid of panels with one view shares its numbers."""
    views = {(each.scene.view, each.fit, each.scene.julia is None) for each in grid.frames}
    below = _TICK + 2 * _SPACE + 2.2 * _NUMBER_PT
    corners = [pane.picture.corner for pane in panes(grid, size)]
    columns, point = sum(corner.imag == corners[0].imag for corner in corners) or 1, size[0] / grid.width_pt
    shared = len(views) == 1 and all(grid.axes) and len(corners) % columns == 0
    grid = replace(grid, columns=columns, shared=shared, margins=(0.0, below))
    for _ in range(3):  # The margin narrows the panels, which can change their numbers.
        shown = (pane for pane, has_axes in zip(panes(grid, size), grid.axes, strict=False) if has_axes)
        runs: list[Run] = []
        for pane in shown:
            runs += [_name(pane, 1j, point, grid.font), *_ticks(pane, 1j, point, grid.font).values()]
        widest = max((run.width for run in runs), default=0) / point
        grid = replace(grid, margins=(max(grid.margins[0], widest + _TICK + _SPACE + 1), below))
    return grid


def _line(text: Text, em: float, font: Font | None) -> Run:
    parts = chain.from_iterable((gap(0.3 * em), line) for line in lines(text, em, font, math.inf))
    return join([*parts][1:])


def _name(pane: Pane, axis: complex, point: float, font: Font) -> Run:
    scene, part = pane.frame.scene, "Re" if axis == 1 else "Im"
    variable = "\\Delta " * (scene.height < _FINEST) + ("c" if scene.julia is None else "z")
    return _line(parse_text(f"{part} ${variable}$"), _NUMBER_PT * point, font)


def _ticks(pane: Pane, axis: complex, point: float, font: Font) -> dict[float, Run]:
    """Return round numbers along the real axis (1) or the imaginary one (1j), by their pixel on it."""
    scene = pane.frame.fitted(pane.picture.size).scene
    pixel, length = scene.height / pane.picture.size[1], pane.picture.size[axis != 1]
    is_fine = pane.frame.scene.height < _FINEST
    middle = Decimal(0) if is_fine else parts_of(scene.center)[axis != 1]
    spacing = round_below(min(pane.picture.size) / 3.1 * pixel)
    ends = [EXACT.add(middle, Decimal(side * length / 2 * pixel)) for side in (-1, 1)]
    while True:
        first, last = (EXACT.divide(end, spacing) for end in ends)
        values = [EXACT.multiply(count, spacing) for count in range(math.ceil(first), math.floor(last) + 1)]
        runs = [prose(_written(value, is_fine), _NUMBER_PT * point, font) for value in values]
        taken = max((run.width for run in runs), default=0) if axis == 1 else 0.7 * _NUMBER_PT * point
        if len(runs) < 2 or taken + 2 * _SPACE * point < float(spacing) / pixel:
            break
        spacing = round_below(2.6 * float(spacing))
    offsets = (float(EXACT.subtract(value, middle)) / pixel for value in values)
    return {length / 2 + (x if axis == 1 else -x): run for x, run in zip(offsets, runs, strict=True)}


def _written(value: Decimal, is_fine: bool) -> str:
    power = value.adjusted()
    text = f"{value.scaleb(-power).normalize():f} × {power_of_ten(power)}" if is_fine else f"{value:f}"
    return text.replace("-", "−") if value else "0"


def furnishings(grid: PrintedGrid, shown: list[Pane], size: Size) -> Iterator[Shape]:
    """Yield each panel's label, the rule round it and its axes, all in black."""
    point = size[0] / grid.width_pt
    rule, em = _RULE * point, min((_label_em(pane, point) for pane in shown if pane.label), default=0)
    for pane, has_axes in zip(shown, grid.axes, strict=False):
        (width, height), corner = pane.picture.size, pane.picture.corner
        if pane.label:
            label = _line(with_numbers(pane.label).text, em, pane.label.font)
            yield from label.at(corner.real, round(corner.imag - max(label.descent, 0.45 * em)))
        whole = complex(width, height + (pane.diagram.size[1] if pane.diagram else 0))
        yield Fill(rim(whole, 0, rule), at=corner)
        if has_axes:
            areas = [other.picture for other in shown] if grid.shared else []
            is_first = not any(a.top == corner.imag and a.left < corner.real for a in areas)
            is_last = not any(a.left == corner.real and a.top > corner.imag for a in areas)
            yield from (shape.moved(corner) for shape in _axes(pane, point, grid.font, is_first, is_last))


def _label_em(pane: Pane, point: float) -> float:
    """Return the size of type at which a panel's label fits over it."""
    assert pane.label
    em = min(LABEL_PT * point, pane.label_em)
    run = _line(with_numbers(pane.label).text, em, pane.label.font)
    return em * min(
        1, 0.98 * pane.strip.size[0] / (run.width or 1), pane.strip.size[1] / (run.ascent + run.descent)
    )


def _axes(
    pane: Pane, point: float, font: Font, numbers_at_left: bool, numbers_below: bool
) -> Iterator[Shape]:
    """Yield ticks, numbers and names, placed from the picture's top left corner."""
    (width, height), rule, tick, em = pane.picture.size, _RULE * point, _TICK * point, _NUMBER_PT * point
    across, up, clear = _ticks(pane, 1, point, font), _ticks(pane, 1j, point, font), tick + _SPACE * point
    yield from (Fill(box(complex(rule, tick)), at=complex(x - rule / 2, height)) for x in across)
    yield from (Fill(box(complex(tick, rule)), at=complex(-tick, y - rule / 2)) for y in up)
    if numbers_below:
        for x, run in across.items():
            if run.width / 2 <= x <= width - run.width / 2:
                yield from run.at(x - run.width / 2, round(height + clear + 0.75 * em))
        name = _name(pane, 1, point, font)
        yield from name.at((width - name.width) / 2, round(height + clear + 2.1 * em))
    if numbers_at_left:
        name = _name(pane, 1j, point, font)
        yield from name.at(-clear - name.width, round(0.75 * em))
        for y, run in up.items():
            if 1.6 * em <= y <= height - 0.4 * em:
                yield from run.at(-clear - run.width, round(y + 0.36 * em))
