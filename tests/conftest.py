"""No test touches the user's caches, and each kernel is compiled once a run, whichever process needs it."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    # Before collection, since JAX and matplotlib read the environment as they are imported.
    home = Path(tempfile.mkdtemp(prefix="petalreel-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    # A worker of xdist shares its parent's compiled kernels, and a developer can keep them between runs.
    if "JAX_COMPILATION_CACHE_DIR" in os.environ and os.name == "posix":
        (home / "compiled").symlink_to(os.environ["JAX_COMPILATION_CACHE_DIR"])
    else:
        (home / "compiled").mkdir()
    patch = pytest.MonkeyPatch()
    config.add_cleanup(patch.undo)
    patch.setenv("PETALREEL_CACHE", str(home))
    patch.delenv("PETALREEL_CACHE_GB", raising=False)
    patch.setenv("JAX_COMPILATION_CACHE_DIR", str(home / "compiled"))
    patch.setenv("JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS", "0")
    # Otherwise the folder's path is part of each entry's key, and a copy of the folder is useless.
    patch.setenv("JAX_PERSISTENT_CACHE_ENABLE_XLA_CACHES", "none")
    patch.setenv("MPLCONFIGDIR", str(home / "matplotlib"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, and a cache without segments."""
    from films import forget_segments

    forget_segments()
    monkeypatch.chdir(tmp_path)
    return tmp_path
