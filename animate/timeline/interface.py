"""What the other packages may ask of a timeline, beyond the members that the manual documents.

A timeline has two sides. Its manuscript is what was written, and its storyboard is what is on show at each
time. These are functions, so that `Timeline` itself shows its users nothing more than the manual does.
"""

import copy
from collections.abc import Collection

from animate.errors import InputError
from animate.timeline.manuscript import Manuscript
from animate.timeline.paths import inlined
from animate.timeline.storyboard import Storyboard
from animate.timeline.tables import Entry
from animate.timeline.timeline import Timeline


def manuscript_of(timeline: Timeline) -> Manuscript:
    """Return the timeline's tables, with the places and the files that they came from."""
    return timeline._manuscript


def storyboard_of(timeline: Timeline) -> Storyboard:
    """Return the timeline's tracks, marks, panels and quantities."""
    if not isinstance(timeline, Timeline):
        raise InputError(f"a {type(timeline).__name__} is not a timeline", "Pass Timeline(...) or load(...).")
    return timeline._storyboard


def seconds_in(timeline: Timeline, t: float | str) -> float:
    """Return the seconds of a time in any of its forms, such as "1:30" or "birth + 1"."""
    return timeline._seconds(t)


def frame_count(timeline: Timeline) -> int:
    """Return the length of `timeline.times()`, without listing them."""
    return timeline._last_frame() + 1


def embedded_text(timeline: Timeline) -> str:
    """Return the whole text, as an output carries it on request. It needs no palette file."""
    return timeline._checked()._manuscript.to_toml_with(inlined)


def timeline_of(manuscript: Manuscript) -> Timeline:
    """Return the timeline of a manuscript, and refuse one whose tables do not agree."""
    return Timeline._of(manuscript)._checked()


def revised(timeline: Timeline, file: Entry, *, check: bool = True) -> Timeline:
    """Return a timeline in the same place with other tables. Without `check`, only a frame can fail."""
    other = timeline._revised(file)
    return other._checked() if check else other


def with_marks_lifted(timeline: Timeline, numbers: Collection[int]) -> Timeline:
    """Return the timeline with some marks left for a deck to set as text. See `Storyboard.lifted`."""
    other = copy.copy(timeline)
    vars(other).update(vars(timeline), _storyboard=timeline._storyboard.lifted(numbers))
    return other
