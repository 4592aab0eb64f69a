"""Splitting a film into segments, each named by a hash of all that decides its bytes."""

import hashlib
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise
from typing import TypeVar

from animate import ffmpeg
from animate.film.fingerprint import fingerprint
from animate.film.formats import FEWEST_FRAMES, Encoding
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.timeline import Timeline, manuscript_of

# A frame this little before a key, as a share of a frame's time, differs from it only by rounding.
_SLACK_FRAMES = 1e-6

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Clip:
    """The frames of a timeline that go into one film."""

    timeline: Timeline
    times: Sequence[float]
    """The time that each frame shows. They never fall, and need not be multiples of a frame's time."""
    laps: int = 1
    """How often they are played."""

    @property
    def fps(self) -> Fraction:
        return self.timeline.video.fps

    @property
    def start_s(self) -> float:
        return float(self.times[0])

    @property
    def frames(self) -> int:
        return self.laps * len(self.times)

    @property
    def duration_s(self) -> float:
        return float(self.frames / self.fps)

    def position(self, t: float) -> int:
        """Return the number of the frame nearest to time `t`: 0 before the clip, and its length after it."""
        return bisect_left(self.times, t - 0.5 / self.fps)


@dataclass(frozen=True)
class Segment:
    """A run of frames that is encoded and cached as one file."""

    name: str
    length: int
    """It is counted in frames."""


def without_repeats(frames: Sequence[Frame]) -> Iterator[Frame]:
    """Yield each frame that is not the same object as the one before it, as those of a hold are."""
    return (next(run) for _, run in groupby(frames, id))


def for_each_frame(function: Callable[[Frame], _Result], frames: Sequence[Frame]) -> list[_Result]:
    """Return the result of `function` for each frame. It is called only once for a hold."""
    results = {id(frame): function(frame) for frame in without_repeats(frames)}
    return [results[id(frame)] for frame in frames]


def segment_of(frames: Sequence[Frame], settings: RenderSettings, encoding: Encoding) -> Segment:
    """Return the segment that holds `frames`. Equal frames give the same name, wherever they come."""
    recipe = (
        fingerprint(),
        ffmpeg.version(),
        settings,
        encoding,
        encoding.options(),
        for_each_frame(repr, frames),
    )
    return Segment(hashlib.sha256(repr(recipe).encode()).hexdigest()[:32] + encoding.ending, len(frames))


def split(clip: Clip, length: int) -> list[range]:
    """Return the frame numbers of each segment, in runs of `length` counted from the latest key or chapter.

    So the boundaries move with the keys when an earlier move is lengthened, and a part of a film has the
    same boundaries as the whole. A remainder too short to encode joins its neighbour.
    """
    anchors = _anchors(clip.timeline, max(FEWEST_FRAMES, length // 2))
    slack_s = _SLACK_FRAMES / clip.fps
    later = bisect_right(anchors, clip.start_s + slack_s)
    elapsed = math.floor((clip.start_s - anchors[later - 1]) * clip.fps + _SLACK_FRAMES)
    inside = anchors[later : bisect_right(anchors, clip.times[-1] + slack_s)]
    origins = [-elapsed, *(bisect_left(clip.times, anchor - slack_s) for anchor in inside), len(clip.times)]
    starts = (n for origin, end in pairwise(origins) for n in range(origin, end - FEWEST_FRAMES + 1, length))
    edges = [0, *(start for start in starts if start >= FEWEST_FRAMES), len(clip.times)]
    return [range(start, stop) for start, stop in pairwise(edges)]


def _anchors(timeline: Timeline, fewest_frames: int) -> list[float]:
    """Return the times from which segments count: 0, and each key, `from` or chapter with room after it.

    Each segment costs a full picture and a start of the encoder, so keys in quick succession share one.
    """
    starts = (key.values.get("from", 0.0) for key in manuscript_of(timeline).file.entries("key"))
    times = sorted(
        {*timeline.key_times, *filter(None, starts), *(chapter.at for chapter in timeline.chapters)}
    )
    room_s = (fewest_frames - _SLACK_FRAMES) / timeline.video.fps
    return [0.0, *(t for t, following in pairwise([*times, math.inf]) if following - t >= room_s)]
