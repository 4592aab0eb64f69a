"""Which cells a picture is made from. There are two kinds of lattice.

- The pixel grid itself, folded by the picture's symmetry. Where that takes pixels onto pixels, a pixel is one
  cell. Elsewhere it gathers the samples that lie nearest to its image.
- In a camera move, finer lattices fixed in the plane, whose tiles serve frame after frame. A pixel is
  interpolated. A zoom passes through a pyramid of them, and cross-fades from each to the next. While
  the centre rests, they are folded about it.

The choice counts cells and times nothing, so a frame is drawn in the same way on every run.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from animate.model.depth import Anchor
from animate.model.frame import CameraMove
from animate.model.scene import Scene, Size, View
from animate.model.settings import RenderSettings
from animate.parsing.digits import difference
from animate.sampling.folding import NO_GROUP, Group, fits_pixels, group_about, groups, spans, turned
from animate.sampling.tiles import APRON, CELLS, CORE, SIDE, Lattice, Tile

# Interpolating between cells of width s blurs with the variance s²/4, and a pixel's own square with 1/12.
# These are equal at this many cells to a pixel's width.
FINE = math.sqrt(3)
_LEVELS_PER_OCTAVE = 2
# In an upright lattice, a zoom would pass a frame whose pixels are exactly two cells wide. All of them would
# lie alike among the cells, and be sharper or softer at once. So a zoom's lattices are turned by this share
# of a turn.
_SLANT = 0.025
# One sample is the pixel's centre. With very many, interpolation would be the main error.
_FEWEST_SAMPLES, _MOST_SAMPLES = 2, 25
# Gathering costs time too, so it must leave at most this share of the cells.
_WORTH_GATHERING = 0.8
# Every cell that a pixel reads needs its eight neighbours.
_MARGIN = 2.5
PAGES = 128
"""The most tiles across a level."""


class Level(NamedTuple):
    """The tiles of one lattice that a picture reads, and where in them it lies.

    Positions are in cells from the top left corner of the core of the tile in row 0 and column 0.
    """

    tiles: dict[tuple[int, int], tuple[Lattice, Tile]]
    """By row and column."""
    centre: complex
    """The position of the frame's centre."""
    pixel: complex
    """The change of position from one pixel to its right-hand neighbour."""
    group: Group
    weight: float = 1.0


class Plan(NamedTuple):
    levels: tuple[Level, ...]
    samples: int
    """The most in a cell."""
    fine: bool
    """Whether pixels are interpolated from smaller cells."""
    gathers: bool = False
    """Whether a pixel takes, for each place in a cell, the sample that lies nearest to its centre."""

    @property
    def steepness(self) -> float:
        """Of the ramp by which interpolation passes from one cell to the next. At 1 it is linear.

        Two levels are smoother together than either alone. A steeper ramp makes up for that, so a zoom's
        sharpness does not pulse.
        """
        return 2 - sum(level.weight**2 for level in self.levels)


def cell_count(level: Level) -> int:
    """How many cells are sampled."""
    return sum(CELLS if tile.spans is None else _spanned(tile.spans) for _, tile in level.tiles.values())


def _spanned(row_spans: bytes) -> int:
    first, stop = np.frombuffer(row_spans, np.int16).reshape(2, SIDE)
    return int(np.maximum(stop - first, 0).sum())


def may_interpolate(settings: RenderSettings) -> bool:
    """Whether pixels may be made from cells that are not their own."""
    reach = math.hypot(*settings.size) * FINE * 2 ** (1 / _LEVELS_PER_OCTAVE)
    return _FEWEST_SAMPLES <= settings.samples <= _MOST_SAMPLES and reach < (PAGES - 2) * CORE


def plan_frame(exposure: Sequence[Scene], settings: RenderSettings, anchor: Anchor | None = None) -> Plan:
    """For a picture that shares no samples. `exposure` is the scene at each shutter time, or the one
    scene. A picture with an `anchor` is not folded, since float64 cannot place its mirrors."""
    size, view, folds = settings.size, relative_to(anchor, exposure[0].view), settings.fold and not anchor
    found = [list(groups(each.formula.symmetry, each.view, size)) if folds else [] for each in exposure]
    shared = [group for group in found[0] if all(group in others for others in found[1:])]
    exact = _best([group for group in shared if fits_pixels(group, size)])
    level = _framed(view, size, exact)
    if (full := _best(shared)).copies > exact.copies and may_interpolate(settings):
        # With its rows along an edge of the wedge, the lattice needs the fewest tiles.
        edges = full.start, full.start + 1 / full.copies
        wedge = min((_framed(view, size, full, edge) for edge in edges), key=lambda each: len(each.tiles))
        if cell_count(wedge) < _WORTH_GATHERING * cell_count(level):
            # A pixel gathers across cells, where four samples lie unevenly. Five form a square lattice.
            samples = settings.samples + (settings.samples == 4)
            return Plan((wedge,), samples, fine=False, gathers=True)
    return Plan((level,), settings.samples, fine=False)


def relative_to(anchor: Anchor | None, view: View) -> View:
    """The view as a job with this anchor sees it."""
    return view if anchor is None else replace(view, center=difference(view.center, anchor.point))


def plan_camera(scene: Scene, camera: CameraMove, settings: RenderSettings, anchor: Anchor | None) -> Plan:
    """For a picture in a camera move. Its tiles depend on no other frame, and so not on where a render
    began."""
    view, folds = relative_to(anchor, scene.view), settings.fold and not anchor and not camera.pans
    group = group_about(scene.formula.symmetry, view.center) if folds else NO_GROUP
    cell = view.height / settings.size[1] / FINE
    cells = {cell: 1.0}
    if camera.zooms:
        finer, coarser_share = divmod(_LEVELS_PER_OCTAVE * math.log2(cell), 1)
        sizes = (2 ** (level / _LEVELS_PER_OCTAVE) for level in (finer, finer + 1))
        cells = dict(zip(sizes, (1 - coarser_share, coarser_share), strict=True))
    slant = _SLANT if camera.zooms else 0.0
    levels = (
        _fixed(view, settings.size, cell, slant, group)._replace(weight=weight)
        for cell, weight in cells.items()
    )
    # A pixel has three fine cells, so this gives it half as many samples again.
    return Plan(tuple(levels), math.ceil(settings.samples / 2), fine=True)


def _best(candidates: list[Group]) -> Group:
    return max(candidates, key=lambda group: (group.copies, -abs(group.pivot)), default=NO_GROUP)


def _corners(size: Size) -> np.ndarray:
    """Of the frame, counter-clockwise, in pixels from its centre."""
    return np.array([complex(x * size[0], y * size[1]) / 2 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))])


def _framed(view: View, size: Size, group: Group, turns: float = 0.0) -> Level:
    """The pixel grid, folded by the group and turned about the frame's centre."""
    pixel = turned(-turns)
    group = group._replace(pivot=group.pivot * pixel, start=group.start - turns)
    lattice, (corner, tiles) = Lattice(view.center, view.step(size) / pixel), _covering(size, pixel, group)
    placed = {place: (lattice, tile) for place, tile in tiles.items()}
    return Level(placed, -corner, pixel, group._replace(pivot=group.pivot - corner))


@lru_cache(maxsize=64)
def _covering(size: Size, pixel: complex, group: Group) -> tuple[complex, dict[tuple[int, int], Tile]]:
    """The tiles that cover the frame's image in the fundamental domain, and the corner of the first."""
    corners = pixel * _corners(size)
    # The pixel grid has a corner at the frame's corner, which may be half a cell off its centre.
    left, top = -(size[0] % 2) / 2, size[1] % 2 / 2
    reach = math.ceil(np.abs(corners - group.pivot).max() + 2 * _MARGIN)
    top += round(group.pivot.imag) + reach
    first, last = spans(group, corners, top - 0.5 - np.arange(2 * reach), _MARGIN)
    rows = np.flatnonzero(first <= last)
    first, stop = (
        bound[rows[0] : rows[-1] + 1] - left
        for bound in (np.ceil(first - 0.5 - left) + left, np.floor(last + 0.5 - left) + left)
    )
    shift = first.min()
    corner = complex(left + shift, top - rows[0])
    row_spans = np.pad(np.array([first, stop]) - shift + APRON, ((0, 0), (APRON, SIDE)))
    tiles = {}
    for row in range(math.ceil(len(first) / CORE)):
        for column in range(math.ceil((stop.max() - shift) / CORE)):
            own = (
                (row_spans[:, row * CORE : row * CORE + SIDE] - column * CORE).clip(0, SIDE).astype(np.int16)
            )
            core = own[:, APRON:-APRON].clip(APRON, SIDE - APRON)
            if (core[0] < core[1]).any():
                tile_corner = corner + CORE * complex(column, -row) + APRON * (1j - 1)
                tiles[row, column] = Tile(tile_corner, own.tobytes())
    return corner, tiles


def _fixed(view: View, size: Size, cell: float, turns: float, group: Group) -> Level:
    """Whole tiles of the lattice of this cell size that has a corner at 0, and is turned by so much.

    The frame is folded by the `group` about its centre.
    """
    step = cell * turned(turns)
    pixel, pitch, place = view.step(size) / step, step * CORE, view.center / (step * CORE)
    corners = pixel * _corners(size)
    reach = (abs(corners[0]) + _MARGIN) / CORE
    left, top = math.floor(place.real - reach), math.ceil(place.imag + reach)
    centre = (view.center - pitch * complex(left, top)) / step
    group = group._replace(pivot=centre, start=group.start - turns)
    first, last = spans(group, corners + centre, -CORE * (np.arange(PAGES) + 0.5), _MARGIN, side=CORE)
    whole, tiles = Tile(APRON * (1j - 1)), {}
    for row in np.flatnonzero(first <= last).tolist():
        for column in range(max(math.ceil(first[row] / CORE - 0.5), 0), math.floor(last[row] / CORE + 0.5)):
            tiles[row, column] = Lattice(pitch * complex(left + column, top - row), step), whole
    return Level(tiles, centre, pixel, group)
