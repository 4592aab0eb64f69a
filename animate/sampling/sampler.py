"""Adaptive sampling of a batch of tiles: a first sample in every cell, then more where the measurements vary.

Colours play no part in it, so the same samples serve every palette.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from animate.backend import Backend
from animate.backend.rows import gather
from animate.kernel import Cells, Engine, Grid, Job, Samples
from animate.model.settings import RenderSettings
from animate.sampling import patterns
from animate.sampling.contrast import Contrast
from animate.sampling.refinement import select_refinement
from animate.sampling.squares import interpolate_plain_squares
from animate.sampling.strip import StripReader
from animate.sampling.tiles import every_cell

# With more samples in a cell, their own mean is as steady as a pool's.
_MOST_POOLED_SAMPLES = 8
# A quarter of the samples go to every cell, but no more than this.
_MOST_FIRST_PASSES = 4


class Sampling(NamedTuple):
    """How the cells of a lattice are sampled."""

    jobs: Sequence[Job]
    """The job for each shutter time."""
    pooled_job: Job
    """The job for the further samples if the chaotic ones are pooled, and so may be given up."""
    samples: int
    """The most samples in a cell."""
    contrast: Contrast
    settings: RenderSettings

    @property
    def stretch_limit(self) -> float:
        """The `stretch` beyond which a sample with no early escape takes its pool's light, or infinity.

        Among islands, a chaotic sample is a random draw, whose end says nothing of its place in the cell. So
        only a cell's first is followed to its end. It could not stand for other shutter times.
        """
        has_few = 1 < self.samples <= _MOST_POOLED_SAMPLES
        pools = self.settings.uses("pooling") and has_few and len(self.jobs) == 1
        return self.contrast.log_pooled - self.contrast.log_cell if pools else math.inf


class TileSamples(NamedTuple):
    """All that is measured in a batch of tiles."""

    first: Samples
    """The first sample of every cell."""
    refined: Cells | None
    """The cells that get further samples, or None if all is plain."""
    further: Iterable[Samples]
    """Each further sample of those cells, in the order of their list."""


def sample(
    engine: Engine | StripReader, how: Sampling, grids: Sequence[Grid], spans: np.ndarray, keep: bool
) -> TileSamples:
    """Sample a batch, which has a grid for each shutter time.

    Unless they are to be kept, the further samples are measured as they are read, each over the one before.
    """
    backend = engine.backend
    count = how.samples
    adaptive = how.settings.uses("adaptive") and count > 1
    offsets = patterns.in_cell(count).tolist()
    times = patterns.shutter_times(count, len(grids)).tolist()

    def whole_pass(number: int) -> tuple[Samples, int]:
        """Take one sample of every cell. Also return how many had to be measured."""
        job = how.jobs[times[number]]
        grid = grids[times[number]].shifted(offsets[number])
        # A deep zoom jumps over steps, and with them the record of how close its orbits came to a cut.
        if adaptive and how.settings.uses("squares") and not job.perturbation and isinstance(engine, Engine):
            samples, cells = interpolate_plain_squares(engine, job, grid, spans, how.contrast)
        else:
            samples, cells = engine.blank(job.without_clearance), every_cell(backend, spans)
        return _for_shading(engine.measure(job.without_clearance, grid, cells, samples)), cells.length

    # Motion shows only if the first passes take in both ends of the shutter.
    wanted = min(max(count // 4, min(len(grids), 2)), count, _MOST_FIRST_PASSES) if adaptive else 1
    passes, measured = zip(*map(whole_pass, range(wanted)), strict=True)
    # What is plain at each time may still change from one to the next.
    if count == 1 or (len(grids) == 1 and not any(measured)):
        return TileSamples(passes[0], None, ())
    if adaptive:
        refined = select_refinement(
            backend, how.contrast, passes, [each - offsets[0] for each in offsets[1:]], spans
        )
    else:
        refined = every_cell(backend, spans, margin=1)

    def further() -> Iterator[Samples]:
        for each in passes[1:]:
            yield backend.launch(_taken, tuple(each), each, refined.places)
        for number in range(len(passes), count if refined.length else 0):
            job = how.pooled_job if how.stretch_limit < math.inf else how.jobs[times[number]]
            job = job.without_clearance
            grid = grids[times[number]].shifted(offsets[number])
            key = "further", job.program.channels
            into = backend.workspace(key, partial(engine.blank, job))
            samples = engine.measure(job, grid, refined.packed(backend), into, how.stretch_limit)
            yield _for_shading(samples)
            if not keep:
                backend.recycle(key, samples)

    return TileSamples(passes[0], refined, [*further()] if keep else further())


def _taken(_: Backend, __: tuple[str, ...], samples: Samples, cells: Any) -> Samples:
    return {name: gather(row, cells) for name, row in samples.items()}


def _for_shading(samples: dict[str, Any]) -> Samples:
    """Leave out the clearance, which only the coarse pass reads."""
    return {name: row for name, row in samples.items() if name != "clearance"}
