"""Devices, and how work is cut up and compiled for each."""

import os
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import jax

from animate.errors import InputError
from animate.extras import install_hint
from animate.kernel import waves
from animate.kernel.job import Program


@dataclass(frozen=True)
class Route:
    batch: int
    """Points that share a queue."""
    block: int
    """Points that step together."""
    stack: int
    """Batches, of any frames, that share a launch through vmap."""


# A block stays in the first cache and a batch in the second; a GPU wants few launches, all of them wide.
ROUTES = {"cpu": Route(batch=32_768, block=512, stack=1), "gpu": Route(batch=262_144, block=32_768, stack=8)}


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
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


@cache
def jitted(program: Program, route: Route) -> Any:
    run = partial(waves.run, program.watch, program.reading, route.block)
    return jax.jit(jax.vmap(run) if route.stack > 1 else run)
