"""Symmetry folding: iterate a part of the frame, and copy the rest."""

from animate.picture.folding.choice import choose_plan
from animate.picture.folding.grid import flips, grid_plan
from animate.picture.folding.plan import WILDNESS_BITS, Exposure, Found, Plan, iterate

__all__ = ["WILDNESS_BITS", "Exposure", "Found", "Plan", "choose_plan", "flips", "grid_plan", "iterate"]
