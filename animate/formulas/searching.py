"""What the searches for a typed map's critical points and fixed points have in common."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from animate.formulas.typed_map import TypedMap

SEEDS = np.outer(
    [0.03, 0.15, 0.45, 0.9, 1.6, 3.5, 9], np.exp(1j * (0.1 + math.tau * np.arange(19) / 19))
).ravel()
NEWTON_STEPS = 50
SAME = 1e-4
"""Points count as one if they differ by this share of their size."""
_FAR = 1e12


def one_round(maps: Sequence[TypedMap], z: Any, c: Any) -> Any:
    for f in maps:
        z = f(z, c)
    return z


def newton(step_at: Callable[[Any], Any], z: Any, tolerance: float, least: float = 0.0) -> tuple[Any, Any]:
    """Return where Newton's steps take the seeds `z`, and which of them have converged.

    A seed stops once a step is below `tolerance` times its size, and no size counts as less than `least`.
    """
    z = np.array(z, complex)
    converged = np.zeros(len(z), bool)
    moving = np.arange(len(z))
    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            step = step_at(z[moving])
            z[moving] -= step
            share = np.abs(step) / np.maximum(np.abs(z[moving]), least)
            converged[moving] = share <= tolerance
            if not len(moving := moving[share > tolerance]):
                break
        return z, converged & (np.abs(z) < _FAR)


def distinct(points: Any, least: float = 0.0) -> list[complex]:
    """Return each point once, the nearest to 0 first."""
    found: list[complex] = []
    for z in sorted(map(complex, points), key=abs):
        if all(abs(z - other) > SAME * max(abs(z), least) for other in found):
            found.append(tidied(z, max(abs(z), least)))
    return found


def tidied(z: complex, scale: float) -> complex:
    """Drop a part that is only the search's error, so that a real point is seen to be real."""
    return complex(*(part if abs(part) > 1e-9 * scale else 0.0 for part in (z.real, z.imag)))
