"""Where each picture of a frame goes, with its label and its bifurcation diagram."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from animate.model.frame import Frame, PanelGrid
from animate.model.marks import Caption
from animate.model.marks.unmeasured import areas_in
from animate.model.scene import Size
from animate.overlay.layout import bands

_GUTTER, _LABEL_EM = 8, 34  # in pixels at 1080p
_STRIP = 1.6  # in ems
_FINE_ROWS = 10**8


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
    """All have one size, and a last row that is not full is centred. A frame too small has none."""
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
    gutter = round(_GUTTER * unit)
    above, below = bands(size)[0] * grid.room_above, bands(size)[1] * grid.room_below
    room = (size[0], size[1] - above - below)
    columns = grid.columns or _columns(count, room)
    rows = math.ceil(count / columns)
    width, height = (room[0] + gutter) // columns - gutter, (room[1] + gutter) // rows - gutter
    em = min(_LABEL_EM * unit, width / 20.5, height / 8)
    strip = round(_STRIP * em) if any(grid.labels) else 0
    if min(width, height - strip) < 2:
        return []
    found = []
    for index, (frame, label) in enumerate(zip(grid.frames, grid.labels, strict=True)):
        row, column = divmod(index, columns)
        beside = min(columns, count - row * columns)
        left = (room[0] + gutter - beside * (width + gutter)) // 2 + column * (width + gutter)
        top = above + row * (height + gutter)
        areas = _split(Area(left, top + strip, (width, height - strip)), frame)
        found.append(Pane(frame, *areas, label, Area(left, top, (width, strip))))
    return found


def _columns(count: int, room: Size) -> int:
    """The grid that shows the largest round figure, with few empty places."""

    def worth(columns: int) -> float:
        rows = math.ceil(count / columns)
        return min(room[0] / columns, 1.25 * room[1] / rows) * (count / (rows * columns)) ** 2

    return max(range(1, count + 1), key=worth)


def _split(area: Area, frame: Frame) -> tuple[Area, Area | None]:
    if frame.bifurcation is None:
        return area, None
    (width, height), upper = area.size, area.size[1] // 2
    return area._replace(size=(width, upper)), Area(area.left, area.top + upper, (width, height - upper))
