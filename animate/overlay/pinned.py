"""The marks that move with the plane: which function charts each, and the order of drawing."""

from collections.abc import Iterable

import numpy as np

from animate.errors import InputError
from animate.model import marks as m
from animate.model.scene import Scene, Size
from animate.overlay import annotations
from animate.overlay.card import Style, glide
from animate.overlay.chart import Chart, Tag
from animate.overlay.labels import label
from animate.overlay.layout import Box
from animate.overlay.pen import draw_strokes, draw_tint
from animate.overlay.rulers import axes

_FADE = 8


def draw_pinned(
    picture: np.ndarray, scene: Scene, marks: Iterable[m.Pinned], style: Style, boxes: Iterable[Box]
) -> None:
    """Lines first and then tags, so that no line crosses any text. `boxes` will be drawn on top."""
    charts = []
    for mark in marks:
        try:
            charts.append(chart_of(mark, scene, (picture.shape[1], picture.shape[0]), style))
        except InputError:
            # An annotation that has stopped applying draws nothing, but text must never go missing.
            if isinstance(mark, m.Label):
                raise
    for tint in (tint for chart in charts for tint in chart.tints):
        draw_tint(picture, tint)
    draw_strokes(picture, [stroke for chart in charts for stroke in chart.halos + chart.strokes])
    for tag in _uncrowded([tag for chart in reversed(charts) for tag in chart.tags], boxes, style):
        glide(picture, tag.card, tag.centre, tag.scale, tag.opacity)


def _uncrowded(tags: list[Tag], boxes: Iterable[Box], style: Style) -> list[Tag]:
    """Numbers fade as they come near a box, a label, or a number before them."""
    taken = [Tag(b.card, complex(b.left + b.right, b.top + b.bottom) / 2, 1, b.opacity) for b in boxes]
    first = len(taken)
    for tag in sorted(tags, key=lambda tag: tag.yields):
        opacity = tag.opacity
        for other in taken if tag.yields else ():
            offset, reach = tag.centre - other.centre, tag.half + other.half
            apart = max(abs(offset.real) - reach.real, abs(offset.imag) - reach.imag)
            opacity *= 1 - other.opacity * min(1, max(0, -apart / (_FADE * style.unit)))
        if opacity > 0:
            taken.append(tag._replace(opacity=opacity))
    return taken[first:]


def chart_of(mark: m.Pinned, scene: Scene, size: Size, style: Style) -> Chart:
    """Raises InputError if the mark does not apply to the scene."""
    # The features of the map take the accent; the scaffolding round them takes the ink.
    featured = isinstance(mark, m.Cut | m.Wedge | m.Boundary | m.Planet | m.Satellites)
    colour = getattr(mark, "colour", None) or (style.palette.accent if featured else style.palette.ink)
    chart = Chart(scene, size, style, colour, mark.opacity)
    match mark:
        case m.Axes():
            axes(chart)
        case m.Cut():
            annotations.cut(chart)
        case m.Mirrors():
            annotations.mirrors(chart)
        case m.Wedge():
            annotations.wedge(chart)
        case m.Boundary():
            annotations.boundary(chart)
        case m.Planet():
            annotations.planet(chart)
        case m.Satellites():
            annotations.satellites(chart, mark)
        case m.Periods():
            annotations.periods(chart, mark)
        case m.Orbit():
            annotations.orbit(chart, mark)
        case m.Arrow():
            chart.arrow(chart.pixel(mark.start), chart.pixel(mark.end))
        case m.Marker():
            annotations.marker(chart, mark)
        case m.Label():
            label(chart, mark)
    return chart
