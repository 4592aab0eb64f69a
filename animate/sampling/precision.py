"""When float32 is good enough for a picture."""

import math

import numpy as np

from animate.formulas.formula import Formula
from animate.model.scene import Scene

# Rounding in float32 moves a point by a few units in the last place; keep that far below a cell.
_SMALLEST_CELL = 128 * float(np.finfo(np.float32).eps)
# In a narrow channel the number of steps is about π/ε, so a change of the point by δ changes it by N²·δ/π.
# With δ = 2^-24 that stays below a tenth of a step up to this N.
_MOST_STEPS = 2300
# A closer view than this can be filled by orbits that float32 loses before they escape or settle. Among
# islands, such orbits cover whole zones, and nearly all of them escape in the end.
_LEAST_HEIGHT, _LEAST_HEIGHT_OF_ISLANDS = 0.2, 1.5
# Among islands, a chaotic orbit escapes once it comes within R^(-1/degree) of the pole. Below this radius it
# wanders for too long.
_LEAST_ISLAND = 0.47


def float32_reach(scene: Scene, precision: str, cell: float, height: float, gives_up: bool = False) -> float:
    """Return the distance from 0 within which float32 serves for such cells and such a view. It may be 0.

    A kernel that `gives_up` chaotic orbits does so long before float32 would lose their escapes.
    """
    if precision != "auto":
        return 0 if precision == "double" else math.inf
    return 0 if cell < _SMALLEST_CELL or loses_orbits(scene, height, gives_up) else cell / _SMALLEST_CELL


def loses_orbits(scene: Scene, height: float, gives_up: bool = False) -> bool:
    """Tell whether float32 would get too many orbits wrong in a view of this height, whatever its cells."""
    if scene.iterations > _MOST_STEPS:
        return True
    formula, radius = scene.formula, scene.escape_radius
    if scene.method != "escape":
        return not formula.suits_float32(2.0) or height < _LEAST_HEIGHT
    return not formula.suits_float32(radius) or (not gives_up and height < _least_height(formula, radius))


def _least_height(formula: Formula, escape_radius: float) -> float:
    """Return the least height of a view in which float32 follows nearly every orbit to its escape."""
    if formula.degree < 2:  # Whole regions are chaotic and yet bounded.
        return math.inf
    if formula.diverges:
        return _LEAST_HEIGHT
    escapes_soon = formula.round_steps == 1 and escape_radius ** (-1 / formula.degree) >= _LEAST_ISLAND
    return _LEAST_HEIGHT_OF_ISLANDS if escapes_soon else math.inf
