"""The JAX kernel: it follows orbits and returns measurements, never colours."""

from animate.kernel.devices import cache_compilations, find_device
from animate.kernel.engine import Engine
from animate.kernel.job import Job, Lattice, make_job, wants_double
from animate.kernel.readings import diverges

__all__ = [
    "Engine",
    "Job",
    "Lattice",
    "cache_compilations",
    "diverges",
    "find_device",
    "make_job",
    "wants_double",
]
