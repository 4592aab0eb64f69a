"""Sharing a picture's work between the device and all cores."""

import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np

from animate.kernel.devices import ROUTES, Route, find_device
from animate.kernel.job import Attempt, Job
from animate.kernel.launcher import Batch, Launcher
from animate.kernel.waves import UNFINISHED

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# NumPy takes this many values at a time: more would leave the cache, and fewer would queue for the GIL.
_RUN = 131_072
# Beyond this many steps, launches hold fewer points, so that stopping never waits long.
_LAUNCH_STEPS = 2048
_ALIGNMENT = 64

_launcher, _creating = cache(Launcher), threading.Lock()


def _padded(values: np.ndarray, length: int) -> np.ndarray:
    """As float32, and aligned so that JAX need not copy it on a CPU."""
    spare = np.empty(length + _ALIGNMENT, np.float32)
    padded = spare[-spare.ctypes.data % _ALIGNMENT // spare.itemsize :][:length]
    padded[: len(values)] = values
    return padded


class Engine:
    """A handle on a device for one piece of work, which it accounts for. Setting `stopped` cancels it."""

    def __init__(
        self, device: str = "auto", stopped: threading.Event | None = None, *, shading: bool = True
    ) -> None:
        found = find_device(device)
        with _creating:
            self._launcher = _launcher(found, ROUTES[found.platform, shading])
        self._stopped = stopped or threading.Event()
        self._orbits: list[int] = []
        self._launches_s: list[float] = []
        self._tasks_s: list[float] = []

    @property
    def route(self) -> Route:
        return self._launcher.route

    @property
    def orbits(self) -> int:
        return sum(self._orbits)

    @property
    def device_s(self) -> float:
        """Spent waiting for the device, summed over threads."""
        return sum(self._launches_s)

    @property
    def host_s(self) -> float:
        """Spent computing in the pool's threads."""
        return sum(self._tasks_s)

    def each(self, function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """`map`, on all threads."""

        def timed(item: _Item) -> _Result:
            start = time.thread_time()
            result = function(item)
            self._tasks_s.append(time.thread_time() - start)
            return result

        return list(self._launcher.pool.map(timed, items))

    def spread(self, function: Callable[[slice], object], count: int, weight: float = 1) -> None:
        """Call `function` on runs of `count` items of `weight` values each."""
        length = max(int(_RUN / weight), 1)
        self.each(function, [slice(start, start + length) for start in range(0, count, length)])

    def deal(self, function: Callable[[slice], object], count: int, weight: int, batches: int = 1) -> None:
        """Call `function` on parts of `count` items of `weight` orbits each, at most `batches` in a part.

        Costly orbits lie side by side, so they are dealt out like cards to make the parts even.
        """
        # A stacked route fills its launch with other frames, not with more parts of a small one.
        least = self.route.block if self.route.stack == 1 else self.route.batch
        hands = max(min(self._launcher.threads, count * weight // least), 1)
        decks = -(-count // (hands * max(batches * self.route.batch // weight, 1)))
        ends = pairwise([0, *(count * deck // decks for deck in range(1, decks + 1))])
        self.each(function, [slice(start + hand, end, hands) for start, end in ends for hand in range(hands)])

    def run(self, job: Job, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """The job's reading for each point (u, v) of its lattice, on the calling thread."""
        self._orbits.append(u.size)
        first, *later = job.attempts
        values = self._attempt(job, first, u.reshape(-1), v.reshape(-1))
        for attempt in later:
            left = np.flatnonzero(values == UNFINISHED)
            values[left] = self._attempt(job, attempt, u.take(left), v.take(left))
        return values.reshape(u.shape)

    def _attempt(self, job: Job, attempt: Attempt, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        batch, values = self.route.batch, np.empty(len(u), np.int32)
        length = min(max(batch * _LAUNCH_STEPS // attempt.steps, self.route.block), batch)
        for first in range(0, len(u), length):
            if self._stopped.is_set():
                raise CancelledError
            part = slice(first, first + length)
            count, points = len(u[part]), (_padded(u[part], batch), _padded(v[part], batch))
            start = time.perf_counter()
            values[part] = self._launcher.launch(Batch(job, attempt.numbers, points, count))[:count]
            self._launches_s.append(time.perf_counter() - start)
        return values
