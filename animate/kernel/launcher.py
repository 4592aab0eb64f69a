"""Launching batches on a device: one by one from many threads, or stacked."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import jax
import numpy as np

from animate.kernel.devices import Route, compile_for, cores
from animate.kernel.job import Job, Program


@dataclass(eq=False)
class Batch:
    job: Job
    numbers: tuple[np.ndarray, ...]
    points: tuple[np.ndarray, np.ndarray]
    count: int
    values: np.ndarray | None = None

    @property
    def kind(self) -> tuple[Program, int]:
        """What batches must have in common to share a launch."""
        return self.job.program, self.job.form


class Launcher:
    """Threads and compiled programs for one device. A jitted call releases the GIL, so threads fill cores."""

    def __init__(self, device: Any, route: Route) -> None:
        self.device, self.route = device, route
        self.threads = max(cores(), 2 * route.stack)
        self.pool = ThreadPoolExecutor(self.threads, "petalreel-kernel")
        self._compiled: dict[Program, Any] = {}
        self._compiling, self._launching = threading.Lock(), threading.Lock()
        self._waiting: list[Batch] = []

    def launch(self, batch: Batch) -> np.ndarray:
        if self.route.stack == 1:
            return self._call(*batch.kind, batch.numbers, batch.points, np.int32(batch.count))
        # Whoever gets the device takes along the batches that queued up meanwhile, whatever their frames.
        self._waiting.append(batch)
        with self._launching:
            if batch.values is None:
                others = [each for each in self._waiting if each is not batch and each.kind == batch.kind]
                self._launch_together([batch, *others][: self.route.stack])
        assert batch.values is not None
        return batch.values

    def _launch_together(self, batches: list[Batch]) -> None:
        for batch in batches:
            self._waiting.remove(batch)
        idle = [replace(batches[0], count=0)] * (self.route.stack - len(batches))
        rows = [(batch.numbers, batch.points, np.int32(batch.count)) for batch in batches + idle]
        stacked = self._call(*batches[0].kind, *jax.tree.map(lambda *leaves: np.stack(leaves), *rows))
        for batch, values in zip(batches, stacked, strict=False):
            batch.values = values

    def _call(self, program: Program, form: int, *arrays: Any) -> np.ndarray:
        arguments = (np.int32(form), *arrays)
        # Both settings belong to this thread alone, and end with the block.
        with jax.enable_x64(program.double), jax.default_device(self.device):
            if program not in self._compiled:
                with self._compiling:
                    if program not in self._compiled:
                        self._compiled[program] = compile_for(self.device, program, self.route, arguments)
            return np.asarray(self._compiled[program](*arguments))
