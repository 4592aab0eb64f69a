"""Drawing for one page: a rough sketch that is quick enough to follow the pointer, and the finished picture.

Cancelling either returns at once, while its work winds down in the background.
"""

import asyncio
import math
import threading
import time
from collections.abc import Hashable

import numpy as np
from cachetools import LRUCache

from animate.compose import Renderer
from animate.film.series import measure_ahead, sketched_frame
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.preview.requests import scaled, share_for

_SKETCH_S = 0.04
_MIN_PIXELS, _FIRST_PIXELS, _MAX_PIXELS = 160 * 90, 480 * 270, 1280 * 720
# Pixels times iterations. This bounds the first sketch after a leap in the iterations.
_MAX_STEPS = 4e9
# Within this, a whole exponent is drawn by the general kernel, and waits for none of its own to compile.
_GENERAL_STEPS = 7e7
# Sketches come in few sizes, because text is typeset anew for each.
_SIZES_PER_HALVING = 2


def _whole_powers(frame: Frame) -> set[Hashable]:
    scenes = (part.scene for part in frame.parts() if not part.grid)
    return {(s.alpha, s.phi == 0, s.julia is None) for s in scenes if not np.mod(s.alpha, 1).all()}


class ProgressiveRenderer:
    """Draws sketches and finished pictures off the event loop, and stops those that are cancelled."""

    def __init__(self) -> None:
        # Two are kept, since a renderer reuses its orbits when only colours or text change.
        self._renderers: LRUCache[RenderSettings, Renderer] = LRUCache(2)
        self._pixels: float = _FIRST_PIXELS
        self._finished: Frame | None = None
        self._powers: set[Hashable] = set()
        """The whole powers of which a picture has been finished, and whose kernels are thus compiled."""

    def has_finished(self, frame: Frame) -> bool:
        """Tell whether `frame` is on show and finished, as in a hold. A sketch would then be a step back."""
        return frame == self._finished

    async def sketch(self, frame: Frame, settings: RenderSettings) -> np.ndarray:
        """Draw one sample a pixel, at the size that recent sketches say is affordable."""
        frame = sketched_frame(frame)
        iterations = max(part.scene.iterations for part in frame.parts())
        pixels = min(self._pixels, _MAX_STEPS / iterations)
        if not _whole_powers(frame) <= self._powers:
            pixels = min(pixels, max(_MIN_PIXELS, _GENERAL_STEPS / iterations))
        steps = round(_SIZES_PER_HALVING * math.log2(share_for(settings.size, pixels)))
        size = scaled(settings.size, 2 ** (steps / _SIZES_PER_HALVING))
        renderer = self._renderer(RenderSettings(size, samples=1))
        start, orbits, self._finished = time.perf_counter(), renderer.stats.orbits, None
        try:
            picture = await self._render(renderer, frame)
        except asyncio.CancelledError:
            self._pixels = _MIN_PIXELS
            raise
        # Reused orbits cost nothing, which says nothing about the next sketch.
        if renderer.stats.orbits > orbits:
            affordable = size[0] * size[1] * _SKETCH_S / (time.perf_counter() - start)
            self._pixels = min(max(_MIN_PIXELS, math.sqrt(self._pixels * affordable)), _MAX_PIXELS)
        return picture

    async def finish(self, frame: Frame, settings: RenderSettings) -> np.ndarray:
        """Draw the picture that `still` would."""
        stopped = threading.Event()
        try:
            await asyncio.to_thread(measure_ahead, [frame], True, stopped)
        finally:
            stopped.set()  # If this was cancelled, the measuring of a graph's areas ends too.
        picture = await self._render(self._renderer(settings), frame)
        self._finished, self._powers = frame, self._powers | _whole_powers(frame)
        return picture

    def _renderer(self, settings: RenderSettings) -> Renderer:
        if settings not in self._renderers:
            self._renderers[settings] = Renderer(settings)
        return self._renderers[settings]

    async def _render(self, renderer: Renderer, frame: Frame) -> np.ndarray:
        rendering = asyncio.get_running_loop().run_in_executor(None, renderer.render, frame)
        try:
            return await asyncio.shield(rendering)
        except BaseException:
            self._renderers.pop(renderer.settings, None)
            renderer.stop()
            # Its CancelledError is looked at, or asyncio would complain that nobody had.
            rendering.add_done_callback(lambda done: done.cancelled() or done.exception())
            raise
