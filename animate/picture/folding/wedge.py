"""Folding anti-aliased frames by any rotation or mirror: the samples lie in one wedge, not on the grid.

A pixel that holds detail is the mean of the samples whose images fall inside it, so nothing is resampled or
blurred. A smooth pixel takes the colour of the cell that its centre folds into.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.picture import patterns
from animate.picture.folding.certified import share
from animate.picture.folding.fan import Fan
from animate.picture.folding.plan import Exposure, iterate, places, unpack
from animate.picture.masks import grown
from animate.picture.shade import encode
from animate.scene import Scene, Size, View

# The atlas is laid out in tiles of this many cells a side.
_TILE = 4
# Cells this near the wedge hold samples within it; the next are their neighbours.
_CORE_CELLS, _WANTED_CELLS = 0.75, 2.25


@dataclass(frozen=True)
class WedgePlan:
    """Exact copies share one sheet. Certified copies have a sheet each."""

    fan: Fan
    view: View
    size: Size

    @property
    def _pixel(self) -> float:
        return self.view.height / self.size[1]

    def _sheet(self, wedge: np.ndarray) -> np.ndarray:
        return wedge * (self.fan.cut is not None)

    @cached_property
    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row of the frame, cut into runs of pixels in one wedge: their bounds, and their wedges."""
        width, height = self.size
        y = np.arange(height)[:, None] + 0.5
        x0, y0 = self.view.to_frame(self.size, 0j)
        edges = self.fan.start + self.fan.width * np.arange(self.fan.count)
        edges[0] = self.fan.start if self.fan.cut is None else self.fan.cut
        rays = np.exp(1j * (edges + self.view.rotation))
        reach = (y0 - y) / np.where(rays.imag, rays.imag, 1e-30)
        crossings = np.where(reach >= 0, np.ceil(x0 + reach * rays.real - 0.5), 0).clip(0, width)
        bounds = np.sort(np.pad(crossings, ((0, 0), (1, 1)), constant_values=((0, 0), (0, width)))).astype(int)
        middles = self.view.to_plane(self.size, (bounds[:, 1:] + bounds[:, :-1]) / 2, y)
        return bounds, self.fan.wedge_of(middles)

    def _along_runs(self, x: np.ndarray) -> np.ndarray:
        """Where the point at `x` on the line of each run folds to, in cells from 0."""
        y = np.arange(self.size[1])[:, None] + 0.5
        return self.fan.fold(self.view.to_plane(self.size, x, y), self._runs[1]) / self._pixel

    @cached_property
    def _layout(self) -> tuple[complex, np.ndarray]:
        """The atlas's top left corner in cells from 0, and the tiles that the frame folds onto."""
        bounds, wedges = self._runs
        stride = _TILE - 1
        rows = np.unique([*range(0, self.size[1], stride), self.size[1] - 1])
        lengths = np.diff(bounds)[rows].ravel()
        starts, ends = (self._along_runs(x)[rows].ravel() for x in (bounds[:, :-1], bounds[:, 1:]))
        counts = np.where(lengths, lengths // stride + 2, 0)
        run = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(len(run)) - (counts.cumsum() - counts)[run]) / (counts[run] - 1)
        marks = starts[run] + along * (ends - starts)[run]
        margin = 2 * _TILE
        corner = complex(math.floor(marks.real.min()) - margin, math.ceil(marks.imag.max()) + margin)
        column, row = (part.astype(int) // _TILE for part in (marks.real - corner.real, corner.imag - marks.imag))
        sheets = 1 if self.fan.cut is None else self.fan.count
        tiles = np.zeros((sheets, row.max() + 3, column.max() + 3), bool)
        tiles[self._sheet(wedges[rows].ravel()[run]), row, column] = True
        return corner, grown(tiles)

    @cached_property
    def _centre(self) -> complex:
        corner, tiles = self._layout
        return corner + complex(tiles.shape[2], -tiles.shape[1]) * _TILE / 2

    def _within(self, u: np.ndarray, v: np.ndarray, margin: float) -> np.ndarray:
        """Whether lattice points lie in the wedge, or within `margin` cells of it."""
        sin, cos, centre = math.sin(self.fan.width), math.cos(self.fan.width), self._centre
        return (v >= -margin - centre.imag) & (u * sin >= v * cos + (centre.imag * cos - centre.real * sin - margin))

    def _cells_within(self, tiles: np.ndarray, margin: float) -> np.ndarray:
        cells = tiles.repeat(_TILE, axis=2).repeat(_TILE, axis=1)
        _, rows, columns = cells.shape
        u, v = np.arange(columns) + 0.5 - columns / 2, rows / 2 - 0.5 - np.arange(rows)[:, None]
        return cells & self._within(u, v, margin)

    @cached_property
    def wanted(self) -> np.ndarray:
        return self._cells_within(self._layout[1], _WANTED_CELLS)

    @cached_property
    def core(self) -> np.ndarray:
        return self._cells_within(self._layout[1], _CORE_CELLS) & ~grown(~self.wanted)

    def lattice(self, scene: Scene) -> Lattice:
        step = self._pixel * np.exp(1j * self.fan.start)
        return Lattice(self._centre * step, step)

    def pattern(self, samples: int) -> np.ndarray:
        return patterns.lattice(samples)

    def sample(self, engine: Engine, job: Job, mask: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        if self.fan.cut is None:
            return iterate(engine, job, mask, offsets, np.uint16)
        cells = np.flatnonzero(mask.any(axis=0))
        wanted = mask.reshape(len(mask), -1)[:, cells]
        found = np.empty((len(offsets), *wanted.shape), np.uint16)

        def sweep(part: slice) -> None:
            u, v = (each.ravel() for each in places(mask.shape, cells[part], offsets))

            def follow(wedge: np.ndarray, points: np.ndarray) -> np.ndarray:
                sign, _ = self.fan.motion(wedge)
                origin, step = self.fan.unfold(np.array([self._centre, 1]) * self._pixel, wedge)
                return engine.run(job.on(Lattice(origin, step)), u[points], v[points] * int(sign))

            samples = share(self.fan, np.tile(wanted[:, part], len(offsets)), follow)
            found[:, :, part] = samples.reshape(len(mask), len(offsets), -1).swapaxes(0, 1)

        engine.spread(sweep, len(cells), len(offsets))
        return np.array([each[wanted] for each in found])

    def complete(self, engine: Engine, atlas: np.ndarray) -> np.ndarray:
        return atlas

    def unfold(self, engine: Engine, exposure: Exposure) -> np.ndarray:
        packed = np.empty(self.size[::-1], np.uint32)
        self._gather(engine, exposure, packed)
        self._scatter(engine, exposure, packed)
        picture = np.empty((*packed.shape, 3), np.uint8)
        engine.spread(lambda rows: unpack(packed[rows], picture[rows]), *packed.shape)
        return picture

    def _gather(self, engine: Engine, exposure: Exposure, packed: np.ndarray) -> None:
        bounds, wedges = self._runs
        _, rows, columns = exposure.index.shape
        first = self._along_runs(np.array(0.5))
        start, slope = (first - self._layout[0]).conj(), (self._along_runs(np.array(1.5)) - first).conj()
        lines = np.float32([start.real, slope.real, start.imag + rows * self._sheet(wedges), slope.imag])
        x, lengths = np.arange(self.size[0], dtype=np.float32), np.diff(bounds)
        colours = exposure.colours.take(exposure.index, mode="wrap")

        def gather(part: slice) -> None:
            u, du, v, dv = (line[part].repeat(lengths[part].ravel()).reshape(-1, len(x)) for line in lines)
            cells = (v + dv * x).astype(np.int32) * columns + (u + du * x).astype(np.int32)
            colours.take(cells, out=packed[part], mode="wrap")

        engine.spread(gather, *packed.shape)

    def _scatter(self, engine: Engine, exposure: Exposure, packed: np.ndarray) -> None:
        height, width = packed.shape
        shape = exposure.index.shape
        sheets, cells = np.divmod(exposure.busy, shape[1] * shape[2])
        u, v = places(shape, cells, self.pattern(len(exposure.tones)))
        inside = self._within(u, v, 0)
        light = exposure.table.take(exposure.tones, axis=0)
        light += exposure.light[:, 3:] * (exposure.light - light)
        sums = np.zeros((4, packed.size))
        for wedge in range(self.fan.count):
            own = inside & (sheets == self._sheet(wedge))
            ends = self.fan.unfold((self._centre + np.array([0, 1, 1j])) * self._pixel, np.array(wedge))
            (x0, x1, x2), (y0, y1, y2) = (each.tolist() for each in self.view.to_frame(self.size, ends))
            x, y = x0 + (x1 - x0) * u + (x2 - x0) * v, y0 + (y1 - y0) * u + (y2 - y0) * v
            own &= (x >= 0) & (x < width) & (y >= 0) & (y < height)
            pixels = y[own].astype(int) * width + x[own].astype(int)
            for channel in range(3):
                sums[channel] += np.bincount(pixels, light[..., channel][own], packed.size)
            sums[3] += np.bincount(pixels, minlength=packed.size)
        hit = np.flatnonzero(sums[3])
        packed.ravel()[hit] = encode(np.ascontiguousarray((sums[:, hit] / sums[3, hit]).T))
