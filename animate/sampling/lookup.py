"""From a pixel to its position among a level's cells, in JAX."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from animate.numerics.pair import Pair
from animate.numerics.trees import select
from animate.sampling.folding import HIGHEST_ORDER, SymmetryGroup, turned
from animate.sampling.plan import Level

_FOLD_COUNTS = 0, 1, 3, math.ceil(math.log2(2 * HIGHEST_ORDER))


class _Fold(NamedTuple):
    """A symmetry that is applied to the points on one side of a line through the pivot."""

    side: Pair
    """The line's normal, which points to that side."""
    right: Pair
    """The image of the horizontal unit vector."""
    up: Pair
    """The image of the vertical one."""

    def applied(self, vector: Pair) -> Pair:
        return self.right.scaled(vector.x) + self.up.scaled(vector.y)


class Placement(NamedTuple):
    """A level's geometry as traced numbers."""

    centre: Pair
    """The frame's centre, as an offset in cells from the pivot."""
    pixel: Pair
    """See `Level`."""
    pivot: Pair
    folds: tuple[_Fold, ...]


def placement(level: Level) -> Placement:
    """Return the numbers that `locate` takes, in float32."""
    pair = partial(Pair.of, real=np.float32)
    pivot = level.group.pivot if level.group.copies > 1 else 0j
    folds = list(_folds(level.group))
    # Their number is compiled in, so folds that move nothing are added to keep to a few programs.
    folds += [(0j, 1, 1j)] * (min(count for count in _FOLD_COUNTS if count >= len(folds)) - len(folds))
    traced = tuple(_Fold(*map(pair, fold)) for fold in folds)
    return Placement(pair(level.centre - pivot), pair(level.pixel), pair(pivot), traced)


def _folds(group: SymmetryGroup) -> Iterator[tuple[complex, complex, complex]]:
    """Yield the fields of each `_Fold`.

    Each halves the wedges in which a point may lie, until one is left.
    """
    wedges = group.copies
    while wedges > 1:
        kept = math.ceil(wedges / 2)
        # Of the whole plane only a half can be cut off, and with an odd number of wedges that splits one.
        line = group.start + min(kept / group.copies, 0.5)
        if group.mirrored:
            yield 1j * turned(line), turned(2 * line), -1j * turned(2 * line)
        else:
            back = turned(-(wedges // 2 if wedges == group.copies else kept) / group.copies)
            yield 1j * turned(line), back, 1j * back
        wedges = kept


def locate(place: Placement, pixel: Pair, direction: Pair) -> tuple[Pair, Pair]:
    """Return a pixel's position in the fundamental domain, and a `direction` as it appears there.

    The pixel is given in pixels from the frame's centre, and the position is in cells.
    """
    position = place.centre + place.pixel.scaled(pixel.x) + place.pixel.times_i().scaled(pixel.y)
    direction = place.pixel * direction
    for fold in place.folds:
        moved = fold.applied(position), fold.applied(direction)
        position, direction = select(position.dot(fold.side) > 0, moved, (position, direction))
    return position + place.pivot, direction
