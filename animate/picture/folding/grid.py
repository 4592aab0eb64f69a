"""Folding by the symmetries that map the pixel grid onto itself."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from animate.kernel import Engine, Job, Lattice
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


class Grid:
    """The pixels of a frame that are sampled. The others are copies; with no flips, none is.

    The sampled ones lie in a box at the frame's top left, and go by their flat index in that box.
    """

    def __init__(self, size: Size, flips: frozenset[Flip]) -> None:
        self.size, self.flips = size, flips
        self.core = np.ones(size[::-1], bool)
        """The box, as a mask of the sampled pixels."""
        if flips:
            owners = _owners(size, flips)
            own = owners == np.arange(owners.size).reshape(owners.shape)
            bottom, right = (np.flatnonzero(own.any(axis))[-1] + 1 for axis in (1, 0))
            # The box reaches a pixel past the seam, to know the neighbours there. A full one needs no tables.
            self.core = own[: bottom + 1, : right + 1] | own[:bottom, :right].all()
            ranks = np.zeros_like(owners)
            ranks[: bottom + 1, : right + 1] = self.core.cumsum().reshape(self.core.shape) - 1
            self._ranks = ranks.take(owners)
        self.wanted = np.flatnonzero(self.core)
        rows, columns = self.core.shape
        self._box_ranks = None if self.core.all() else self._ranks[:rows, :columns].copy()

    def rank(self, pixels: np.ndarray) -> np.ndarray:
        """Where these pixels stand among the wanted ones."""
        return pixels if self._box_ranks is None else self._box_ranks.take(pixels)

    def fill_box(self, values: np.ndarray) -> np.ndarray:
        """From a value for each wanted pixel."""
        return values.reshape(self.core.shape) if self._box_ranks is None else values.take(self._box_ranks)

    def unfold(self, values: np.ndarray, rows: slice) -> np.ndarray:
        """These rows of the frame, from a value for each wanted pixel."""
        return values.take(self._ranks[rows], mode="wrap") if self.flips else self.fill_box(values)[rows]

    def lattice(self, scene: Scene) -> Lattice:
        return Lattice(scene.center, scene.view.step(self.size))

    def places(self, pixels: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The u and v of samples: a row for each offset, and a column for each pixel."""
        (width, height), columns = self.size, self.core.shape[1]
        pixels = pixels.astype(np.int32)  # NumPy vectorises the division only if they are contiguous
        row = pixels // columns
        corner = (offsets + complex(0.5 - width / 2, height / 2 - 0.5)).astype(np.complex64)[:, None]
        return corner.real + (pixels - row * columns).astype(np.float32), corner.imag - row.astype(np.float32)

    def sample(self, engine: Engine, job: Job, pixels: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones at those places."""
        values = np.empty((len(offsets), len(pixels)), np.uint16)

        def follow(part: slice) -> None:
            values[:, part] = engine.run(job, *self.places(pixels[part], offsets))

        engine.deal(follow, len(pixels), len(offsets), job.batches)
        return values


@lru_cache(maxsize=4)
def folded_grid(size: Size, flips: frozenset[Flip] = frozenset()) -> Grid:
    """Frame after frame has the same flips, so their tables are kept."""
    return Grid(size, flips)
