"""Checking a card against the CPU before it is first trusted with a picture."""

import threading
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from animate.backend import Backend, executables, find_backend
from animate.backend.cpu import Cpu
from animate.compose.pictures import Pictures
from animate.compose.planning import Fractal
from animate.errors import InputError, RenderError, RenderWarning
from animate.model.scene import Scene
from animate.model.settings import RenderSettings

# So few iterations leave no orbit chaotic, and two right devices then agree on nearly every pixel.
_SCENE = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2, iterations=6)
_SIZE = (160, 90)
_MOST_LEVELS_APART, _LEAST_SHARE_ALIKE = 3, 0.99


def checked(settings: RenderSettings) -> RenderSettings:
    """Return the settings, with the CPU in place of a card that draws wrongly."""
    return replace(settings, device=_trusted(settings.device))


@cache
def _trusted(name: Any) -> Any:
    """Return the name of the device to draw on: this one, or "cpu" if its card fails the check."""
    backend = find_backend(name)
    if isinstance(backend, Cpu) or not (fault := _fault_of(backend, name)):
        return name
    cause = f"the GPU ({backend.device.device_kind}) {fault}"
    remedy = "Update its driver, or use --device cpu."
    if name == "gpu":
        raise InputError(cause, remedy)
    warnings.warn(f"{cause}, so the CPU is used. {remedy}", RenderWarning, stacklevel=2)
    return "cpu"


def _fault_of(backend: Backend, name: str) -> str:
    """Return what the card does wrong with a test picture, or "" if it passes.

    A card that passes is noted in the cache, until its driver, JAX or our code changes.
    """
    passed = executables.entry_of(
        ("passed", backend, backend.device.device_kind, backend.device.client.platform_version)
    )
    if passed and passed.exists():
        return ""
    for precision in ("single", "double"):
        expected = _picture("cpu", precision)
        try:
            alike = np.mean(np.abs(_picture(name, precision) - expected).max(axis=-1) <= _MOST_LEVELS_APART)
        except (RenderError, RuntimeError) as error:
            return f"cannot draw a test picture ({str(error).splitlines()[0]})"
        if alike < _LEAST_SHARE_ALIKE:
            return f"draws {1 - alike:.0%} of a test picture unlike the CPU in {precision} precision"
    with suppress(OSError):
        if passed:
            passed.touch()
    return ""


def _picture(device: str, precision: str) -> np.ndarray:
    settings = RenderSettings(_SIZE, device=device, precision=precision)  # type: ignore[arg-type]
    [picture], _ = Pictures(settings, threading.Event()).draw([Fractal(_SCENE, (), _SIZE)])
    return picture.astype(int)
