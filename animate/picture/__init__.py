"""One frame: folding, sampling, colours and marks."""

from collections.abc import Iterable

from animate.frame import Canvas, Frame
from animate.kernel import cache_compilations, find_device
from animate.picture.canvas import read_canvas
from animate.picture.overlay import check_film, contact_sheet
from animate.picture.painter import Painter
from animate.picture.single import measure, still

__all__ = [
    "Painter",
    "cache_compilations",
    "check_frames",
    "contact_sheet",
    "measure",
    "read_canvas",
    "still",
]


def check_frames(frames: Iterable[Frame], canvas: Canvas) -> None:
    """Raise InputError now for whatever would stop these frames from being painted."""
    find_device(canvas.device)
    check_film(frames)
