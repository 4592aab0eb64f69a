"""Running jobs on a device: batches of a fixed size, on all cores or on a GPU."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import jax
import numpy as np

from animate.errors import InputError
from animate.extras import install_hint
from animate.kernel import waves
from animate.kernel.job import Job, Program

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Route:
    """How work is cut up for a kind of device."""

    batch: int
    """Points that share a queue."""
    block: int
    """Points that step together."""
    stack: int
    """Batches, of any frames, that share a launch through vmap."""


CPU_ROUTE = Route(batch=32_768, block=512, stack=1)
GPU_ROUTE = Route(batch=524_288, block=65_536, stack=8)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def cache_compilations(folder: Path) -> None:
    """Keep compiled kernels between runs. This changes JAX's global settings, so libraries must not call it."""
    Path(folder).mkdir(mode=0o700, parents=True, exist_ok=True)
    jax.config.update("jax_compilation_cache_dir", str(folder))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def find_device(name: str) -> Any:
    if name != "cpu":
        try:
            return jax.devices("gpu")[0]
        except RuntimeError:
            if name == "gpu":
                raise InputError("JAX finds no GPU", f"For an NVIDIA card: {install_hint('cuda')}") from None
    return jax.devices("cpu")[0]


@cache
def compiled(program: Program, route: Route) -> Any:
    return jax.jit(partial(waves.run, program.watch, program.reading, route.block))


class Engine:
    def __init__(self, device: str = "auto", route: Route | None = None) -> None:
        self.device = find_device(device)
        self.route = route or (CPU_ROUTE if self.device.platform == "cpu" else GPU_ROUTE)
        self._pool = ThreadPoolExecutor(cores())
        self._lock = threading.Lock()
        self.work = 0.0

    def spread(self, function: Callable[[slice], object], count: int, weight: int = 1) -> None:
        """Call `function` on all cores, for parts of `count` items of `weight` points each."""
        points = min(max(count * weight // (4 * cores()), self.route.batch // 8), self.route.batch)
        length = max(points // weight, 1)
        list(self._pool.map(function, [slice(start, start + length) for start in range(0, count, length)]))

    def run(self, job: Job, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        batch = self.route.batch
        out = np.empty(u.size, np.int32)
        with jax.enable_x64(job.program.double), jax.default_device(self.device):
            for start in range(0, u.size, batch):
                count = min(batch, u.size - start)
                points = np.zeros((2, batch), np.float32)
                points[0, :count], points[1, :count] = u.ravel()[start : start + batch], v.ravel()[start : start + batch]
                values, work = compiled(job.program, self.route)(job.task, *points, np.int32(count))
                out[start : start + count] = np.asarray(values)[:count]
                self.work += float(work)
        return out.reshape(u.shape)
