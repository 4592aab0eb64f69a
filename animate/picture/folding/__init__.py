"""Symmetry folding: iterate a part of the frame, and copy the rest."""

from animate.picture.folding.cells import Cells
from animate.picture.folding.choice import choose_plan
from animate.picture.folding.grid import Grid, flips, folded_grid
from animate.picture.folding.plan import Plan
from animate.picture.folding.wedge import Wedge

__all__ = ["Cells", "Grid", "Plan", "Wedge", "choose_plan", "flips", "folded_grid"]
