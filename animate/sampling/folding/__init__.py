"""Symmetry folding: iterate a part of the frame, and copy the rest."""

from animate.sampling.folding.cells import Cells
from animate.sampling.folding.choice import choose_plan
from animate.sampling.folding.grid import Grid, flips, folded_grid
from animate.sampling.folding.plan import Plan
from animate.sampling.folding.wedge import Wedge

__all__ = ["Cells", "Grid", "Plan", "Wedge", "choose_plan", "flips", "folded_grid"]
