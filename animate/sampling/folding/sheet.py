"""A frame folded into one wedge: the sheet of cells that it covers, and where its pixels find their samples.

Every cell holds a pixel's pattern of samples. For each offset in that pattern, a pixel takes the sample
nearest to where its centre folds. So it has as many as ever, all in a pixel-sized square about its centre,
and each is the value at its own point.
"""

import math

import numpy as np

from animate.kernel import Lattice
from animate.model.scene import Size, View
from animate.sampling.folding.fan import Fan
from animate.sampling.folding.grid import Grid

_FARTHEST_PIXELS = 1e9
_MARGIN_CELLS = 3


def is_compact(fan: Fan, view: View, size: Size) -> bool:
    """Whether the frame folds into a sheet of about its own size, and can be placed there accurately."""
    distance = abs(view.center) / view.height * size[1]
    if fan.mirrored and fan.cut is None:
        return distance < _FARTHEST_PIXELS
    # Other fans tear a frame that lies across an edge, and send the parts to opposite sides of the wedge.
    # And certified copies have tables for all wedges, so the frame should reach a good share of them.
    return distance * (fan.width if fan.cut is None else max(fan.width, 1)) < math.hypot(*size)


def _runs(fan: Fan, view: View, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The grid's box, cut into runs in one row and one wedge: the first pixel of each, and its length."""
    height, width = grid.core.shape
    row = np.arange(height)[:, None]
    x0, y0 = view.to_frame(grid.size, 0j)
    rays = np.exp(1j * (fan.edges + view.rotation))
    reach = (y0 - row - 0.5) / np.where(rays.imag, rays.imag, 1e-30)
    crossings = np.where(reach >= 0, np.ceil(x0 + reach * rays.real - 0.5), 0).clip(0, width).astype(int)
    bounds = np.sort(np.append(row * width + crossings, np.arange(height + 1) * width))
    lengths = np.diff(bounds)
    return bounds[:-1][lengths > 0].astype(np.int32), lengths[lengths > 0]


class Sheet:
    """The frame's own grid of pixels, continued to cover the wedge in which the frame's centre lies.

    A point of it is u + iv, in cells from its top left corner, so v is negative.
    """

    def __init__(self, fan: Fan, view: View, grid: Grid) -> None:
        size, self.kinds = grid.size, fan.kinds
        self._firsts, lengths = _runs(fan, view, grid)
        origin, step = view.to_plane(size, 0, 0), view.step(size)
        self.home = home = fan.wedge_of(np.array(view.center))
        row, column = np.divmod(self._firsts, grid.core.shape[1])
        starts = view.to_plane(size, column + 0.5, row + 0.5)
        wedges = fan.wedge_of(starts + step * (lengths - 1) / 2)
        starts = (fan.carry(starts, wedges, home) - origin) / step
        steps = fan.carry(np.array(step), wedges, home) / step

        ends = np.append(starts, starts + steps * (lengths - 1))
        left, top = math.floor(ends.real.min()) - _MARGIN_CELLS, math.ceil(ends.imag.max()) + _MARGIN_CELLS
        self.columns = math.ceil(ends.real.max()) + _MARGIN_CELLS - left
        self.rows = top - math.floor(ends.imag.min()) + _MARGIN_CELLS
        self.lattice = Lattice(origin + step * complex(left, top), step)
        self._lines = np.array([starts.real - left, starts.imag - top, steps.real, steps.imag], np.float32)
        self._run_kinds = fan.kind_of(wedges).astype(np.uint8)

        axes = np.array([[self.lattice.origin], [step], [1j * step]])
        motions = (fan.carry(axes, home, np.arange(fan.kinds)) - [[view.center], [0], [0]]) / step
        self._motions = np.stack([motions.real, motions.imag], axis=1).astype(np.float32)

    def fold(self, pixels: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For ordered pixels: the kind of wedge that each is in, and the u and v that its centre folds to."""
        pixels = pixels.astype(np.int32, copy=False)
        first, last = np.searchsorted(self._firsts, pixels[[0, -1]], side="right")
        runs = slice(first - 1, last)
        counts = np.diff(np.searchsorted(pixels, self._firsts[runs]), append=len(pixels))
        along = (pixels - self._firsts[runs].repeat(counts)).astype(np.float32)
        u, v, right, up = (line.repeat(counts) for line in self._lines[:, runs])
        u += np.multiply(right, along, out=right)
        v += np.multiply(up, along, out=up)
        return self._run_kinds[runs].repeat(counts), u, v

    def nearest(self, u: np.ndarray, v: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The cells whose samples lie nearest to these points: a row for each offset."""
        offsets = offsets.astype(np.complex64)[:, None]
        column, row = (u - offsets.real).astype(np.int32), (offsets.imag - v).astype(np.int32)
        column += np.multiply(row, self.columns, out=row)
        return column

    def unfold(self, wedges: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """Points of the sheet, each carried to its own wedge: their u and v in the grid's lattice."""
        at, right, up = self._motions.take(wedges, axis=2, mode="wrap")
        return at + right * u + up * v
