"""The first argument of `render`, `deck`, `figure` and `series`, which is a timeline or its file."""

import os
from typing import Any

from animate.errors import InputError
from animate.timeline import Timeline, load


def as_timeline(timeline: Timeline | str | os.PathLike[str], **video: Any) -> Timeline:
    """Load the timeline if it is a file, and give it those settings of [video] that are not None."""
    if isinstance(timeline, str | os.PathLike):
        timeline = load(timeline)
    if not isinstance(timeline, Timeline):
        remedy = "Pass a timeline or its file. Timeline(scene) makes one of a scene."
        raise InputError(f"a {type(timeline).__name__} is not a timeline", remedy)
    return timeline.with_video(**{name: value for name, value in video.items() if value is not None})
