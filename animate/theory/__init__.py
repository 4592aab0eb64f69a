"""What is known about the pictures without drawing them. The names in `__all__` are public."""

from animate.formulas.formula import Symmetry
from animate.theory.bulbs import Bud, buds, fibonacci_run
from animate.theory.cascades import Doubling, bifurcation, cascade
from animate.theory.landmarks import period_one_boundary, planet_radius, satellites
from animate.theory.rays import ray
from animate.theory.symmetries import symmetry
from animate.theory.words import lift, superstable, word

__all__ = [
    "Bud",
    "Doubling",
    "Symmetry",
    "bifurcation",
    "buds",
    "cascade",
    "fibonacci_run",
    "lift",
    "period_one_boundary",
    "planet_radius",
    "ray",
    "satellites",
    "superstable",
    "symmetry",
    "word",
]
