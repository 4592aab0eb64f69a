"""The geometry of a frame folded into one wedge: which cells it covers, and the ways there and back."""

import cmath
import math
from typing import Any

import numpy as np

from animate.kernel import Lattice
from animate.picture.folding.fan import Fan
from animate.picture.masks import grown
from animate.scene import Size, View

# What the frame covers is worked out in tiles of this many cells a side.
_TILE = 8
_FARTHEST_PIXELS = 1e9


def is_compact(fan: Fan, view: View, size: Size) -> bool:
    """Whether the frame folds into an atlas of about its own size, and can be placed there accurately."""
    distance = abs(view.center) / view.height * size[1]
    if fan.mirrored and fan.cut is None:
        return distance < _FARTHEST_PIXELS
    # Other fans tear a frame that lies across an edge, and send the parts to opposite sides of the wedge.
    return distance * fan.width < math.hypot(*size)


def _singles(values: Any) -> np.ndarray:
    return np.array(values, np.float32)


class Atlas:
    """Exact copies share one sheet; certified ones have a sheet each. A cell is a pixel wide."""

    def __init__(self, fan: Fan, view: View, size: Size) -> None:
        self.fan, self.size, self._view = fan, size, view
        self._pixel = view.height / size[1]
        self._sheets = 1 if fan.cut is None else fan.count
        self._bounds, self._wedges = self._runs()
        y = np.arange(size[1])[:, None] + 0.5
        # Where x = 0 folds to, and one step in x, on the line of each run.
        self._starts = fan.fold(view.to_plane(size, 0, y) / self._pixel, self._wedges)
        self._steps = fan.fold(np.array(view.step(size) / self._pixel), self._wedges)
        self._corner, self._tiles = self._cover()
        self.shape = (self._sheets, _TILE * self._tiles.shape[1], _TILE * self._tiles.shape[2])
        self._centre = self._corner + complex(self.shape[2], -self.shape[1]) / 2
        ends = fan.unfold(self._centre + np.array([[0], [1], [1j]]), np.arange(fan.count)) * self._pixel
        self._affine = _singles([[at, right - at, up - at] for at, right, up in view.to_frame(size, ends)])

    def _runs(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row of the frame, cut into runs of pixels in one wedge: their bounds, and their wedges."""
        width, height = self.size
        y = np.arange(height)[:, None] + 0.5
        x0, y0 = self._view.to_frame(self.size, 0j)
        rays = np.exp(1j * (self.fan.edges + self._view.rotation))
        reach = (y0 - y) / np.where(rays.imag, rays.imag, 1e-30)
        crossings = np.where(reach >= 0, np.ceil(x0 + reach * rays.real - 0.5), 0).clip(0, width)
        bounds = np.sort(np.pad(crossings, ((0, 0), (1, 1)), constant_values=((0, 0), (0, width))))
        middles = self._view.to_plane(self.size, (bounds[:, 1:] + bounds[:, :-1]) / 2, y)
        return bounds.astype(int), self.fan.wedge_of(middles)

    def _landmarks(self) -> tuple[np.ndarray, np.ndarray]:
        """Points and their wedges, such that every pixel lies within a tile of a point of its wedge."""
        (width, height), fan = self.size, self.fan
        x, y = (np.linspace(0, side, math.ceil(side / _TILE) + 1) for side in self.size)
        grid = self._view.to_plane(self.size, x, y[:, None]).ravel()
        # A sliver of a wedge can slip through the grid, but not away from its edges.
        radii = np.abs(grid) / self._pixel
        rays = np.arange(max(radii.min() - _TILE, 0), radii.max() + _TILE, _TILE)[:, None] * self._pixel
        rays = rays * np.exp(1j * fan.edges)
        x, y = self._view.to_frame(self.size, rays)
        near = (np.abs(x - width / 2) < width / 2 + _TILE) & (np.abs(y - height / 2) < height / 2 + _TILE)
        after = np.nonzero(near)[1]
        wedges = [fan.wedge_of(grid), after, (after - 1) % fan.count]
        return np.concatenate([grid, rays[near], rays[near]]), np.concatenate(wedges)

    def _cover(self) -> tuple[complex, np.ndarray]:
        """The top left corner of a sheet, and the tiles on or beside which some pixel falls."""
        points, wedges = self._landmarks()
        marks = self.fan.fold(points / self._pixel, wedges)
        corner = complex(math.floor(marks.real.min()) - 2 * _TILE, math.ceil(marks.imag.max()) + 2 * _TILE)
        column, row = (marks.real - corner.real).astype(int), (corner.imag - marks.imag).astype(int)
        tiles = np.zeros((self._sheets, row.max() // _TILE + 3, column.max() // _TILE + 3), bool)
        tiles[wedges % self._sheets, row // _TILE, column // _TILE] = True
        return corner, grown(tiles)

    @property
    def lattice(self) -> Lattice:
        """Where a sheet lies in the first wedge."""
        step = cmath.rect(self._pixel, self.fan.start)
        return Lattice(self._centre * step, step)

    def within(self, u: np.ndarray, v: np.ndarray, margin: float) -> np.ndarray:
        """Whether points of the lattice lie in the wedge, or within `margin` of its edges' lines."""
        edge = cmath.rect(1, self.fan.width)
        beyond = (self._centre / edge).imag - margin
        return (v >= -margin - self._centre.imag) & (u * edge.imag >= v * edge.real + beyond)

    def cells_within(self, margin: float, inset: bool = False) -> np.ndarray:
        """A mask of the cells near the wedge in the covered tiles; with `inset`, not in their outer ring."""
        _, rows, columns = self.shape
        u, v = np.arange(columns) + 0.5 - columns / 2, rows / 2 - 0.5 - np.arange(rows)[:, None]
        tiles = self._tiles if inset else grown(self._tiles)
        cells = tiles.repeat(_TILE, axis=2).repeat(_TILE, axis=1)
        cells &= self.within(u, v, margin)
        return cells

    def to_frame(self, wedge: Any, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        """The x and y of the lattice's points in one wedge, or each in its own."""
        return tuple(at[wedge] + right[wedge] * u + up[wedge] * v for at, right, up in self._affine)

    def cells_under(self, rows: slice) -> np.ndarray:
        """For these rows of the frame, the flat index of the cell that each pixel's centre folds into."""
        lengths = np.diff(self._bounds[rows]).ravel()
        start, step = self._starts[rows] - self._corner, self._steps[rows]
        top = self.shape[1] * (self._wedges[rows] % self._sheets)
        lines = _singles([start.real, step.real, top - start.imag, -step.imag]).reshape(4, -1)
        column, across, row, down = (line.repeat(lengths).reshape(-1, self.size[0]) for line in lines)
        x = np.arange(self.size[0], dtype=np.float32) + 0.5
        return (row + down * x).astype(np.int32) * self.shape[2] + (column + across * x).astype(np.int32)
