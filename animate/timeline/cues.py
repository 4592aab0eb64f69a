"""Captions as plain text with times, for subtitles."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from animate.scene import Scene
from animate.timeline.showings import Showing

Cue = tuple[float, float, str]
"""Start and stop in the timeline's seconds, and plain text."""

_REFRESH_S = 0.5


def cues(showings: Iterable[Showing], scene_at: Callable[[float], Scene], duration: float) -> list[Cue]:
    spoken = (showing for showing in showings if showing.name == "caption" and showing.spans_frame)
    return sorted(
        cue for showing in spoken for cue in _cues_of(showing, scene_at, duration) if cue[2].strip()
    )


def _cues_of(showing: Showing, scene_at: Callable[[float], Scene], duration: float) -> Iterator[Cue]:
    """One cue, or a new one whenever a live value has changed."""
    text, stop = showing.options["text"], min(showing.until, duration)
    step = _REFRESH_S if text.is_live else duration + 1
    times = [showing.at + index * step for index in range(math.ceil((stop - showing.at) / step))]
    for plain, run in groupby(times, key=lambda t: text.at(t).plain(scene_at(t))):
        starts = list(run)
        yield starts[0], min(starts[-1] + step, stop), plain
