"""From a pixel to its position among a level's cells, in JAX."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from animate.numerics.pair import Pair
from animate.numerics.trees import select
from animate.sampling.folding import HIGHEST_ORDER, Group, turned
from animate.sampling.plan import Level

_FOLD_COUNTS = 0, 1, 3, math.ceil(math.log2(2 * HIGHEST_ORDER))


class _Fold(NamedTuple):
    """A symmetry that is applied to the points on one side of a line through the pivot."""

    side: Pair
    """The line's normal, which points to that side."""
    right: Pair
    up: Pair
    """With `right`, the images of the axes."""

    def applied(self, vector: Pair) -> Pair:
        return self.right.scaled(vector.x) + self.up.scaled(vector.y)


class Placement(NamedTuple):
    """A level's geometry as traced numbers."""

    centre: Pair
    """From the pivot."""
    pixel: Pair
    pivot: Pair
    folds: tuple[_Fold, ...]


def placement(level: Level) -> Placement:
    pivot, folds = level.group.pivot if level.group.copies > 1 else 0j, list(_folds(level.group))
    # Their number is compiled in, so folds that move nothing are added to keep to a few programs.
    folds += [(0j, 1, 1j)] * (min(count for count in _FOLD_COUNTS if count >= len(folds)) - len(folds))
    centre, pixel, origin = (Pair.of(each, np.float32) for each in (level.centre - pivot, level.pixel, pivot))
    traced = tuple(_Fold(*(Pair.of(each, np.float32) for each in fold)) for fold in folds)
    return Placement(centre, pixel, origin, traced)


def _folds(group: Group) -> Iterator[tuple[complex, complex, complex]]:
    """The fields of each fold. Each halves the wedges in which a point may lie, until the first is left."""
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
    """The position in the fundamental domain of a pixel, which is given from the frame's centre, and a
    `direction` of the frame as it appears there."""
    position = place.centre + place.pixel.scaled(pixel.x) + place.pixel.times_i().scaled(pixel.y)
    direction = place.pixel * direction
    for fold in place.folds:
        moved = fold.applied(position), fold.applied(direction)
        position, direction = select(position.dot(fold.side) > 0, moved, (position, direction))
    return position + place.pivot, direction
