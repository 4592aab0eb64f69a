"""Where each picture of a frame goes, with its label and its bifurcation diagram."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from animate.model.frame import Frame, PanelGrid
from animate.model.marks import Caption
from animate.model.marks.unmeasured import areas_in
from animate.model.scene import Size
from animate.overlay.layout import panel_room

_GUTTER, _LABEL_EM = 8, 34  # in pixels at 1080p
_STRIP = 1.6  # in ems
_FINE_ROWS = 10**8
LABEL_PT, _GUTTER_PT = 9.0, 6.0


@dataclass(frozen=True, kw_only=True)
class PrintedGrid(PanelGrid):
    """The panels of a figure that is `width_pt` points wide. `printing.py` makes it."""

    width_pt: float
    axes: tuple[bool, ...]
    """Whether each panel has axes round it."""
    margins: tuple[float, float] = (0.0, 0.0)
    """The points that the axes take to the left of a panel and below it."""
    shared: bool = False
    """Whether only the outer panels have those margins."""


class Area(NamedTuple):
    left: int
    top: int
    size: Size

    @property
    def corner(self) -> complex:
        return complex(self.left, self.top)


class Pane(NamedTuple):
    frame: Frame
    picture: Area
    diagram: Area | None
    label: Caption | None
    strip: Area
    """For the label, above the picture."""

    @property
    def label_em(self) -> float:
        return self.strip.size[1] / _STRIP


def panes(grid: PanelGrid, size: Size) -> list[Pane]:
    """Return the panes, all of one size, with a short last row centred. A frame too small has none."""
    return _panes(with_panel_aspects(grid), size)


def with_panel_aspects(grid: PanelGrid) -> PanelGrid:
    """Return a grid whose marks measure their areas in their own panel's view, and not in the frame's.

    The panels are laid out in a very large frame for this, so that no rounding to pixels enters.
    """
    marks = (mark for frame in grid.frames for part in frame.parts() for mark in part.marks)
    if not (area := next(areas_in((*marks, *grid.labels)), None)):
        return grid

    def shaped(mark: Any, aspect: float) -> Any:
        return replace(mark, panel_aspect=aspect) if any(areas_in(mark)) else mark

    def within(frame: Frame, aspect: float) -> Frame:
        dissolves = tuple(replace(each, frame=within(each.frame, aspect)) for each in frame.dissolves)
        return replace(frame, marks=tuple(shaped(mark, aspect) for mark in frame.marks), dissolves=dissolves)

    large = _panes(grid, (round(_FINE_ROWS * area.aspect), _FINE_ROWS))
    aspects = [pane.picture.size[0] / pane.picture.size[1] for pane in large]
    return replace(
        grid, frames=tuple(map(within, grid.frames, aspects)), labels=tuple(map(shaped, grid.labels, aspects))
    )


def _panes(grid: PanelGrid, size: Size) -> list[Pane]:
    unit, count = min(size) / 1080, len(grid.frames)
    first, upper, room = panel_room(grid, size)
    gaps, largest_em, least_ems = (round(_GUTTER * unit),) * 2, _LABEL_EM * unit, (20.5, 8)
    if isinstance(grid, PrintedGrid):
        point = size[0] / grid.width_pt
        at_left, below = (math.ceil(margin * point) for margin in grid.margins)
        gutter, edge = round(_GUTTER_PT * point), math.ceil(point)  # The edge keeps rules whole on the page.
        first, upper = first + at_left + edge, upper + edge
        room = (room[0] - at_left - 2 * edge, room[1] - below - 2 * edge)
        gaps = (gutter, gutter) if grid.shared else (gutter + at_left, gutter + below)
        largest_em, least_ems = LABEL_PT * point, (8, 5)
    columns = grid.columns or _columns(count, room)
    rows = math.ceil(count / columns)
    width, height = (room[0] + gaps[0]) // columns - gaps[0], (room[1] + gaps[1]) // rows - gaps[1]
    em = min(largest_em, width / least_ems[0], height / least_ems[1])
    strip = round(_STRIP * em) if any(grid.labels) else 0
    if min(width, height - strip) < 2:
        return []
    found = []
    for index, (frame, label) in enumerate(zip(grid.frames, grid.labels, strict=True)):
        row, column = divmod(index, columns)
        beside = min(columns, count - row * columns)
        left = first + (room[0] + gaps[0] - beside * (width + gaps[0])) // 2 + column * (width + gaps[0])
        top = upper + row * (height + gaps[1])
        areas = _split(Area(left, top + strip, (width, height - strip)), frame)
        found.append(Pane(frame, *areas, label, Area(left, top, (width, strip))))
    return found


def _columns(count: int, room: Size) -> int:
    """Return the number of columns that shows the largest round set and leaves few empty places."""

    def worth(columns: int) -> float:
        rows = math.ceil(count / columns)
        return min(room[0] / columns, 1.25 * room[1] / rows) * (count / (rows * columns)) ** 2

    return max(range(1, count + 1), key=worth)


def _split(area: Area, frame: Frame) -> tuple[Area, Area | None]:
    if frame.bifurcation is None:
        return area, None
    (width, height), upper = area.size, area.size[1] // 2
    return area._replace(size=(width, upper)), Area(area.left, area.top + upper, (width, height - upper))
