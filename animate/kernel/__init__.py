"""The JAX kernel: it follows orbits and returns measurements, never colours."""

from animate.kernel.devices import cache_compilations, find_device
from animate.kernel.engine import Engine
from animate.kernel.job import Job, Lattice, make_job, wants_double

__all__ = ["Engine", "Job", "Lattice", "cache_compilations", "find_device", "make_job", "wants_double"]
