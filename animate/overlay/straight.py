"""Lines that are straight in the plane, as polylines in the frame. A projection bends them."""

import cmath
import math
from typing import Any

import gmpy2
import numpy as np

from animate.overlay import clipping, exact
from animate.overlay.canvas import Canvas

_CHORDS = 512
# A bent ray runs over the radii from e^-this to e^this.
_LOG_REACH = 30.0
BESIDE = 1e-12
"""A ray is drawn this much off its angle, so that one along the cut keeps to one edge of the strip."""
_INSIDE_RIM = 1e-12
_NAMED = {0: "0", 1: "1", -1: "−1", 1j: "i", -1j: "−i", 1e100: "∞"}


def is_bent(canvas: Canvas) -> bool:
    return not canvas.scene.view.projection.is_flat


def segment(canvas: Canvas, start: Any, end: Any) -> list[np.ndarray]:
    """Return the visible parts of the segment between two of gmpy2's numbers."""
    if not is_bent(canvas):
        return clipping.segment(*exact.segment(canvas, start, end), canvas.size)
    first, way = complex(start), complex(end - start)
    return clipping.curve(lambda share: canvas.pixel(first + share * way), canvas.size, _CHORDS)


def line(canvas: Canvas, angle: Any) -> clipping.Line:
    """Return the line from the origin at this angle, in a view with no projection."""
    return exact.pulled_in(canvas, gmpy2.mpc(0), gmpy2.exp(1j * angle)), canvas.direction(float(angle))


def ray(canvas: Canvas, angle: Any, beside: float = BESIDE) -> list[np.ndarray]:
    """Return the visible parts of the ray from the origin."""
    if not is_bent(canvas):
        return clipping.ray(*line(canvas, angle), canvas.size)
    heading = cmath.rect(1, float(angle) + beside)

    def point_at(share: np.ndarray) -> np.ndarray:
        return canvas.pixel(heading * np.exp(_LOG_REACH * (2 * share - 1) ** 3))

    return clipping.curve(point_at, canvas.size, _CHORDS)


def dashes(canvas: Canvas, angle: Any, pitch: float) -> list[np.ndarray]:
    """Return the dashes of the whole line through the origin."""
    if not is_bent(canvas):
        return clipping.dashes(*line(canvas, angle), canvas.size, pitch)
    found = []
    for path in (*ray(canvas, angle), *ray(canvas, angle + math.pi)):
        along = np.append(0, np.abs(np.diff(path)).cumsum())
        marks = pitch * (np.arange(along[-1] // pitch)[:, None] + np.linspace(0.22, 0.78, 4))
        found += list(np.interp(marks, along, path))
    return found


def bent_axes(canvas: Canvas, em: float) -> None:
    """Draw the two axes and the unit circle, and name the points at which they meet."""
    # On a globe that faces 0 or ∞ the circle is the rim, parts of which rounding would hide.
    radius = 1 - _INSIDE_RIM * math.cos(canvas.scene.view.projection.turn)

    def point_at(share: np.ndarray) -> np.ndarray:
        return canvas.pixel(radius * np.exp(1j * math.tau * share))

    circle = clipping.curve(point_at, canvas.size, _CHORDS)
    canvas.lines([*circle, *(path for k in range(4) for path in ray(canvas, k * math.pi / 2))], 2)
    for point, name in _NAMED.items():
        if not (name == "∞" and canvas.scene.view.projection.unrolled):
            canvas.number(name, canvas.pixel(radius * point), em)
