"""The part of the plane that a picture shows."""

import cmath
from dataclasses import dataclass
from typing import Any

Size = tuple[int, int]
"""Width and height in pixels."""


@dataclass(frozen=True)
class View:
    """The part of the plane in a frame. `rotation` turns the picture counter-clockwise.

    Frame coordinates are in pixels from the top left corner, so the pixel in row j and column i has its
    centre at x = i + 0.5, y = j + 0.5. Both conversions take numbers or NumPy arrays.
    """

    center: complex
    height: float
    rotation: float

    def step(self, size: Size) -> complex:
        """The change in the plane from one pixel to its right-hand neighbour."""
        return cmath.rect(self.height / size[1], -self.rotation)

    def to_plane(self, size: Size, x: Any, y: Any) -> Any:
        return self.center + self.step(size) * ((x - size[0] / 2) + 1j * (size[1] / 2 - y))

    def to_frame(self, size: Size, point: Any) -> tuple[Any, Any]:
        offset = (point - self.center) / self.step(size)
        return offset.real + size[0] / 2, size[1] / 2 - offset.imag
