"""What other packages bring: optional parts that are imported on demand, and data files such as fonts."""

import importlib.util
from pathlib import Path
from types import ModuleType

from animate.errors import InputError


def install_hint(extra: str) -> str:
    return f'In your clone of petalreel, run: pip install ".[{extra}]"'


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say that `purpose` needs the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f"{purpose} needs the '{extra}' extra", install_hint(extra)) from error


def find_packaged(package: str, name: str) -> Path | None:
    """Find a package's file without importing the package, which can take longer than drawing a still."""
    spec = importlib.util.find_spec(package)
    path = Path(spec.origin).parent / name if spec and spec.origin else None
    return path if path and path.is_file() else None


def packaged_file(package: str, name: str) -> Path:
    if path := find_packaged(package, name):
        return path
    raise InputError(f"the file {name} of the package {package} is missing", "Reinstall petalreel with pip.")
