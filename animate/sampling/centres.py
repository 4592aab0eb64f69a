"""Readings at the pixel centres of a frame."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from animate.kernel import Engine, Job
from animate.sampling.folding import Grid

# Pixels go column by column through strips of this height, so that a block of them is no line across the
# frame. Neighbours tend to finish together, and a block that does is spared a step and its packing.
_STRIP = 16


class _Centres(NamedTuple):
    u: np.ndarray
    v: np.ndarray
    ranks: np.ndarray
    """For each pixel of the frame, the place among those of the centre that serves it."""


@lru_cache(maxsize=1)
def _centres(grid: Grid) -> _Centres:
    height, width = grid.core.shape
    pixels = np.arange(width * height, dtype=np.int32).reshape(height, width)
    order = np.concatenate([pixels[top : top + _STRIP].T.ravel() for top in range(0, height, _STRIP)])
    order = order[grid.core.take(order)]
    ranks = np.empty(pixels.size, np.intp)
    ranks[order] = np.arange(len(order))
    [u], [v] = grid.places(order, np.zeros(1, complex))
    return _Centres(u, v, grid.unfold(ranks, slice(None)))


def read_centres(engine: Engine, job: Job, grid: Grid) -> np.ndarray:
    """(H, W) int32."""
    u, v, ranks = _centres(grid)
    found, values = np.empty(len(u), np.int32), np.empty(ranks.shape, np.int32)

    def follow(part: slice) -> None:
        found[part] = engine.run(job, u[part], v[part])

    engine.deal(follow, len(found), 1, job.batches)
    engine.spread(
        lambda rows: found.take(ranks[rows], out=values[rows], mode="wrap"), len(ranks), grid.size[0]
    )
    return values
