"""Launching the kernel on a device."""

import math
import threading
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from animate.kernel.deep import DeepLauncher
from animate.kernel.devices import BATCH, BLOCKS, find_device
from animate.kernel.job import Attempt, Job
from animate.kernel.state import Program
from animate.kernel.waves import Batch, empty_batch, measure_batch, solve_batch
from animate.numerics.compiling import empty, launch
from animate.numerics.indexing import Table
from animate.numerics.packing import unpack

Samples = dict[str, np.ndarray]
"""Measurements by channel, each with an entry for every point."""

# Beyond this many steps, launches hold fewer points, so that stopping never waits long.
_LAUNCH_STEPS = 16_384

# Each thread keeps the batches of its last few programs. Making one takes longer than a small launch.
_SPARE_BATCHES, _spare = 3, threading.local()
_compiler = ThreadPoolExecutor(1, "petalreel-compiler")


class Engine:
    """A handle on a device, which counts the work done through it. Setting `stopped` cancels that work."""

    def __init__(self, device: str = "auto", stopped: threading.Event | None = None) -> None:
        self._device = find_device(device)
        self._stopped = stopped or threading.Event()
        self._counting = threading.Lock()
        self.orbits, self.seconds = 0, 0.0

    def check_running(self) -> None:
        if self._stopped.is_set():
            raise CancelledError

    def measure(
        self,
        job: Job,
        origin: complex,
        step: complex,
        positions: np.ndarray,
        stretch_limit: float = math.inf,
        into: Samples | None = None,
    ) -> Samples:
        """The job's channels at the points origin + step·positions, on the calling thread.

        `positions` is a complex64 vector. If the job has an anchor, `origin` is taken from it. Given arrays
        to write `into`, it fills the start of those, and leaves out the channels that they lack.
        An orbit whose `stretch` passes the limit may be given up, but see `EARLY_STEPS`. Its `step` is then
        0, and only those two channels mean anything.
        """
        began = time.perf_counter()
        real = np.float64 if job.double else np.float32
        lattice = np.array([origin.real, origin.imag, step.real, step.imag, stretch_limit], real)
        samples = self._measure(job, job.attempts, lattice, positions, into)
        if job.further and len(escaped := np.flatnonzero(samples["step"][: len(positions)])):
            further = self._measure(job.further, job.further.attempts, lattice, positions[escaped])
            _describe_from_further(samples, escaped, job.further, further)
        with self._counting:
            self.orbits += len(positions)
            self.seconds += time.perf_counter() - began
        return samples

    def _measure(
        self,
        job: Job,
        attempts: tuple[Attempt, ...],
        lattice: np.ndarray,
        positions: np.ndarray,
        into: Samples | None = None,
    ) -> Samples:
        block = BLOCKS[self._device.platform]
        program, attempt = job.program._replace(block=block), attempts[0]
        samples = into or {}

        def store(first: int, count: int, found: Samples) -> None:
            if not samples:
                samples.update({name: empty(len(positions), each.dtype) for name, each in found.items()})
            for name, values in samples.items():
                values[first : first + count] = found[name][:count]

        if job.perturbation:
            origin, step = complex(*lattice[:2]), complex(*lattice[2:4])
            offsets = origin + step * positions.astype(np.complex128)
            # The orbits of a deep block must agree on each skip, which fewer do more often.
            program = program._replace(block=block // 2)
            launcher = DeepLauncher(program, attempt.packed, self._device, self.check_running)
            store(0, len(positions), launcher.measure(job.perturbation, offsets, abs(step)))
            return samples
        length = min(math.ceil(BATCH * _LAUNCH_STEPS / attempt.steps / block) * block, BATCH)
        unfinished, points = [], empty((BATCH, 2), np.float32)
        for first in range(0, len(positions), length):
            self.check_running()
            count = min(length, len(positions) - first)
            points.view(np.complex64)[:count, 0] = positions[first : first + count]
            batch = self._launch(program, job.double, attempt.packed, lattice, points, count)
            store(first, count, _rows(batch.results))
            # The last attempt leaves none unfinished.
            if len(attempts) > 1 and (waiting := int(np.asarray(batch.waiting))):
                unfinished.append(first + _rows(batch.queue[0]).place[:waiting])
        if unfinished:
            left = np.concatenate(unfinished)
            later = self._measure(job, attempts[1:], lattice, positions[left])
            for name, values in samples.items():
                values[left] = later[name]
        return samples

    def _launch(
        self,
        program: Program,
        double: bool,
        packed: tuple[np.ndarray, ...],
        lattice: np.ndarray,
        points: np.ndarray,
        count: int,
    ) -> Batch:
        """The batch after all its waves. This thread's next launch uses it up."""
        key, start = (program, double, self._device), partial(launch, device=self._device, double=double)
        spare = vars(_spare).setdefault("batches", {})
        solves = "period" in program.tracked
        if (batch := spare.pop(key, None)) is None:
            blank = partial(start, empty_batch, program, packed, lattice, points)
            batch = blank()
            if solves:  # It has nothing to do, but is compiled meanwhile.
                _compiler.submit(start, solve_batch, program, packed, blank())
        batch = start(measure_batch, program, packed, lattice, points, np.int32(count), batch)
        spare[key] = batch = start(solve_batch, program, packed, batch) if solves else batch
        if len(spare) > _SPARE_BATCHES:
            del spare[next(iter(spare))]
        return batch


def _rows(table: Table) -> Any:
    return unpack(table.packing, [np.asarray(each) for each in table.arrays])


def _describe_from_further(samples: Samples, escaped: np.ndarray, job: Job, further: Samples) -> None:
    """Give the `escaped` samples what the `job` measured further out, but for their step."""
    valid = further.pop("step") >= samples["step"][escaped]
    if "smooth" in further:
        first = samples["smooth"][escaped]
        further["smooth"] = first + job.share * (further["smooth"] - job.smooth_shift - first)
    for name in further.keys() & samples.keys():
        samples[name][escaped[valid]] = further[name][valid]
