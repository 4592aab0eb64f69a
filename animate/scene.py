"""What one picture shows: the maps, how orbits are measured, the view and the colours."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

Size = tuple[int, int]
"""Width and height in pixels."""

Colours = str | tuple[str, ...]
"""A palette's name, or a gradient of `#rrggbb` colours."""


@dataclass(frozen=True)
class Map:
    """f(z) = r^alpha · e^{i(phi + sign·alpha·θ)} + c^c_power, with θ in [branch, branch + 2π)."""

    alpha: float
    phi: float
    branch: float
    conjugate: bool
    c_power: int

    @property
    def sign(self) -> int:
        return -1 if self.conjugate else 1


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


@dataclass(frozen=True)
class Blend:
    """A palette on its way from `start` (amount 0) to `end` (amount 1)."""

    start: Colours
    end: Colours
    amount: float


@dataclass(frozen=True)
class Scene:
    """Every parameter's value at one moment. A map parameter is a tuple when the maps differ in it."""

    alpha: float | tuple[float, ...] = 2.0
    phi: float | tuple[float, ...] = 0.0
    branch: float | tuple[float, ...] = -math.pi
    conjugate: bool | tuple[bool, ...] = False
    c_power: int | tuple[int, ...] = 1
    julia: complex | None = None
    method: str = "escape"
    escape_radius: float = 20.0
    iterations: int = 200
    max_period: int = 100
    center: complex = 0j
    height: float = 4.0
    rotation: float = 0.0
    palette: Colours | Blend = "night"

    @property
    def maps(self) -> tuple[Map, ...]:
        columns: list[Any] = [self.alpha, self.phi, self.branch, self.conjugate, self.c_power]
        count = max(len(column) if isinstance(column, tuple) else 1 for column in columns)
        full = [column if isinstance(column, tuple) else (column,) * count for column in columns]
        return tuple(Map(*row) for row in zip(*full, strict=True))

    @property
    def view(self) -> View:
        return View(self.center, self.height, self.rotation)
