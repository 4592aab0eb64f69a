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
from animate.sampling.contrast import ALL, HALF, Contrast
from animate.sampling.tiles import Lattice, Tile

# With more samples in a cell, their own mean is as steady as a pool's.
_MOST_POOLED_SAMPLES = 8


class TileSamples(NamedTuple):
    """All that was measured in a tile."""

    first: Samples
    """The first sample of every cell, (CELLS,)."""
    cells: np.ndarray
    """The cells that were refined, (BATCH,)."""
    refined: Samples
    """Their other samples, (samples - 1, BATCH)."""
    counts: np.ndarray
    """For each of those rows, how many of its first columns are in use. They never rise."""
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
    pooling: Job,
    tile: Tile,
    samples: int,
    contrast: Contrast,
    adaptive: bool,
) -> TileSamples:
    """`exposure` has a job and a lattice for each shutter time. Unless `adaptive`, every cell is refined.

    Where chaotic samples are pooled, the job `pooling` takes the refined ones.
    """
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
    cells = empty(BATCH, np.int32)
    refined = {name: empty((samples - 1, BATCH), values.dtype) for name, values in first.items()}
    # What is plain at each time may still change from one to the next.
    if samples == 1 or (len(exposure) == 1 and not any(detailed for _, detailed in seen)):
        return TileSamples(first, cells, refined, np.zeros(samples - 1, np.int32))

    needs = tile.inner() * (contrast.needs(looks, offsets[1:] - offsets[0]) if adaptive else np.uint8(ALL))
    whole, half = np.flatnonzero(needs == ALL), np.flatnonzero(needs == HALF)
    count, limit = len(whole) + len(half), pooled_stretch(first, samples, len(exposure), contrast)
    cells[: len(whole)], cells[len(whole) : count] = whole, half
    # With an open shutter, each time must keep its share of the samples.
    halved = max(math.ceil(samples / 2), 2) if len(exposure) == 1 else samples
    counts = np.where(np.arange(1, samples) < halved, count, len(whole)).astype(np.int32)
    for row, early in enumerate(looks[1:]):
        for name, values in early.items():
            refined[name][row, :count] = values[cells[:count]]
    u, v = tile.centres(cells[:count])
    for time in set(times[len(looks) :]) if count else ():
        job, lattice = exposure[time]
        rows = [row for row in range(len(looks) - 1, samples - 1) if times[row + 1] == time]
        points = (
            np.concatenate([centres[: counts[row]] + np.float32(part[row + 1]) for row in rows])
            for centres, part in ((u, offsets.real), (v, offsets.imag))
        )
        job = pooling if limit < math.inf else job
        found = engine.measure(job.without_clearance(), *lattice, *points, limit)
        for row, end in zip(rows, np.cumsum(counts[rows]).tolist(), strict=True):
            for name, values in refined.items():
                values[row, : counts[row]] = found[name][end - counts[row] : end]
    return TileSamples(first, cells, refined, counts, limit)
