"""Pictures to segment files, through ffmpeg, while the next pictures are drawn."""

import os
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import Self

import numpy as np

from animate.errors import RenderError
from animate.film import ffmpeg
from animate.film.formats import FEWEST_FRAMES, Encoding

_SPARE_PICTURES = 4
_NEARLY_FULL_BYTES = 16 << 20


def encode(pictures: Iterable[np.ndarray], count: int, encoding: Encoding, path: Path) -> None:
    """Write `count` uint8 pictures of `encoding.shape` to `path`, or raise."""
    command = ffmpeg.command(*encoding.arguments(), ffmpeg.url(path))
    written = 0
    with tempfile.TemporaryFile(dir=path.parent) as log:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as process:
            assert process.stdin
            # If the pipe breaks, ffmpeg has ended, and its status tells.
            with suppress(OSError), process.stdin as pipe:
                for picture in pictures:
                    assert picture.shape == encoding.shape and picture.dtype == np.uint8
                    pipe.write(np.ascontiguousarray(picture).data)
                    written += 1
        if process.returncode == 0 and written == count:
            return
        log.seek(0)
        cause = ffmpeg.cause(log.read(), process.returncode)
    if shutil.disk_usage(path.parent).free < _NEARLY_FULL_BYTES:
        raise RenderError(f"the disk that holds {path.parent} is full")
    if process.returncode < 0:
        cause = "it was killed, or ran into a limit on memory or file size"
    raise RenderError(f"the encoder stopped early: {cause}")


@cache
def segment_header(encoding: Encoding) -> list[str]:
    """The header that this machine's ffmpeg gives a segment. Segments join if their headers are equal."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"black{encoding.ending}")
        encode([np.zeros(encoding.shape, np.uint8)] * FEWEST_FRAMES, FEWEST_FRAMES, encoding, path)
        return ffmpeg.video_header(path)


class Encoder:
    """Encodes segments in the background. Leaving the block waits for them, however slow they are."""

    def __init__(self, encoding: Encoding) -> None:
        # Two threads let one segment finish while the next begins. A further one helps only if drawing can
        # run a whole segment ahead, so each brings room for one.
        further = min((os.cpu_count() or 1) // 8, 4)
        self._threads = ThreadPoolExecutor(2 + further, "petalreel-encoder")
        self._free_slots = threading.Semaphore(_SPARE_PICTURES + further * encoding.segment_frames)
        self._encoding = encoding
        self._running: list[Future[None]] = []
        self.waited_s = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        began = time.perf_counter()
        self._threads.shutdown()
        self.waited_s += time.perf_counter() - began
        if failure is None:
            self._raise_failures()

    def add(self, pictures: Iterable[np.ndarray], count: int, path: Path, done: Callable[[], None]) -> None:
        """Draw `pictures` here, encode them elsewhere, and call `done` there once `path` is complete."""
        queue: SimpleQueue[np.ndarray | None] = SimpleQueue()
        try:
            self._running.append(self._threads.submit(self._encode_queue, queue, count, path, done))
            for picture in pictures:
                self._raise_failures()
                began = time.perf_counter()
                self._free_slots.acquire()
                self.waited_s += time.perf_counter() - began
                queue.put(picture)
        finally:
            queue.put(None)

    def _raise_failures(self) -> None:
        for future in [each for each in self._running if each.done()]:
            self._running.remove(future)
            future.result()

    def _encode_queue(
        self, queue: SimpleQueue[np.ndarray | None], count: int, path: Path, done: Callable[[], None]
    ) -> None:
        pictures = self._take(queue)
        try:
            encode(pictures, count, self._encoding, path)
            done()
        finally:
            # After a failure, the drawing thread must not wait for a slot for ever.
            for _ in pictures:
                pass

    def _take(self, queue: SimpleQueue[np.ndarray | None]) -> Iterator[np.ndarray]:
        while (picture := queue.get()) is not None:
            self._free_slots.release()
            yield picture
