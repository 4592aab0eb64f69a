"""Folding by any exact rotation or mirror: one wedge is sampled, and the frame's pixels gather from it."""

import cmath

import numpy as np

from animate.kernel import Lattice
from animate.model.scene import Scene, View
from animate.sampling.folding.cells import Cells
from animate.sampling.folding.fan import Fan
from animate.sampling.folding.grid import Grid
from animate.sampling.folding.sheet import Sheet

# A pixel takes samples from cells whose centres lie within 1.5 of its own, and those need their neighbours.
_REACH_CELLS = 2.5


class Wedge(Cells):
    """The cells of a sheet that the grid's box folds onto."""

    def __init__(self, fan: Fan, view: View, grid: Grid) -> None:
        self.sheet = sheet = Sheet(fan, view, grid)
        # In each wedge's image, a cell must lie within the box's four sides and the wedge's two edges.
        (rows, columns), step, every = grid.core.shape, view.step(grid.size), np.arange(fan.count)[:, None]
        top_left, bottom_right = view.to_plane(grid.size, 0, 0), view.to_plane(grid.size, columns, rows)
        points = fan.carry(np.array([top_left, top_left, bottom_right, bottom_right]), every, sheet.home)
        inwards = fan.carry(step * np.array([1, -1j, -1, 1j]), every, sheet.home) / step
        edge = cmath.rect(abs(step), fan.start + fan.width * sheet.home) / step
        edges = np.tile([1j * edge, -1j * edge * cmath.rect(1, fan.width)], (fan.count, 1))
        points = (np.hstack([points, np.zeros_like(edges)]) - sheet.lattice.origin) / step
        first, last = _spans(points, np.hstack([inwards, edges]), -0.5 - np.arange(sheet.rows))
        u = np.arange(sheet.columns, dtype=np.float32) + 0.5
        super().__init__((u >= first[:, None]) & (u <= last[:, None]), corner=0j)

    def lattice(self, scene: Scene) -> Lattice:
        return self.sheet.lattice


def _spans(points: np.ndarray, inwards: np.ndarray, v: np.ndarray) -> np.ndarray:
    """For each v, the least and greatest u within reach of some polygon.

    A polygon is a row of sides, each given by a point on it and its unit normal.
    """
    points, inwards = points[..., None], inwards[..., None]
    slope = np.where(np.abs(inwards.real) < 1e-12, 1e-12, inwards.real)
    bounds = points.real - (inwards.imag * (v - points.imag) + _REACH_CELLS) / slope
    first, last = (
        np.where(slope > 0, bounds, -np.inf).max(axis=1),
        np.where(slope < 0, bounds, np.inf).min(axis=1),
    )
    met = first <= last
    least, greatest = (
        first.min(axis=0, where=met, initial=np.inf),
        last.max(axis=0, where=met, initial=-np.inf),
    )
    return np.array([least, greatest], np.float32)
