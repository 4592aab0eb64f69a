"""Frames to a file: segments, their cache, the encoder, the cluster, and what an output carries."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from animate.film.pipeline import render

__all__ = ["render"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that saving a still or recovering a timeline waits for no encoder.
    if name == "render":
        from animate.film.pipeline import render

        return render
    raise AttributeError(f"module 'animate.film' has no attribute {name!r}")
