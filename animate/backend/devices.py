"""Finding the devices that can draw."""

import importlib.metadata
import logging
import os
import warnings
from functools import cache
from typing import Any

import jax

from animate.backend.cpu import Cpu
from animate.backend.gpu import Gpu
from animate.backend.interface import Backend
from animate.errors import InputError, RenderWarning
from animate.extras import install_hint

_PREALLOCATE = "XLA_PYTHON_CLIENT_PREALLOCATE"
_ASYNC = "jax_cpu_enable_async_dispatch"

_SIMULATE = "PETALREEL_SIMULATE_GPU"


@cache
def find_backend(name: str) -> Backend:
    """Return the back end for "cpu", "gpu" or "auto"."""
    if name != "cpu" and os.environ.get(_SIMULATE):
        # The GPU's programs then run on the CPU, in small batches.
        return Gpu(_find_device("cpu"), tiles=2, block=1 << 13)
    device = _find_device(name)
    return Cpu(device) if device.platform == "cpu" else Gpu(device)


def _find_device(name: str) -> Any:
    """Return JAX's device. If a GPU cannot start, "gpu" is refused, and "auto" warns and takes the CPU."""
    fault = _start_backends()
    if name != "cpu" and not fault:
        try:
            return jax.devices("gpu")[0]
        except RuntimeError:
            fault = "JAX finds no card for it" if _has_cuda_plugin() else ""
    if name != "cpu" and fault:
        cause = f"JAX's CUDA plugin is installed, but cannot start ({fault})"
        remedy = "Check the NVIDIA driver with nvidia-smi, or use --device cpu."
        if name == "gpu":
            raise InputError(cause, remedy)
        warnings.warn(f"{cause}, so the CPU is used. {remedy}", RenderWarning, stacklevel=2)
    elif name == "gpu":
        raise InputError("JAX finds no GPU here", install_hint("cuda"))
    return jax.devices("cpu")[0]


def _has_cuda_plugin() -> bool:
    return any("cuda" in plugin.name for plugin in importlib.metadata.entry_points(group="jax_plugins"))


@cache
def _start_backends() -> str:
    """Start JAX, if the host program has not. Return the reason why its CUDA plugin failed, or ""."""
    # JAX would take three quarters of a card at once, and leave none for a second worker or the preview.
    was_unset = _PREALLOCATE not in os.environ
    os.environ.setdefault(_PREALLOCATE, "false")
    # Our threads fill the cores already. If JAX handed each launch to a thread of its own, both would wait.
    was_async = jax.config.values[_ASYNC]
    jax.config.update(_ASYNC, False)
    # A plugin that fails as it registers is only logged, with a traceback.
    logger = logging.getLogger("jax._src.xla_bridge")
    faults = []

    def note(record: logging.LogRecord) -> bool:
        if record.exc_info:
            faults.append(record.exc_info[1])
        return not record.exc_info

    logger.addFilter(note)
    try:
        jax.devices("cpu")
    except RuntimeError as error:
        # A plugin that fails later takes every backend with it, until JAX is told to leave it out.
        faults.append(error)
        jax.config.update("jax_platforms", "cpu")
        from jax.extend.backend import clear_backends

        clear_backends()
    finally:
        logger.removeFilter(note)
        jax.config.update(_ASYNC, was_async)
        if was_unset:
            del os.environ[_PREALLOCATE]
    return str(faults[0]).partition(" (you may need")[0].partition("\n")[0] if faults else ""
