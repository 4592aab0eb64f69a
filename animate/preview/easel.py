"""Painting for one page: a rough sketch that is quick enough to follow the hand, and the finished picture."""

import math
import time
from concurrent.futures import CancelledError

import numpy as np

from animate.frame import Canvas, Frame
from animate.picture import Painter
from animate.preview.wishes import scaled, share_for

_SKETCH_S = 0.04
_FEWEST_PIXELS, _FIRST_PIXELS, _MOST_PIXELS = 160 * 90, 480 * 270, 1280 * 720
# Sketches come in few sizes, because text is typeset anew for each.
_SIZES_PER_HALVING = 2


class Easel:
    def __init__(self) -> None:
        self._painters: dict[str, Painter] = {}
        self._pixels: float = _FIRST_PIXELS
        self._finished: Frame | None = None

    def has_finished(self, frame: Frame) -> bool:
        """Whether `frame` is on show, finished, as in a hold. A sketch would then be a step back."""
        return frame == self._finished

    def sketch(self, frame: Frame, canvas: Canvas) -> np.ndarray | None:
        """One sample a pixel, at the size that recent sketches say is affordable. None if stopped."""
        steps = round(_SIZES_PER_HALVING * math.log2(share_for(canvas.size, self._pixels)))
        size = scaled(canvas.size, 2 ** (steps / _SIZES_PER_HALVING))
        painter = self._painter("sketch", Canvas(size, samples=1))
        start, orbits = time.perf_counter(), painter.tally.orbits
        picture, self._finished = _paint(painter, frame), None
        # Reused orbits cost nothing, which says nothing about the next sketch.
        if picture is None or painter.tally.orbits > orbits:
            affordable = size[0] * size[1] * _SKETCH_S / (time.perf_counter() - start)
            self._pixels = min(max(_FEWEST_PIXELS, math.sqrt(self._pixels * affordable)), _MOST_PIXELS)
        return picture

    def finish(self, frame: Frame, canvas: Canvas) -> np.ndarray | None:
        """What `still` draws. None if stopped."""
        picture = _paint(self._painter("finish", canvas), frame)
        self._finished = None if picture is None else frame
        return picture

    def stop(self) -> None:
        """Drop the work under way, from any thread."""
        for painter in list(self._painters.values()):
            painter.stop()

    def _painter(self, role: str, canvas: Canvas) -> Painter:
        # Each painter is kept while it can be, since it reuses orbits when only colours or text change.
        if role not in self._painters or self._painters[role].canvas != canvas:
            self._painters[role] = Painter(canvas)
        return self._painters[role]


def _paint(painter: Painter, frame: Frame) -> np.ndarray | None:
    try:
        return painter.paint(frame)
    except CancelledError:
        return None
