"""Folding by the symmetries that map the pixel grid onto itself. The atlas is the frame."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.picture import light, patterns
from animate.picture.folding.plan import Exposure, Found, iterate
from animate.scene import Scene, Size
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


@dataclass(frozen=True)
class GridPlan:
    """With no flips, this is the plain, unfolded frame."""

    size: Size
    flips: frozenset[Flip]

    @cached_property
    def _owners(self) -> np.ndarray:
        """For each pixel, the flat index of the first of its images in the frame."""
        width, height = self.size
        row, column = np.ogrid[:height, :width]
        owners = row * width + column
        for flip in self.flips:
            # A pixel that leaves the frame along either axis gets an index beyond all others.
            rows, columns = flip.image(row, column)
            rows = np.where((rows >= 0) & (rows < height), rows * width, owners.size)
            columns = np.where((columns >= 0) & (columns < width), columns, owners.size)
            np.minimum(owners, rows + columns, out=owners)
        return owners

    @cached_property
    def core(self) -> np.ndarray:
        if not self.flips:
            return np.ones((1, *self.size[::-1]), bool)
        return (self._owners.ravel() == np.arange(self._owners.size)).reshape(1, *self._owners.shape)

    @cached_property
    def wanted(self) -> np.ndarray:
        return np.flatnonzero(self.core)

    def lattice(self, scene: Scene) -> Lattice:
        return Lattice(scene.center, scene.view.step(self.size))

    def pattern(self, samples: int) -> np.ndarray:
        return patterns.in_pixel(samples)

    def sample(self, engine: Engine, job: Job, cells: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        return iterate(engine, job, self.core.shape, cells, offsets, np.uint16)

    def complete(self, engine: Engine, atlas: np.ndarray) -> np.ndarray:
        if not self.flips:
            return atlas
        whole = np.empty_like(atlas)

        def copy(rows: slice) -> None:
            atlas.take(self._owners[rows], out=whole[0, rows], mode="wrap")

        engine.spread(copy, self.size[1], self.size[0])
        return whole

    def unfold(self, engine: Engine, found: Found, exposure: Exposure) -> np.ndarray:
        picture = np.empty((*self.size[::-1], 3), np.uint8)
        refined = light.encode(exposure.light)

        def fill(rows: slice) -> None:
            colours, slots = exposure.colours.take(found.tones[0, rows]), exposure.slots[0, rows]
            busy = slots != 0
            colours[busy] = refined.take(slots[busy] - 1)
            light.unpack(colours, picture[rows])

        engine.spread(fill, self.size[1], self.size[0])
        return picture


@lru_cache(maxsize=4)
def grid_plan(size: Size, flips: frozenset[Flip] = frozenset()) -> GridPlan:
    """Frame after frame has the same flips, so their tables are kept."""
    return GridPlan(size, flips)
