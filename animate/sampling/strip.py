"""The log-polar strip, whose samples serve all the frames of a fast dive.

Its columns are angles about the dive's target, and its rows are logarithms of the distance from there. So a
dive only slides along it, and needs the same number of new samples for each octave, however fast it is. A
*ring* is one row of its tiles. A frame is sampled as a still is, but takes the strip's nearest sample for
each of its own, and follows orbits only in a small disc about the target.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.rows import gather
from animate.kernel import Cells, Engine, Grid, Job, Samples
from animate.kernel.cells import CELLS, SIDE, point_of
from animate.model.scene import Size, View
from animate.numerics.fastmath import angle, clamp, log2, rounded
from animate.parsing.digits import difference

# At the root mean square of the distances from the target, a pixel covers this many cells of the strip for
# each of its samples. The frame then has the error of a still, which `benchmarks/shortcuts.py` measures.
_DENSITY = 1.3
# The rings reach this many octaves inwards, unless they would then have more cells than this.
_OCTAVES, _MOST_CELLS = 4, 1 << 27
# The frame's cells reach this many pixels beyond its edge.
_MARGIN = 8
PAGES = 4096
"""The most tiles of a strip that a frame reads."""


class Strip(NamedTuple):
    """The rings that one frame reads."""

    target: complex
    sectors: int
    """The tiles in a ring."""
    rings: range
    """The ring n begins at the distance e^(n·width) from the target."""
    reach: float
    """The most that the frame's farthest corner can be from the target, in heights of the frame."""
    offset: complex
    """The frame's centre less the target."""

    @property
    def width(self) -> float:
        """The width of a tile, in radians and in natural logarithms alike."""
        return math.tau / self.sectors

    def grid(self, origin: complex, ring: int, sectors: Sequence[int]) -> Grid:
        """Return the cells of some tiles of a ring, for a job that sees the target at `origin`."""
        corners = [complex(sector * SIDE + 0.5, -ring * SIDE - 0.5) for sector in sectors]
        return Grid([origin] * len(corners), corners, 1j * self.width / SIDE, polar=True)

    def last_height(self, ring: int) -> float:
        """Return the least height of a frame that reads the ring."""
        return math.exp(ring * self.width) / self.reach


def plan_strip(view: View, size: Size, samples: int, target: complex) -> Strip:
    """Return the rings that a frame with this view reads, at this many samples a pixel."""
    offset = difference(view.center, target)
    # These four are in heights. The target's distance is rounded up, so that all frames find the same strip.
    apart = math.ceil(32 * abs(offset) / view.height - 0.01) / 32
    corner = math.hypot(*size) / 2 / size[1]
    reach = corner + apart + _MARGIN / size[1]
    typical = math.sqrt(corner**2 / 3 + apart**2)
    sectors = math.ceil(math.tau * typical * size[1] * math.sqrt(_DENSITY * samples) / SIDE)
    width = math.tau / sectors
    count = min(math.ceil(_OCTAVES * math.log(2) / width) + 1, _MOST_CELLS // CELLS // sectors)
    stop = math.ceil((math.log(reach) + math.log(view.height)) / width)
    return Strip(target, sectors, range(stop - count, stop), reach, offset)


@dataclass(frozen=True)
class StripReader:
    """A stand-in for the engine, which looks samples up in a strip, and measures those that it lacks."""

    engine: Engine
    strip: Strip
    channels: tuple[str, ...]
    planes: Sequence[Any]
    """For each channel, an int32 row with the bits of the samples of one slot after another."""
    pages: np.ndarray
    """The index in those rows at which each tile of each ring begins, (PAGES,) int32."""

    @property
    def backend(self) -> Backend:
        return self.engine.backend

    def blank(self, job: Job) -> Samples:
        return self.engine.blank(job)

    def measure(
        self, job: Job, grid: Grid, cells: Cells, into: Samples, stretch_limit: float = math.inf
    ) -> Samples:
        """Do as `Engine.measure` does, for a grid whose origin is the frame's centre."""
        backend, strip = self.backend, self.strip
        cell = abs(grid.step)
        in_cells = Grid([strip.offset / cell] * len(grid.corners), grid.corners, grid.step / cell)
        first_ring = math.log(cell) / strip.width - strip.rings.start
        samples, missed = backend.launch(
            _look_up,
            (self.channels, tuple(into), len(self.planes[0])),
            tuple(self.planes[: len(self.channels)]),
            self.pages,
            np.array([strip.sectors, len(strip.rings), first_ring], np.float32),
            in_cells.numbers(backend.tiles, np.float32),
            (cells.places, cells.cell_at),
            np.int32(cells.length),
            into,
        )
        return self.engine.measure(job, grid, cells.only(backend, missed), samples, stretch_limit)


def _look_up(
    backend: Backend,
    static: tuple[tuple[str, ...], Any, int],
    planes: tuple[Array, ...],
    pages: Array,
    numbers: Array,
    grid: Array,
    listed: Any,
    length: Array,
    scratch: Samples,
) -> tuple[Samples, Array]:
    """Look up the samples of the listed cells. Also returns a mask of the places that the rings miss."""
    channels = static[0]

    def body(
        planes: Any, pages: Array, numbers: Array, grid: Array, listed: Any, length: Array, samples: Samples
    ) -> Any:
        sectors, rings, first_ring = numbers
        places, cell_at = listed

        def one(place: Array) -> tuple[Samples, Array]:
            point = point_of(grid, gather(cell_at, place))
            turns = angle(*point)
            # Both are counted in tiles.
            across = clamp((turns - jnp.floor(turns)) * sectors, 0.0, sectors - 1e-4)
            outwards = log2(point.abs2()) * (sectors * (math.log(2) / 2 / math.tau)) + first_ring
            within = clamp(outwards, 0.0, rings - 1e-4)
            sector, ring = jnp.floor(across), jnp.floor(within)
            column, row = jnp.floor((across - sector) * SIDE), jnp.floor((within - ring) * SIDE)
            index = gather(pages, rounded(ring * sectors + sector)) + rounded(row * SIDE + column)
            found = {
                name: lax.bitcast_convert_type(gather(plane, index), samples[name].dtype)
                for name, plane in zip(channels, planes, strict=True)
            }
            return found, (outwards < 0).astype(np.uint8)

        own = {name: samples[name] for name in channels}, jnp.zeros(len(places), np.uint8)
        found, missed = backend.scatter(own, places, backend.map(one, places, count=length), length)
        return samples | found, missed

    return backend.fused(body, planes, pages, numbers, grid, listed, length, state=[scratch])
