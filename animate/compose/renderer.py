"""From frames to arrays: the one path of stills, films, the preview and workers."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from itertools import groupby
from typing import NamedTuple, TypeVar

import numpy as np

from animate.compose.bifurcation import Diagram, orbit_coverage
from animate.compose.devices import checked
from animate.compose.layers import Layer, compose, frame_shapes, layers_of
from animate.compose.pictures import Pictures
from animate.compose.planning import Fractal
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling.stats import Stats
from animate.shapes import Shape

T = TypeVar("T")


class _Layers(NamedTuple):
    made: dict[Layer, np.ndarray]
    spare: bool
    """Whether no other frame shows any of them."""


class Renderer:
    """Renders frames in order. Whatever a frame shares with the one before is not computed again."""

    def __init__(self, settings: RenderSettings) -> None:
        self.settings, self.stats = settings, Stats()
        self._stopped, self._counting = threading.Event(), threading.Lock()
        self._pictures = Pictures(checked(settings), self._stopped)
        self._earlier: dict[Layer, np.ndarray] = {}
        # The next frame's layers are drawn there while this frame gets its marks and is encoded.
        self._background = ThreadPoolExecutor(1, "petalreel-layers")

    def render(self, frame: Frame) -> np.ndarray:
        """Return a frame as (H, W, 3) uint8 sRGB, or with straight alpha as well if it is transparent."""
        [picture] = self.render_all([frame])
        return picture

    def render_all(self, frames: Iterable[Frame]) -> Iterator[np.ndarray]:
        """Yield each frame's pixels. Equal frames in a row are one array, so copy it before changing it."""
        return self._in_turn(frames, lambda frame, layers: compose(frame, self.settings, *layers))

    def shapes_of_all(self, frames: Iterable[Frame]) -> Iterator[list[Shape]]:
        """Yield each frame as its pictures and the shapes over them, for a vector page."""
        settings = self.settings
        return self._in_turn(
            frames, lambda frame, layers: frame_shapes(frame, settings.size, settings, layers.made)
        )

    def _in_turn(self, frames: Iterable[Frame], finish: Callable[[Frame, _Layers], T]) -> Iterator[T]:
        waiting = None
        try:
            for frame, count, following in _runs(frames):
                begun = frame, count, self._background.submit(self._draw_layers, frame, following)
                if waiting:
                    yield from self._finish(finish, *waiting)
                waiting = begun
            if waiting:
                yield from self._finish(finish, *waiting)
        except (KeyboardInterrupt, GeneratorExit):
            self.stop()
            raise

    def stop(self) -> None:
        """Drop all work, from any thread and for good. Whoever waits for it gets a CancelledError."""
        self._stopped.set()

    def _draw_layers(self, frame: Frame, following: Frame | None) -> _Layers:
        if self._stopped.is_set():
            raise CancelledError
        size = self.settings.size
        layers = dict.fromkeys(layers_of(frame, size, self.settings))
        made = {layer: self._earlier[layer] for layer in layers if layer in self._earlier}
        coming = None if following is None else [*layers_of(following, size, self.settings)]
        spare = not made and coming is not None and layers.keys().isdisjoint(coming)
        if fractals := _fractals(layer for layer in layers if layer not in made):
            pictures, stats = self._pictures.draw(fractals, _fractals(coming) if coming else None)
            made |= zip(fractals, pictures, strict=True)
            self._count(stats)
        made |= {
            each: orbit_coverage(each) for each in layers if isinstance(each, Diagram) and each not in made
        }
        self._earlier = {} if spare else made
        return _Layers(made, spare)

    def _finish(
        self, finish: Callable[[Frame, _Layers], T], frame: Frame, count: int, layers: Future[_Layers]
    ) -> Iterator[T]:
        drawn, began = layers.result(), time.thread_time()
        finished = finish(frame, drawn)
        self._count(Stats(marks_s=time.thread_time() - began))
        for _ in range(count):
            yield finished

    def _count(self, stats: Stats) -> None:
        with self._counting:
            self.stats += stats


def _runs(frames: Iterable[Frame]) -> Iterator[tuple[Frame, int, Frame | None]]:
    """Yield for each run of equal frames the frame, their number, and the frame that follows, if any."""
    before = None
    for frame, run in groupby(frames):
        if before:
            yield *before, frame
        before = frame, sum(1 for _ in run)
    if before:
        yield *before, None


def _fractals(layers: Iterable[Layer]) -> list[Fractal]:
    return [layer for layer in layers if isinstance(layer, Fractal)]
