"""A film's quantities as numbers: `animate.series`, and the areas that its frames wait for."""

import os
from collections.abc import Callable, Collection, Iterable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np

from animate.compose.panes import with_panel_aspects
from animate.errors import InputError
from animate.film.arguments import as_timeline
from animate.film.progress import progress_bar
from animate.model.frame import Frame
from animate.model.marks import GraphMark, Mark
from animate.model.marks.unmeasured import Areas, Substituted, ViewArea, Waiting, areas_in, citing
from animate.overlay.measuring import with_numbers
from animate.parsing.kinds import String
from animate.timeline import Timeline, storyboard_of


def series(timeline: Timeline | str | os.PathLike[str], expression: str, *, quiet: bool = True) -> np.ndarray:
    """Return the value of an expression such as "area(1)" in each frame, at the times `timeline.times()`.

    It is NaN where the arithmetic has no value, as after a division by zero.
    """
    timeline = as_timeline(timeline)
    [column] = columns(timeline, [String().read(expression)], timeline.times(), quiet)
    return np.array(column)


def columns(
    timeline: Timeline, expressions: Sequence[str], times: Sequence[float], quiet: bool
) -> list[list[complex]]:
    """Return the values of each expression at these times, in the main picture."""
    film = storyboard_of(timeline).quantities
    read, rows = list(map(film.number, expressions)), []
    for t in times:
        moment = film.at(t)
        with citing("", t):
            rows.append(tuple(map(moment.substituted, read)))
    areas = _measured(dict.fromkeys(areas_in(tuple(rows))), quiet)
    return [[_value(row[n], areas) for row in rows] for n in range(len(read))]


def _value(expression: Substituted, areas: Areas) -> complex:
    try:
        return expression.value(areas)
    except InputError:
        return np.nan


def measure_ahead(frames: Iterable[Frame], quiet: bool = True, stopped: Event | None = None) -> None:
    """Measure all the areas that these frames wait for, and refuse now any value that they cannot show.

    Once `stopped` is set, it raises a CancelledError.
    """
    waiting: dict[tuple[Waiting, float | None], None] = {}

    def note(mark: Mark) -> Mark:
        # Every frame of a graph holds its whole curves.
        parts = (*mark.traces, replace(mark, traces=(), pens=())) if isinstance(mark, GraphMark) else (mark,)
        waiting.update({(part, mark.panel_aspect): None for part in parts if any(part.areas())})
        return mark

    for frame in frames:
        _with_marks_changed(frame, note)
    areas = dict.fromkeys(area.shaped(aspect) for part, aspect in waiting for area in part.areas())
    _measured(areas, quiet, stopped)
    for part, aspect in waiting:
        with_numbers(part, aspect)


def measured_frame(frame: Frame) -> Frame:
    """Return a frame that waits for nothing."""
    return _with_marks_changed(frame, with_numbers)


def sketched_frame(frame: Frame) -> Frame:
    """Return a frame that is quick to draw: its graphs lack the curves that are still to be measured."""

    def sketched(mark: Any) -> Any:
        if not isinstance(mark, GraphMark) or not any(areas_in(mark.traces)):
            return mark
        from animate.sampling.area_cache import are_known  # Late, because it loads JAX.

        known = are_known(area.shaped(mark.panel_aspect) for area in areas_in(mark.traces))
        return mark if known else replace(mark, pens=(), traces=())

    return _with_marks_changed(frame, sketched)


def _with_marks_changed(frame: Frame, change: Callable[[Any], Any]) -> Frame:
    grid = frame.grid and with_panel_aspects(frame.grid)
    grid = grid and replace(
        grid,
        frames=tuple(_with_marks_changed(each, change) for each in grid.frames),
        labels=tuple(label and change(label) for label in grid.labels),
    )
    dissolves = tuple(
        replace(each, frame=_with_marks_changed(each.frame, change)) for each in frame.dissolves
    )
    return replace(frame, marks=tuple(map(change, frame.marks)), grid=grid, dissolves=dissolves)


def _measured(areas: Collection[ViewArea], quiet: bool, stopped: Event | None = None) -> Areas:
    if not areas:
        return {}
    from animate.sampling.area_cache import areas_of  # Late, because it loads JAX.

    with progress_bar("measuring", "area", len(areas), quiet) as bar:

        def on_area() -> None:
            if stopped and stopped.is_set():
                raise CancelledError
            bar.update()

        return areas_of(areas, on_area)
