"""Folding anti-aliased frames by any rotation or mirror: the samples lie in one wedge, not on the grid.

Every cell of the wedge's sheet holds a pixel's pattern of samples. For each place in that pattern, a pixel
takes the spot nearest to where its centre folds. So it has as many samples as ever, all in a pixel-sized
square about its centre, and nothing is resampled. A spot is iterated once, however many pixels take it.
"""

from dataclasses import dataclass

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.picture.folding.certified import Certificates
from animate.picture.folding.sheet import Sheet, Spots
from animate.scene import Scene

# Offsets are taken a few at a time, so that their tables fit in about this much.
_MOST_BYTES = 200e6


@dataclass(frozen=True)
class Wedges:
    sheet: Sheet
    certificates: Certificates | None
    """None where the copies are exact."""

    def lattice(self, scene: Scene) -> Lattice:
        return self.sheet.lattice

    def sample(self, engine: Engine, job: Job, pixels: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones of ordered pixels: a row for each offset, and a column for each pixel."""
        cells = self.sheet.rows * self.sheet.columns
        by_kind = self.sheet.kinds * min(cells, len(pixels))
        together = max(int(_MOST_BYTES / (5 * cells + 5 * len(pixels) + 3 * by_kind)), 1)
        found = np.empty((len(offsets), len(pixels)), np.uint16)
        for first in range(0, len(offsets), together):
            some = slice(first, first + together)
            self._sample(engine, job, pixels, Spots(self.sheet, offsets[some]), found[some])
        return found

    def _sample(self, engine: Engine, job: Job, pixels: np.ndarray, spots: Spots, found: np.ndarray) -> None:
        kinds, entries = np.empty(len(pixels), np.uint8), np.empty(found.shape, np.int32)
        is_taken = np.zeros(spots.count, bool)

        def take(part: slice) -> None:
            kinds[part], entries[:, part] = spots.nearest(pixels[part])
            is_taken[entries[:, part].astype(np.intp).ravel()] = True

        def collect(part: slice) -> None:
            found[:, part] = table.take(entries[:, part], mode="wrap")

        engine.spread(take, len(pixels), len(found))
        taken = np.flatnonzero(is_taken)
        if self.certificates is None:
            table = _exact_tones(engine, job, spots, taken)
        else:
            wanted = _sort_by_kind(engine, spots, taken, kinds, entries)
            table = self.certificates.tones(engine, job, spots, taken, wanted)
        engine.spread(collect, len(pixels), len(found))


def _exact_tones(engine: Engine, job: Job, spots: Spots, taken: np.ndarray) -> np.ndarray:
    """A table by spot."""
    table = np.empty(spots.count, np.uint16)

    def follow(part: slice) -> None:
        table[taken[part]] = engine.run(job, *spots.places(taken[part]))

    engine.deal(follow, len(taken), 1, job.batches)
    return table


def _sort_by_kind(
    engine: Engine, spots: Spots, taken: np.ndarray, kinds: np.ndarray, entries: np.ndarray
) -> np.ndarray:
    """For each kind of wedge, a row that says which `taken` spots it takes. `entries` then point there."""
    wanted = np.zeros((spots.sheet.kinds, len(taken)), bool)
    columns = np.empty(spots.count, np.int32)
    columns[taken] = np.arange(len(taken), dtype=np.int32)

    def mark(part: slice) -> None:
        entries[:, part] = columns.take(entries[:, part], mode="wrap") + kinds[part] * np.int32(len(taken))
        wanted.ravel()[entries[:, part].astype(np.intp).ravel()] = True

    engine.spread(mark, len(kinds), len(entries))
    return wanted
