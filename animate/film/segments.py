"""Cutting a film into segments, each named by all that decides its bytes."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib import metadata
from itertools import pairwise
from pathlib import Path

from imageio_ffmpeg import get_ffmpeg_version

from animate.film.formats import FEWEST_FRAMES, Encoding
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.timeline import Timeline
from animate.version import VERSION

_LIBRARIES = ("jax", "jaxlib", "numpy", "pillow", "matplotlib")
# These parts decide which frames are drawn, but not how a frame looks.
_NOT_DRAWING = {"cli", "preview", "slides", "timeline", "gallery"}


@dataclass(frozen=True)
class Clip:
    """The frames of a timeline that go into one film."""

    timeline: Timeline
    times: Sequence[float]

    @property
    def fps(self) -> Fraction:
        return self.timeline.video.fps

    @property
    def first(self) -> int:
        """The number, in the whole timeline, of the first frame."""
        return round(self.times[0] * self.fps)

    @property
    def start_s(self) -> float:
        return float(self.times[0])

    @property
    def duration_s(self) -> float:
        return float(len(self.times) / self.fps)

    def frames(self, places: range) -> list[Frame]:
        return [self.timeline.frame(self.times[place]) for place in places]


@dataclass(frozen=True)
class Segment:
    name: str
    places: range
    """Which of the clip's frames it holds."""

    def moved(self, frames: int) -> "Segment":
        """The same segment in a clip that starts that many `frames` earlier."""
        return Segment(self.name, range(self.places.start + frames, self.places.stop + frames))


@cache
def fingerprint() -> dict[str, str]:
    """The versions of all the code that turns frames into bytes."""
    package = Path(__file__).parents[1]
    code = hashlib.sha256()
    for name in sorted(path.relative_to(package).parts for path in package.rglob("*.py")):
        if name[0] not in _NOT_DRAWING:
            code.update(package.joinpath(*name).read_text(encoding="utf-8").encode())
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"petalreel": f"{VERSION}+{code.hexdigest()[:12]}", "ffmpeg": get_ffmpeg_version(), **libraries}


def cut(first: int, count: int, length: int) -> list[range]:
    """Split `count` frames where their numbers, from `first`, are multiples of `length`.

    The cuts belong to the timeline and not to the clip, so a part and the whole share their segments.
    """
    cuts = range(-first % length, count - FEWEST_FRAMES + 1, length)
    edges = [0, *(place for place in cuts if place >= FEWEST_FRAMES), count]
    return [range(start, stop) for start, stop in pairwise(edges)]


def plan(clip: Clip, settings: RenderSettings, encoding: Encoding) -> list[Segment]:
    """The clip's segments in order. Those of a long hold have the same name."""
    common = (fingerprint(), settings, encoding.fps, encoding.format.codec, encoding.options())

    def segment(places: range) -> Segment:
        digest = hashlib.sha256(repr((common, clip.frames(places))).encode())
        return Segment(digest.hexdigest()[:32] + encoding.ending, places)

    return [segment(places) for places in cut(clip.first, len(clip.times), encoding.segment_frames)]
