"""The kernel: it follows the orbits of points, and returns named measurements of them.

A measurement depends on the point and the formula alone, never on the view or the colours.
"""

from animate.kernel.devices import BATCH, find_device
from animate.kernel.engine import Engine, Samples
from animate.kernel.job import Job, make_job
from animate.kernel.schedule import EARLY_STEPS
from animate.numerics.executables import cache_compilations, load_ahead

__all__ = [
    "BATCH",
    "EARLY_STEPS",
    "Engine",
    "Job",
    "Samples",
    "cache_compilations",
    "find_device",
    "load_ahead",
    "make_job",
]
