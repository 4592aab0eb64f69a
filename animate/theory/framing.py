"""The view in which a set of a known extent fills the free part of a frame."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from animate.theory.extent import ANGLES, DIRECTIONS, reach

_MARGIN = 1.08
"""A frame is this many times as large as the set that it is fitted to."""
# Where the width takes over from the height as the tighter limit, the camera changes its pace without a kink.
_SOFTNESS = 24
_SIDES = np.arange(4) * (math.pi / 2)


class Rectangle(NamedTuple):
    """A rectangle, measured from the middle of the frame with y upwards."""

    left: float
    bottom: float
    right: float
    top: float

    def without(self, other: "Rectangle") -> "Rectangle":
        """Return the part of this box, to one side of the other, that holds the largest square."""
        parts = (
            self._replace(left=max(self.left, other.right)),
            self._replace(right=min(self.right, other.left)),
            self._replace(bottom=max(self.bottom, other.top)),
            self._replace(top=min(self.top, other.bottom)),
        )
        return max(parts, key=lambda part: part.sides)

    @property
    def sides(self) -> list[float]:
        """Its width and height, the smaller first."""
        return sorted((self.right - self.left, self.top - self.bottom))


class Space(NamedTuple):
    """The free part of a frame at one time. `corners` are small cards in it, with weights from 0 to 1."""

    free: Rectangle
    corners: tuple[tuple[Rectangle, float], ...]
    height: float
    """The length of the frame's side that the parameter `height` measures."""


SQUARE = Space(Rectangle(-1, -1, 1, 1), (), 2)
"""The space in a picture of unknown shape."""


def fitted(
    extent: np.ndarray, rotation: float, space: Space, center: complex | None
) -> tuple[complex, float]:
    """Return the centre and the height at which a set of this extent fills a `Space`."""
    turn = cmath.rect(1, rotation)
    free = space.free
    right, top, left, bottom = reach(extent, _SIDES - rotation)
    middle = complex(right - left, top - bottom) / 2

    def beyond(origin: complex, angles: np.ndarray) -> np.ndarray:
        """Return how far the set and its margin reach from a point, in directions of the frame."""
        directions = np.exp(-1j * angles)
        own = reach(extent, angles - rotation) - (middle * directions).real
        return np.maximum(_MARGIN * own + ((middle - origin) * directions).real, 0)

    # `origin` is a point of the turned plane, and `anchor` is where it lies in the frame.
    anchor = complex(free.left + free.right, free.bottom + free.top) / 2 if center is None else 0j
    origin = middle if center is None else complex(center) * turn
    gaps = np.array([free.right, free.top, -free.left, -free.bottom]) - (anchor * np.exp(-1j * _SIDES)).real
    needs = beyond(origin, _SIDES) / np.maximum(gaps, 0.1 * space.height)
    unit = _larger(max(needs[0], needs[2]), max(needs[1], needs[3]))
    for box, weight in space.corners:
        corners = np.array([complex(x, y) for x in box[::2] for y in box[1::2]]) - anchor
        gaps = (corners[:, None] * DIRECTIONS.conj()).real.min(axis=0)
        clear = (beyond(origin, ANGLES) / np.maximum(gaps, 0.01 * space.height)).min()
        unit += weight * (_larger(unit, min(clear, 2 * unit)) - unit)
    found = (origin - anchor * unit) / turn
    # Rounding leaves a symmetrical set exactly on its axis.
    return complex(round(found.real, 12), round(found.imag, 12)) + 0j, float(unit * space.height)


def _larger(first: float, second: float) -> float:
    """Return a smooth maximum of two positive numbers."""
    high, low = max(first, second), min(first, second)
    return float(high * (1 + (low / high) ** _SOFTNESS) ** (1 / _SOFTNESS))
