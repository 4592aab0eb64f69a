"""Compiled programs on disk.

JAX's own cache spares only the compiler. Whole executables are stored here, which spares tracing as well.
"""

import hashlib
import os
import pickle
import platform
import re
import threading
from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jax
import numpy as np
from jax.experimental import serialize_executable

from animate.files import replacing

_TRACED_PACKAGES = ("numerics", "colour", "formulas", "kernel", "sampling", "shading")
_CHECKSUM_BYTES = 32
# A first picture needs no more programs than this.
_MOST_LOADED_AHEAD = 12

_folder: Path | None = None
_loaders = ThreadPoolExecutor(2, "petalreel-loader")
_ahead: dict[Path, Future[Any]] = {}
_list: Path | None = None
_needed: list[str] = []
_listing = threading.Lock()


def cache_compilations(folder: Path) -> None:
    """Keep compiled programs in `folder` between runs. This holds for the whole process."""
    global _folder
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # Its entries are code.
    _folder = folder


def cache_folder() -> Path | None:
    """The folder that `cache_compilations` was given, if any."""
    return _folder


def entry_of(identity: Hashable) -> Path | None:
    """Where to keep what the `repr` of `identity` describes, if there is a cache."""
    name = hashlib.sha256(repr((identity, _surroundings())).encode()).hexdigest()[:32]
    return _folder and _folder / f"{name}-cache"


def load_ahead(task: Hashable, cpu: Any) -> None:
    """Begin to load the CPU's programs that this task needed last time, and list those that it needs now.

    Loading takes as long as reading a timeline and importing our modules, and can go on beside that.
    """
    global _list
    _list = entry_of(("list", task))
    _needed.clear()
    if _list:
        with suppress(OSError, UnicodeError):
            for name in re.findall("[0-9a-f]{32}-cache", _list.read_text("ascii"))[:_MOST_LOADED_AHEAD]:
                _ahead[_list.parent / name] = _loaders.submit(_read, _list.parent / name, cpu)


def load(path: Path, device: Any) -> Any:
    """The stored program, or None if it is missing or damaged."""
    with _listing, suppress(OSError):
        if _list and device.platform == "cpu" and len(_needed) < _MOST_LOADED_AHEAD:
            _needed.append(path.name)
            _list.write_text("\n".join(_needed), "ascii")
    begun = _ahead.pop(path, None)
    return begun.result() if begun and not begun.cancel() else _read(path, device)


def _read(path: Path, device: Any) -> Any:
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
    """All else that an executable depends on: our code, JAX, and the processor's instructions."""
    package, code = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted(path for name in _TRACED_PACKAGES for path in (package / name).rglob("*.py")):
        code.update(path.read_bytes())
    features = np._core._multiarray_umath.__cpu_features__  # type: ignore[attr-defined]
    system = platform.system(), platform.machine(), platform.python_version(), sorted(features.items())
    return code.hexdigest(), jax.__version__, jax.lib.__version__, os.environ.get("XLA_FLAGS"), system
