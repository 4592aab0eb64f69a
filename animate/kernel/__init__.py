"""The kernel: it follows the orbits of points, and returns named measurements of them.

A measurement depends on the point and the formula alone, never on the view or the colours.
"""

from animate.kernel.cells import Cells, Grid
from animate.kernel.engine import Engine, Samples
from animate.kernel.job import Job, make_job
from animate.kernel.schedule import EARLY_STEPS

__all__ = ["EARLY_STEPS", "Cells", "Engine", "Grid", "Job", "Samples", "make_job"]
