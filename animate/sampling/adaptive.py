"""Adaptive sampling of a tile: a first look at every cell, then all samples where the measurements vary.

Colours play no part in it, so the same samples serve every palette.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from animate.kernel import BATCH, Engine, Job, Samples
from animate.numerics.compiling import empty
from animate.sampling import patterns
from animate.sampling.coarse import first_look
from animate.sampling.contrast import ALIKE, Contrast
from animate.sampling.tiles import SIDE, Lattice, Tile

# A thin arc slips between the first samples for a stretch, so each later round of refinement follows it one
# cell further.
_ROUNDS = 3
# With more samples in a cell, their own mean is as steady as a pool's.
_MOST_POOLED_SAMPLES = 8


class TileSamples(NamedTuple):
    """All that was measured in a tile. Only the first `refined_count` columns of `cells` and `refined` are in
    use."""

    first: Samples
    """The first sample of every cell, (CELLS,)."""
    cells: np.ndarray
    """The cells that were refined, (BATCH,)."""
    refined: Samples
    """Their other samples, (samples - 1, BATCH)."""
    refined_count: int
    stretch_limit: float = math.inf
    """A refined sample with a greater `stretch` has no other measurement. See `pooled_stretch`."""


def pooled_stretch(channels: Collection[str], samples: int, times: int, contrast: Contrast) -> float:
    """The `stretch` beyond which samples are pooled, given how many a cell has and at how many shutter times.

    Such a sample is a random draw, whose end says nothing of its place in the cell. So only a cell's first
    is followed to its end, and all take the mean colour of the first ones nearby.
    """
    among_islands = "stretch" in channels and "distance" not in channels
    # The first samples show only one time.
    pools = among_islands and 1 < samples <= _MOST_POOLED_SAMPLES and times == 1
    return contrast.chaotic_stretch if pools else math.inf


def sample_tile(
    engine: Engine,
    exposure: Sequence[tuple[Job, Lattice]],
    tile: Tile,
    samples: int,
    contrast: Contrast,
    adaptive: bool,
) -> TileSamples:
    """`exposure` has a job and a lattice for each shutter time. Unless `adaptive`, every cell is refined."""
    offsets, times = patterns.in_cell(samples), patterns.shutter_times(samples, len(exposure))
    wanted = tile.wanted()

    def look(number: int) -> tuple[Samples, bool]:
        """A sample in every wanted cell, and whether any may hide detail."""
        job, lattice = exposure[times[number]]
        # A deep zoom skips steps, and with them the record of how close its orbits came to a cut.
        if adaptive and samples > 1 and not job.perturbation:
            return first_look(engine, job, lattice, tile, offsets[number], contrast)
        u, v = tile.grid_positions(offsets[number], wanted)
        found = engine.measure(job.without_clearance(), lattice.origin, lattice.step, u, v)
        return {name: values for name, values in found.items() if name != "clearance"}, True

    # Motion shows only if the first look takes in both ends of the shutter.
    seen = [look(number) for number in range(min(max(samples // 4, min(len(exposure), 2)), samples))]
    looks, first = [found for found, _ in seen], seen[0][0]
    cells, count = empty(BATCH, np.int32), 0
    limit = pooled_stretch(first, samples, len(exposure), contrast)
    refined = {name: empty((samples - 1, BATCH), values.dtype) for name, values in first.items()}

    def refine(chosen: np.ndarray) -> Samples:
        """Take the other samples of these cells, and give all but the first."""
        columns = slice(count, count + len(chosen))
        cells[columns] = chosen
        for row, early in enumerate(looks[1:]):
            for name, values in early.items():
                refined[name][row, columns] = values[chosen]
        for time in set(times[len(looks) :]):
            numbers = len(looks) + np.flatnonzero(times[len(looks) :] == time)
            job, lattice = exposure[time]
            u, v = tile.positions(chosen, offsets[numbers])
            found = engine.measure(
                job.without_clearance(), lattice.origin, lattice.step, u.ravel(), v.ravel(), limit
            )
            for name, values in refined.items():
                values[numbers - 1, columns] = found[name].reshape(u.shape)
        return {name: values[:, columns] for name, values in refined.items()}

    # What is plain at each time may still change from one to the next.
    if samples == 1 or (len(exposure) == 1 and not any(detailed for _, detailed in seen)):
        return TileSamples(first, cells, refined, 0)
    left = _around(wanted, np.logical_and)
    if not adaptive:
        refine(chosen := np.flatnonzero(left))
        return TileSamples(first, cells, refined, len(chosen), limit)

    varying = contrast.varying(looks, offsets[1:] - offsets[0])
    for round_number in range(_ROUNDS):
        chosen = np.flatnonzero(varying & left)
        if not len(chosen):
            break
        left.ravel()[chosen] = False
        others, count = refine(chosen), count + len(chosen)
        if round_number + 1 < _ROUNDS:
            # Only a cell with an unrefined neighbour can lead on to one.
            rim = np.flatnonzero(_around(left, np.logical_or).ravel().take(chosen))
            own = contrast.levels({name: values.take(chosen[rim]) for name, values in first.items()})
            found = contrast.levels({name: values[:, rim] for name, values in others.items()})
            differs = np.zeros((SIDE, SIDE), bool)
            unlike = np.abs(found - own) > ALIKE
            if limit < math.inf:  # What was given up has no level.
                unlike |= others["stretch"][:, rim] > limit
            differs.ravel()[chosen[rim]] = unlike.any(axis=0)
            varying = _around(differs, np.logical_or)
    return TileSamples(first, cells, refined, count, limit)


def _around(mask: np.ndarray, combine: np.ufunc) -> np.ndarray:
    """`combine` over each cell of a tile and its eight neighbours. The outermost ring is false."""
    flat, result = mask.ravel(), np.empty_like(mask)
    tall = combine(combine(flat[: -2 * SIDE], flat[SIDE:-SIDE]), flat[2 * SIDE :])
    combine(combine(tall[:-2], tall[1:-1]), tall[2:], out=result.ravel()[SIDE + 1 : -SIDE - 1])
    result[0] = result[-1] = result[:, 0] = result[:, -1] = False
    return result
