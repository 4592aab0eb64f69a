"""From frames to pictures: the one path of stills, films, the preview and workers."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from animate.compose.bifurcation import draw_diagram
from animate.compose.layers import Bare, Diagram, compose, needs
from animate.kernel import Engine
from animate.model.frame import Frame, check_depth
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.sampling.develop import develop
from animate.sampling.folding import choose_plan
from animate.sampling.stats import Stats
from animate.sampling.survey import Survey, survey


class Renderer:
    """Paints frames in order. Whatever a frame shares with the one before is not computed again."""

    def __init__(self, settings: RenderSettings) -> None:
        self.settings = settings
        self.stats = Stats()
        # The next frame's orbits keep the device busy through this frame's serial steps. Small frames also
        # share a GPU's launches, so there as many are under way as a launch can hold.
        route = Engine(settings.device).route
        self._ahead = max(
            min(route.stack, route.stack * route.batch // (settings.size[0] * settings.size[1])), 2
        )
        self._surveyors, self._developer = ThreadPoolExecutor(self._ahead), ThreadPoolExecutor(1)
        self._counting, self._stopped = threading.Lock(), threading.Event()
        self._earlier: dict[Hashable, Any] = {}
        self._current: dict[Hashable, Any] = {}

    def render(self, frame: Frame) -> np.ndarray:
        """The frame as (H, W, 3) uint8."""
        [picture] = self.render_all([frame])
        return picture

    def render_all(self, frames: Iterable[Frame]) -> Iterator[np.ndarray]:
        """Equal frames in a row are one array, so copy it before changing it."""
        under_way: deque[Callable[[], np.ndarray]] = deque()
        try:
            for frame in frames:
                self._earlier, self._current = self._current, {}
                under_way.append(self._begin(frame))
                self._earlier = {}
                if len(under_way) > self._ahead:
                    yield under_way.popleft()()
            while under_way:
                yield under_way.popleft()()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        """Drop the work under way, from any thread. Whoever waits for it gets a CancelledError."""
        stopped, self._stopped, self._current = self._stopped, threading.Event(), {}
        stopped.set()

    def _begin(self, frame: Frame) -> Callable[[], np.ndarray]:
        """Start on a frame, and return the function that finishes it. The frames of a hold share one."""
        size = self.settings.size
        under_way = {bare: self._start(bare) for bare in needs(frame, size)}

        @cache
        def finish() -> np.ndarray:
            made = {bare: future.result() for bare, future in under_way.items()}
            start = time.thread_time()
            picture = compose(frame, size, made, size)
            self._count(Stats(marks_s=time.thread_time() - start))
            return picture

        self._current[frame] = self._earlier.get(frame, finish)
        return self._current[frame]

    def _start(self, bare: Bare) -> Future[np.ndarray]:
        if isinstance(bare, Diagram):
            return self._once(bare, self._surveyors, partial(draw_diagram, bare))
        return self._picture(*bare)

    def _picture(self, scene: Scene, moments: tuple[Scene, ...], size: Size) -> Future[np.ndarray]:
        """A scene without marks. The array is shared, so copy it before drawing on it."""
        check_depth(scene, size)
        self._count(Stats(pictures=1))
        engine = partial(Engine, self.settings.device, self._stopped)
        orbits = tuple(replace(each, palette=Scene().palette) for each in moments or (scene,))
        orbits = orbits if len(set(orbits)) > 1 else orbits[:1]
        surveyed = self._once((orbits, size), self._surveyors, partial(self._survey, engine(), orbits, size))
        return self._once(
            (orbits, size, scene.palette), self._developer, partial(self._develop, engine(), surveyed, scene)
        )

    def _once(self, key: Hashable, pool: ThreadPoolExecutor, work: Callable[[], Any]) -> Future[Any]:
        self._current[key] = future = self._current.get(key) or self._earlier.get(key) or pool.submit(work)
        return future

    def _survey(self, engine: Engine, moments: tuple[Scene, ...], size: Size) -> Survey:
        start, settings = time.thread_time(), replace(self.settings, size=size)
        found = survey(engine, choose_plan(engine, moments, settings), moments, settings)
        host_s = engine.host_s + time.thread_time() - start
        self._count(found.stats + Stats(orbits_s=engine.device_s, sampling_s=host_s))
        return found

    def _develop(self, engine: Engine, surveyed: Future[Survey], scene: Scene) -> np.ndarray:
        found, start = surveyed.result(), time.thread_time()
        picture = develop(engine, found, scene.palette, scene.method)
        self._count(Stats(colour_s=engine.host_s + time.thread_time() - start))
        return picture

    def _count(self, stats: Stats) -> None:
        with self._counting:
            self.stats += stats
