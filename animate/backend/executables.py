"""Compiled programs on disk.

JAX's own cache spares only the compiler. Whole executables are stored here, which spares tracing as well.
"""

import copyreg
import hashlib
import os
import pickle
import platform
from collections.abc import Hashable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jax
import numpy as np
from jax.experimental import serialize_executable
from jax.experimental.layout import Layout

from animate import caching
from animate.errors import InputError
from animate.files import replacing

_TRACED_PACKAGES = ("backend", "numerics", "colour", "formulas", "kernel", "sampling", "shading")
_CHECKSUM_BYTES = 32

# JAX 0.12 compares this object by identity, but pickles it as a copy. The results of a stored program would
# then have types that no loop accepts.
copyreg.pickle(type(Layout.AUTO), lambda _: (getattr, (Layout, "AUTO")))


def cache_folder() -> Path | None:
    """Return the folder of the compiled programs, or None if it cannot be made, which only costs time."""
    try:
        return caching.subfolder("compiled")
    except InputError:
        return None


def entry_of(identity: Hashable) -> Path | None:
    """Return the path at which to keep what `repr(identity)` describes, or None if there is no cache."""
    name = hashlib.sha256(repr((identity, _surroundings())).encode()).hexdigest()[:32]
    folder = cache_folder()
    return folder and folder / f"{name}-cache"


def load(path: Path, device: Any) -> Any:
    """Return the stored program, or None if it is missing or damaged."""
    with suppress(OSError, jax.errors.JaxRuntimeError):
        data = path.read_bytes()
        checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() == checksum:
            os.utime(path)  # The cache drops the entries that have been unused for longest.
            code, arguments, results = pickle.loads(payload)
            return serialize_executable.deserialize_and_load(
                code, arguments, results, backend=device.client, execution_devices=[device]
            )
    return None


def store(path: Path, compiled: Any) -> None:
    """Write a compiled program to the cache, behind its checksum."""
    # An executable that came from JAX's own cache lacks its object code, and could not be loaded again.
    if jax.config.values["jax_compilation_cache_dir"]:
        return
    # Without its entry, the next run is only slower.
    with suppress(OSError, jax.errors.JaxRuntimeError):
        payload = pickle.dumps(serialize_executable.serialize(compiled))
        with replacing(path) as part:
            part.write_bytes(hashlib.sha256(payload).digest() + payload)


@cache
def _surroundings() -> tuple[object, ...]:
    """Return all else that an executable depends on: our code, JAX, and the processor's instructions."""
    package = Path(__file__).parents[1]
    code = hashlib.sha256()
    for path in sorted(path for name in _TRACED_PACKAGES for path in (package / name).rglob("*.py")):
        code.update(path.read_bytes())
    features = np._core._multiarray_umath.__cpu_features__  # type: ignore[attr-defined]
    system = platform.system(), platform.machine(), platform.python_version(), sorted(features.items())
    return code.hexdigest(), jax.__version__, jax.lib.__version__, os.environ.get("XLA_FLAGS"), system
