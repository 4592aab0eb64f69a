"""No test touches the user's caches, and each kernel is compiled once a run, whichever process needs it."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest


def pytest_configure(config):
    # Before collection, since JAX and matplotlib read the environment as they are imported.
    home = Path(tempfile.mkdtemp(prefix="petalreel-tests-"))
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    # A worker of xdist shares its parent's compiled kernels.
    if hasattr(config, "workerinput") and os.name == "posix":
        (home / "compiled").symlink_to(Path(os.environ["PETALREEL_CACHE"], "compiled"))
    else:
        (home / "compiled").mkdir()
    patch = pytest.MonkeyPatch()
    config.add_cleanup(patch.undo)
    patch.setenv("PETALREEL_CACHE", str(home))
    patch.delenv("PETALREEL_CACHE_GB", raising=False)
    # Only the tests that ask for it speak with the extra `voice`, which would fetch a model.
    patch.setitem(sys.modules, "piper", None)
    patch.setenv("MPLCONFIGDIR", str(home / "matplotlib"))

    from animate.cli import tune_xla

    tune_xla()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, and a cache without segments."""
    from films import forget_segments

    forget_segments()
    monkeypatch.chdir(tmp_path)
    return tmp_path
