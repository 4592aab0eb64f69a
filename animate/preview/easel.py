"""Painting for one page: a rough sketch that is quick enough to follow the hand, and the finished picture."""

import math
import time
from concurrent.futures import CancelledError

import numpy as np

from animate.frame import Canvas, Frame
from animate.picture import Painter
from animate.preview.wishes import scaled, share_for

_SKETCH_S = 0.04
_FIRST_PIXELS = 480 * 270
_FEWEST_PIXELS = 160 * 90
# Sketches come in few sizes, because text is typeset anew for each.
_SIZES_PER_HALVING = 2


class Easel:
    def __init__(self) -> None:
        self._painters: dict[str, Painter] = {}
        self._pixels: float = _FIRST_PIXELS
        self._sketched: Frame | None = None
        self._finished: Frame | None = None

    def has_finished(self, frame: Frame) -> bool:
        """Whether `frame` is on show, finished, as in a hold. A sketch would then be a step back."""
        return frame == self._finished

    def sketch(self, frame: Frame, canvas: Canvas) -> np.ndarray | None:
        """One sample a pixel, at the size that recent sketches say is affordable. None if stopped."""
        steps = round(_SIZES_PER_HALVING * math.log2(share_for(canvas.size, self._pixels)))
        size = scaled(canvas.size, 2 ** (steps / _SIZES_PER_HALVING))
        start = time.perf_counter()
        picture = self._paint("sketch", frame, Canvas(size, samples=1))
        # A repeated scene costs nothing, which says nothing about the next.
        if self._sketched is None or frame.scene != self._sketched.scene:
            affordable = size[0] * size[1] * _SKETCH_S / (time.perf_counter() - start)
            self._pixels = max(_FEWEST_PIXELS, math.sqrt(self._pixels * affordable))
        self._sketched, self._finished = frame, None
        return picture

    def finish(self, frame: Frame, canvas: Canvas) -> np.ndarray | None:
        """What `still` draws. None if stopped."""
        picture = self._paint("finish", frame, canvas)
        self._finished = None if picture is None else frame
        return picture

    def stop(self) -> None:
        """Drop the work under way, from any thread."""
        for painter in list(self._painters.values()):
            painter.stop()

    def _paint(self, role: str, frame: Frame, canvas: Canvas) -> np.ndarray | None:
        # Each painter is kept while it can be, since it reuses orbits when only colours or text change.
        if role not in self._painters or self._painters[role].canvas != canvas:
            self._painters[role] = Painter(canvas)
        try:
            return self._painters[role].paint(frame)
        except CancelledError:
            return None
