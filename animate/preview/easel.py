"""Painting for one page: a rough sketch that is quick enough to follow the hand, and the finished picture.

Cancelling either returns at once, while its work winds down in the background.
"""

import asyncio
import math
import time

import numpy as np

from animate.frame import Canvas, Frame
from animate.picture import Painter
from animate.preview.wishes import scaled, share_for

_SKETCH_S = 0.04
_FEWEST_PIXELS, _FIRST_PIXELS, _MOST_PIXELS = 160 * 90, 480 * 270, 1280 * 720
# Should no orbit end early. This bounds the first sketch after a leap in the iterations.
_MOST_STEPS = 4e9
# Sketches come in few sizes, because text is typeset anew for each.
_SIZES_PER_HALVING = 2
_STOP_AGAIN_S = 0.01


class Easel:
    def __init__(self) -> None:
        self._painters: list[Painter] = []
        self._pixels: float = _FIRST_PIXELS
        self._finished: Frame | None = None

    def has_finished(self, frame: Frame) -> bool:
        """Whether `frame` is on show, finished, as in a hold. A sketch would then be a step back."""
        return frame == self._finished

    async def sketch(self, frame: Frame, canvas: Canvas) -> np.ndarray:
        """One sample a pixel, at the size that recent sketches say is affordable."""
        pixels = min(self._pixels, _MOST_STEPS / max(part.scene.iterations for part in frame.parts()))
        steps = round(_SIZES_PER_HALVING * math.log2(share_for(canvas.size, pixels)))
        size = scaled(canvas.size, 2 ** (steps / _SIZES_PER_HALVING))
        painter = self._painter(Canvas(size, samples=1))
        start, orbits, self._finished = time.perf_counter(), painter.tally.orbits, None
        try:
            picture = await self._paint(painter, frame)
        except asyncio.CancelledError:
            self._pixels = _FEWEST_PIXELS
            raise
        # Reused orbits cost nothing, which says nothing about the next sketch.
        if painter.tally.orbits > orbits:
            affordable = size[0] * size[1] * _SKETCH_S / (time.perf_counter() - start)
            self._pixels = min(max(_FEWEST_PIXELS, math.sqrt(self._pixels * affordable)), _MOST_PIXELS)
        return picture

    async def finish(self, frame: Frame, canvas: Canvas) -> np.ndarray:
        """What `still` draws."""
        picture = await self._paint(self._painter(canvas), frame)
        self._finished = frame
        return picture

    def _painter(self, canvas: Canvas) -> Painter:
        # The last two are kept, since a painter reuses its orbits when only colours or text change.
        painter = next((each for each in self._painters if each.canvas == canvas), None) or Painter(canvas)
        self._painters = [painter, *(each for each in self._painters if each is not painter)][:2]
        return painter

    async def _paint(self, painter: Painter, frame: Frame) -> np.ndarray:
        painting = asyncio.get_running_loop().run_in_executor(None, painter.paint, frame)
        try:
            return await asyncio.shield(painting)
        except asyncio.CancelledError:
            self._painters.remove(painter)
            _abandon(painter, painting)
            raise


def _abandon(painter: Painter, painting: asyncio.Future[np.ndarray]) -> None:
    if painting.done():
        painting.exception()  # Or asyncio would complain that nobody had looked.
    else:
        # Again and again, since a stop that comes before the work has begun is lost.
        painter.stop()
        painting.get_loop().call_later(_STOP_AGAIN_S, _abandon, painter, painting)
