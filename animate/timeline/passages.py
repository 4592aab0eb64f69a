"""A film cut into passages, so that a check can pass over holds, and over moves that it has seen before."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from animate.model.marks import GraphMark, Text
from animate.model.marks.live import Live
from animate.model.parameters import PARAMETERS
from animate.model.plane import NamedPoint
from animate.timeline.interface import storyboard_of
from animate.timeline.moves import Move
from animate.timeline.panels import Panel
from animate.timeline.quantities import Quantities
from animate.timeline.storyboard import Storyboard
from animate.timeline.tables import Varying
from animate.timeline.timeline import Timeline

_CHANGE_UNASKED = ("t", "grown", "newborn_area")
"""The quantities that can change while every parameter rests."""


class Passage(NamedTuple):
    """Frames between which no move starts or ends, and nothing comes or goes."""

    times: Sequence[float]
    is_hold: bool = False
    """Whether they differ in nothing but how far their marks have faded."""
    recipe: object = None
    """A value that decides them all, wherever they lie in a film. It is None if they depend on more."""

    @property
    def ends(self) -> Sequence[float]:
        """The first two times and the last. A mark that fades in is not yet there in the first frame."""
        return [*self.times[:2], *self.times[2:][-1:]]


def passages(timeline: Timeline) -> Iterator[Passage]:
    times = timeline.times()
    for start, stop in pairwise(_edges(storyboard_of(timeline), timeline.video.fade)):
        if own := times[bisect_left(times, start) : bisect_left(times, stop)]:
            yield _passage(timeline, own, start, stop) if len(own) > 3 else Passage(own)


def is_hold(timeline: Timeline, times: Sequence[float]) -> bool:
    """Tell whether the frames at these times differ in nothing but how far their marks have faded."""
    edges = _edges(storyboard_of(timeline), timeline.video.fade)
    start, stop = edges[(later := bisect_right(edges, times[0])) - 1], edges[later]
    return times[-1] < stop and _passage(timeline, times, start, stop).is_hold


@lru_cache(maxsize=1)
def _edges(board: Storyboard, fade_s: float) -> list[float]:
    """Return the times at which the passages start, and then infinity."""
    return sorted({0.0, *_events(board, fade_s), math.inf})


def _events(board: Storyboard, fade_s: float) -> Iterator[float]:
    yield from board.quantities.slide_starts
    yield from (max(t + side, 0) for t in board.switches() for side in (-fade_s, 0, fade_s))
    for tracks in (board.tracks, *(panel.tracks for panel in board.panels)):
        yield from tracks.changes(PARAMETERS)
    for mark in board.intervals:
        yield from (mark.at, mark.at + mark.wait, mark.until, mark.gone)


def _passage(timeline: Timeline, times: Sequence[float], start: float, stop: float) -> Passage:
    board = storyboard_of(timeline)
    # Panels that are fading out count too.
    parts = list(board.parts.during(start - timeline.video.fade, stop))
    pictures = [board.tracks, *(part.tracks for part in parts if isinstance(part, Panel))]
    marks = board.marks.at(start)
    settings = [value for mark in marks for value in mark.options.values()]
    settings += [part.label if isinstance(part, Panel) else part.entry.values.get("span") for part in parts]
    moves = [
        tracks.moves_during(name, start, stop)
        for tracks in pictures
        for name in (*PARAMETERS, *(f"params.{param}" for param in tracks.param_moves()))
    ]
    is_typed = any(tracks.value("map", start) is not None for tracks in pictures)
    if (
        any(isinstance(move.value, Varying) or move.ease == "spline" for each in moves for move in each)
        or any(mark.name == GraphMark.table for mark in marks)
        or any(_follows_clock(value, board.quantities) for value in settings)
        or (is_typed and any(tracks.motion(["params"], start, stop)[1] for tracks in pictures))
    ):
        return Passage(times)
    if all(each[0].value == each[-1].value for each in moves):
        return Passage(times, is_hold=True)
    # A typed map's critical point and a mark's satellite are followed from earlier frames.
    if is_typed or any(map(_names_satellite, settings)):
        return Passage(times)
    courses = [_course(each, times[0]) for each in moves]
    first = [repr(timeline.frame(t)) for t in times[:2]]
    return Passage(times, recipe=(timeline.video, len(times), courses, settings, first))


def _course(moves: Sequence[Move], origin: float) -> object:
    first, *later = moves
    return first.value, [
        (m.value, m.ease, round(m.start - origin, 9), round(m.end - origin, 9)) for m in later
    ]


def _names_satellite(value: Any) -> bool:
    if isinstance(value, tuple):
        return any(map(_names_satellite, value))
    return isinstance(value, NamedPoint) and value.name == "satellite"


def _follows_clock(value: Any, film: Quantities) -> bool:
    if isinstance(value, Text):
        pieces = (piece for span in value.spans for piece in span.pieces)
        return any(isinstance(piece, Live) and piece.name == "t" for piece in pieces) or any(
            film.expression(each.expression).uses(name)
            for each in value.calculations
            for name in _CHANGE_UNASKED
        )
    if isinstance(value, tuple):
        return any(_follows_clock(each, film) for each in value)
    return isinstance(value, Varying) or callable(value)
