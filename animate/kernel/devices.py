"""Devices, and how work is cut up and compiled for each."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jax
from jax import Array

from animate.errors import InputError
from animate.extras import install_hint
from animate.kernel import waves
from animate.kernel.fastmath import stage
from animate.kernel.job import Program
from animate.kernel.packing import unpack
from animate.kernel.step import Pair


@dataclass(frozen=True)
class Route:
    batch: int
    """Points that share a queue."""
    block: int
    """Points that step together."""
    stack: int
    """Batches, of any frames, that share a launch through vmap."""


# By platform, and whether the work is for a picture. On a CPU, wide blocks share the fixed cost of XLA's
# loops, but waste more on the last few orbits of a launch, and pictures make many small launches. A GPU wants
# few launches, all of them wide.
_GPU = Route(batch=262_144, block=32_768, stack=8)
ROUTES = {
    ("cpu", True): Route(batch=65_536, block=1024, stack=1),
    ("cpu", False): Route(batch=524_288, block=4096, stack=1),
    ("gpu", True): _GPU,
    ("gpu", False): _GPU,
}


# For these compilations alone, so that the host program's settings stay as they are. XLA would drop the
# stages before fusing, and would share out loops between threads that are all busy already.
_CPU_OPTIONS = {
    "xla_disable_hlo_passes": "cse_barrier_expander,cpu-parallel-task-assigner",
    "xla_cpu_prefer_vector_width": 512,
}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def find_device(name: str) -> Any:
    if name != "cpu":
        try:
            return jax.devices("gpu")[0]
        except RuntimeError:
            if name == "gpu":
                raise InputError("JAX finds no GPU here", install_hint("cuda")) from None
    return jax.devices("cpu")[0]


def cache_compilations(folder: Path) -> None:
    """Keep compiled kernels between runs. This changes JAX's global settings: for the command line only."""
    Path(folder).mkdir(mode=0o700, parents=True, exist_ok=True)  # its entries are code
    jax.config.update("jax_compilation_cache_dir", str(folder))
    # Otherwise the folder's path is part of every key, and a moved cache is useless.
    jax.config.update("jax_persistent_cache_enable_xla_caches", "none")
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def jitted(program: Program, route: Route) -> Any:
    def run(form: Array, numbers: tuple[Array, ...], points: tuple[Array, Array], count: Array) -> Array:
        task = stage(unpack(program.layout, numbers))
        task = task._replace(rules=task.rules._replace(form=form))
        return waves.run(program.watch, program.reading, route.block, task, Pair(*points), count)

    # A stack shares its form, or every batch in it would be stepped in all forms.
    return jax.jit(jax.vmap(run, (None, 0, 0, 0)) if route.stack > 1 else run)


def compile_for(device: Any, program: Program, route: Route, arguments: tuple[Any, ...]) -> Any:
    lowered = jitted(program, route).lower(*arguments)
    if device.platform == "cpu":
        with suppress(jax.errors.JaxRuntimeError):  # an XLA that has dropped an option is only slower
            return lowered.compile(_CPU_OPTIONS)
    return lowered.compile()
