"""Running jobs: points go to the device in batches of one size, from a pool of threads."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import jax
import numpy as np

from animate.kernel.devices import ROUTES, Route, compile_for, cores, find_device
from animate.kernel.job import Job, Program

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_RUN = 65_536


@dataclass(eq=False)
class _Batch:
    program: Program
    arguments: tuple[Any, ...]
    values: np.ndarray | None = None


class _Launcher:
    """Threads and compiled programs for one device. A jitted call releases the GIL, so threads fill cores."""

    def __init__(self, device: Any, route: Route) -> None:
        self.device, self.route = device, route
        self.threads = max(cores(), 2 * route.stack)
        self.pool = ThreadPoolExecutor(self.threads, "petalreel-kernel")
        self._compiled: dict[Program, Any] = {}
        self._compiling, self._launching = threading.Lock(), threading.Lock()
        self._waiting: list[_Batch] = []

    def _call(self, program: Program, arguments: tuple[Any, ...]) -> np.ndarray:
        # Both settings belong to this thread alone, and end with the block.
        with jax.enable_x64(program.double), jax.default_device(self.device):
            if program not in self._compiled:
                with self._compiling:
                    if program not in self._compiled:
                        self._compiled[program] = compile_for(self.device, program, self.route, arguments)
            return np.asarray(self._compiled[program](*arguments))

    def launch(self, batch: _Batch) -> np.ndarray:
        if self.route.stack == 1:
            return self._call(batch.program, batch.arguments)
        # Whoever gets the device takes along the batches that queued up meanwhile, whatever their frames.
        self._waiting.append(batch)
        with self._launching:
            if batch.values is None:
                others = [each for each in self._waiting if each is not batch and each.program == batch.program]
                self._launch_together([batch, *others][: self.route.stack])
        assert batch.values is not None
        return batch.values

    def _launch_together(self, batches: list[_Batch]) -> None:
        idle = (*batches[0].arguments[:-1], np.int32(0))
        rows = [batch.arguments for batch in batches] + [idle] * (self.route.stack - len(batches))
        for batch in batches:
            self._waiting.remove(batch)
        stacked = self._call(batches[0].program, jax.tree.map(lambda *leaves: np.stack(leaves), *rows))
        for batch, values in zip(batches, stacked, strict=False):
            batch.values = values


_launcher = cache(_Launcher)


class Engine:
    """A handle on a device for one piece of work: it counts that work's orbits, and can stop it."""

    def __init__(self, device: str = "auto", stopped: threading.Event | None = None) -> None:
        found = find_device(device)
        self._launcher = _launcher(found, ROUTES[found.platform])
        self._stopped = stopped or threading.Event()
        self._counts: list[int] = []

    @property
    def route(self) -> Route:
        return self._launcher.route

    @property
    def orbits(self) -> int:
        return sum(self._counts)

    def each(self, function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        """`map`, on all threads."""
        return list(self._launcher.pool.map(function, items))

    def spread(self, function: Callable[[slice], object], count: int, weight: float = 1) -> None:
        """Call `function` on runs of `count` items of `weight` values each, short enough to stay in cache."""
        length = max(int(_RUN / weight), 1)
        self.each(function, [slice(start, start + length) for start in range(0, count, length)])

    def deal(self, function: Callable[[slice], object], count: int, weight: int, batches: int = 1) -> None:
        """Call `function` on parts of `count` items of `weight` orbits each, at most `batches` in each.

        Costly orbits lie side by side, so they are dealt out like cards to make the parts even.
        """
        hands = max(min(self._launcher.threads, count * weight // self.route.block), 1)
        decks = -(-count // (hands * max(batches * self.route.batch // weight, 1)))
        ends = [count * deck // decks for deck in range(1, decks + 1)]
        parts = [slice(start + hand, end, hands) for start, end in pairwise([0, *ends]) for hand in range(hands)]
        self.each(function, parts)

    def run(self, job: Job, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """The job's reading for each point (u, v) of its lattice, on the calling thread."""
        self._counts.append(u.size)
        values = np.empty(u.size, np.int32)
        for start in range(0, u.size, self.route.batch):
            if self._stopped.is_set():
                raise CancelledError
            part = slice(start, start + self.route.batch)
            count = len(values[part])
            points = np.zeros((2, self.route.batch), np.float32)
            points[0, :count], points[1, :count] = u.ravel()[part], v.ravel()[part]
            values[part] = self._launcher.launch(_Batch(job.program, (job.numbers, points, np.int32(count))))[:count]
        return values.reshape(u.shape)
