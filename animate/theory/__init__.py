"""What is known about the pictures without drawing them. The names in `__all__` are public."""

from animate.theory.landmarks import period_one_boundary, planet_radius, satellites
from animate.theory.symmetries import Symmetry, symmetry

__all__ = ["Symmetry", "period_one_boundary", "planet_radius", "satellites", "symmetry"]
