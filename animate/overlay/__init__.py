"""Text and annotations, drawn over a finished picture."""

from collections.abc import Sequence

import numpy as np

from animate.model.marks import Mark, Pinned
from animate.model.scene import Scene, Size
from animate.overlay.card import paste
from animate.overlay.checks import check_film
from animate.overlay.contact_sheet import contact_sheet
from animate.overlay.layout import Box, lay_out, style_of
from animate.overlay.pinned import draw_pinned

__all__ = ["Box", "check_film", "contact_sheet", "draw_marks", "lay_out"]


def draw_marks(
    picture: np.ndarray,
    scene: Scene,
    marks: Sequence[Mark],
    *,
    frame_size: Size | None = None,
    banded: bool = False,
) -> None:
    """Draw on an (H, W, 3) uint8 picture in place. For a panel, `frame_size` is the whole frame's."""
    size = (picture.shape[1], picture.shape[0])
    pinned = [mark for mark in marks if isinstance(mark, Pinned) and mark.opacity > 0]
    boxes = lay_out(marks, scene, size, frame_size, banded=banded)
    draw_pinned(picture, scene, pinned, style_of(scene, frame_size or size), boxes)
    for box in boxes:
        paste(picture, box.card.image, box.left, box.top, box.opacity)
