"""Lines and curves placed with as many digits as a view needs, so that marks last through any zoom.

The points here are gmpy2's numbers, and are used inside `with digits_for(canvas)`.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from animate.formulas.precise import from_angle, from_point
from animate.model.view import FINE_HEIGHT
from animate.overlay import clipping
from animate.overlay.canvas import Canvas
from animate.theory.critical_orbit import digits

_REACH = 4
"""The ends of lines are pulled in to so many diagonals from the middle of the picture."""
_FURTHEST = 1e306  # Pixels. Sums of a few of these stay finite.


def places_for(canvas: Canvas) -> int:
    """Return the decimal places that resolve a pixel. They rise in large steps, so that caches serve."""
    return 40 * math.ceil(max(8 - math.log10(canvas.scene.height), 1) / 40)


def digits_for(canvas: Canvas) -> Any:
    return digits(places_for(canvas))


def pixel(canvas: Canvas, point: Any) -> complex:
    """Return where a point is in frame coordinates. One that is very far off keeps only its direction."""
    if not canvas.scene.view.projection.is_flat:
        return complex(canvas.pixel(complex(point)))
    offset = ((point - from_point(canvas.scene.center)) / canvas.scene.view.step(canvas.size)).conjugate()
    return complex(*canvas.size) / 2 + complex(offset / max(abs(offset) / _FURTHEST, 1))


def pulled_in(canvas: Canvas, point: Any, direction: Any) -> complex:
    """Return the pixel of `point`, moved along the line with this direction until it is near the picture.

    A line that misses the picture by far is brought closer too, and stays on its side.
    """
    heading = direction / abs(direction)
    offset = (point - from_point(canvas.scene.center)) / heading * canvas.size[1] / canvas.scene.height
    reach = _REACH * math.hypot(*canvas.size)
    along, across = (float(min(max(part, -reach), reach)) for part in (offset.real, offset.imag))
    return complex(*canvas.size) / 2 + complex(along, -across) * canvas.direction(float(gmpy2.phase(heading)))


def segment(canvas: Canvas, start: Any, end: Any) -> tuple[complex, complex]:
    """Return the ends of a segment as pixels, each pulled in along it."""
    direction = end - start if end != start else gmpy2.mpc(1)
    return pulled_in(canvas, start, direction), pulled_in(canvas, end, direction)


class Numbers(NamedTuple):
    """The arithmetic in which a curve's formula is computed: NumPy's for a whole array, or gmpy2's."""

    exp: Callable[[Any], Any]
    log: Callable[[Any], Any]
    real: Callable[[Any], Any]
    angle: Callable[[float], Any]
    newton_steps: int
    """Enough to reach every digit from a start that has one."""


_FLOATS = Numbers(np.exp, np.log, np.float64, np.float64, 6)
_LONG = Numbers(gmpy2.exp, gmpy2.log, lambda x: gmpy2.mpfr(repr(x)), lambda x: from_angle(x)[0], 11)


def is_deep(canvas: Canvas) -> bool:
    """Say whether float64 could visibly misplace a curve that is about as large as the set."""
    return canvas.scene.height < FINE_HEIGHT * max(abs(canvas.scene.center), 1)


def curve(canvas: Canvas, point_at: Callable[[Numbers, Any], Any], shares: np.ndarray) -> list[np.ndarray]:
    """Return polylines along the visible part of a curve, which chords between these `shares` roughly follow.

    `point_at` is given an array of shares with NumPy's arithmetic, or one `Fraction` with gmpy2's.
    """
    if not is_deep(canvas):
        return clipping.visible(lambda each: canvas.pixel(point_at(_FLOATS, each)), shares, canvas.size)

    def pixels(fractions: np.ndarray) -> np.ndarray:
        return np.array([pixel(canvas, point_at(_LONG, share)) for share in fractions])

    with digits_for(canvas):
        fractions = np.array([*map(Fraction, shares.tolist())])
        return clipping.visible(pixels, fractions, canvas.size, canvas.scene.height)
