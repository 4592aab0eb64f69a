"""Where a picture is sampled: some of the pixel-sized cells of a box."""

from abc import ABC, abstractmethod

import numpy as np

from animate.kernel import Engine, Job, Lattice
from animate.model.scene import Scene


class Cells(ABC):
    """A cell goes by its flat index in the box."""

    def __init__(self, core: np.ndarray, corner: complex) -> None:
        """`corner` is the box's top left, as u + iv of the lattice."""
        self.core, self._corner = core, corner
        """The box, as a mask of the cells to sample."""
        self.wanted = np.flatnonzero(core)

    @abstractmethod
    def lattice(self, scene: Scene) -> Lattice: ...

    def boxed(self, rows: np.ndarray) -> np.ndarray:
        """Rows of values for the wanted cells, as rows for all cells. The others get 0."""
        if len(self.wanted) == self.core.size:
            return rows
        boxes = np.zeros((len(rows), self.core.size), rows.dtype)
        for box, values in zip(boxes, rows, strict=True):
            box[self.core.ravel()] = values
        return boxes

    def places(self, cells: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The u and v of samples: a row for each offset, and a column for each cell."""
        cells = cells.astype(np.int32)  # NumPy vectorises the division only if they are contiguous
        row = cells // self.core.shape[1]
        first = (self._corner + offsets + (0.5 - 0.5j)).astype(np.complex64)[:, None]
        column = cells - row * self.core.shape[1]
        return first.real + column.astype(np.float32), first.imag - row.astype(np.float32)

    def sample(self, engine: Engine, job: Job, cells: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        """The tones at those places."""
        values = np.empty((len(offsets), len(cells)), np.uint16)

        def follow(part: slice) -> None:
            values[:, part] = engine.run(job, *self.places(cells[part], offsets))

        engine.deal(follow, len(cells), len(offsets), job.batches)
        return values
