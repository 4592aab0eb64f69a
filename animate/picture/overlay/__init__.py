"""Text and annotations, drawn over a finished picture."""

from collections.abc import Sequence

import numpy as np

from animate.marks import Mark
from animate.picture.overlay.card import paste
from animate.picture.overlay.layout import Box, lay_out
from animate.picture.overlay.sheet import contact_sheet
from animate.scene import Scene, Size

__all__ = ["Box", "check_marks", "contact_sheet", "draw_marks", "lay_out"]


def draw_marks(
    picture: np.ndarray, scene: Scene, marks: Sequence[Mark], *, frame_size: Size | None = None
) -> None:
    """Draw on an (H, W, 3) uint8 picture in place. For a panel, `frame_size` is the whole frame's."""
    size = (picture.shape[1], picture.shape[0])
    for box in lay_out(marks, scene, size, frame_size):
        paste(picture, box.card.image, box.left, box.top, box.opacity)


def check_marks(marks: Sequence[Mark], scene: Scene) -> None:
    """Raise InputError for bad maths or a missing glyph."""
    lay_out(marks, scene, (1920, 1080))
