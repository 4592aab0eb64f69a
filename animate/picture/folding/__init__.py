"""Symmetry folding: iterate a part of the frame, and copy the rest."""

from animate.picture.folding.choice import Plan, choose_plan
from animate.picture.folding.grid import Grid, flips, folded_grid

__all__ = ["Grid", "Plan", "choose_plan", "flips", "folded_grid"]
