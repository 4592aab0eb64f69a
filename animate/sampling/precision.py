"""When float32 is good enough for a picture."""

import numpy as np

from animate.model.scene import Scene

# Rounding in float32 moves a point by a few units in the last place; keep that far below a cell.
_SMALLEST_CELL = 128 * float(np.finfo(np.float32).eps)
# In a narrow channel the number of steps is about π/ε, so a change of the point by δ changes it by N²·δ/π.
# With δ = 2^-24 that stays below a tenth of a step up to this N.
_MOST_STEPS = 2300


def needs_double(scene: Scene, precision: str, cell: float, reach: float) -> bool:
    """Whether to sample cells of this width in float64, at points as far as `reach` from 0."""
    if precision != "auto":
        return precision == "double"
    radius = scene.escape_radius if scene.method == "escape" else 2.0
    fine = cell < _SMALLEST_CELL * max(reach, 1)
    return fine or scene.iterations > _MOST_STEPS or not scene.formula.suits_float32(radius)
