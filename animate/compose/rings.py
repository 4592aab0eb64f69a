"""Measuring the rings of a dive's strip, and keeping them while frames read them."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from animate import limits
from animate.backend import Backend
from animate.kernel import Engine, Job, make_job
from animate.kernel.cells import CELLS
from animate.model.depth import Anchor, anchor_of
from animate.model.frame import CameraMove
from animate.model.scene import Scene, Size
from animate.parsing.digits import difference
from animate.sampling.strip import PAGES, Strip, StripReader
from animate.sampling.tiles import Tile, every_cell, spans_of
from animate.shading.atlas import Atlas


@dataclass(frozen=True, eq=False)
class _Ring:
    """All that decides a ring's samples. It is compared by identity, so looking up a tile hashes no scene."""

    scene: Scene
    """The scene with only the parameters of the orbit."""
    anchor: Anchor | None
    target: complex
    sectors: int
    number: int
    channels: tuple[str, ...]
    points: int

    @cached_property
    def job(self) -> Job:
        return make_job(self.scene, self.channels, double=True, points=self.points, anchor=self.anchor)


_ring = lru_cache(1024)(_Ring)


class Dive(NamedTuple):
    """The strip that a picture reads, and its rings."""

    strip: Strip
    rings: tuple[_Ring, ...]


def dive_of(scene: Scene, camera: CameraMove, strip: Strip, size: Size, channels: tuple[str, ...]) -> Dive:
    """Return a picture's dive. Each ring has the iterations and precision of the deepest frame to read it."""
    channels = tuple(name for name in channels if name != "clearance")

    def ring(number: int) -> _Ring:
        height = max(strip.last_height(number), limits.LEAST_HEIGHT)
        level = min(camera.levels, key=lambda level: abs(math.log(level.height / height)))
        own = scene.with_values({"center": strip.target, "height": height, "iterations": level.iterations})
        anchor = anchor_of(own, size) or anchor_of(scene, size)
        return _ring(
            own.only("orbit"), anchor, strip.target, strip.sectors, number, channels, math.prod(size)
        )

    return Dive(strip, tuple(map(ring, strip.rings)))


class Rings:
    """The samples of the rings that the last frame read."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._atlas = Atlas[tuple[_Ring, int]](backend)

    def readers(self, engine: Engine, dives: list[Dive]) -> dict[Dive | None, StripReader]:
        """Drop the rings that these dives do not read, measure those that are missing, and return readers."""
        strips = {ring: dive.strip for dive in dives for ring in dive.rings}
        tiles = {(ring, sector) for ring in strips for sector in range(ring.sectors)}
        missing: dict[_Ring, dict[int, int]] = {}
        planes = max((len(ring.channels) for ring in strips), default=0)
        for (ring, sector), slot in self._atlas.keep(tiles, planes).items():
            missing.setdefault(ring, {})[sector] = slot
        batches = [
            (ring, dict(batch))
            for ring in strips
            for batch in self._backend.batches(sorted(missing.get(ring, {}).items()))
        ]
        self._backend.each(partial(self._measure, engine, strips), batches)
        return {dive: self._reader(engine, dive) for dive in dives}

    def _measure(
        self, engine: Engine, strips: dict[_Ring, Strip], batch: tuple[_Ring, dict[int, int]]
    ) -> None:
        """Measure some tiles of a ring into the atlas. The batch gives the slot of each sector."""
        ring, slots = batch
        origin = difference(ring.target, ring.anchor.point) if ring.anchor else complex(ring.target)
        cells = every_cell(self._backend, spans_of([Tile(0j)] * len(slots), self._backend))
        grid = strips[ring].grid(origin, ring.number, [*slots])
        samples = engine.measure(ring.job, grid, cells, engine.blank(ring.job))
        words = tuple(samples[name] for name in ring.channels)
        self._atlas.put({(ring, sector): slot for sector, slot in slots.items()}, words)

    def _reader(self, engine: Engine, dive: Dive) -> StripReader:
        slots = [self._atlas.slots[ring, sector] for ring in dive.rings for sector in range(ring.sectors)]
        pages = np.pad(np.array(slots, np.int32) * CELLS, (0, PAGES - len(slots)))
        return StripReader(
            engine, dive.strip, dive.rings[0].channels, self._atlas.planes, self._backend.put(pages)
        )
