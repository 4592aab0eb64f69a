"""The area of the points in view, or in some sectors, that have one step or period.

A coarse pass over one tile finds the cells that hold no boundary, and those count whole or not at all. Each
other cell is sampled at more and more points, until the standard error is small. No frame's size enters, and
the points are the same on every run.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from animate.kernel import Cells, Engine, Grid, Job, make_job
from animate.kernel.cells import CELLS, SIDE, corner_of
from animate.model.depth import anchor_of
from animate.model.marks.unmeasured import ViewArea
from animate.parsing.digits import difference
from animate.theory.growth import Sector

_TOLERANCE = 0.0025
"""Sampling ends once the standard error is below this share of the area, which puts 1% at four of them."""
_FEWEST_PASSES, _PASSES_FOR_NIL, _MOST_POINTS = 4, 16, 12_000_000
_POINTS_A_LAUNCH = 10_000
"""A pass is charged for this many points more than it has, since a launch has a cost of its own."""
# The R2 sequence, whose points fill a square evenly however many are taken. 1.3247… is the plastic number.
_STRIDES = 1 / 1.324717957244746, 1 / 1.324717957244746**2
_MOST_COARSE_PASSES = 6
# Deep zooms begin where they would for a picture of this size.
_FINEST_SIZE = (4096, 4096)


class _Window(NamedTuple):
    """A rectangle of the view: its top left corner, the step along its rows, and its size in such steps."""

    corner: complex
    step: complex
    columns: float
    rows: float

    @classmethod
    def of(cls, corner: complex, along: complex, width: float, height: float) -> "_Window":
        """Return the window whose longer side is one tile. Its width and height are multiples of `along`."""
        cell = max(width, height) / SIDE
        return cls(corner, along * cell, min(width / cell, SIDE), min(height / cell, SIDE))

    @property
    def weights(self) -> np.ndarray:
        """The share of each cell of the tile that lies in the window, as an array (rows, columns)."""
        down, across = (np.clip(n - np.arange(math.ceil(n - 1e-9)), 0, 1) for n in (self.rows, self.columns))
        return np.outer(down, across)

    def grid(self, number: int) -> Grid:
        """Return the points of the pass with this number, one in each cell. Pass 0 has the centres."""
        x, y = ((0.5 + number * stride) % 1 for stride in _STRIDES)
        return Grid([self.corner], [complex(x, -y)], self.step)

    def points(self, number: int, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Return the points that `grid` has in these cells."""
        return self.corner + self.step * (self.grid(number).corners[0] + columns - 1j * rows)

    def part(self, rows: slice, columns: slice) -> "_Window":
        """Return the window that shows these cells at the size of a whole tile."""
        width = min(columns.stop, self.columns) - columns.start
        height = min(rows.stop, self.rows) - rows.start
        corner = self.corner + self.step * complex(columns.start, -rows.start)
        return self.of(corner, self.step, width, height)


def measure_area(area: ViewArea, engine: Engine) -> float:
    """Return the area in the plane's units. Its orbits are followed in float64."""
    scene = area.scene
    if area.sectors:
        scene = scene.with_values(_square_round(area.sectors))
    if area.fits_shorter and area.aspect < 1:
        scene = scene.with_values({"height": scene.height / area.aspect})
    channel = "step" if scene.method == "escape" else "period"
    anchor = anchor_of(scene, _FINEST_SIZE)
    coarse_job = make_job(scene, (channel, "clearance"), double=True, points=CELLS, anchor=anchor)
    fine_job = make_job(scene, (channel,), double=True, points=CELLS, anchor=anchor)
    along = cmath.rect(scene.height, -scene.rotation)
    centre = difference(scene.center, anchor.point) if anchor else complex(scene.center)
    window = _Window.of(centre + along * complex(-area.aspect, 1) / 2, along, area.aspect, 1)
    total = 0.0
    for remaining in reversed(range(_MOST_COARSE_PASSES)):
        weights, cell = window.weights, abs(window.step)
        inside, doubtful = _coarse_pass(engine, coarse_job, window, channel, area)
        if not doubtful.any():
            return total + float(weights[inside].sum()) * cell**2
        box = _bounding_box(doubtful)
        if not remaining or max(doubtful[box].shape) > 0.7 * SIDE:
            break
        # All that is in doubt lies in a small part, which gets a coarse pass of its own.
        inside[box] = False
        total += float(weights[inside].sum()) * cell**2
        window = window.part(*box)
    sure = float(weights[inside & ~doubtful].sum())
    known = sure + total / cell**2 if total else sure
    return total + (sure + _sampled(engine, fine_job, window, doubtful, area, known)) * cell**2


def _coarse_pass(
    engine: Engine, job: Job, window: _Window, channel: str, area: ViewArea
) -> tuple[np.ndarray, np.ndarray]:
    """Return masks of the cells whose centres have the value, and of those that may hold a boundary."""
    shape = window.weights.shape
    cells = Cells.in_corner(engine.backend, np.ones(shape, bool))
    found = engine.measure(job, window.grid(0), cells, engine.blank(job))
    inside = corner_of(found[channel], shape) == area.k
    # Where the orbits of a cell do not stay together, it may hide an island, however small.
    parting = ~(corner_of(found["clearance"], shape) > math.log2(abs(window.step)))
    doubtful = (_dilated(inside) & _dilated(~inside)) | parting
    if not area.sectors:
        return inside, doubtful
    depth = _depth(area.sectors, window.points(0, *np.indices(shape))) / abs(window.step)
    return inside & (depth > 0), (doubtful | (inside & (depth < 1))) & (depth > -1)


def _sampled(
    engine: Engine, job: Job, window: _Window, doubtful: np.ndarray, area: ViewArea, known: float
) -> float:
    """Return the area, in cells, that has the value in the doubtful ones. `known` is that of the rest."""
    pilot = _Stratum(engine, job, window, doubtful, area, first=1)
    if pilot.variance <= (_TOLERANCE * (known + pilot.found)) ** 2:
        return pilot.found
    # Most of the variance is in the cells near both a hit and a miss, so those get most of the points. They
    # are all sampled afresh, since the points that chose a cell would bias its count.
    hit, missed = np.zeros_like(doubtful), np.zeros_like(doubtful)
    hit[doubtful], missed[doubtful] = pilot.hits > 0, pilot.hits < pilot.passes
    mixed = doubtful & _dilated(hit) & _dilated(missed)
    masks = (mask for mask in (mixed, doubtful & ~mixed) if mask.any())
    strata = [_Stratum(engine, job, window, mask, area, first=1 + pilot.passes) for mask in masks]
    while True:
        found = sum(each.found for each in strata)
        sure = sum(each.variance for each in strata) <= (_TOLERANCE * (known + found)) ** 2
        # An area that is not hit in this many passes is taken to be nil, as most are that lie out of view.
        sure |= not known + found and min(each.passes for each in strata) >= _PASSES_FOR_NIL
        if sure or not (open_strata := [each for each in strata if each.may_double]):
            return found
        max(open_strata, key=lambda each: each.variance / each.cost).double()


class _Stratum:
    """Some cells that all get the same number of points, which is doubled on demand."""

    def __init__(
        self, engine: Engine, job: Job, window: _Window, mask: np.ndarray, area: ViewArea, first: int
    ) -> None:
        self._engine, self._job, self._window, self._area, self._first = engine, job, window, area, first
        self._cells, self._weights = Cells.in_corner(engine.backend, mask), window.weights[mask]
        self._samples, self._indices = engine.blank(job), mask.nonzero()
        self.passes = 0
        self.hits = self._hits_in(_FEWEST_PASSES // 2)
        self.double()

    @property
    def found(self) -> float:
        """The estimated area that has the value, in cells."""
        return float(self._weights @ self.hits) / self.passes

    @property
    def cost(self) -> int:
        """What the passes so far have cost, in points."""
        return self.passes * (self._cells.length + _POINTS_A_LAUNCH)

    @property
    def may_double(self) -> bool:
        return 2 * self.cost <= _MOST_POINTS

    def double(self) -> None:
        """Take as many points again. How the two halves differ in each cell tells the variance of `found`."""
        further = self._hits_in(self.passes)
        # One more difference stands for whatever has not been hit at all.
        self.variance = float(1 + self._weights**2 @ (further - self.hits) ** 2) / self.passes**2
        self.hits += further

    def _hits_in(self, passes: int) -> np.ndarray:
        """Take this many more passes, and count for each cell those in which it has the value."""
        cells = self._cells
        [channel] = self._job.program.channels
        hits = np.zeros(cells.length, np.int64)
        places = cells.places[: cells.length].astype(np.intp)
        for _ in range(passes):
            number = self._first + self.passes
            self._samples = self._engine.measure(self._job, self._window.grid(number), cells, self._samples)
            is_hit = np.asarray(self._samples[channel])[places] == self._area.k
            if sectors := self._area.sectors:
                is_hit &= _depth(sectors, self._window.points(number, *self._indices)) > 0
            hits += is_hit
            self.passes += 1
        return hits


def _square_round(sectors: tuple[Sector, ...]) -> dict[str, complex]:
    """Return the centre and the height of a square view that holds the sectors."""
    rims = np.array([np.outer(each.radii, np.exp(1j * np.linspace(*each.angles, 64))) for each in sectors])
    low, high = complex(rims.real.min(), rims.imag.min()), complex(rims.real.max(), rims.imag.max())
    return {"center": (low + high) / 2, "height": 1.01 * max((high - low).real, (high - low).imag)}


def _depth(sectors: tuple[Sector, ...], points: np.ndarray) -> np.ndarray:
    """Return how far inside a sector each point is, along its circle or its ray. It is negative outside."""
    sizes, depths = np.abs(points), []
    for sector in sectors:
        (inner, outer), (first, last) = sector.radii, sector.angles
        turns = (last - first) / 2 - np.abs(np.angle(points * cmath.rect(1, -(first + last) / 2)))
        depths.append(np.minimum.reduce([sizes - inner, outer - sizes, sizes * turns]))
    return np.maximum.reduce(depths)


def _dilated(mask: np.ndarray) -> np.ndarray:
    """Return a mask of the cells that are in `mask`, or that touch one that is."""
    padded = np.pad(mask, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


def _bounding_box(mask: np.ndarray) -> tuple[slice, slice]:
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(columns[0]), int(columns[-1]) + 1)
