"""From a pixel to its position among a level's cells, in JAX."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.numerics.fastmath import angle, cos_sin, float32
from animate.numerics.fusing import select, together
from animate.numerics.pair import Pair
from animate.sampling.plan import Level

STRIP = 65_536
"""The pixels of a frame are made in runs of this many, in reading order."""


class Placement(NamedTuple):
    """A level's geometry as traced numbers."""

    centre: Pair
    pixel: Pair
    pivot: Pair
    start: Any
    order: Any
    mirrored: Any


def placement(level: Level) -> Placement:
    group = level.group
    centre, pixel, pivot = (Pair.of(each, np.float32) for each in (level.centre, level.pixel, group.pivot))
    start, order, mirrored = np.array([group.start % 1, group.order, group.mirrored], np.float32)
    return Placement(centre, pixel, pivot, start, order, mirrored)


def strip_offsets(first: Array, size: Array) -> Pair:
    """The centres of a strip of pixels from the flat index `first`, in pixels from the frame's centre."""
    width, top = size[0], first // size[0]
    along = float32(first - top * width + jnp.arange(STRIP, dtype=np.int32)) + 0.5
    rows = jnp.floor(along * (1 / float32(width)))
    # The last strip runs past the frame's end, and there repeats the last row.
    row = jnp.minimum(rows + float32(top), float32(size[1] - 1))
    return Pair(along - rows * float32(width) - float32(width) / 2, float32(size[1]) / 2 - 0.5 - row)


def locate(place: Placement, folded: bool, offset: Pair, direction: Pair) -> tuple[Pair, Pair]:
    """A pixel's position in the fundamental domain, and a `direction` of the frame as it appears there."""
    position, direction = place.centre.plus(place.pixel.times(offset)), place.pixel.times(direction)
    if not folded:
        return position, direction
    position = position.minus(place.pivot)
    [wedges] = together([(angle(*position) - place.start) * place.order])
    turns = jnp.floor(wedges)
    flips = (place.mirrored > 0) & (wedges - turns > 0.5)
    factor = Pair(
        *cos_sin(jnp.where(flips, 2 * place.start + (turns + 1) / place.order, -turns / place.order))
    )
    position, direction = (
        select(flips, each.conjugate(), each).times(factor) for each in (position, direction)
    )
    return position.plus(place.pivot), direction
