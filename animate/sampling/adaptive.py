"""Adaptive sampling of a tile: a first look at every cell, then more samples where the measurements vary.

Colours play no part in it, so the same samples serve every palette.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from animate.kernel import Engine, Job, Samples
from animate.numerics.compiling import empty
from animate.sampling import patterns
from animate.sampling.coarse import Survey, every_cell
from animate.sampling.contrast import Contrast
from animate.sampling.needs import ALL, HALF, needs
from animate.sampling.tiles import CELLS, SHIFTS, Lattice, Tile

# With more samples in a cell, their own mean is as steady as a pool's.
_MOST_POOLED_SAMPLES = 8

_Look = Callable[[Tile], tuple[Samples, bool]]
"""Gives a sample in every wanted cell, and whether any may hide detail."""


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


class Sampler:
    """Samples some tiles. `exposure` has a job and a lattice for each shutter time.

    Among islands, a chaotic sample is a random draw, whose end says nothing of its place in the cell. So
    only a cell's first is followed to its end, and shading pools those. The job `pooling` takes the others.
    Unless `adaptive`, every cell is refined.
    """

    def __init__(
        self,
        engine: Engine,
        exposure: Sequence[tuple[Job, Lattice]],
        pooling: Job,
        tiles: Sequence[Tile],
        samples: int,
        contrast: Contrast,
        adaptive: bool,
    ) -> None:
        self._engine, self._contrast, self._adaptive = engine, contrast, adaptive
        self._offsets, self._times = patterns.in_cell(samples), patterns.shutter_times(samples, len(exposure))

        def look_for(number: int) -> _Look:
            (job, lattice), offset = exposure[self._times[number]], self._offsets[number]
            # A deep zoom skips steps, and with them the record of how close its orbits came to a cut.
            if adaptive and samples > 1 and not job.perturbation:
                return Survey(engine, job, lattice, tiles, offset, contrast).look
            return partial(_measured, engine, job, lattice, offset)

        # Motion shows only if the first look takes in both ends of the shutter.
        self._looks = [*map(look_for, range(min(max(samples // 4, min(len(exposure), 2)), samples)))]
        # The first samples show only one shutter time, so they could not stand for the others.
        self._pools = contrast.log_pooled < math.inf and samples <= _MOST_POOLED_SAMPLES and not exposure[1:]
        refining = [(pooling, exposure[0][1])] if self._pools else exposure
        self._refining = [(job.without_clearance(), lattice) for job, lattice in refining]

    def sample(self, tile: Tile) -> TileSamples:
        """One of the tiles. Threads may sample at once."""
        offsets, contrast = self._offsets, self._contrast
        looks, detailed = zip(*(look(tile) for look in self._looks), strict=True)
        result = blank_samples(looks[0], len(offsets))
        # What is plain at each time may still change from one to the next.
        if len(offsets) == 1 or (len(self._refining) == 1 and not any(detailed)):
            return result

        need = needs(contrast, [*looks], offsets[1:] - offsets[0]) if self._adaptive else np.uint8(ALL)
        full, half = (np.flatnonzero((need == each) & tile.inner()) for each in (ALL, HALF))
        cells = np.concatenate([full, half], out=result.cells[: len(full) + len(half)])
        result.counts[:] = len(cells)
        if self._pools:
            result = result._replace(stretch_limit=np.float32(contrast.log_pooled - contrast.log_cell))
            result.counts[max(math.ceil(len(offsets) / 2), 2) - 1 :] = len(full)
        if len(cells):
            self._refine(tile, cells, looks[1:], result)
        return result

    def _refine(self, tile: Tile, cells: np.ndarray, early: Sequence[Samples], result: TileSamples) -> None:
        """Fill the result's rows for these cells: the first from the `early` looks, the rest by measuring."""
        start, counts = 0, result.counts.tolist()
        for row, look in enumerate(early):
            result.starts[row] = start
            for name, values in look.items():
                result.refined[name][start : start + counts[row]] = values[cells[: counts[row]]]
            start += counts[row]
        centres, positions = tile.positions(0j, SHIFTS.take(cells)), np.empty(sum(counts), np.complex64)
        for time, (job, lattice) in enumerate(self._refining):
            first = start
            for row in (row for row in range(len(early), len(counts)) if self._times[row + 1] == time):
                result.starts[row], offset = start, np.complex64(self._offsets[row + 1])
                np.add(centres[: counts[row]], offset, out=positions[start : start + counts[row]])
                start += counts[row]
            into = {name: values[first:] for name, values in result.refined.items()}
            self._engine.measure(job, *lattice, positions[first:start], float(result.stretch_limit), into)


def _measured(
    engine: Engine, job: Job, lattice: Lattice, offset: complex, tile: Tile
) -> tuple[Samples, bool]:
    """A look that interpolates nothing."""
    found = every_cell(engine, job.without_clearance(), lattice, tile, offset)
    return {name: values for name, values in found.items() if name != "clearance"}, True
