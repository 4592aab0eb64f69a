"""Compiling each program once, and launching it."""

import inspect
import threading
from collections.abc import Callable, Hashable
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import jax

from animate.backend import executables

_programs: dict[Hashable, Any] = {}
_locks: dict[Hashable, threading.Lock] = {}
# Tracing holds the GIL and compiling does not. So threads trace one at a time, while the others compile.
_tracing = threading.Lock()


def launch(
    function: Callable[..., Any],
    static: tuple[Hashable, ...],
    arrays: tuple[Any, ...],
    device: Any,
    double: bool,
    options: tuple[dict[str, Any], ...],
) -> Any:
    """Run `function(*static, *arrays)` on the device. `Backend.launch` states the rules."""
    key = function, static, double
    # Both settings belong to this thread alone, and end with their block.
    with nullcontext() if jax.enable_x64.value == double else jax.enable_x64(double):
        if (program := _programs.get(key)) is None:
            with _locks.setdefault(key, threading.Lock()), jax.default_device(device):
                if (program := _programs.get(key)) is None:  # Another thread may have made it meanwhile.
                    identity = function.__module__, function.__name__, static, device.device_kind, double
                    path = executables.entry_of(identity)
                    program = executables.load(path, device) if path else None
                    if program is None:
                        program = _compile(_lower(function, static, arrays), options)
                        if path:
                            executables.store(path, program)
                    _programs[key] = program
        return program(*arrays)


def _lower(function: Callable[..., Any], static: tuple[Hashable, ...], arrays: tuple[Any, ...]) -> Any:
    """Trace the function, and return its MLIR module in the form that JAX compiles."""
    from jax.extend.mlir.passmanager import PassManager

    donated = {"scratch"}.intersection(inspect.signature(function).parameters)
    with _tracing:
        lowered = jax.jit(partial(function, *static), donate_argnames=donated).lower(*arrays)
    # An executable would carry each operation's name and traceback, and so take longer to load.
    module: Any = lowered.compiler_ir()
    PassManager.parse("builtin.module(strip-debuginfo)", module.context).run(module.operation)
    return lowered


def _compile(lowered: Any, options: tuple[dict[str, Any], ...]) -> Any:
    """Compile with the first set of options that XLA accepts. The host program's settings are not changed."""
    for each in options[:-1]:
        with suppress(jax.errors.JaxRuntimeError):  # An XLA that has dropped one of these is only slower.
            return lowered.compile(each)
    return lowered.compile(options[-1])
