"""Folding by the symmetries that map the pixel grid onto itself."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from animate.kernel import Lattice
from animate.model.scene import Scene, Size
from animate.sampling.folding.cells import Cells
from animate.theory import symmetry

# A symmetry fits the grid if it takes every pixel centre to within this many pixels of another.
_FIT_PIXELS = 1e-6


class Flip(NamedTuple):
    """Takes a pixel (row, column), swapped first if `swap`, to sign·index + shift on each axis."""

    swap: bool
    signs: tuple[int, int]
    shifts: tuple[int, int]

    def image(self, row: np.ndarray, column: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        first, second = (column, row) if self.swap else (row, column)
        return self.signs[0] * first + self.shifts[0], self.signs[1] * second + self.shifts[1]


def _flip(scene: Scene, size: Size, turn: float, mirror: bool) -> Flip | None:
    """The plane's z → e^{i·turn}·z, or e^{i·turn}·z̄, as a map of pixels, if it is one."""
    view = scene.view
    on_screen = cmath.rect(1, turn + 2 * view.rotation * mirror)
    unit = complex(round(on_screen.real), round(on_screen.imag))
    corner = view.to_plane(size, 0.5, 0.5)
    x, y = view.to_frame(size, cmath.rect(1, turn) * (corner.conjugate() if mirror else corner))
    shifts = round(y - 0.5), round(x - 0.5)
    if (
        max(abs(on_screen - unit) * max(size), abs(y - 0.5 - shifts[0]), abs(x - 0.5 - shifts[1]))
        > _FIT_PIXELS
    ):
        return None
    right, down = unit, unit * (1j if mirror else -1j)  # the images of one step along each axis
    if unit.imag:
        return Flip(True, (-int(right.imag), int(down.real)), shifts)
    return Flip(False, (-int(down.imag), int(right.real)), shifts)


def flips(scene: Scene, size: Size) -> frozenset[Flip]:
    """The scene's symmetries, other than the identity, that take some pixel of the frame to another."""
    order, axes = symmetry(scene)
    quarters = math.gcd(order, 4)
    motions = [(math.tau * k / quarters, False) for k in range(1, quarters)] + [(2 * m, True) for m in axes]
    found = (_flip(scene, size, *motion) for motion in motions)
    return frozenset(flip for flip in found if flip and max(map(abs, flip.shifts)) < 2 * max(size))


def _owners(size: Size, flips: frozenset[Flip]) -> np.ndarray:
    """For each pixel, the flat index of the first of its images in the frame."""
    width, height = size
    row, column = np.ogrid[:height, :width]
    owners = row * width + column
    for flip in flips:
        # A pixel that leaves the frame along either axis gets an index beyond all others.
        rows, columns = flip.image(row, column)
        rows = np.where((rows >= 0) & (rows < height), rows * width, owners.size)
        columns = np.where((columns >= 0) & (columns < width), columns, owners.size)
        np.minimum(owners, rows + columns, out=owners)
    return owners


class Grid(Cells):
    """The pixels of a frame that are no copies, in a box at its top left. With no flips, that is all."""

    def __init__(self, size: Size, flips: frozenset[Flip]) -> None:
        self.size, self.flips = size, flips
        core = np.ones(size[::-1], bool)
        if flips:
            owners = _owners(size, flips)
            own = owners == np.arange(owners.size).reshape(owners.shape)
            bottom, right = (np.flatnonzero(own.any(axis))[-1] + 1 for axis in (1, 0))
            # A full box takes a line more, to know the neighbours across its seam.
            core = own[: bottom + 1, : right + 1] | own[:bottom, :right].all()
            self._originals = owners - owners // size[0] * (size[0] - core.shape[1])
        super().__init__(core, corner=complex(-size[0], size[1]) / 2)

    def lattice(self, scene: Scene) -> Lattice:
        return Lattice(scene.center, scene.view.step(self.size))

    def unfold(self, values: np.ndarray, rows: slice) -> np.ndarray:
        """These rows of the frame, from a value for each cell of the box."""
        if self.flips:
            return values.take(self._originals[rows], mode="wrap")
        return values.reshape(self.core.shape)[rows]


@lru_cache(maxsize=4)
def folded_grid(size: Size, flips: frozenset[Flip] = frozenset()) -> Grid:
    """Frame after frame has the same flips, so their tables are kept."""
    return Grid(size, flips)
