"""Stand-ins for the bullets and steps that an output does not reveal, which still take up room."""

from animate.model.frame import Frame
from animate.model.marks import Equation, parse_text
from animate.model.marks.font import DEFAULT_FONT
from animate.model.marks.options import STEP
from animate.model.scene import Size
from animate.overlay import lay_out
from animate.overlay.equations import EquationStep, set_step
from animate.overlay.slides import BulletsCard
from animate.timeline.intervals import MarkInterval
from animate.typesetting.paragraph import lines


def stand_ins(interval: MarkInterval, frame: Frame, size: Size, words: str) -> list[str]:
    """Return for each item or step in `frame` a text that reads `words`, and takes the same room."""
    if interval.name == Equation.table:
        return _steps(interval, frame, words)
    count = len(interval.options["items"])
    extents = (
        placed.card.extents
        for part in frame.parts()
        for placed in lay_out(part.marks, part.scene, size, banded=part.grid is not None)
        if isinstance(placed.card, BulletsCard) and placed.mark.position == interval.options["position"]
    )
    found = next((each for each in extents if len(each) == count), [(0, 0)] * count)
    # Maths has a scale and margins of its own, which two boxes tell.
    small, large = _extent(_box(words, 2, 2)), _extent(_box(words, 3, 3))
    return [
        _box(
            words,
            *(2 + (wanted - a) / (b - a) for wanted, a, b in zip(extent, small, large, strict=True)),
        )
        for extent in found
    ]


def _steps(interval: MarkInterval, frame: Frame, words: str) -> list[str]:
    marks = ((mark, part.scene) for part in frame.parts() for mark in part.marks)
    own = (found for found in marks if isinstance(found[0], Equation) and found[0].place == interval.place)
    mark, scene = next(own, (None, frame.scene))
    texts = (
        mark.steps if isinstance(mark, Equation) else [each.sample() for each in interval.options["steps"]]
    )
    return [_step_like(set_step(text.of(scene), getattr(mark, "font", None)), words) for text in texts]


def _step_like(step: EquationStep, words: str) -> str:
    def written(left: float, right: float, ascent: float, descent: float) -> str:
        after = rf"\rlap{{\text{{{words}}}}}\Space{{{right:.5f}em}}{{{ascent:.5f}em}}{{{descent:.5f}em}}"
        return rf"\Space{{{left:.5f}em}}{{0em}}{{0em}}" + "&" * step.is_aligned + after

    small, large = (set_step(STEP.read(written(*[side] * 4)), None)[1:5] for side in (2, 3))
    return written(*(2 + (side - a) / (b - a) for side, a, b in zip(step[1:5], small, large, strict=True)))


def _box(words: str, width: float, height: float) -> str:
    return rf"$\rlap{{\text{{{words}}}}}\Space{{{width:.5f}em}}{{{height:.5f}em}}{{0em}}$"


def _extent(source: str) -> tuple[float, float]:
    """Return the width and the height of one line, in ems."""
    em = 100
    [line] = lines(parse_text(source), em, DEFAULT_FONT, 1000 * em)
    return line.width / em, (line.ascent + line.descent) / em
