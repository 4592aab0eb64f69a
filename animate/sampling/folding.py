"""Symmetry folding: a frame is sampled in one fundamental domain, and the rest is copied from there.

Positions here are in cells of a lattice, as u + iv with v upwards, and angles are in turns.
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from animate.formulas.formula import Symmetry
from animate.model.scene import Size, View

HIGHEST_ORDER = 31
"""No higher order is folded, since thinner wedges would be mostly margin."""
FIT_PIXELS = 1e-6
"""A symmetry fits the pixel grid if it takes every pixel's centre to within this many pixels of another's."""
# A point this close to a mirror, as a share of its size, lies on it.
_ROUNDING = 2.0**-52


class SymmetryGroup(NamedTuple):
    """Rotations of some order about a pivot, with or without mirrors.

    The fundamental domain is the wedge from the angle `start`. If there are mirrors, its edges lie on two.
    """

    pivot: complex
    start: float
    order: int
    mirrored: bool

    @property
    def copies(self) -> int:
        """The number of images of the fundamental domain that make up the plane."""
        return self.order * (1 + self.mirrored)

    def motions(self) -> Iterator[tuple[complex, bool]]:
        """Yield each symmetry as (factor, flips).

        It takes the offset p from the pivot to factor·p or, if it flips, to factor·p̄.
        """
        for k in range(self.order):
            yield turned(k / self.order), False
            if self.mirrored:
                yield turned(2 * self.start + k / self.order), True


NO_GROUP = SymmetryGroup(0j, 0.0, 1, False)


def turned(turns: float) -> complex:
    """Return the point of the unit circle at this angle."""
    return cmath.rect(1, math.tau * turns)


def groups(symmetry: Symmetry, view: View, size: Size) -> Iterator[SymmetryGroup]:
    """Yield the groups that map some of the frame onto more of it, in pixels from its centre."""
    origin = -view.center / view.step(size)
    axes = [(axis + view.rotation) / math.tau for axis in symmetry.axes]
    if abs(origin.real) < size[0] / 2 and abs(origin.imag) < size[1] / 2:
        orders = {_highest_order(symmetry), math.gcd(symmetry.order, 4), math.gcd(symmetry.order, 2)}
        for order in orders - {1}:
            yield _about_centre(SymmetryGroup(origin, 0.0, order, False))
            for axis in axes[: len(axes) // order]:
                yield _about_centre(SymmetryGroup(origin, axis, order, True))
    for axis in axes:
        foot = 1j * turned(axis) * (origin / turned(axis)).imag  # It is the axis's nearest to the centre.
        if abs(foot.real) < size[0] / 2 and abs(foot.imag) < size[1] / 2:
            yield _about_centre(SymmetryGroup(foot, axis, 1, True))


def group_about(symmetry: Symmetry, point: complex) -> SymmetryGroup:
    """Return the symmetries that leave a point of the plane in place. Their domain depends on no view."""
    axes = [
        axis for axis in symmetry.axes if abs((point * cmath.rect(1, -axis)).imag) <= _ROUNDING * abs(point)
    ]
    start = axes[0] / math.tau if axes else 0.0
    order = 1 if point else _highest_order(symmetry)
    return SymmetryGroup(0j, start, order, bool(axes))


def _highest_order(symmetry: Symmetry) -> int:
    return max(n for n in range(1, HIGHEST_ORDER + 1) if symmetry.order % n == 0)


def _about_centre(group: SymmetryGroup) -> SymmetryGroup:
    """Return the group with its domain moved to the wedge that holds the frame's centre."""
    towards = cmath.phase(-group.pivot) / math.tau if abs(group.pivot) > FIT_PIXELS else 1e-6
    wedges = math.floor((towards - group.start) * group.copies)
    return group._replace(start=group.start + wedges / group.copies)


def fits_pixels(group: SymmetryGroup, size: Size) -> bool:
    """Tell whether the group takes the centres of pixels to centres of pixels."""
    corner = complex(0.5 - size[0] / 2, 0.5 - size[1] / 2)
    for factor, flips in group.motions():
        for centre in (corner, -corner, corner + 1):
            offset = centre - group.pivot
            moved = group.pivot + factor * (offset.conjugate() if flips else offset) - corner
            if abs(moved - complex(round(moved.real), round(moved.imag))) > FIT_PIXELS:
                return False
    return True


def spans(
    group: SymmetryGroup, corners: np.ndarray, v: np.ndarray, margin: float, side: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """Return for each v the least and the greatest u within `margin` of the frame's image in the domain.

    Each point stands for an upright square about it, with this `side`. `corners` are the frame's,
    counter-clockwise. The least is the greater where a row misses the image.
    """
    offsets = corners - group.pivot
    images = np.array(
        [factor * (offsets.conj()[::-1] if flips else offsets) for factor, flips in group.motions()]
    )
    # Each image is a polygon: a row of sides, given by a point and the unit normal that points inwards.
    inwards = 1j * (np.roll(images, -1, axis=1) - images)
    inwards /= np.abs(inwards)
    if group.copies > 1:
        edges = np.tile(
            [1j * turned(group.start), -1j * turned(group.start + 1 / group.copies)], (len(images), 1)
        )
        images, inwards = np.hstack([images, np.zeros_like(edges)]), np.hstack([inwards, edges])
    points, inwards = (images + group.pivot)[..., None], inwards[..., None]
    slope = np.where(np.abs(inwards.real) < 1e-12, 1e-12, inwards.real)
    margins = margin + side / 2 * (np.abs(inwards.real) + np.abs(inwards.imag))
    bounds = points.real - (inwards.imag * (v - points.imag) + margins) / slope
    first = np.where(slope > 0, bounds, -np.inf).max(axis=1)
    last = np.where(slope < 0, bounds, np.inf).min(axis=1)
    met = first <= last
    return first.min(axis=0, where=met, initial=np.inf), last.max(axis=0, where=met, initial=-np.inf)
