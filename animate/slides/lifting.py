"""The words that are lifted off a slide's clip, so that PowerPoint can set them as its own text."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from animate.film.series import measured_frame
from animate.model.frame import Frame
from animate.model.marks import MARK_TYPES, Equation, Mark, Text
from animate.overlay import PlacedCard, lay_out
from animate.slides.outline import Slide
from animate.timeline import storyboard_of, with_marks_lifted
from animate.timeline.intervals import MarkInterval


@dataclass(frozen=True)
class Words:
    """A card of words in its place. The times are seconds into the slide's clip."""

    placed: PlacedCard
    comes: tuple[float, float] | None
    """The start and the length of its fade in, unless it is there from the start."""
    goes: tuple[float, float] | None
    """The start and the length of its fade out, unless it is still there at the stop."""


def lifted(slide: Slide) -> tuple[Slide, list[Words]]:
    """Return the slide with a clean clip, and the words that go over that.

    What only a clip can show stays in it: equations, words in a panel, words that change during the slide,
    and those that come or go in each lap of a loop.
    """
    clip, intervals = slide.clip, storyboard_of(slide.clip.timeline).intervals
    opacities = {
        number: [each.opacity(t) for t in clip.times]
        for number, each in enumerate(intervals, 1)
        if _is_words(each) and each.at <= clip.times[-1] and each.gone >= clip.start_s
    }
    tagged, words, numbers = _with_lifted(slide, set(opacities)), [], set()
    for number, shown in opacities.items():
        # What is only fading out belongs to the slide before.
        if intervals[number - 1].until <= clip.start_s and not (slide.loop or shown[-1] == 1):
            numbers.add(number)
        elif any(shown) and _is_steady(tagged, number, shown):
            fullest = max(range(len(shown)), key=lambda frame: (shown[frame], frame))
            frame = tagged.clip.timeline.frame(clip.times[fullest])
            if placed := _card_of(number, frame, clip.timeline.video.size):
                numbers.add(number)
                words.append(Words(placed, *_fades(shown, float(clip.fps))))
    return _with_lifted(slide, numbers), words


def texts_of(value: Any) -> Iterator[Text]:
    """Yield the texts of a mark."""
    if isinstance(value, Text):
        yield value
    elif isinstance(value, Mark) or type(value) is tuple:
        for part in vars(value).values() if isinstance(value, Mark) else value:
            yield from texts_of(part)


def _is_words(interval: MarkInterval) -> bool:
    kind = MARK_TYPES[interval.name]
    return kind.is_text and kind is not Equation and interval.spans_frame


def _with_lifted(slide: Slide, numbers: set[int]) -> Slide:
    """Return the slide without the marks that have these `numbers`, which count from 1."""
    timeline = with_marks_lifted(slide.clip.timeline, numbers)
    return replace(slide, clip=replace(slide.clip, timeline=timeline))


def _is_steady(slide: Slide, number: int, opacities: list[float]) -> bool:
    """Say whether a mark has the same words in all frames of a slide that show it."""
    timeline = slide.clip.timeline
    interval = storyboard_of(timeline).intervals[number - 1]
    if slide.loop and (min(opacities) < 1 or interval.reveals):
        return False
    if not any(text.is_live for text in interval.texts):
        return True
    frames = (timeline.frame(t) for t, opacity in zip(slide.clip.times, opacities, strict=True) if opacity)
    marks = (mark for frame in frames for part in frame.parts() for mark in part.marks)
    versions = {tuple(texts_of(mark)) for mark in marks if mark.lifted == number}
    return len(versions) == 1


def _card_of(number: int, frame: Frame, size: tuple[int, int]) -> PlacedCard | None:
    """Return a mark's card. In a cross-fade, it is that of the frame that is coming."""
    for part in (*(each.frame for each in reversed(frame.dissolves)), frame):
        cards = lay_out(
            measured_frame(part).marks, part.fitted(size).scene, size, banded=part.grid is not None
        )
        if found := next((each for each in cards if each.mark.lifted == number), None):
            return found
    return None


def _fades(opacities: list[float], fps: float) -> list[tuple[float, float] | None]:
    """Return the start and the length of a mark's fade in, and of its fade out, from its opacity by frame."""
    seen = [frame for frame, opacity in enumerate(opacities) if opacity]
    full = [frame for frame in seen if opacities[frame] == max(opacities)]
    comes = (max(seen[0] - 1, 0), full[0]) if full[0] else None
    goes = (full[-1], seen[-1] + 1) if not opacities[-1] else None
    return [span and (span[0] / fps, (span[1] - span[0]) / fps) for span in (comes, goes)]
