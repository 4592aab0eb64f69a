"""Timeline files, and the scene that they give at each time. Nothing here imports JAX."""

from animate.model.settings import read_size
from animate.timeline.format import Chapter, Video
from animate.timeline.loading import load, parse
from animate.timeline.overrides import read_setting
from animate.timeline.readers import read_fps, read_samples, read_time
from animate.timeline.timeline import Timeline
from animate.timeline.vetting import vet

__all__ = [
    "Chapter",
    "Timeline",
    "Video",
    "load",
    "parse",
    "read_fps",
    "read_samples",
    "read_setting",
    "read_size",
    "read_time",
    "vet",
]
