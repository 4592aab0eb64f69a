"""Adaptive sampling of a tile: a first look at every cell, then more samples where the measurements vary.

Colours play no part in it, so the same samples serve every palette.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from animate.kernel import Engine, Job, Samples
from animate.numerics.compiling import empty
from animate.sampling import patterns
from animate.sampling.coarse import every_cell, first_look
from animate.sampling.contrast import Contrast
from animate.sampling.needs import ALL, HALF, needs
from animate.sampling.tiles import CELLS, ROWS_AND_COLUMNS, Lattice, Positions, Tile

# With more samples in a cell, their own mean is as steady as a pool's.
_MOST_POOLED_SAMPLES = 8


class TileSamples(NamedTuple):
    """All that was measured in a tile."""

    first: Samples
    """The first sample of every cell, (CELLS,)."""
    cells: np.ndarray
    """The cells that were refined, (CELLS,). Those with the most samples come first."""
    refined: Samples
    """Their other samples, in a row for each offset, ((samples - 1) · CELLS,)."""
    starts: np.ndarray
    counts: np.ndarray
    """For each of those rows: where it starts, and how many of the first `cells` have a sample in it."""
    stretch_limit: np.float32
    """Infinite unless chaotic samples are pooled. Then a refined sample that has a greater `stretch`, and no
    early escape, may have been given up."""


def blank_samples(first: Samples, samples: int) -> TileSamples:
    """With no cell refined yet."""
    refined = {name: empty((samples - 1) * CELLS, values.dtype) for name, values in first.items()}
    starts, counts = np.zeros((2, samples - 1), np.int32)
    return TileSamples(first, empty(CELLS, np.int32), refined, starts, counts, np.float32(np.inf))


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

    Among islands, a chaotic sample is a random draw, whose end says nothing of its place in the cell. So
    only a cell's first is followed to its end, and shading pools those. The job `pooling` takes the others.
    """
    offsets, times = patterns.in_cell(samples), patterns.shutter_times(samples, len(exposure))

    def look(number: int) -> tuple[Samples, bool]:
        """A sample in every wanted cell, and whether any may hide detail."""
        job, lattice = exposure[times[number]]
        # A deep zoom skips steps, and with them the record of how close its orbits came to a cut.
        if adaptive and samples > 1 and not job.perturbation:
            return first_look(engine, job, lattice, tile, offsets[number], contrast)
        found = every_cell(engine, job.without_clearance(), lattice, tile, offsets[number])
        return {name: values for name, values in found.items() if name != "clearance"}, True

    # Motion shows only if the first look takes in both ends of the shutter.
    seen = [look(number) for number in range(min(max(samples // 4, min(len(exposure), 2)), samples))]
    looks = [found for found, _ in seen]
    result = blank_samples(looks[0], samples)
    # What is plain at each time may still change from one to the next.
    if samples == 1 or (len(exposure) == 1 and not any(detailed for _, detailed in seen)):
        return result

    need = tile.inner() * (needs(contrast, looks, offsets[1:] - offsets[0]) if adaptive else np.uint8(ALL))
    full, half = np.flatnonzero(need == ALL), np.flatnonzero(need == HALF)
    cells = np.concatenate([full, half], out=result.cells[: len(full) + len(half)])
    result.counts[:] = len(cells)
    # The first samples show only one shutter time, so they could not stand for the others.
    if contrast.log_pooled < math.inf and samples <= _MOST_POOLED_SAMPLES and len(exposure) == 1:
        result = result._replace(stretch_limit=np.float32(contrast.log_pooled - contrast.log_cell))
        result.counts[max(math.ceil(samples / 2), 2) - 1 :] = len(full)
        exposure = [(pooling, exposure[0][1])]

    start = 0
    for row, early in enumerate(looks[1:]):
        count, result.starts[row] = result.counts[row], start
        for name, values in early.items():
            result.refined[name][start : start + count] = values[cells[:count]]
        start += count
    centres = tile.positions(0j, *ROWS_AND_COLUMNS.take(cells, axis=1))
    for time, (job, lattice) in enumerate(exposure):
        rows = [row for row in range(len(looks) - 1, samples - 1) if times[row + 1] == time]
        counts = result.counts[rows]
        result.starts[rows] = start + counts.cumsum() - counts
        if counts.any():
            u, v = _offset(centres, offsets[1:][rows], counts.tolist())
            into = {name: values[start:] for name, values in result.refined.items()}
            engine.measure(job.without_clearance(), *lattice, u, v, float(result.stretch_limit), into)
            start += len(u)
    return result


def _offset(centres: Positions, offsets: np.ndarray, counts: list[int]) -> Positions:
    """For one offset after another, the positions at it from so many of the first centres."""
    (u, v), start = np.empty((2, sum(counts)), np.float32), 0
    for offset, count in zip(offsets.astype(np.complex64), counts, strict=True):
        np.add(centres[0][:count], offset.real, out=u[start : start + count])
        np.add(centres[1][:count], offset.imag, out=v[start : start + count])
        start += count
    return u, v
