"""Which cells a picture is made from. There are two kinds of lattice.

- The pixel grid itself, folded by the symmetries that take pixels onto pixels. A pixel is one cell.
- A finer lattice, from which a pixel is interpolated. It serves any other symmetry, and camera moves. There
  it is fixed in the plane, so that its tiles serve frame after frame, and a zoom cross-fades from each level
  of a pyramid to the next. While the centre rests, the lattices are folded about it.

The choice counts cells and times nothing, so a frame is drawn in the same way on every run.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from animate.formulas.formula import Symmetry
from animate.kernel.cells import SIDE
from animate.model.depth import Anchor, anchor_of, in_camera_move
from animate.model.frame import CameraMove, ZoomLevel
from animate.model.scene import Scene, Size, View
from animate.model.settings import RenderSettings
from animate.parsing.digits import difference
from animate.sampling.folding import NO_GROUP, SymmetryGroup, fits_pixels, group_about, groups, spans, turned
from animate.sampling.tiles import APRON, CORE, Tile

# Interpolating between cells of width s blurs with the variance s²/4, and a pixel's own square with 1/12.
# These are equal at this many cells to a pixel's width.
FINE = math.sqrt(3)
# A zoom's finer level has up to this many times as many.
_WIDEST_LEVEL = math.sqrt(2)
# In an upright lattice, a zoom would pass a frame whose pixels are exactly two cells wide. All of them would
# lie alike among the cells, and be sharper or softer at once. So a zoom's lattices are turned by this share
# of a turn.
_SLANT = 0.025
# One sample is the pixel's centre. With very many, interpolation would be the main error.
_FEWEST_SAMPLES, _MOST_SAMPLES = 2, 25
# A fine cell has fewer samples than a pixel, and costs about this share of its time.
_FINE_CELL_COST = 0.9
# Every cell that a pixel reads needs its eight neighbours.
_MARGIN = 2.5
PAGES = 128
"""The most tiles across a level."""


class Level(NamedTuple):
    """The tiles of one lattice that a picture reads, and where in them it lies.

    Positions are in cells from the top left corner of the core of the tile in row 0 and column 0.
    """

    exposure: tuple[Scene, ...]
    """What is measured at each shutter time."""
    anchor: Anchor | None
    steps: tuple[complex, ...]
    """At each of those times, the position u + iv stands for the point origin + step·(u + iv)."""
    tiles: dict[tuple[int, int], tuple[tuple[complex, ...], Tile]]
    """The tiles by row and column, each with its origin at each shutter time."""
    centre: complex
    """The position of the frame's centre."""
    pixel: complex
    """The change of position from one pixel to its right-hand neighbour."""
    group: SymmetryGroup
    weight: float = 1.0
    """The level's share of the picture, while a zoom fades from one level to the next."""


class Plan(NamedTuple):
    """The lattices from which a picture is made."""

    levels: tuple[Level, ...]
    samples: int
    """The most samples in a cell."""
    fine: bool
    """Whether pixels are interpolated from smaller cells."""

    @property
    def steepness(self) -> float:
        """The steepness of the ramp by which interpolation passes from one cell to the next. 1 is linear.

        Two levels are smoother together than either alone. A steeper ramp makes up for that, so a zoom's
        sharpness does not pulse. A steeper one than this would only add noise.
        """
        return 1 + (1 - sum(level.weight**2 for level in self.levels)) / 2


def cell_count(level: Level) -> int:
    """Count the cells that are sampled."""
    row_spans = np.frombuffer(b"".join(tile.spans for _, tile in level.tiles.values()), np.int16)
    first, stop = row_spans.reshape(-1, 2, SIDE).swapaxes(0, 1)
    return int(np.maximum(stop - first, 0).sum())


def may_interpolate(settings: RenderSettings) -> bool:
    """Tell whether pixels may be made from cells that are not their own."""
    reach = math.hypot(*settings.size) * FINE * _WIDEST_LEVEL
    return _FEWEST_SAMPLES <= settings.samples <= _MOST_SAMPLES and reach < (PAGES - 2) * CORE


def plan_frame(exposure: Sequence[Scene], settings: RenderSettings, symmetry: Symmetry | None = None) -> Plan:
    """Plan a picture that shares no samples. `exposure` is the scene at each shutter time, or the one scene.

    It is folded by the `symmetry`, or else by its own, unless it is too deep for float64.
    """
    size = settings.size
    anchor = next(filter(None, (anchor_of(each, size) for each in exposure)), None)
    folds = settings.uses("folding") and not anchor
    common = reduce(Symmetry.shared_with, [each.symmetry for each in exposure])
    common = common.shared_with(symmetry) if symmetry else common
    found = [list(groups(common, each.view, size)) if folds else [] for each in exposure]
    shared = [group for group in found[0] if all(group in others for others in found[1:])]
    exact = _best([group for group in shared if fits_pixels(group, size)])
    level = _frame_lattice(exposure, anchor, size, exact)
    full = _best(shared)
    if full.copies > exact.copies and may_interpolate(settings) and settings.uses("wedges"):
        # With its rows along an edge of the wedge, the lattice needs the fewest tiles.
        edges = full.start, full.start + 1 / full.copies
        wedge = min(
            (_frame_lattice(exposure, anchor, size, full, FINE, edge) for edge in edges),
            key=lambda each: len(each.tiles),
        )
        if _FINE_CELL_COST * cell_count(wedge) < cell_count(level):
            return _fine_plan([wedge], settings)
    return Plan((level,), settings.samples, fine=False)


def plan_camera(scene: Scene, camera: CameraMove, settings: RenderSettings) -> Plan:
    """Plan a picture in a camera move. Its tiles depend on no other frame, nor on where a render began."""
    size = settings.size
    levels = []
    for height, iterations, weight in camera.levels or [ZoomLevel(scene.height, scene.iterations, 1.0)]:
        own = in_camera_move(scene.with_values({"height": height, "iterations": iterations}), size)
        anchor = anchor_of(own, size)
        view = replace(_relative_to(anchor, own.view), height=scene.height)
        folds = settings.uses("folding") and not anchor and not camera.pans
        group = group_about(own.symmetry, view.center) if folds else NO_GROUP
        level = _fixed_lattice(own, anchor, view, size, _SLANT if camera.levels else 0.0, group)
        levels.append(level._replace(weight=weight))
    return _fine_plan(levels, settings)


def _fine_plan(levels: Sequence[Level], settings: RenderSettings) -> Plan:
    # A pixel has three fine cells, so this gives it half as many samples again.
    return Plan(tuple(levels), math.ceil(settings.samples / 2), fine=True)


def _relative_to(anchor: Anchor | None, view: View) -> View:
    """Return the view as a job with this anchor sees it."""
    return view if anchor is None else replace(view, center=difference(view.center, anchor.point))


def _best(candidates: list[SymmetryGroup]) -> SymmetryGroup:
    return max(candidates, key=lambda group: (group.copies, -abs(group.pivot)), default=NO_GROUP)


def _corners(size: Size) -> np.ndarray:
    """Return the frame's four corners, counter-clockwise, in pixels from its centre."""
    return np.array([complex(x * size[0], y * size[1]) / 2 for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))])


def _frame_lattice(
    exposure: Sequence[Scene],
    anchor: Anchor | None,
    size: Size,
    group: SymmetryGroup,
    cells: float = 1.0,
    turns: float = 0.0,
) -> Level:
    """Return a lattice with this many `cells` across a pixel, folded by the group and turned by `turns`.

    While the shutter is open, it moves with each time's view.
    """
    pixel = cells * turned(-turns)
    views = [_relative_to(anchor, each.view) for each in exposure]
    origins = tuple(view.center for view in views)
    steps = tuple(view.step(size) / pixel for view in views)
    group = group._replace(pivot=group.pivot * pixel, start=group.start - turns)
    corner, tiles = _covering(size, pixel, group)
    placed = {place: (origins, tile) for place, tile in tiles.items()}
    group = group._replace(pivot=group.pivot - corner)
    return Level(tuple(exposure), anchor, steps, placed, -corner, pixel, group)


@lru_cache(maxsize=64)
def _covering(
    size: Size, pixel: complex, group: SymmetryGroup
) -> tuple[complex, dict[tuple[int, int], Tile]]:
    """Return the first tile's corner, and the tiles that cover the frame in the fundamental domain."""
    corners = pixel * _corners(size)
    # The pixel grid has a corner at the frame's corner, which may be half a cell off its centre.
    left, top = -(size[0] % 2) / 2, size[1] % 2 / 2
    reach = math.ceil(np.abs(corners - group.pivot).max() + 2 * _MARGIN)
    top += round(group.pivot.imag) + reach
    first, last = spans(group, corners, top - 0.5 - np.arange(2 * reach), _MARGIN)
    rows = np.flatnonzero(first <= last)
    met = slice(rows[0], rows[-1] + 1)
    first, stop = np.ceil(first[met] - 0.5 - left), np.floor(last[met] + 0.5 - left)
    shift = first.min()
    corner = complex(left + shift, top - rows[0])
    row_spans = np.pad(np.array([first, stop]) - shift + APRON, ((0, 0), (APRON, SIDE)))
    tiles = {}
    for row in range(math.ceil(len(first) / CORE)):
        for column in range(math.ceil((stop.max() - shift) / CORE)):
            own = row_spans[:, row * CORE : row * CORE + SIDE] - column * CORE
            own = own.clip(0, SIDE).astype(np.int16)
            core = own[:, APRON:-APRON].clip(APRON, SIDE - APRON)
            if (core[0] < core[1]).any():
                tile_corner = corner + CORE * complex(column, -row) + APRON * (1j - 1)
                tiles[row, column] = Tile(tile_corner, own.tobytes())
    return corner, tiles


def _fixed_lattice(
    scene: Scene, anchor: Anchor | None, view: View, size: Size, turns: float, group: SymmetryGroup
) -> Level:
    """Return whole tiles of a fine lattice that is fixed in the plane.

    It has a corner at 0, is turned by `turns`, and has the cells for the scene's height. The tiles cover the
    `view`, which is folded by the `group` about its centre.
    """
    step = scene.height / size[1] / FINE * turned(turns)
    pixel = view.step(size) / step
    pitch = step * CORE  # It leads from one tile to the next.
    place = view.center / pitch
    corners = pixel * _corners(size)
    reach = (abs(corners[0]) + _MARGIN) / CORE
    left, top = math.floor(place.real - reach), math.ceil(place.imag + reach)
    centre = (view.center - pitch * complex(left, top)) / step
    group = group._replace(pivot=centre, start=group.start - turns)
    first, last = spans(group, corners + centre, -CORE * (np.arange(PAGES) + 0.5), _MARGIN, side=CORE)
    whole = Tile(APRON * (1j - 1))
    tiles: dict[tuple[int, int], tuple[tuple[complex, ...], Tile]] = {}
    for row in np.flatnonzero(first <= last).tolist():
        for column in range(max(math.ceil(first[row] / CORE - 0.5), 0), math.floor(last[row] / CORE + 0.5)):
            tiles[row, column] = (pitch * complex(left + column, top - row),), whole
    return Level((scene,), anchor, (step,), tiles, centre, pixel, group)
