"""Folding by the symmetries that map the pixel grid onto itself."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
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


@dataclass(frozen=True)
class Grid:
    """The pixels of a frame, by flat index, and which are copies. With no flips, none is."""

    size: Size
    flips: frozenset[Flip]

    def _owners(self) -> np.ndarray:
        """For each pixel, the first of its images in the frame."""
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
        """A mask of the pixels that are no copies."""
        if not self.flips:
            return np.ones(self.size[::-1], bool)
        owners = self._owners()
        return owners == np.arange(owners.size).reshape(owners.shape)

    @cached_property
    def wanted(self) -> np.ndarray:
        """Those pixels, in order."""
        return np.flatnonzero(self.core)

    @cached_property
    def _ranks(self) -> np.ndarray:
        return (np.cumsum(self.core) - 1).take(self._owners())

    def rank(self, pixels: np.ndarray) -> np.ndarray:
        """Where the original of each pixel stands among the wanted ones."""
        return self._ranks.take(pixels) if self.flips else pixels

    def unfold_rows(self, values: np.ndarray, rows: slice) -> np.ndarray:
        """These rows of the frame, from a value for each wanted pixel."""
        return (
            values.take(self._ranks[rows], mode="wrap")
            if self.flips
            else values.reshape(self.size[::-1])[rows]
        )

    def unfold(self, engine: Engine, values: np.ndarray) -> np.ndarray:
        if not self.flips:
            return values.reshape(self.size[::-1])
        whole = np.empty(self.size[::-1], values.dtype)

        def copy(rows: slice) -> None:
            whole[rows] = self.unfold_rows(values, rows)

        engine.spread(copy, self.size[1], self.size[0])
        return whole

    def lattice(self, scene: Scene) -> Lattice:
        return Lattice(scene.center, scene.view.step(self.size))

    def places(self, pixels: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The u and v of samples: a row for each offset, and a column for each pixel."""
        width, height = self.size
        pixels = pixels.astype(np.int32)  # NumPy vectorises the division only if they are contiguous
        row = pixels // width
        corner = (offsets + complex(0.5 - width / 2, height / 2 - 0.5)).astype(np.complex64)[:, None]
        return corner.real + (pixels - row * width).astype(np.float32), corner.imag - row.astype(np.float32)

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
