"""Projections: which point of the plane a point w of the view shows, and the way back.

A projection has three stages, each of which can be applied in part, so that one view bends into another:

1. The view is a globe, seen from afar. Its points are taken to the plane stereographically.
2. The Riemann sphere is turned about its real axis. Half a turn takes w to 1/w.
3. The plane is unrolled from its cut like a fan. The fan closes on the strip, whose point x + iy has the
   angle x and the radius e^y. That is a mirror image of the logarithm, so the plane is turned over first.

This module holds the definitions in float64, for numbers or NumPy arrays. `projection_step` has them in JAX.
"""

import cmath
import math
from typing import Any, NamedTuple

from animate.formulas.formula import NO_SYMMETRY, Symmetry, eased

# Turning the plane over takes this share of its unrolling.
_TURNING_OVER = 0.3
# Edge on, the plane would have no width. Nor is the fan ever quite closed, which spares a second formula.
_LEAST_WIDTH, _LEAST_OPENING = 1e-3, 1e-17
# On the way between the strip and the other views, unrolling takes this share of the time.
_STRIP_SHARE = 0.6


class Fan(NamedTuple):
    """The third stage: log c = i·middle + log(1 + opening·v) / opening, where v = right·x + up·y - shift."""

    right: Any
    up: Any
    shift: Any
    opening: Any
    """How far the fan is open, from 1 for the plane to 0 for the strip."""


class Projection(NamedTuple):
    """How far each stage has come. With the defaults, a point of the view shows itself."""

    globe: float = 0.0
    """The globe's curvature, from 0 to 1."""
    turn: float = 0.0
    """The angle by which the sphere is turned, in radians."""
    unrolled: float = 0.0
    """How far the plane is unrolled, from 0 to 1."""
    middle: float = 0.0
    """The angle in the middle of the range, about which the fan opens."""

    @property
    def is_flat(self) -> bool:
        return not (self.globe or self.turn or self.unrolled)

    @property
    def fan(self) -> Fan:
        width = math.cos(math.pi * min(self.unrolled / _TURNING_OVER, 1))
        width = math.copysign(max(abs(width), _LEAST_WIDTH), width)
        opening = max(1 - eased((self.unrolled - _TURNING_OVER) / (1 - _TURNING_OVER)), _LEAST_OPENING)
        # Turning over about this axis brings the middle of the range to the top.
        axis = cmath.rect(1, (self.middle + math.pi / 2) / 2)
        right, up = (
            complex(along.real, along.imag / width) * axis * cmath.rect(1, -self.middle)
            for along in (1 / axis, 1j / axis)
        )
        return Fan(right, up, complex(opening, (1 - opening) * self.middle), opening)

    def towards(self, other: "Projection", share: float) -> "Projection":
        """Return the projection that lies this share of the way to another. The strip comes last."""
        curving = unrolling = share
        if self.unrolled != other.unrolled and self[:2] != other[:2]:
            rest = 1 - _STRIP_SHARE
            if other.unrolled > self.unrolled:
                curving, unrolling = eased(share / rest), max(share - rest, 0) / _STRIP_SHARE
            else:
                curving, unrolling = eased((share - _STRIP_SHARE) / rest), min(share / _STRIP_SHARE, 1)
        shares = curving, curving, unrolling
        globe, turn, unrolled = (a + s * (b - a) for a, b, s in zip(self, other, shares, strict=False))
        return Projection(globe, turn, unrolled, self.middle or other.middle if unrolled else 0.0)

    def to_plane(self, w: Any) -> Any:
        """Return the point that w shows, or NaN where w is off the globe."""
        import numpy as np

        with np.errstate(all="ignore"):
            if self.globe:
                w = w * (2 - self.globe) / (1 + np.sqrt(1 - np.abs(self.globe * w) ** 2))
            if self.turn:
                w = _turned(w, self.turn)
            return np.exp(self._logarithm(w)) if self.unrolled else w

    def to_view(self, point: Any) -> Any:
        """Return where a point is shown on the range's own sheet, or NaN where it is behind the globe."""
        import numpy as np

        w = point
        with np.errstate(all="ignore"):
            if self.unrolled:
                right, up, shift, opening = self.fan
                angle = (np.angle(point) - self.middle + math.pi) % math.tau - math.pi
                v = np.expm1(opening * (np.log(np.abs(point)) + 1j * angle)) / opening + shift
                area = (right.conjugate() * up).imag
                w = ((np.conj(v) * up).imag + 1j * (right.conjugate() * v).imag) / area
            if self.turn:
                w = _turned(w, -self.turn)
            if self.globe:
                w = w / (2 - self.globe)
                square = np.abs(self.globe * w) ** 2
                w = (2 * w / (1 + square) * np.where(square <= 1, 1, np.nan))[()]
        return w

    def symmetry(self, of_plane: Symmetry) -> Symmetry:
        """Return the rotations and mirrors of the view, given those of the plane."""
        if self.unrolled:
            return NO_SYMMETRY
        if self.turn % math.pi:
            return of_plane.shared_with(Symmetry(1, (math.pi / 2,)))
        if self.turn % math.tau:
            return of_plane._replace(axes=tuple(sorted(-axis % math.pi for axis in of_plane.axes)))
        return of_plane

    def _logarithm(self, w: Any) -> Any:
        import numpy as np

        right, up, shift, opening = self.fan
        change = opening * (right * w.real + up * w.imag - shift)
        log_size = np.log1p(2 * change.real + np.abs(change) ** 2) / 2
        return 1j * self.middle + (log_size + 1j * np.angle(1 + change)) / opening


FLAT = Projection()


def _turned(w: Any, angle: float) -> Any:
    """Return the point to which turning the Riemann sphere about its real axis takes w."""
    cos, sin = math.cos(angle / 2), 1j * math.sin(angle / 2)
    return (cos * w + sin) / (sin * w + cos)
