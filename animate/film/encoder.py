"""Pictures to verified segment files, through imageio, while the next pictures are drawn."""

import os
import shutil
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Self

import imageio.v2 as imageio
import numpy as np

from animate.errors import RenderError
from animate.film import ffmpeg
from animate.film.formats import Encoding

_SPARE_PICTURES = 4
_NEARLY_FULL_BYTES = 16 << 20


def encode(pictures: Iterable[np.ndarray], count: int, encoding: Encoding, path: Path) -> None:
    """Write `count` pictures to `path`, or raise."""
    settings: dict[str, Any] = {
        "format": "FFMPEG",
        "fps": encoding.fps,
        "codec": encoding.format.codec,
        "pixelformat": encoding.format.pixels,
        "output_params": encoding.options(),
        "quality": None,
        "macro_block_size": 1,
        "ffmpeg_log_level": "fatal",
    }
    # imageio never looks at ffmpeg's exit status, so only the file can tell how it went.
    with suppress(OSError, RenderError):
        with closing(imageio.get_writer(path.absolute(), **settings)) as writer:
            for picture in pictures:
                writer.append_data(picture)
        if len(ffmpeg.packets(path)) == count:
            return
    if shutil.disk_usage(path.parent).free < _NEARLY_FULL_BYTES:
        raise RenderError(f"the disk that holds {path.parent} is full")
    raise RenderError("the encoder stopped early: it was killed, or ran into a limit on memory or file size")


class Encoder:
    """Encodes segments in the background. Leaving the block waits for them, however slow they are."""

    def __init__(self, encoding: Encoding) -> None:
        # Otherwise imageio starts ffmpeg by a plain fork, which can hang once JAX has threads.
        os.environ.setdefault("IMAGEIO_FFMPEG_NO_PREVENT_SIGINT", "1")
        # Two lanes let one segment finish while the next begins. A further lane helps only if drawing can
        # run a whole segment ahead, so each brings room for one.
        further = min((os.cpu_count() or 1) // 8, 4)
        self._lanes = ThreadPoolExecutor(2 + further, "petalreel-encoder")
        self._room = threading.Semaphore(_SPARE_PICTURES + further * encoding.segment_frames)
        self._encoding = encoding
        self._running: list[Future[None]] = []
        self.waited_s = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        began = time.perf_counter()
        self._lanes.shutdown()
        self.waited_s += time.perf_counter() - began
        if failure is None:
            self._collect()

    def add(self, pictures: Iterable[np.ndarray], count: int, path: Path, done: Callable[[], None]) -> None:
        """Draw `pictures` here, encode them elsewhere, and call `done` there once `path` is verified."""
        queue: SimpleQueue[np.ndarray | None] = SimpleQueue()
        try:
            self._running.append(self._lanes.submit(self._work, queue, count, path, done))
            for picture in pictures:
                self._collect()
                began = time.perf_counter()
                self._room.acquire()
                self.waited_s += time.perf_counter() - began
                queue.put(picture)
        finally:
            queue.put(None)

    def _collect(self) -> None:
        for lane in [lane for lane in self._running if lane.done()]:
            self._running.remove(lane)
            lane.result()

    def _work(
        self, queue: SimpleQueue[np.ndarray | None], count: int, path: Path, done: Callable[[], None]
    ) -> None:
        pictures = self._take(queue)
        try:
            encode(pictures, count, self._encoding, path)
            done()
        finally:
            # After a failure, the drawing thread must not wait for room for ever.
            for _ in pictures:
                pass

    def _take(self, queue: SimpleQueue[np.ndarray | None]) -> Iterator[np.ndarray]:
        while (picture := queue.get()) is not None:
            self._room.release()
            yield picture
