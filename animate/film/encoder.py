"""Pictures to segment files, through imageio, while the next pictures are drawn."""

import math
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Self

import numpy as np

from animate import ffmpeg
from animate.errors import RenderError
from animate.film.formats import FEWEST_FRAMES, Encoding

_SPARE_PICTURES = 4
# At 4K, each x264 holds 0.65 GB.
_MOST_OVERLAPPED_PIXELS = 2560 * 1440
# Further encoders may take the cores beyond these: at most so many for larger frames, and for smaller ones.
_DRAWING_CORES, _MOST_FURTHER = 4, (6, 12)
_NEARLY_FULL_BYTES = 16 << 20


def encode(pictures: Iterable[np.ndarray], count: int, encoding: Encoding, path: Path) -> None:
    """Write `count` uint8 pictures of `encoding.shape` to `path`, or raise."""
    import imageio.v2 as imageio

    from animate.shading import yuv  # It loads JAX, which a Dask scheduler has no need of.

    # Otherwise imageio starts ffmpeg by a plain fork, which can hang once JAX has threads.
    os.environ.setdefault("IMAGEIO_FFMPEG_NO_PREVENT_SIGINT", "1")
    settings: dict[str, Any] = {
        "format": "FFMPEG",
        "fps": float(encoding.fps),
        "input_params": ["-r", str(encoding.fps)],  # This later option gives the rate exactly.
        "codec": encoding.segment_format.codec,
        "pixelformat": encoding.segment_format.pixels,
        "output_params": encoding.options(),
        "quality": None,
        "macro_block_size": 1,
        "ffmpeg_log_level": "fatal",
    }
    if encoding.sends_planes:
        # imageio takes the planes for one tall grey picture, and these later options overrule what it says.
        settings["input_params"] += ["-pix_fmt", "yuv420p", "-s", "{}x{}".format(*encoding.size)]
    # imageio never looks at ffmpeg's exit status, so only the file can tell how it went.
    with suppress(OSError, RenderError):
        with closing(imageio.get_writer(path.absolute(), **settings)) as writer:
            for picture in pictures:
                assert picture.shape == encoding.shape and picture.dtype == np.uint8
                writer.append_data(yuv.planes(picture) if encoding.sends_planes else picture)
        if len(ffmpeg.packets(path)) == count:
            return
    if shutil.disk_usage(path.parent).free < _NEARLY_FULL_BYTES:
        raise RenderError(f"the disk that holds {path.parent} is full")
    raise RenderError("the encoder stopped early: it was killed, or ran into a limit on memory or file size")


@cache
def segment_header(encoding: Encoding) -> list[str]:
    """Return the header that this machine's ffmpeg gives a segment. Only equal headers can be joined."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"black{encoding.ending}")
        encode([np.zeros(encoding.shape, np.uint8)] * FEWEST_FRAMES, FEWEST_FRAMES, encoding, path)
        return ffmpeg.video_header(path)


class Encoder:
    """Encodes segments in the background. Leaving the block waits for them, however slow they are."""

    def __init__(self, encoding: Encoding) -> None:
        from animate.backend.threads import cores  # It loads JAX, which a Dask scheduler has no need of.

        # A second thread lets one segment finish while the next begins. A further one helps only if drawing
        # can run a whole segment ahead, so each brings room for one.
        second = math.prod(encoding.size) <= _MOST_OVERLAPPED_PIXELS
        further = min(max(cores() - _DRAWING_CORES, 0), _MOST_FURTHER[second])
        self._threads = ThreadPoolExecutor(1 + second + further, "petalreel-encoder")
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
