"""A timeline's stops, and what a deck shows at each: whole fades and moves, and nothing of what follows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from animate.model.parameters import PARAMETERS
from animate.timeline.clock import later
from animate.timeline.format import BIFURCATION, CHAPTER, PANEL
from animate.timeline.interface import manuscript_of, revised, storyboard_of
from animate.timeline.keys import start_of
from animate.timeline.stops import Stops, slide_starts
from animate.timeline.tables import Entry
from animate.timeline.timeline import Timeline


class Fade(NamedTuple):
    """The time that a mark, an item or a panel takes to come or go, with any wait for the mark before."""

    start: float
    end: float
    comes: bool


def fades(timeline: Timeline) -> Iterator[Fade]:
    for mark in storyboard_of(timeline).intervals:
        if mark.at:
            yield Fade(mark.at, later(mark.at, mark.wait + mark.fade), True)
        for start in mark.reveals[1:-1]:
            yield Fade(start, later(start, mark.reveal_s), True)
        if mark.until < math.inf:
            yield Fade(mark.until, later(mark.until, mark.fade), False)
    for entry in (
        *manuscript_of(timeline).file.entries(PANEL.name),
        *manuscript_of(timeline).file.entries(BIFURCATION.name),
    ):
        for name in ("at", "until"):
            if t := entry.values.get(name):
                yield Fade(t, later(t, timeline.video.fade), name == "at")


def is_fading(timeline: Timeline, t: float) -> bool:
    """Say whether the frame at `t` is caught in a fade or a cross-fade, of a film or of a slide."""
    if any(part.dissolves for part in timeline.frame(t).parts()):
        return True
    deck = storyboard_of(timeline).deck
    return any(0 < deck.elapsed(start, t) < end - start for start, end, _ in fades(timeline))


def stops_of(timeline: Timeline) -> Stops:
    """Return the stops of a timeline's deck: the start of each slide, and then the end of the last."""
    video, chapters = timeline.video, manuscript_of(timeline).file.entries(CHAPTER.name)
    starts = slide_starts(chapters, storyboard_of(timeline).stops, timeline.duration, video.fps, video.loop)
    loops = {chapter.at for chapter in timeline.chapters if chapter.loop}
    ends_in_loop = timeline.chapters[-1].loop if timeline.chapters else video.loop
    end = timeline.duration if ends_in_loop and starts[-1] < timeline.duration else _closing_time(timeline)
    return Stops((*starts, end), loops, {fade.start: fade.end for fade in sorted(fades(timeline))})


def stopped_at(timeline: Timeline, stops: Stops, number: int) -> tuple[Timeline, float]:
    """Return a timeline to draw slide `number` from, and the time in it of the picture to wait on.

    That time is the float just before the stop, so whatever comes or goes at the stop has not begun to. Moves
    that end at the stop end that much sooner. Cuts at the stop and later moves are left out, since they would
    show early. The last slide waits on the stop itself, since no other slide could show what comes there.
    """
    file, stop = manuscript_of(timeline).file, stops.times[number + 1]
    is_closed = number + 2 == len(stops.times) and not _only_vanishes(timeline, stops.times[number], stop)
    last = stop if is_closed else math.nextafter(stop, 0)

    def trimmed(parent: Entry) -> Entry:
        return parent.with_tables(key=tuple(_keys_until(parent.entries("key"), stop, last)))

    if last < stop:
        video = file.table("video").merged(Entry({"duration": timeline.duration}))
        file = trimmed(file).with_tables(video=video, panel=tuple(map(trimmed, file.entries(PANEL.name))))
    stopped = revised(timeline, file, check=False)
    storyboard_of(stopped).become_slide_of(storyboard_of(timeline), stops)
    return stopped, last


def _only_vanishes(timeline: Timeline, start: float, end: float) -> bool:
    """Say whether something goes without a fade at the `end` of the last slide, and nothing comes or cuts."""
    last = [fade for fade in fades(timeline) if fade.start == end > start]
    lists = [
        parent.entries("key")
        for parent in (manuscript_of(timeline).file, *manuscript_of(timeline).file.entries(PANEL.name))
    ]
    cuts = any(start_of(keys, n) == key.values["at"] == end for keys in lists for n, key in enumerate(keys))
    return any(fade.end == end for fade in last) and not any(fade.comes for fade in last) and not cuts


def _keys_until(keys: Sequence[Entry], stop: float, last: float) -> Iterator[Entry]:
    """Yield the keys that shape the time before `stop`, with `last` in place of `stop`."""
    splines: set[str] = set()
    for index, key in enumerate(keys):
        start, at = start_of(keys, index), key.values["at"]
        named, is_spline = key.values.keys() & PARAMETERS.keys(), key.values.get("ease") == "spline"
        if start < stop:
            splines = splines | named if is_spline else splines - named
        else:
            # The next piece of a spline sets the speed of the piece before it, so it stays.
            kept = named & splines if is_spline and start < at else set()
            key, splines = key.without(*named - kept), splines - named
        times = {"from": last if start == stop else start, "at": last if at == stop else at}
        yield replace(key, values=key.values | times)


def _closing_time(timeline: Timeline) -> float:
    """Return when the last slide stops: at the film's end, or later once the fades there have finished.

    Marks that only go at the very end stay on show, unless something comes in their place.
    """
    end, every = timeline.duration, sorted(fades(timeline))
    closes = any(chapter.at == end for chapter in timeline.chapters[1:])
    if not closes and not any(f.start <= end < f.end and (f.comes or f.start < end) for f in every):
        return end
    for fade in every:
        if fade.start < end or fade.start == timeline.duration:
            end = max(end, fade.end)
    return end
