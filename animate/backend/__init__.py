"""All that knows how XLA behaves. A back end decides how stages run, and never what they give."""

from animate.backend.devices import find_backend
from animate.backend.interface import Backend

__all__ = ["Backend", "find_backend"]
