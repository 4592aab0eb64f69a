"""Launching the kernel's programs until a batch is measured."""

import math
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend
from animate.kernel import direct, perturbed_blocks
from animate.kernel.cells import CELLS, Cells, Grid
from animate.kernel.channels import GLITCHED, type_of
from animate.kernel.job import Job
from animate.kernel.perturbation import deep_task, tables_of
from animate.kernel.waves import Progress, Queues

Samples = dict[str, Any]
"""Measurements by channel. Each is an int32 or float32 row on the device, with an entry for each cell."""

_compiler = ThreadPoolExecutor(1, "petalreel-compiler")
_precompiled: set[Hashable] = set()


class Engine:
    """Measures cells on a back end, and counts the work done. Setting `stopped` cancels that work."""

    def __init__(self, backend: Backend, stopped: threading.Event | None = None) -> None:
        self.backend = backend
        self._stopped = stopped or threading.Event()
        self._counting = threading.Lock()
        self.orbits, self.seconds = 0, 0.0

    def check_running(self) -> None:
        """Raise CancelledError if the work has been stopped."""
        if self._stopped.is_set():
            raise CancelledError

    def blank(self, job: Job) -> Samples:
        """Make samples of the job's channels that are 0 in every cell."""
        return self.backend.launch(_zeros, job.program.channels)

    def measure(
        self, job: Job, grid: Grid, cells: Cells, into: Samples, stretch_limit: float = math.inf
    ) -> Samples:
        """Return the samples `into`, which are used up, with the job's channels measured at these cells.

        If the job has an anchor, the grid's origins are taken from it. An orbit whose `stretch` passes the
        limit may be given up, but see `EARLY_STEPS`. Its `step` is then 0, and only those two channels mean
        anything.
        """
        began = time.perf_counter()
        follow = self._perturbed if job.perturbation else self._direct
        samples = follow(job, grid, cells, into, np.float32(stretch_limit))
        if job.further:
            launch = self.backend.launch
            escaped = launch(_escaped, (), samples["step"], cells.places, np.int32(cells.length))
            further = follow(
                job.further, grid, cells.only(self.backend, escaped), self.blank(job), np.float32(math.inf)
            )
            numbers = np.array([job.further.smooth_shift, job.further.share], np.float32)
            samples = launch(_with_further, job.program.channels, samples, further, numbers)
        with self._counting:
            self.orbits += cells.length
            self.seconds += time.perf_counter() - began
        return samples

    def precompile(self, job: Job) -> None:
        """Have another core compile a job's programs, which will be needed after those of another job."""
        if (key := (self.backend, job.program, job.double)) not in _precompiled:
            _precompiled.add(key)
            nothing = Cells.in_corner(self.backend, np.zeros((0, 0), bool))
            _compiler.submit(self._compile, job, nothing, self.blank(job))

    def _compile(self, job: Job, nothing: Cells, samples: Samples) -> None:
        """Launch each program of a direct job on an empty list of cells."""
        queues = self._queues(job)
        _, samples = self._step(job, Grid([], [], 1), nothing, np.float32(0), queues, samples)
        if job.program.seeks_period:
            self._solve(job, 0, queues, samples)

    def _direct(self, job: Job, grid: Grid, cells: Cells, samples: Samples, limit: np.float32) -> Samples:
        """Step the orbits of the cells, and run Newton's method on any that are left."""
        if not cells.length:
            return samples
        queues = self._queues(job)
        left, samples = self._step(job, grid, cells, limit, queues, samples)
        if left and job.program.seeks_period:
            samples = self._solve(job, left, queues, samples)
        self.backend.recycle((job.program, job.double), queues)
        return samples

    def _queues(self, job: Job) -> list[Queues]:
        """Return the queues of `_step` and `_solve`. Each uses its own up, and replaces it in the list."""
        make = partial(self.backend.launch, direct.empty_queues, job.program, job.packed, double=job.double)
        return self.backend.workspace((job.program, job.double), make)

    def _step(
        self, job: Job, grid: Grid, cells: Cells, limit: np.float32, queues: list[Queues], samples: Samples
    ) -> tuple[int, Samples]:
        key = job.program._replace(polar=grid.polar), job.double
        numbers = grid.numbers(self.backend.tiles, np.float64 if job.double else np.float32)
        inputs = job.packed, numbers, (cells.places, cells.cell_at), limit
        left, queues[0], samples = self._run(direct.step, key, inputs, cells.length, queues[0], samples)
        return left, samples

    def _solve(self, job: Job, left: int, queues: list[Queues], samples: Samples) -> Samples:
        key = job.program, job.double
        _, queues[1], samples = self._run(
            direct.solve, key, (job.packed, queues[0]), left, queues[1], samples
        )
        return samples

    def _perturbed(self, job: Job, grid: Grid, cells: Cells, samples: Samples, limit: np.float32) -> Samples:
        """Follow the orbits of the cells by perturbation.

        Those that a cut parts from the reference are glitched. They are followed again, with one of them as
        the new reference, until none is left.
        """
        backend = self.backend
        perturbation = job.perturbation
        assert perturbation is not None
        kept = True  # Only the first reference serves other batches.
        samples = samples | backend.launch(_zeros, (GLITCHED,))
        while cells.length:
            tables = tables_of(perturbation, grid.cell, backend, self.check_running, kept=kept)
            static, deep = deep_task(perturbation, job.program._replace(polar=grid.polar), tables, grid.cell)
            key = static, True
            packed = job.packed, deep
            make = partial(backend.launch, perturbed_blocks.empty_queues, static, packed, double=True)
            queues = backend.workspace(key, make)
            numbers = grid.numbers(backend.tiles, np.float64)
            inputs = packed, tables, numbers, (cells.places, cells.cell_at), limit
            _, queues, samples = self._run(perturbed_blocks.step, key, inputs, cells.length, queues, samples)
            backend.recycle(key, queues)
            cells = cells.only(backend, samples[GLITCHED])
            if cells.length:
                offset, grid = grid.about(int(cells.cell_at[cells.places[cells.length // 2]]))
                perturbation = perturbation.moved(offset)
                kept = False
        del samples[GLITCHED]
        return samples

    def _run(
        self,
        function: Callable[..., Any],
        key: tuple[Hashable, bool],
        inputs: tuple[Any, ...],
        length: int,
        queues: Queues,
        samples: Samples,
    ) -> tuple[int, Queues, Samples]:
        """Launch a program until its waves end. Return the count of orbits left, the queues and samples."""
        static, double = key
        progress = Progress(length)
        while not progress.finished:
            self.check_running()
            row, (queues, samples) = self.backend.launch(
                function, static, *inputs, np.array(progress, np.int32), (queues, samples), double=double
            )
            progress = Progress(*np.asarray(row).tolist())
        return progress.length, queues, samples


def _zeros(backend: Backend, channels: tuple[str, ...]) -> Samples:
    return {name: jnp.zeros(backend.tiles * CELLS, type_of(name)) for name in channels}


def _escaped(_: Backend, __: tuple[()], steps: Array, places: Array, length: Array) -> Array:
    """Return a mask of the listed places whose orbits have escaped."""
    listed = jnp.where(jnp.arange(len(steps)) < length, places, len(steps))
    return jnp.zeros(len(steps), bool).at[listed].set(True, mode="drop") & (steps > 0)


def _with_further(_: Backend, __: Hashable, first: Samples, further: Samples, numbers: Array) -> Samples:
    """Replace the escaped samples, all but their step, with those of the job's `further` one."""
    shift, share = numbers
    valid = (further["step"] > 0) & (further["step"] >= first["step"])
    further = further | {"step": first["step"]}
    if "smooth" in first:
        further["smooth"] = first["smooth"] + share * (further["smooth"] - shift - first["smooth"])
    return {name: jnp.where(valid, further[name], values) for name, values in first.items()}
