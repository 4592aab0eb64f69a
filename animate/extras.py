"""Optional parts, imported on demand."""

import importlib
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
