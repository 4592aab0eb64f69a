"""Text and annotations, drawn over a finished picture."""

from collections.abc import Sequence

import numpy as np

from animate.errors import InputError
from animate.marks import Caption, Label, Legend, Mark, Periods, Pinned, Title
from animate.picture.overlay.card import paste
from animate.picture.overlay.keys import legend
from animate.picture.overlay.layout import Box, lay_out, style_of
from animate.picture.overlay.paragraph import lines
from animate.picture.overlay.pinned import chart_of, draw_pinned
from animate.picture.overlay.sheet import contact_sheet
from animate.scene import Scene, Size

__all__ = ["Box", "check_marks", "contact_sheet", "draw_marks", "lay_out"]

_CHECKED_SIZE = (1920, 1080)


def draw_marks(
    picture: np.ndarray, scene: Scene, marks: Sequence[Mark], *, frame_size: Size | None = None
) -> None:
    """Draw on an (H, W, 3) uint8 picture in place. For a panel, `frame_size` is the whole frame's."""
    size = (picture.shape[1], picture.shape[0])
    pinned = [mark for mark in marks if isinstance(mark, Pinned) and mark.opacity > 0]
    boxes = lay_out(marks, scene, size, frame_size)
    draw_pinned(picture, scene, pinned, style_of(scene, frame_size or size), boxes)
    for box in boxes:
        paste(picture, box.card.image, box.left, box.top, box.opacity)


def check_marks(marks: Sequence[Mark], scene: Scene, *later: Scene) -> None:
    """Raise InputError for bad maths, a missing glyph, or an annotation that suits none of the scenes."""
    for mark in marks:
        if isinstance(mark, Title | Caption | Label):
            for text in {mark.text.of(each) for each in (scene, *later)}:
                lines(text, 40, mark.font, _CHECKED_SIZE[0])
        elif (fault := _fault(mark, scene)) and all(_fault(mark, each) for each in later):
            raise fault


def _fault(mark: Mark, scene: Scene) -> InputError | None:
    style = style_of(scene, _CHECKED_SIZE)
    try:
        if isinstance(mark, Legend):
            legend(mark, scene, style)
        elif isinstance(mark, Pinned) and not (isinstance(mark, Periods) and mark.points):
            chart_of(mark, scene, _CHECKED_SIZE, style)
    except InputError as error:
        return error
    return None
