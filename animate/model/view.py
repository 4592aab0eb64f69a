"""The part of the plane that a picture shows."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

from animate.formulas.projection import FLAT, Projection
from animate.parsing.digits import difference, moved

Size = tuple[int, int]
"""Width and height in pixels."""

FINE_HEIGHT = 1e-9
"""As a share of the centre's size. Down to this height, float64 is exact to a thousandth of a pixel."""


@dataclass(frozen=True)
class View:
    """The part of the plane in a frame. `rotation` turns the picture counter-clockwise.

    Frame coordinates are in pixels from the top left corner, so the pixel in row j and column i has its
    centre at x = i + 0.5, y = j + 0.5. Both conversions take numbers or NumPy arrays. In a deep
    zoom a single point keeps all its digits, and an array cannot.

    `center` and `height` are those of the view, whose points the `projection` takes to the plane. What is off
    the globe or behind it converts to NaN.
    """

    center: complex
    height: float
    rotation: float
    projection: Projection = FLAT

    @property
    def needs_digits(self) -> bool:
        """Whether rounding a point of the view to float64 could move it visibly."""
        return self.height < FINE_HEIGHT * abs(self.center) and self.projection.is_flat

    @property
    def in_plane(self) -> "View":
        """A flat view of about the same points, by which precision is judged. Its height is no larger."""
        if self.projection.is_flat:
            return self
        to_plane, half = self.projection.to_plane, self.height / 2
        ends = [[complex(to_plane(self.center + each)) for each in (way, -way)] for way in (half, half * 1j)]
        spans = (math.hypot((a - b).real, (a - b).imag) for a, b in ends)
        # A span is NaN if it leaves the globe, and `min` then passes over it.
        height, center = min(self.height, *spans), complex(to_plane(self.center))
        return View(center if cmath.isfinite(center) else 0j, height or self.height, self.rotation)

    def step(self, size: Size) -> complex:
        """Return the change in the view from one pixel to its right-hand neighbour."""
        return cmath.rect(self.height / size[1], -self.rotation)

    def to_plane(self, size: Size, x: Any, y: Any) -> Any:
        offset = self.step(size) * ((x - size[0] / 2) + 1j * (size[1] / 2 - y))
        exact = self.needs_digits and isinstance(offset, complex)
        return moved(self.center, offset) if exact else self.projection.to_plane(self.center + offset)

    def to_frame(self, size: Size, point: Any) -> tuple[Any, Any]:
        exact = self.needs_digits and isinstance(point, complex | float | int)
        point = point if self.projection.is_flat else self.projection.to_view(point)
        offset = (difference(point, self.center) if exact else point - self.center) / self.step(size)
        return offset.real + size[0] / 2, size[1] / 2 - offset.imag
