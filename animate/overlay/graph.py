"""The graph: axes that stand still, and curves that grow with the film."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from animate.colour import oklab
from animate.colour.palettes import Palette
from animate.model.marks import Font, GraphMark, Text
from animate.model.marks.plot import Pen, Trace
from animate.model.scene import Scene
from animate.overlay.card import Card, CardSpace, Style, card, make_card
from animate.overlay.clipping import shares_within
from animate.overlay.ticks import Scale, scale_of
from animate.shapes import Shape, Stroke, inked
from animate.shapes.outlines import dashed
from animate.typesetting.paragraph import lines
from animate.typesetting.runs import Run, gap, join, tabular

_WIDTH, _HEIGHT = 600, 430
"""The size of the content at 1080p. It depends on no value, so a layout needs no measurement."""
_LABEL_EM, _TICK_EM = 32, 28
_LINE, _DOT, _TICK, _SWATCH = 4.5, 17, 8, 38
_GRID_OPACITY = 0.14
_LEAST_DIFFERENCE = 0.16
_DASHES = ((1, 0), (20, 11), (1, 10), (7, 10))
"""The lengths of a dash and a gap, for curves that no colour tells apart."""
_ANGLES = ("phi", "branch", "rotation", "light")


class _Look(NamedTuple):
    colour: str
    dashes: tuple[float, float]


class _Axes(NamedTuple):
    """All of a graph that stands still. The curves lie in a box with the top left `corner` and a `size`."""

    shape: Shape
    x: Scale
    y: Scale
    corner: complex
    size: complex
    looks: list[_Look]

    def pixels(self, points: np.ndarray) -> np.ndarray:
        """Return the places on the card of points given as rows of x and y. They are NaN at a gap."""
        with np.errstate(all="ignore"):
            across, up = self.x.share(points[0]).clip(-1e6, 1e6), self.y.share(points[1]).clip(-1e6, 1e6)
            return self.corner + across * self.size.real + 1j * (1 - up) * self.size.imag


@make_card.register
def graph(mark: GraphMark, scene: Scene, style: Style, room: CardSpace) -> Card:
    style = style.times(mark.size)
    axes, unit = _axes(replace(mark, pens=(), drawn=None, opacity=1), style), style.unit
    curves, dots = [], []
    for trace, pen, look in zip(mark.traces, mark.pens, axes.looks, strict=False):
        if mark.drawn is not None:
            pen = Pen(min(max(mark.drawn, 0), 1) * (len(trace.xs) - 1))
        path = axes.pixels(_drawn(_points(trace), pen))
        if paths := [dash for part in _inside(path, axes) for dash in _dashed(part, look.dashes, unit)]:
            curves.append(inked(look.colour, [Stroke(paths, _LINE * unit)]))
        for tip in _inside(path[-1:], axes):
            dots.append(inked(style.palette.ground, [Stroke([tip], (_DOT + 4) * unit)]))
            dots.append(inked(look.colour, [Stroke([tip], _DOT * unit)]))
    return card([axes.shape, *curves, *dots], _WIDTH * unit, _HEIGHT * unit, style)


@lru_cache(maxsize=64)
def _points(trace: Trace) -> np.ndarray:
    """Return a curve as rows of x and y. What is not yet measured is a gap."""
    return np.array(
        [[n if isinstance(n, float) else math.nan for n in axis] for axis in (trace.xs, trace.ys)]
    )


def _drawn(points: np.ndarray, pen: Pen) -> np.ndarray:
    whole, share = int(pen.reached), pen.reached % 1
    if not pen.point and not share:
        return points[:, : whole + 1]
    tip = pen.point or points[:, whole] + share * (points[:, whole + 1] - points[:, whole])
    return np.column_stack([points[:, : whole + 1], tip])


def _inside(path: np.ndarray, axes: _Axes) -> list[np.ndarray]:
    """Return the parts of a polyline that lie within the axes, cut at its gaps. A lone point is one too."""
    path = np.repeat(path, 2)  # So each point is also a leg of no length.
    starts, legs = path[:-1], np.diff(path)
    border = 0.5 + 0.5j
    enter, leave = shares_within(starts, legs, axes.corner - border, axes.corner + axes.size + border)
    with np.errstate(all="ignore"):
        # A leg from far below to far above has passed a pole, as that of tan does.
        beyond = np.abs(path.imag - (axes.corner + axes.size / 2).imag) > 2 * axes.size.imag
        shown = np.flatnonzero((enter <= leave) & np.isfinite(legs) & ~(beyond[:-1] & beyond[1:]))
    runs = np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1) if len(shown) else []
    entries, exits = starts + enter.clip(0, 1) * legs, starts + leave.clip(0, 1) * legs
    return [_thinned(np.append(entries[run[0]], exits[run])) for run in runs]


def _thinned(path: np.ndarray) -> np.ndarray:
    """Leave out the points that come within half a pixel of the way from the one before."""
    steps = np.append(0, np.abs(np.diff(path)).cumsum()) // 0.5
    return np.append(path[np.append(True, np.diff(steps) > 0)], path[-1])


def _dashed(path: np.ndarray, dashes: tuple[float, float], unit: float) -> Iterator[np.ndarray]:
    return dashed(path, dashes[0] * unit, dashes[1] * unit)


@lru_cache(maxsize=64)
def _axes(mark: GraphMark, style: Style) -> _Axes:
    unit, palette, font = style.unit, style.palette, mark.font or Font()
    width, height, em = _WIDTH * unit, _HEIGHT * unit, _TICK_EM * unit
    looks = _looks(len(mark.y), mark.colours, palette)
    heading, top = _heading(mark, looks, style)
    name = _fitted(mark.x_label, _LABEL_EM * unit, font, 0.8 * width)
    top = round(top + 0.75 * em)
    bottom = round(height - name.ascent - name.descent - 1.4 * em - _TICK * unit)
    xs, ys = np.column_stack([np.empty((2, 0)), *map(_points, mark.traces)])

    most = max(2, int((bottom - top) / (1.75 * em)))
    y = scale_of(ys, mark.y_range, most, upright=True, in_pi=all(each in _ANGLES for each in mark.y))
    numbers = [tabular(text, em, font) for _, text in y.ticks]
    left = round(min(max((run.width for run in numbers), default=0), width / 2) + (_TICK + 8) * unit)
    x, names, left, right = _across(mark, xs, left, width, em)
    rows = [bottom - float(y.share(value)) * (bottom - top) for value, _ in y.ticks]
    columns = [left + float(x.share(value)) * (right - left) for value, _ in x.ticks]

    def crisp(place: float) -> float:
        """Return the nearest place at which a line two pixels wide at 1080p covers whole pixels."""
        return round(place) + 0.5 * (max(round(2 * unit), 1) % 2)

    thin, tick, (x0, y0) = max(round(2 * unit), 1), _TICK * unit, (crisp(left), crisp(bottom))
    grid = [[complex(x0, crisp(row)), complex(right, crisp(row))] for row in rows]
    grid += [[complex(crisp(column), top), complex(crisp(column), y0)] for column in columns]
    frame = [[complex(x0, top), complex(x0, y0), complex(right, y0)]]
    frame += [[complex(x0 - tick, crisp(row)), complex(x0, crisp(row))] for row in rows]
    frame += [[complex(crisp(column), y0), complex(crisp(column), y0 + tick)] for column in columns]
    words = [*name.at(round((left + right - name.width) / 2), round(height - name.descent))]
    for run, row in zip(numbers, rows, strict=True):
        words += run.at(round(left - tick - 8 * unit - run.width), round(row + 0.36 * em))
    for run, column in zip(names, columns, strict=True):
        words += run.at(round(column - run.width / 2), round(bottom + tick + 1.05 * em))
    layers = [
        inked(palette.ink, [Stroke(grid, thin)] if grid else [], _GRID_OPACITY),
        inked(style.muted, [Stroke(frame, thin)]),
        inked(palette.ink, words),
        *heading,
    ]
    return _Axes(inked(None, layers), x, y, complex(x0, top), complex(right - x0, y0 - top), looks)


def _across(
    mark: GraphMark, xs: np.ndarray, left: float, width: float, em: float
) -> tuple[Scale, list[Run], int, int]:
    """Return the x axis with as many ticks as have room, their numbers, and its two ends."""
    for most in range(8, 0, -1):
        x = scale_of(xs, mark.x_range, most, upright=False, in_pi=mark.x in _ANGLES)
        numbers = [tabular(text, em, mark.font or Font()) for _, text in x.ticks]
        widest = max((run.width for run in numbers), default=0)
        right = round(width - min(max(widest / 2, 0.4 * em), width / 4))
        start = round(max(left, min(widest / 2, width / 4)))
        places = [float(x.share(value)) * (right - start) for value, _ in x.ticks]
        if len(places) < 2 or abs(places[1] - places[0]) > widest + 0.8 * em:
            break
    return x, numbers, start, right


def _heading(mark: GraphMark, looks: Sequence[_Look], style: Style) -> tuple[Sequence[Shape], float]:
    """Return the label of the y axis and the key to the curves, wrapped into rows, and their height."""
    unit, font, width = style.unit, mark.font or Font(), _WIDTH * style.unit
    em = _LABEL_EM * unit
    while True:
        keyed = len(mark.labels) > 1 or bool(mark.y_label and mark.y_label.spans)
        entries: list[tuple[Run, _Look | None]] = [(_fitted(mark.y_label, em, font, width), None)]
        for label, look in zip(mark.labels, looks, strict=False):
            swatch = (_SWATCH + 12) * unit * keyed
            run = _fitted(label, em, font, width - swatch)
            if run.width:
                entries.append((join([gap(swatch), run]), look if keyed else None))
        rows: list[list[tuple[Run, _Look | None, float]]] = [[]]
        x = 0.0
        for run, own in (entry for entry in entries if entry[0].width):
            if x and x + run.width > width:
                rows, x = [*rows, []], 0
            rows[-1].append((run, own, x))
            x += run.width + 0.8 * em
        layers, y = [], 0.0
        for row in filter(None, rows):
            y += max(run.ascent for run, _, _ in row)
            for run, own, x in row:
                layers.append(inked(style.palette.ink, run.at(round(x), round(y))))
                if own:
                    line = complex(x + 3 * unit, y - 0.3 * em) + np.array([0, (_SWATCH - 3) * unit])
                    swatch_line = Stroke([*_dashed(line, own.dashes, unit)], _LINE * unit)
                    layers.append(inked(own.colour, [swatch_line]))
            y += max(run.descent for run, _, _ in row) + 0.1 * em
        if y <= 0.35 * _HEIGHT * unit or em < 1:
            return layers, y
        em *= 0.9


def _fitted(text: Text | None, em: float, font: Font, width: float) -> Run:
    """Return a label on one line, in type as much smaller than `em` as it must be to fit."""
    while text and text.spans:
        run = join(chain.from_iterable((line, gap(0.3 * em)) for line in lines(text, em, font, math.inf)))
        if (run.width <= width and run.ascent + run.descent <= 0.25 * width) or em < 1:
            return run._replace(width=run.width - 0.3 * em)
        em *= 0.9
    return gap(0)


def _looks(count: int, given: Sequence[str], palette: Palette) -> list[_Look]:
    """Return colours that show on the ground and differ from each other. Once they run out, dashes differ."""
    if given:
        return [
            _Look(colour, _DASHES[given[:n].count(colour) % len(_DASHES)]) for n, colour in enumerate(given)
        ]
    chosen: list[str] = []
    for shade in map(palette.legible, (palette.accent, *palette.periods, palette.ink)):
        if all(oklab.distance(shade, other) >= _LEAST_DIFFERENCE for other in chosen):
            chosen.append(shade)
    if all(map(oklab.is_grey, chosen)):  # Greys are hard to tell apart.
        chosen = [palette.ink] * len(_DASHES) + [chosen[0]] * len(_DASHES)
        return [_Look(chosen[n], _DASHES[n % len(_DASHES)]) for n in range(count)]
    return [_Look(chosen[n % len(chosen)], _DASHES[n // len(chosen) % len(_DASHES)]) for n in range(count)]
