"""Data files that other packages install, such as fonts."""

import importlib.util
from pathlib import Path

from animate.errors import InputError


def find_packaged(package: str, name: str) -> Path | None:
    """Found without importing the package, which can take longer than drawing a still."""
    spec = importlib.util.find_spec(package)
    path = Path(spec.origin).parent / name if spec and spec.origin else None
    return path if path and path.is_file() else None


def packaged_file(package: str, name: str) -> Path:
    if path := find_packaged(package, name):
        return path
    raise InputError(f"the file {name} of the package {package} is missing", "Reinstall petalreel with pip.")
