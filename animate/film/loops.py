"""Warning of a loop that jumps, because it does not end on the picture that it starts with."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.timeline import Timeline, manuscript_of, storyboard_of
from animate.timeline.source import Place
from animate.timeline.vetting import warn_at

# Points of the view, in heights from its middle, on a spiral that no symmetry maps to itself.
_SPOTS = np.arange(1, 41) / 80 * np.exp(1j * np.arange(40))
_STEPS = 3
_ROUNDING = 1e-9
_PERIODS = {"light": math.tau, "palette_offset": 1.0}
_LIMITS = ("method", "escape_radius", "iterations", "max_period", "height")
"""The parameters of the orbit and the view that the first steps of an orbit need not show."""


def warn_of_open_loop(timeline: Timeline) -> None:
    """Warn if the film is meant to repeat, and would jump."""
    if timeline.video.loop:
        _compare_ends(timeline, 0, timeline.duration, manuscript_of(timeline).video_place("loop"))


def warn_of_open_chapters(timeline: Timeline) -> None:
    """Warn of each chapter that a deck would repeat with a jump."""
    # A cut at the start of the next chapter belongs to that one.
    stops = [*(math.nextafter(chapter.at, 0) for chapter in timeline.chapters[1:]), timeline.duration]
    entries = manuscript_of(timeline).file.entries("chapter")
    for chapter, entry, stop in zip(timeline.chapters, entries, stops, strict=False):
        if chapter.loop:
            _compare_ends(timeline, chapter.at, stop, entry.place_of("loop"))


def _compare_ends(timeline: Timeline, start: float, stop: float, place: Place) -> None:
    """Warn if the pictures at `start` and `stop` are further apart than half a frame's motion."""
    frame_s = min(float(1 / timeline.video.fps), stop - start)
    board = storyboard_of(timeline)
    pictures = zip(board.tracks_at(start), board.tracks_at(math.nextafter(stop, 0)), strict=False)
    for opening, closing in pictures:
        first, last = opening.at(start), closing.at(stop)
        second, last_but_one = opening.at(start + frame_s), closing.at(stop - frame_s)
        steps = zip(_gaps(first, second), _gaps(last_but_one, last), strict=True)
        if any(gap > max(pair) / 2 + _ROUNDING for gap, pair in zip(_gaps(first, last), steps, strict=True)):
            names = ", ".join(name for name in PARAMETERS if getattr(first, name) != getattr(last, name))
            fault = f"the loop does not close: at {stop:g} s it jumps back to other values of {names}"
            warn_at(place, f"{fault}. End it as it begins, or remove loop.")
            return


def _gaps(one: Scene, other: Scene) -> Iterator[float]:
    """Yield how far two pictures are apart: in their orbits, and in each parameter that those do not show.

    Orbits are compared by their sizes. So a whole turn of an angle, or a turn by a symmetry, makes no gap.
    """
    yield float(np.abs(_orbit_sizes(one) - _orbit_sizes(other)).mean())
    for name, parameter in PARAMETERS.items():
        if name in _LIMITS or parameter.affects not in ("orbit", "view"):
            before, after = getattr(one, name), getattr(other, name)
            if name in _PERIODS:
                yield abs(math.remainder(after - before, _PERIODS[name]))
            elif isinstance(before, int | float) and isinstance(after, int | float):
                yield abs(after - before) / (max(abs(after), abs(before)) or 1)
            else:
                yield float(before != after)


def _orbit_sizes(scene: Scene) -> np.ndarray:
    """Return the angle whose tangent is |z|, which is finite, for the first steps of each of `_SPOTS`."""
    points = complex(scene.center) + scene.height * np.exp(-1j * scene.rotation) * _SPOTS
    with np.errstate(all="ignore"):
        orbit = np.broadcast_arrays(points, *islice(scene.formula.orbit(points), _STEPS + 1))[1:]
    return np.nan_to_num(np.arctan(np.abs(orbit)))
