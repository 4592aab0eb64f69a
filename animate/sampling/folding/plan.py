"""How a frame is folded."""

from dataclasses import dataclass

from animate.sampling.folding.cells import Cells
from animate.sampling.folding.grid import Grid
from animate.sampling.folding.sharing import Sharing
from animate.sampling.folding.wedge import Wedge


@dataclass(frozen=True)
class Plan:
    grid: Grid
    """The pixels to colour. The rest of the frame is copied from them."""
    further: Wedge | Sharing | None = None
    """What spares those pixels some of their orbits."""

    @property
    def cells(self) -> Cells:
        """Where samples are taken and refined."""
        return self.further if isinstance(self.further, Wedge) else self.grid

    @property
    def source(self) -> Cells | Sharing:
        """What gives those samples."""
        return self.further or self.grid
