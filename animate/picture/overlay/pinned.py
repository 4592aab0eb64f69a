"""The marks that move with the plane: which function charts each, and the order of drawing."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from animate import marks as m
from animate.errors import InputError
from animate.picture.overlay import annotations
from animate.picture.overlay.card import Style, glide
from animate.picture.overlay.chart import Chart
from animate.picture.overlay.labels import label
from animate.picture.overlay.pen import draw_strokes
from animate.picture.overlay.rulers import axes
from animate.scene import Scene, Size


def draw_pinned(picture: np.ndarray, scene: Scene, marks: Iterable[m.Pinned], style: Style) -> None:
    """Lines first and then tags, so that no line crosses any text."""
    charts = []
    for mark in marks:
        # An annotation that has stopped applying draws nothing; text that cannot be set is still a fault.
        with suppress() if isinstance(mark, m.Label) else suppress(InputError):
            charts.append(chart_of(mark, scene, (picture.shape[1], picture.shape[0]), style))
    draw_strokes(picture, [stroke for chart in charts for stroke in chart.halos + chart.strokes])
    for card, centre, scale, opacity in (tag for chart in charts for tag in chart.tags):
        glide(picture, card.image, centre, scale, opacity)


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
        case m.Label():
            label(chart, mark)
    return chart
