"""Folding by certified copies: pixels in different wedges take their samples at the same spots of a sheet."""

import cmath
import math

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.model.scene import Scene, View
from animate.sampling.folding.certified import Certificates
from animate.sampling.folding.fan import Fan
from animate.sampling.folding.grid import Grid
from animate.sampling.folding.sheet import Sheet

# Offsets are taken a few at a time, so that their tables fit in about this much.
_MOST_BYTES = 200e6
# Rounds of copying cost more than they spare so few.
_FEW_SPOTS = 15_000


def _along_cut(cut: float, view: View, grid: Grid) -> np.ndarray:
    """The pixels, in order, whose turned squares could reach across the cut."""
    (rows, columns), step = grid.core.shape, view.step(grid.size)
    ray = np.arange(0, abs(view.center / step) + math.hypot(*grid.size), 0.5) + np.array([[-0.4j], [0.4j]])
    x, y = np.floor(view.to_frame(grid.size, ray * cmath.rect(abs(step), cut))).astype(int)
    return np.unique((y * columns + x)[(x >= 0) & (x < columns) & (y >= 0) & (y < rows)])


class Sharing:
    """A spot is one offset in one cell. Spots are numbered by offset, and then by cell."""

    def __init__(self, fan: Fan, view: View, grid: Grid, certificates: Certificates) -> None:
        assert fan.cut is not None
        self.sheet, self._grid, self._certificates = Sheet(fan, view, grid), grid, certificates
        self._area = self.sheet.rows * self.sheet.columns
        # The picture breaks off along the cut in a straight line, where the least raggedness would show.
        self._apart = np.empty(0, int) if fan.paired else _along_cut(fan.cut, view, grid)

    def lattice(self, scene: Scene) -> Lattice:
        return self._grid.lattice(scene)

    def sample(self, engine: Engine, job: Job, pixels: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones of ordered pixels: a row for each offset, and a column for each pixel."""
        each_bytes = 5 * self._area + 5 * len(pixels) + 3 * self.sheet.kinds * min(self._area, len(pixels))
        together = max(int(_MOST_BYTES / each_bytes), 1)
        found = np.empty((len(offsets), len(pixels)), np.uint16)
        for first in range(0, len(offsets), together):
            some = slice(first, first + together)
            spots, wanted, entries = self._ask(engine, pixels, offsets[some])
            _collect(engine, self._answer(engine, job, offsets[some], spots, wanted), entries, found[some])
        nearby = np.minimum(np.searchsorted(pixels, self._apart), len(pixels) - 1)
        if len(apart := nearby[pixels[nearby] == self._apart]):
            found[:, apart] = self._grid.sample(engine, job, pixels[apart], offsets)
        return found

    def _ask(self, engine: Engine, pixels: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, ...]:
        """The spots taken; a table of which kind of wedge wants which; and each sample's entry in it."""
        kinds, entries = np.empty(len(pixels), np.uint8), np.empty((len(offsets), len(pixels)), np.int32)
        taken = np.zeros(len(offsets) * self._area, bool)
        firsts = self._area * np.arange(len(offsets), dtype=np.int32)[:, None]

        def take(part: slice) -> None:
            kinds[part], u, v = self.sheet.fold(pixels[part])
            np.add(self.sheet.nearest(u, v, offsets), firsts, out=entries[:, part])
            taken[entries[:, part].astype(np.intp).ravel()] = True

        engine.spread(take, len(pixels), len(offsets))
        spots, columns = np.flatnonzero(taken), np.empty(len(taken), np.int32)
        columns[spots] = np.arange(len(spots), dtype=np.int32)
        wanted = np.zeros((self.sheet.kinds, len(spots)), bool)

        def enter(part: slice) -> None:
            entries[:, part] = columns.take(entries[:, part], mode="wrap") + kinds[part] * np.int32(
                len(spots)
            )
            wanted.ravel()[entries[:, part].astype(np.intp).ravel()] = True

        engine.spread(enter, len(pixels), len(offsets))
        return spots, wanted, entries

    def _answer(
        self, engine: Engine, job: Job, offsets: np.ndarray, spots: np.ndarray, wanted: np.ndarray
    ) -> np.ndarray:
        """The same table, of tones."""
        table, sheet = np.empty(wanted.shape, np.uint16), self.sheet
        firsts = (offsets[:, None] + 0.5 - 1j * (np.arange(sheet.rows) + 0.5)).ravel()
        first_u, first_v = np.array([firsts.real, firsts.imag], np.float32)

        def share(part: slice) -> None:
            own = spots[part].astype(np.int32)
            row = own // sheet.columns
            u, v = first_u.take(row) + (own - row * sheet.columns).astype(np.float32), first_v.take(row)

            def follow(wedges: np.ndarray, points: np.ndarray) -> np.ndarray:
                return engine.run(job, *sheet.unfold(wedges, u.take(points), v.take(points)))

            table[:, part] = self._certificates.share(wanted[:, part], follow, len(spots) > _FEW_SPOTS)

        # Parts are large, so that the late rounds fill their launches.
        engine.deal(share, len(spots), 1, batches=max(job.batches, 4))
        return table


def _collect(engine: Engine, table: np.ndarray, entries: np.ndarray, found: np.ndarray) -> None:
    def collect(part: slice) -> None:
        found[:, part] = table.take(entries[:, part], mode="wrap")

    engine.spread(collect, found.shape[1], len(found))
