"""Sharing a film's segments between processes of this machine.

One process cannot fill many cores, since its threads take turns at Python's lock. Each of these draws a run
of neighbouring segments, so that a camera move keeps its tiles. They talk through pipes, and open no port.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial
from subprocess import PIPE
from typing import IO

from animate.errors import InputError, RenderError
from animate.film.drawing import BatchTimings, SegmentBatch, draw_locally
from animate.film.segments import Segment
from animate.model.frame import Frame

_CORES_EACH, _FEWEST_SEGMENTS_EACH, _MOST = 3, 2, 256
# At worst a process needs so many bytes, and so many more for each pixel of the frame.
_BYTES, _BYTES_PER_PIXEL = 5e8, 400
_START = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
from animate.film.processes import serve
serve()
"""


def check_workers(workers: int) -> None:
    if not (isinstance(workers, int) and 1 <= workers <= _MOST):
        raise InputError(f"cannot start {workers!r} workers", f"Ask for 1 to {_MOST}.", "--workers")


def draw_on_this_machine(batch: SegmentBatch, workers: int | None = None) -> BatchTimings:
    """Draw the segments in so many processes, or in as many as suit the machine. One means this one alone."""
    from animate.backend import threads

    segments = [*batch.segments]
    count = min(workers or _process_count(batch, len(segments)), len(segments))
    if count < 2:
        return draw_locally(batch)
    # The spare thread takes up the time that others leave while they wait for the last tile of a frame.
    threads_each = threads.cores() // count + 1
    setup = threads_each, batch.settings, batch.encoding, batch.folder
    shares, reporting = _Shares(segments, count), threading.Lock()
    with ThreadPoolExecutor(count, "petalreel-processes") as pool, ExitStack() as stack:
        children, command = [], [sys.executable, "-P", "-c", _START]
        for _ in range(count):
            # In a session of its own, it does not get the terminal's Ctrl-C. This process ends it.
            children.append(subprocess.Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True))
            stack.callback(children[-1].kill)
        futures = [
            pool.submit(_attend, child, setup, shares.of(number), batch, reporting)
            for number, child in enumerate(children)
        ]
        first, *rest = (future.result() for future in wait(futures, return_when=FIRST_EXCEPTION).done)
    return sum(rest, first)


def _process_count(batch: SegmentBatch, segments: int) -> int:
    from animate.backend import find_backend, threads

    # On a GPU, each process would need the card's memory again.
    if find_backend(batch.settings.device).device.platform != "cpu":
        return 1
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") if hasattr(os, "sysconf") else 16e9
    fitting = int(memory / 2 / (_BYTES + _BYTES_PER_PIXEL * math.prod(batch.settings.size)))
    return min(threads.cores() // _CORES_EACH, segments // _FEWEST_SEGMENTS_EACH, fitting, _MOST)


class _Shares:
    """Runs of neighbouring segments. Whoever has finished one takes the later half of the longest."""

    def __init__(self, segments: Sequence[Segment], count: int) -> None:
        edges = [len(segments) * number // count for number in range(count + 1)]
        self._runs = [deque(segments[edges[number] : edges[number + 1]]) for number in range(count)]
        self._taking = threading.Lock()

    def of(self, number: int) -> Iterator[Segment]:
        own = self._runs[number]
        while True:
            with self._taking:
                if not own:
                    longest = max(self._runs, key=len)
                    own.extendleft([longest.pop() for _ in range(math.ceil(len(longest) / 2))])
                if not own:
                    return
                segment = own.popleft()
            yield segment


def _attend(
    child: subprocess.Popen,
    setup: tuple,
    segments: Iterator[Segment],
    batch: SegmentBatch,
    reporting: threading.Lock,
) -> BatchTimings:
    """Answer one process until it has finished."""
    assert child.stdin and child.stdout
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), child:
        for message in (sys.path, setup):
            _send(child.stdin, message)
        while True:
            kind, value = pickle.load(child.stdout)
            with reporting:
                match kind:
                    case "frames":
                        batch.on_frames(value)
                    case "segment":
                        batch.on_segment(value)
                    case "warning":
                        warnings.warn(value, stacklevel=1)
                    case "error":
                        raise value
                    case "timings":
                        return value
            if kind == "next":
                segment = next(segments, None)
                _send(child.stdin, segment and (segment, batch.frames_of(segment)))
    raise RenderError("a drawing process died, perhaps short of memory")


def serve() -> None:
    """Draw what the parent process sends, until it has no more."""
    from animate.backend import threads

    # Whatever a library prints goes to the error stream, and not among the messages.
    replies, sending = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)
    cores, settings, encoding, run = pickle.load(sys.stdin.buffer)
    threads.limit_cores(cores)
    frames: dict[Segment, Sequence[Frame]] = {}

    def say(kind: str, value: object = None) -> None:
        with sending:
            _send(replies, (kind, value))

    def segments() -> Iterator[Segment]:
        say("next")
        while task := pickle.load(sys.stdin.buffer):
            frames[task[0]] = task[1]
            yield task[0]
            say("next")

    warnings.showwarning = lambda message, *_: say("warning", message)
    batch = SegmentBatch(
        segments(), frames.pop, settings, encoding, run, partial(say, "frames"), partial(say, "segment")
    )
    with suppress(BrokenPipeError):  # The parent has gone.
        try:
            say("timings", draw_locally(batch))
        except Exception as error:
            say("error", error)


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
