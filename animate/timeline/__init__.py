"""Timeline files, and the scene that they give at each time. Nothing here imports JAX."""

from animate.model.settings import read_size
from animate.timeline.format import Chapter, Video
from animate.timeline.interface import (
    embedded_text,
    frame_count,
    manuscript_of,
    revised,
    seconds_in,
    storyboard_of,
    with_marks_lifted,
)
from animate.timeline.loading import load, parse
from animate.timeline.overrides import read_setting
from animate.timeline.readers import read_fps, read_samples, read_time
from animate.timeline.timeline import Timeline
from animate.timeline.vetting import vet

__all__ = [
    "Chapter",
    "Timeline",
    "Video",
    "embedded_text",
    "frame_count",
    "load",
    "manuscript_of",
    "parse",
    "read_fps",
    "read_samples",
    "read_setting",
    "read_size",
    "read_time",
    "revised",
    "seconds_in",
    "storyboard_of",
    "vet",
    "with_marks_lifted",
]
