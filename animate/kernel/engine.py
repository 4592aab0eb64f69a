"""Launching the kernel on a device."""

import math
import threading
import time
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial

import numpy as np

from animate.kernel.deep import DeepLauncher
from animate.kernel.devices import BATCH, BLOCKS, find_device
from animate.kernel.job import Attempt, Job
from animate.kernel.state import Program
from animate.kernel.waves import Points, empty_batch, measure_batch, solve_batch
from animate.numerics.compiling import empty, launch

Samples = dict[str, np.ndarray]
"""Measurements by channel, each with an entry for every point."""

# Beyond this many steps, launches hold fewer points, so that stopping never waits long.
_LAUNCH_STEPS = 16_384

_PLACES = empty(BATCH, np.int32)
_PLACES[:] = np.arange(BATCH)
# Each thread keeps the queues of its last few programs. Making one takes longer than a small launch.
_SPARE_QUEUES, _spare = 2, threading.local()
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
        u: np.ndarray,
        v: np.ndarray,
        stretch_limit: float = math.inf,
    ) -> Samples:
        """The job's channels at the points origin + step·(u + iv), on the calling thread.

        u and v are float32 vectors. A point whose u is NaN is skipped, and its measurements mean nothing.
        The arrays that are returned may be read-only. If the job has an anchor, `origin` is taken from it.
        An orbit whose `stretch` passes the limit may be given up after `EARLY_STEPS`. Its `step` is then 0,
        and only those two channels mean anything.
        """
        began = time.perf_counter()
        real = np.float64 if job.double else np.float32
        lattice = np.array([origin.real, origin.imag, step.real, step.imag, stretch_limit], real)
        samples = self._measure(job, job.attempts, lattice, u, v)
        if job.further and len(escaped := np.flatnonzero(samples["step"])):
            samples = self._with_further(job.further, samples, escaped, lattice, u, v)
        orbits = len(u) - int(np.count_nonzero(np.isnan(u)))
        with self._counting:
            self.orbits, self.seconds = self.orbits + orbits, self.seconds + time.perf_counter() - began
        return samples

    def _with_further(
        self,
        job: Job,
        samples: Samples,
        escaped: np.ndarray,
        lattice: np.ndarray,
        u: np.ndarray,
        v: np.ndarray,
    ) -> Samples:
        """`samples` with the escapes described from further out, but for their step."""
        further = self._measure(job, job.attempts, lattice, u[escaped], v[escaped])
        valid = further["step"] >= samples["step"][escaped]
        further["step"] = samples["step"][escaped]
        if "smooth" in further:
            first = samples["smooth"][escaped]
            further["smooth"] = first + job.share * (further["smooth"] - job.smooth_shift - first)
        return _updated(samples, escaped[valid], {name: values[valid] for name, values in further.items()})

    def _measure(
        self, job: Job, attempts: tuple[Attempt, ...], lattice: np.ndarray, u: np.ndarray, v: np.ndarray
    ) -> Samples:
        block = BLOCKS[self._device.platform]
        program, attempt = job.program._replace(block=block), attempts[0]
        if job.perturbation:
            origin, step = complex(*lattice[:2]), complex(*lattice[2:4])
            offsets = origin + step * (u.astype(np.float64) + 1j * v.astype(np.float64))
            # The orbits of a deep block must agree on each skip, which fewer do more often.
            program = program._replace(block=block // 2)
            launcher = DeepLauncher(program, attempt.packed, self._device, self.check_running)
            return launcher.measure(job.perturbation, offsets, abs(step))
        length = min(math.ceil(BATCH * _LAUNCH_STEPS / attempt.steps / block) * block, BATCH)
        parts, unfinished = [], []
        for first in range(0, len(u), length):
            self.check_running()
            part = slice(first, min(first + length, len(u)))
            values, left = self._launch(
                program, job.double, attempt.packed, lattice, *_batch(u[part], v[part])
            )
            parts.append({name: each[: part.stop - first] for name, each in values.items()})
            unfinished.append(first + left)
        samples = {name: _joined([part[name] for part in parts]) for name in program.channels}
        if len(left := _joined(unfinished)):
            return _updated(samples, left, self._measure(job, attempts[1:], lattice, u[left], v[left]))
        return samples

    def _launch(
        self,
        program: Program,
        double: bool,
        packed: tuple[np.ndarray, ...],
        lattice: np.ndarray,
        points: Points,
        count: np.int32,
    ) -> tuple[Samples, np.ndarray]:
        """The measurements of a batch, and the places of the points that are unfinished."""
        key, start = (program, double, self._device), partial(launch, device=self._device, double=double)
        spare = vars(_spare).setdefault("queues", {})
        solves = "period" in program.tracked
        if (queue := spare.pop(key, None)) is None:
            blank = partial(start, empty_batch, program, packed, lattice, points)
            queue = blank().queue
            if solves:  # It has nothing to do, but is compiled meanwhile.
                _compiler.submit(start, solve_batch, program, packed, blank())
        batch = start(measure_batch, program, packed, lattice, points, count, queue)
        waiting, queue, results = start(solve_batch, program, packed, batch) if solves else batch
        left = np.array(queue.place)[:length] if (length := int(np.asarray(waiting))) else _PLACES[:0]
        spare[key] = queue
        if len(spare) > _SPARE_QUEUES:
            del spare[next(iter(spare))]
        return {name: np.asarray(values) for name, values in results.items()}, left


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _batch(u: np.ndarray, v: np.ndarray) -> tuple[Points, np.int32]:
    """The points that are not skipped, at the start of arrays of a batch's length, and their number."""
    points = Points(*empty((3, BATCH), np.float32))
    if (skipped := np.isnan(u)).any():
        kept, places = np.flatnonzero(~skipped), points.place.view(np.int32)
        for source, own in zip((_PLACES, u, v), (places, points.u, points.v), strict=True):
            source.take(kept, out=own[: len(kept)], mode="wrap")  # The default mode would copy them twice.
        return points._replace(place=places), np.int32(len(kept))
    points.u[: len(u)], points.v[: len(u)] = u, v
    return points._replace(place=_PLACES), np.int32(len(u))


def _updated(samples: Samples, places: np.ndarray, new: Samples) -> Samples:
    """A copy of `samples` with `new` measurements at these places."""
    copies = {name: values.copy() for name, values in samples.items()}
    for name, values in copies.items():
        values[places] = new[name]
    return copies
