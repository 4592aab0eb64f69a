"""Drawing and encoding segments in this process."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from animate.film.encoder import Encoder
from animate.film.formats import Encoding
from animate.film.segments import Segment
from animate.model.frame import Frame
from animate.model.settings import RenderSettings

if TYPE_CHECKING:
    from animate.sampling.stats import Stats


@dataclass(frozen=True)
class Job:
    """Segments to draw into files of their names in `folder`."""

    segments: Sequence[Segment]
    frames: Callable[[range], list[Frame]]
    settings: RenderSettings
    encoding: Encoding
    folder: Path
    advance: Callable[[int], object] = lambda count: None
    """Told of each number of frames drawn."""
    finish: Callable[[str], None] = lambda name: None
    """Told the name of each verified segment."""


@dataclass(frozen=True)
class Effort:
    """Where the time of a job went."""

    stats: "Stats"
    waited_s: float
    """For the encoder."""

    def __add__(self, other: "Effort") -> "Effort":
        return Effort(self.stats + other.stats, self.waited_s + other.waited_s)


def draw_here(job: Job) -> Effort:
    # A Dask scheduler loads this module to read a task, and should not have to load JAX.
    from animate.compose import Renderer

    renderer = Renderer(job.settings)
    with Encoder(job.encoding) as encoder:
        frames = chain.from_iterable(job.frames(segment.places) for segment in job.segments)
        pictures = _counted(renderer.render_all(frames), job.advance)
        for segment in job.segments:
            count, done = len(segment.places), partial(job.finish, segment.name)
            encoder.add(islice(pictures, count), count, job.folder / segment.name, done)
    return Effort(renderer.stats, encoder.waited_s)


def _counted(pictures: Iterable[np.ndarray], advance: Callable[[int], object]) -> Iterator[np.ndarray]:
    for picture in pictures:
        advance(1)
        yield picture
