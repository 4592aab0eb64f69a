"""Folding anti-aliased frames by any rotation or mirror: the samples lie in one wedge, not on the grid.

A pixel that holds detail is the mean of the samples whose images fall inside it, so edges are not
resampled. A smooth pixel takes the colour of the cell that its centre folds into.
"""

import threading
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.picture import light, patterns
from animate.picture.folding.atlas import Atlas
from animate.picture.folding.certified import Certificates
from animate.picture.folding.fan import Fan
from animate.picture.folding.grid import flips
from animate.picture.folding.plan import WILDNESS_BITS, Exposure, Found, iterate, places
from animate.scene import Scene, Size, View

# Cells this near the wedge hold samples within it; the next are their neighbours.
_CORE_CELLS, _WANTED_CELLS = 0.75, 2.25
_MANY_WEDGES = 6


@dataclass(frozen=True)
class WedgePlan:
    atlas: Atlas
    certificates: Certificates | None
    """None where the copies are exact."""
    size: Size
    flips: tuple[tuple[int, int], ...]
    """The atlas serves the frame's top left part. These steps through rows and columns give the rest."""

    @cached_property
    def wanted(self) -> np.ndarray:
        return np.flatnonzero(self.atlas.cells_within(_WANTED_CELLS))

    @cached_property
    def core(self) -> np.ndarray:
        return self.atlas.cells_within(_CORE_CELLS, inset=True)

    def lattice(self, scene: Scene) -> Lattice:
        if self.certificates is None:
            return self.atlas.lattice
        return Lattice(scene.view.to_plane(self.size, 0, 0), scene.view.step(self.size))

    def pattern(self, samples: int) -> np.ndarray:
        # A turned pixel catches an uneven number of samples. Many exact copies can afford a few more.
        spare = self.certificates is None and self.atlas.fan.count >= _MANY_WEDGES
        return patterns.lattice(samples + spare * (samples // 4), square=True)

    def sample(self, engine: Engine, job: Job, cells: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        certificates, shape = self.certificates, self.atlas.shape
        if certificates is None:
            return iterate(engine, job, shape, cells, offsets, np.uint16)
        area = shape[1] * shape[2]
        sheets = [slice(*ends) for ends in pairwise(np.searchsorted(cells, area * np.arange(shape[0] + 1)))]
        own = engine.each(lambda k: cells[sheets[k]] - area * k, range(len(sheets)))
        spots, wedges = certificates.gather(own, area)
        shared = np.empty((len(sheets), len(offsets), len(spots)), np.uint16)

        def sample(part: slice) -> None:
            u, v = (each.ravel() for each in places(shape, spots[part], offsets))

            def follow(wedges: np.ndarray, points: np.ndarray) -> np.ndarray:
                x, y = self.atlas.to_frame(wedges, u[points], v[points])
                return engine.run(job, x, -y)

            found = certificates.share(np.tile(wedges[part], len(offsets)), follow)
            shared[:, :, part] = found.reshape(len(sheets), len(offsets), -1)

        # Parts are large, so that the late rounds fill their launches.
        engine.deal(sample, len(spots), len(offsets), batches=4)
        slots = np.empty(area, np.intp)
        slots[spots] = np.arange(len(spots))
        found = np.empty((len(offsets), len(cells)), np.uint16)

        def collect(k: int) -> None:
            found[:, sheets[k]] = shared[k].take(slots.take(own[k]), axis=1)

        engine.each(collect, range(len(sheets)))
        return found

    def complete(self, engine: Engine, atlas: np.ndarray) -> np.ndarray:
        return atlas

    def unfold(self, engine: Engine, found: Found, exposure: Exposure) -> np.ndarray:
        width, height = self.atlas.size
        totals = self._catch(engine, found, exposure)
        picture = np.empty((*self.size[::-1], 3), np.uint8)

        def fill(rows: slice) -> None:
            colours = exposure.colours.take(found.tones.take(self.atlas.cells_under(rows)))
            caught = totals[rows] != 0
            colours[caught] = light.encode(light.mean(totals[rows][caught]))
            for down, right in ((1, 1), *self.flips):
                light.unpack(colours, picture[::down, ::right][:height, :width][rows])

        engine.spread(fill, height, width)
        return picture

    def _catch(self, engine: Engine, found: Found, exposure: Exposure) -> np.ndarray:
        """For each pixel, the sum of the busy cells' samples that fall in it."""
        (width, height), (sheets, rows, columns) = self.atlas.size, self.atlas.shape
        totals, adding = np.zeros((height, width), np.uint64), threading.Lock()

        def catch(part: slice) -> None:
            sheet = found.busy[part] // (rows * columns)
            u, v = places(self.atlas.shape, found.busy[part] - sheet * (rows * columns), found.offsets)
            inside, lights = self.atlas.within(u, v, 0), _sample_lights(found, exposure, part)
            for wedge in [sheet] if sheets > 1 else range(self.atlas.fan.count):
                x, y = self.atlas.to_frame(wedge, u, v)
                seen = inside & (x >= 0) & (x < width) & (y >= 0) & (y < height)
                pixels = (y.astype(np.int32) * width + x.astype(np.int32))[seen].astype(np.intp)
                caught = lights[seen]
                with adding:
                    np.add.at(totals.ravel(), pixels, caught)

        engine.spread(catch, len(found.busy), len(found.offsets) * (1 if sheets > 1 else 2))
        return totals


def wedge_plan(fan: Fan, scene: Scene, size: Size) -> WedgePlan:
    """Where the frame is its own mirror image, only a half or a quarter of it need be unfolded."""
    last = (size[1] - 1, size[0] - 1)
    steps = sorted(
        flip.signs
        for flip in flips(scene, size)
        if not flip.swap
        and flip.shifts == tuple(end * (sign < 0) for sign, end in zip(flip.signs, last, strict=True))
    )
    width = (size[0] + 1) // 2 if (1, -1) in steps else size[0]
    height = (size[1] + 1) // 2 if any(down < 0 for down, _ in steps) else size[1]
    part = View(
        scene.view.to_plane(size, width / 2, height / 2), scene.height * height / size[1], scene.rotation
    )
    certificates = None if fan.cut is None else Certificates(fan)
    return WedgePlan(Atlas(fan, part, (width, height)), certificates, size, tuple(steps))


def _sample_lights(found: Found, exposure: Exposure, part: slice) -> np.ndarray:
    """The light of these busy cells' samples. In a wild cell, it gives way to the cell's calmed light."""
    lights = exposure.table.take(found.samples[:, part])
    calming = (exposure.light[part] - lights) * exposure.wildness[part]
    return light.halved((lights << WILDNESS_BITS) + calming, WILDNESS_BITS)
