"""Films of generalized Mandelbrot sets. The names in `__all__` are the public interface."""

import importlib
from typing import TYPE_CHECKING, Any

from animate.errors import InputError, RenderError
from animate.model.scene import Scene
from animate.version import VERSION

if TYPE_CHECKING:
    from animate.api import still, widget
    from animate.compose.measuring import measure
    from animate.film import render
    from animate.film.figures import figure
    from animate.film.series import series
    from animate.slides.deck import deck
    from animate.timeline import Timeline, load

__all__ = [
    "InputError",
    "RenderError",
    "Scene",
    "Timeline",
    "deck",
    "figure",
    "load",
    "measure",
    "render",
    "series",
    "still",
    "widget",
]
__version__ = VERSION

# Loaded on first use, so that reading and checking a timeline never waits for JAX.
_HOMES = {
    "Timeline": "timeline",
    "deck": "slides.deck",
    "figure": "film.figures",
    "load": "timeline",
    "measure": "compose.measuring",
    "render": "film",
    "series": "film.series",
    "still": "api",
    "widget": "api",
}


def __getattr__(name: str) -> Any:
    if name == "theory":
        return importlib.import_module("animate.theory")
    if name in _HOMES:
        return getattr(importlib.import_module(f"animate.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'animate' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "theory", "__version__"]
