"""What every way of folding offers.

A plan works in an atlas: sheets of pixel-sized cells, shape (sheets, rows, columns). Sampling and refinement
happen there, in the same way for every plan, and the plan then unfolds the atlas into the frame.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.scene import Scene

WILDNESS_BITS = 3


@dataclass(frozen=True)
class Found:
    """An atlas, sampled."""

    tones: np.ndarray
    """One for each cell."""
    busy: np.ndarray
    """The flat indices of the refined cells."""
    samples: np.ndarray
    """Their tones, a column for each."""
    offsets: np.ndarray
    """Where in a cell those lie."""


@dataclass(frozen=True)
class Exposure:
    """What was found, in one palette."""

    table: np.ndarray
    """The light of each tone."""
    colours: np.ndarray
    """The same, encoded."""
    slots: np.ndarray
    """For each cell, its place among the busy ones, from 1; else 0."""
    light: np.ndarray
    """Of each busy cell."""
    wildness: np.ndarray
    """How far that was calmed, up to 2^WILDNESS_BITS."""


class Plan(Protocol):
    @property
    def wanted(self) -> np.ndarray:
        """The flat indices of the cells to sample, in order."""

    @property
    def core(self) -> np.ndarray:
        """A mask of the atlas: the wanted cells that may be refined, whose neighbours are known too."""

    def lattice(self, scene: Scene) -> Lattice:
        """Where the atlas lies in the plane. The centre of a sheet is the origin."""

    def pattern(self, samples: int) -> np.ndarray:
        """The samples' offsets in a cell."""

    def sample(self, engine: Engine, job: Job, cells: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones at `offsets` in the ordered `cells`: a row for each offset, a column for each cell."""

    def complete(self, engine: Engine, atlas: np.ndarray) -> np.ndarray:
        """The atlas with every cell that is a copy of a wanted one filled in."""

    def unfold(self, engine: Engine, found: Found, exposure: Exposure) -> np.ndarray:
        """The frame: (H, W, 3) uint8."""


def places(shape: tuple[int, ...], cells: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lattice coordinates u and v of `offsets` in `cells`, which are flat indices into one sheet."""
    *_, rows, columns = shape
    cells = cells.astype(np.int32)  # NumPy vectorises the division only if they are contiguous
    row = cells // columns
    corner = (offsets + complex(0.5 - columns / 2, rows / 2 - 0.5)).astype(np.complex64)[:, None]
    return corner.real + (cells - row * columns).astype(np.float32), corner.imag - row.astype(np.float32)


def iterate(
    engine: Engine, job: Job, shape: tuple[int, ...], cells: np.ndarray, offsets: np.ndarray, dtype: type
) -> np.ndarray:
    """Follow every orbit: a row for each offset, a column for each cell of an atlas of one sheet."""
    values: np.ndarray = np.empty((len(offsets), len(cells)), dtype)

    def follow(part: slice) -> None:
        values[:, part] = engine.run(job, *places(shape, cells[part], offsets))

    # Large parts gather the few long orbits into few launches.
    engine.deal(follow, len(cells), len(offsets), batches=1 if len(job.attempts) == 1 else 32)
    return values
