"""Text and annotations, as the shapes that lie over a picture.

Importing a module of drawing functions registers them, so each such module is imported here.
"""

from collections.abc import Sequence

import numpy as np

from animate.model.marks import Mark, Pinned
from animate.model.scene import Scene, Size
from animate.overlay import (  # noqa: F401
    annotations,
    captions,
    curves,
    cuts,
    data,
    equations,
    graph,
    groups,
    labels,
    legends,
    paragraphs,
    readout,
    rulers,
    slides,
)
from animate.overlay.checks import check_film
from animate.overlay.contact_sheet import contact_sheet
from animate.overlay.layout import PlacedCard, lay_out, style_of
from animate.overlay.measuring import with_numbers
from animate.overlay.pinned import pinned_shapes
from animate.shapes import Shape
from animate.shapes.pixels import draw

__all__ = ["PlacedCard", "check_film", "contact_sheet", "draw_marks", "lay_out", "shapes_of"]


def shapes_of(
    marks: Sequence[Mark], scene: Scene, size: Size, frame_size: Size | None = None, *, banded: bool = False
) -> list[Shape]:
    """Return the marks over a picture of `size`. For a panel, `frame_size` is the whole frame's."""
    marks = list(map(with_numbers, marks))
    pinned = [mark for mark in marks if isinstance(mark, Pinned) and mark.opacity > 0]
    placed = lay_out(marks, scene, size, frame_size, banded=banded)
    return [
        *pinned_shapes(size, scene, pinned, style_of(scene, frame_size or size), placed),
        *(p.card.at(complex(p.left, p.top), p.opacity) for p in placed if not p.mark.lifted),
    ]


def draw_marks(
    picture: np.ndarray,
    scene: Scene,
    marks: Sequence[Mark],
    *,
    frame_size: Size | None = None,
    banded: bool = False,
) -> None:
    """Draw in place on a uint8 picture: (H, W, 3), or (H, W, 4) premultiplied."""
    draw(picture, shapes_of(marks, scene, (picture.shape[1], picture.shape[0]), frame_size, banded=banded))
