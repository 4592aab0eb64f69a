"""A page's request for a picture: a time, a size, and the parameters that the user has changed on screen."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.parsing.kinds import Number
from animate.preview.controls import VIEWABLE, from_control, to_written
from animate.preview.document import Version
from animate.preview.messages import Message
from animate.preview.presenting import TalkPosition, live_frame
from animate.timeline import Timeline, Video, manuscript_of, read_time, revised, storyboard_of
from animate.timeline.overrides import overridden
from animate.timeline.saving import toml_value
from animate.timeline.source import Source

MAX_PIXELS = 2560 * 1440
MAX_SAMPLES = 4 * MAX_PIXELS
"""A picture that would take more samples shrinks, so that it still equals `still` at its own size."""

_COUNT = Number(0, 2**53, whole=True)


@dataclass(frozen=True)
class PictureRequest:
    """What a page asks to see."""

    serial: int
    """It is returned with each answer, so that the page knows which request that belongs to."""
    t: float
    width: int
    """The pixels across that the page has room for."""
    changes: dict[str, Any]
    """Parameters as a file would hold them. They are checked when they are applied."""
    place: TalkPosition | None = None
    """In a talk that is presented, this stands for `t`."""

    @classmethod
    def read(cls, message: Message, may_edit: bool = True) -> "PictureRequest":
        changes, allowed = message.get("changes", {}), PARAMETERS if may_edit else VIEWABLE
        if not isinstance(changes, dict) or not changes.keys() <= set(allowed):
            raise InputError("the page cannot change that", f"It can change: {', '.join(allowed)}.")
        place = message.get("place")
        return cls(
            _COUNT.read(message.get("serial", 0)),
            read_time(message.get("t")),
            _COUNT.read(message.get("width", 0)),
            {name: from_control(PARAMETERS[name], value) for name, value in changes.items()},
            place
            and TalkPosition(_COUNT.read(place["slide"]), _COUNT.read(place["frame"]), bool(place["text"])),
        )

    def frame(self, version: Version) -> Frame:
        if self.place and version.slides:
            return live_frame(version.timeline, version.slides, self.place, self.changes)
        return self.timeline(version).frame(self.t)

    def timeline(self, version: Version) -> Timeline:
        """Return the timeline with the changes pinned as by `--set`, so that panels and marks follow them."""
        changes, film = self.changes, version.timeline
        if "height" in changes and "center" not in changes:
            # In a zoom the centre follows the height, and would leap if that were pinned alone.
            move = storyboard_of(film).tracks.moves_during(
                "center", self.t, math.nextafter(self.t, math.inf)
            )[-1]
            if move.start < self.t < move.end:
                changes = changes | {"center": to_written(PARAMETERS["center"], film.at(self.t).center)}
        return _overridden(version, toml_value(changes)) if changes else film

    def scene(self, version: Version) -> Scene:
        return self.timeline(version).at(self.t)


@lru_cache(maxsize=4)
def _overridden(version: Version, changes: str) -> Timeline:
    """Return the film with `changes`, which is a table in TOML, since that keeps every digit.

    Its times stay as they were, also those of births that no longer happen.
    """
    film, table = version.timeline, Source(f"changes = {changes}", "--set").tables()["changes"]
    return revised(film, overridden(manuscript_of(film).file, table, manuscript_of(film).folder))


def render_settings_for(video: Video, width: int) -> RenderSettings:
    """Return the film's shape and samples, as near to `width` as the bounds and the film's size allow."""
    pixels = min(MAX_PIXELS, MAX_SAMPLES // video.samples)
    share = min(width / video.size[0], share_for(video.size, pixels))
    return RenderSettings(scaled(video.size, share), video.samples)


def share_for(size: Size, pixels: float) -> float:
    """Return the scale, at most 1, that brings `size` down to so many pixels."""
    return min(1, math.sqrt(pixels / (size[0] * size[1])))


def scaled(size: Size, share: float) -> Size:
    width = max(1, math.floor(size[0] * share + 1e-9))
    return width, max(1, math.floor(size[1] * share + 1e-9))
