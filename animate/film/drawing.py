"""Drawing and encoding segments in this process."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, tee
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
class SegmentBatch:
    """Segments to draw, each into a file of its name in `folder`."""

    segments: Iterable[Segment]
    frames_of: Callable[[Segment], Sequence[Frame]]
    settings: RenderSettings
    encoding: Encoding
    folder: Path
    on_frames: Callable[[int], object] = lambda count: None
    """It is called with the number of frames drawn since its last call."""
    on_segment: Callable[[str], None] = lambda name: None
    """It is called with the name of each segment once its file is complete."""


@dataclass(frozen=True)
class BatchTimings:
    """Where the time of a batch went."""

    stats: "Stats"
    encoder_wait_s: float

    def __add__(self, other: "BatchTimings") -> "BatchTimings":
        return BatchTimings(self.stats + other.stats, self.encoder_wait_s + other.encoder_wait_s)


def draw_locally(batch: SegmentBatch) -> BatchTimings:
    """Draw the segments in order, and encode each while the next is drawn."""
    # A Dask scheduler loads this module to read a task, and should not have to load JAX.
    from animate.compose import Renderer

    renderer = Renderer(batch.settings)
    with Encoder(batch.encoding) as encoder:
        to_draw, to_encode = tee(batch.segments)
        frames = chain.from_iterable(map(batch.frames_of, to_draw))
        pictures = _counted(renderer.render_all(frames), batch.on_frames)
        for segment in to_encode:
            done = partial(batch.on_segment, segment.name)
            encoder.add(islice(pictures, segment.length), segment.length, batch.folder / segment.name, done)
    return BatchTimings(renderer.stats, encoder.waited_s)


def _counted(pictures: Iterable[np.ndarray], on_frames: Callable[[int], object]) -> Iterator[np.ndarray]:
    for picture in pictures:
        on_frames(1)
        yield picture
