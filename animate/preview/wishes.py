"""What a page may ask for: a time, a size, and changes to the view and the sliders. All of it is bounded."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.model.scene import Size
from animate.model.settings import RenderSettings
from animate.parsing.kinds import Number
from animate.preview.document import Version
from animate.preview.news import Message
from animate.timeline import Timeline, Video, parse, read_time

MOST_PIXELS = 2560 * 1440
MOST_SAMPLES = 4 * MOST_PIXELS
"""In a whole picture. Beyond it the picture shrinks, so that it still equals `still` at its own size."""

# None of these can raise the cost of a pixel beyond the iterations that the file allows.
_CHANGEABLE = ("center", "height", *(name for name, parameter in PARAMETERS.items() if parameter.slider))
_COUNT = Number(0, 2**53, whole=True)

Changes = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Wish:
    serial: int
    """Returned with each picture, so that the page knows which wish it answers."""
    t: float
    width: int
    """The pixels across that the page has room for."""
    changes: Changes

    @classmethod
    def read(cls, message: Message) -> "Wish":
        changes = message.get("changes", {})
        if not isinstance(changes, dict) or not changes.keys() <= set(_CHANGEABLE):
            raise InputError("the page cannot change that", f"It can change: {', '.join(_CHANGEABLE)}.")
        # As tuples, which are never mistaken for a range of angles.
        plain = {name: tuple(value) if isinstance(value, list) else value for name, value in changes.items()}
        return cls(
            _COUNT.read(message.get("serial", 0)),
            read_time(message.get("t")),
            _COUNT.read(message.get("width")),
            tuple((name, PARAMETERS[name].read(value)) for name, value in plain.items()),
        )


@lru_cache(maxsize=4)
def changed(version: Version, changes: Changes) -> Timeline:
    """The timeline with `changes` pinned as by `--set`, so that panels and annotations follow them."""
    overrides = {name: written(name, value) for name, value in changes}
    return parse(version.text, version.name, overrides) if changes else version.timeline


def written(name: str, value: Any) -> Any:
    """`value` in a form that reads back the same. Two bare lower ends could be taken for one range."""
    if name == "branch" and isinstance(value, tuple):
        return [f"[{low!r}, {low!r} + 2pi)" for low in value]
    return value


def render_settings_for(video: Video, width: int) -> RenderSettings:
    """The film's shape and samples, as near to `width` as the bounds and the film's own size allow."""
    pixels = min(MOST_PIXELS, MOST_SAMPLES // video.samples)
    return RenderSettings(
        scaled(video.size, min(width / video.size[0], share_for(video.size, pixels))), video.samples
    )


def share_for(size: Size, pixels: float) -> float:
    """The scale, at most 1, that brings `size` down to so many pixels."""
    return min(1, math.sqrt(pixels / (size[0] * size[1])))


def scaled(size: Size, share: float) -> Size:
    width = max(1, math.floor(size[0] * share + 1e-9))
    return width, max(1, math.floor(size[1] * share + 1e-9))
