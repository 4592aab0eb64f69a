"""The live picture of a talk: a frame of a slide, with the changes that the speaker has made on screen."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from animate.errors import InputError
from animate.film.segments import Clip
from animate.model.frame import Frame
from animate.model.marks import ImageMark
from animate.model.parameters import PARAMETERS
from animate.preview.controls import to_written
from animate.timeline import Timeline, manuscript_of, revised, storyboard_of
from animate.timeline.format import PANEL
from animate.timeline.marking import MARKS
from animate.timeline.overrides import overridden
from animate.timeline.stopping import stopped_at, stops_of
from animate.timeline.tables import Entry

_SLIDERS = ("alpha", "phi", "branch")
"""The parameters that the speaker drags. They overrule a panel's own values too."""


class TalkPosition(NamedTuple):
    """Where a talk stands. Both numbers count from 0."""

    slide: int
    frame: int
    text: bool
    """Whether the slide's words, its drawings and its dimming are on show."""


def live_frame(
    film: Timeline, slides: Sequence[Clip], place: TalkPosition, changes: Mapping[str, Any]
) -> Frame:
    slide, text = min(place.slide, len(slides) - 1), place.text
    clip = slides[slide]
    t = clip.times[min(place.frame, clip.frames - 1) % len(clip.times)]
    frame = clip.timeline.frame(t)
    if not text:
        changes = {"dim": 0, **changes}
    if changes:
        # A camera that follows or fits the set would leap if it saw the new values at all times.
        view = () if frame.grid else ("center", "height")
        held = {name: to_written(PARAMETERS[name], getattr(frame.scene, name)) for name in view}
        file = overridden(
            _with_free_panels(manuscript_of(film).file, changes),
            {**held, **changes},
            manuscript_of(film).folder,
        )
        frame = _frame_of(film, file, slide, t)
    if frame.grid:
        first = frame.grid.frames[0].scene
        frame = replace(
            frame, scene=frame.scene.with_values({name: getattr(first, name) for name in _SLIDERS})
        )
    return frame if text else _without_text(frame)


def _without_text(frame: Frame) -> Frame:
    return replace(
        frame,
        marks=tuple(mark for mark in frame.marks if not (mark.is_text or isinstance(mark, ImageMark))),
        grid=frame.grid and replace(frame.grid, frames=tuple(map(_without_text, frame.grid.frames))),
        dissolves=tuple(replace(each, frame=_without_text(each.frame)) for each in frame.dissolves),
    )


def _with_free_panels(file: Entry, changes: Mapping[str, Any]) -> Entry:
    names = [name for name in _SLIDERS if name in changes]
    panels = (
        panel.without(*names).with_tables(key=tuple(key.without(*names) for key in panel.entries("key")))
        for panel in file.entries(PANEL.name)
    )
    return file.with_tables(panel=tuple(panels))


def _frame_of(film: Timeline, file: Entry, slide: int, t: float) -> Frame:
    """Return a slide's frame. A mark that has no meaning under the new values is left out."""
    stops = stops_of(film)

    def drawn(file: Entry) -> Frame:
        return stopped_at(revised(film, file, check=False), stops, slide)[0].frame(t)

    def with_marks(marks: Sequence[tuple[str, Entry]]) -> Frame:
        tables = {table: tuple(entry for name, entry in marks if name == table) for table in MARKS}
        return drawn(file.with_tables(**tables))

    with suppress(InputError):
        return drawn(file)
    frame, kept = with_marks([]), list[tuple[str, Entry]]()
    for mark in ((each.name, each.entry) for each in storyboard_of(film).intervals if each.opacity(t)):
        with suppress(InputError):
            frame = with_marks([*kept, mark])
            kept.append(mark)
    return frame
