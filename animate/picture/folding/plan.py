"""What every way of folding offers.

A plan works in an atlas: sheets of pixel-sized cells, shape (sheets, rows, columns). Sampling and refinement
happen there, in the same way for every plan, and the plan then unfolds the atlas into the frame.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.scene import Scene


@dataclass(frozen=True)
class Exposure:
    """An atlas in colour."""

    colours: np.ndarray
    """Packed sRGB: one for each tone, then one for each busy cell."""
    index: np.ndarray
    """For each cell, its entry in `colours`."""
    busy: np.ndarray
    """The flat indices of the refined cells."""
    light: np.ndarray
    """Their light, a row for each."""
    tones: np.ndarray
    """Their samples, a column for each."""
    table: np.ndarray
    """The light of each tone."""


class Plan(Protocol):
    @property
    def wanted(self) -> np.ndarray:
        """The cells to sample."""

    @property
    def core(self) -> np.ndarray:
        """Those among them that may be refined; their neighbours are known too."""

    def lattice(self, scene: Scene) -> Lattice:
        """Where the atlas lies in the plane. The centre of a sheet is the origin."""

    def pattern(self, samples: int) -> np.ndarray:
        """The samples' offsets in a cell."""

    def sample(self, engine: Engine, job: Job, mask: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones at `offsets` in the marked cells: a row for each offset, a column for each cell."""

    def complete(self, engine: Engine, atlas: np.ndarray) -> np.ndarray:
        """The atlas with every cell that is a copy of a wanted one filled in."""

    def unfold(self, engine: Engine, exposure: Exposure) -> np.ndarray:
        """The frame: (H, W, 3) uint8."""


def places(shape: tuple[int, ...], cells: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lattice coordinates u and v of `offsets` in `cells`, which are flat indices into one sheet."""
    *_, rows, columns = shape
    row = cells // columns
    corner = (offsets + complex(0.5 - columns / 2, rows / 2 - 0.5)).astype(np.complex64)[:, None]
    return corner.real + (cells - row * columns).astype(np.float32), corner.imag - row.astype(np.float32)


def iterate(engine: Engine, job: Job, mask: np.ndarray, offsets: np.ndarray, dtype: type) -> np.ndarray:
    """Follow every orbit: a row for each offset, a column for each marked cell of a single sheet."""
    cells = np.flatnonzero(mask)
    values: np.ndarray = np.empty((len(offsets), len(cells)), dtype)

    def follow(part: slice) -> None:
        values[:, part] = engine.run(job, *places(mask.shape, cells[part], offsets))

    engine.spread(follow, len(cells), len(offsets))
    return values


def unpack(packed: np.ndarray, picture: np.ndarray) -> None:
    """Write packed sRGB into a picture of the same shape."""
    quads = packed.view(np.uint8).reshape(*packed.shape, 4)
    for channel in range(3):  # NumPy copies long strided runs much faster than runs of three
        picture[..., channel] = quads[..., channel]
