"""Compiling programs once, and running them on NumPy arrays."""

import ctypes
import inspect
import math
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext, suppress
from functools import cache, partial
from typing import Any

import jax
import numpy as np

from animate.numerics import executables

# For our compilations alone, so that the host program's settings stay as they are. XLA would otherwise share
# loops out between threads, which a kernel that is one function cannot do.
_CPU_OPTIONS = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner,tree_reduction_rewriter"}
_CPU_TUNING = {
    "xla_cpu_prefer_vector_width": 512,
    "xla_backend_optimization_level": 1,  # Higher levels compile for longer, and these loops run no faster.
}
_ALIGNMENT = 64
_SAME_WIDTH = nullcontext()

_programs: dict[Hashable, Any] = {}
_locks: dict[Hashable, threading.Lock] = {}
# Tracing holds the GIL and compiling does not. In turns, one program compiles while the next is traced.
_tracing = threading.Lock()


def empty(shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
    """An uninitialised array, aligned so that JAX reads it on a CPU without a copy."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    spare = np.empty(size + _ALIGNMENT, np.uint8)
    address = ctypes.addressof(ctypes.c_char.from_buffer(spare.data))  # NumPy takes far longer to tell it.
    return np.ndarray(shape, dtype, spare, -address % _ALIGNMENT)


def copied(array: np.ndarray) -> np.ndarray:
    """A copy that is aligned in the same way."""
    copy = empty(array.shape, array.dtype)
    copy[...] = array
    return copy


def run(
    function: Callable[..., Any], static: Hashable, *arrays: Any, device: Any = None, double: bool = False
) -> Any:
    """`function(static, *arrays)` as NumPy arrays, compiled once for each `static`, on `device` or the CPU.

    `static` must determine the shapes and types of the arrays, and have the same `repr` in every process.
    The call releases the GIL, so threads fill the cores.
    """
    return jax.tree.map(np.asarray, launch(function, static, *arrays, device=device, double=double))


def launch(
    function: Callable[..., Any], static: Hashable, *arrays: Any, device: Any = None, double: bool = False
) -> Any:
    """The same, with the results left on the device.

    An argument that `function` calls `scratch` is used up: a result of the same shape takes over its memory.
    """
    device = device or _cpu()
    key = function, static, device, double
    program = _programs.get(key)
    # Both settings belong to this thread alone, and end with their block.
    with _SAME_WIDTH if jax.enable_x64.value == double else jax.enable_x64(double):
        if program is None:
            with _locks.setdefault(key, threading.Lock()), jax.default_device(device):
                if key not in _programs:
                    _programs[key] = _load_or_compile(function, static, arrays, device, double)
            program = _programs[key]
        return program(*arrays)


@cache
def _cpu() -> Any:
    return jax.devices("cpu")[0]


def _load_or_compile(
    function: Callable[..., Any], static: Hashable, arrays: tuple[Any, ...], device: Any, double: bool
) -> Any:
    path = executables.entry_of((function.__module__, function.__name__, static, device.device_kind, double))
    if path and (stored := executables.load(path, device)):
        return stored
    donated = {"scratch"}.intersection(inspect.signature(function).parameters)
    with _tracing:
        lowered = jax.jit(partial(function, static), donate_argnames=donated).lower(*arrays)
    _without_source_lines(lowered)
    compiled = _compile(lowered, device)
    if path:
        executables.store(path, compiled)
    return compiled


def _without_source_lines(lowered: Any) -> None:
    """An executable would carry each operation's name and traceback, and so take longer to load."""
    from jax.extend.mlir.passmanager import PassManager

    module = lowered.compiler_ir()
    PassManager.parse("builtin.module(strip-debuginfo)", module.context).run(module.operation)


def _compile(lowered: Any, device: Any) -> Any:
    if device.platform != "cpu":
        return lowered.compile()
    with suppress(jax.errors.JaxRuntimeError):  # An XLA that has dropped one of these is only slower.
        return lowered.compile(_CPU_OPTIONS | _CPU_TUNING)
    return lowered.compile(_CPU_OPTIONS)
