"""Curves that can grow: the user's own, external rays and equipotentials."""

import cmath
import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import gmpy2
import numpy as np

from animate.errors import InputError
from animate.model.marks import Curve, Equipotential, Ray
from animate.model.marks.options import CurveExpression
from animate.model.scene import Scene, Size
from animate.model.view import View
from animate.overlay import clipping, data, exact
from animate.overlay.canvas import LINE, Canvas, draw_on, shortfall
from animate.parsing.arithmetic import arbitrary_precision
from animate.parsing.digits import difference
from animate.parsing.expression import evaluate
from animate.theory.potential import equipotential as equipotential_loops
from animate.theory.rays import traced_ray

_CURVE_POINTS = 1024
# Between its points, an equipotential is right to about this height.
_EQUIPOTENTIAL_HEIGHT = 1e-8
# No ray ends so far from its landing point that it matters in a larger view.
_RAY_HEIGHT = 0.01
_ANGLE_EM, _ANGLE_INSET, _MAX_WRITTEN_DENOMINATOR = 30, 64, 99_999

_arithmetic = lru_cache(maxsize=16)(arbitrary_precision)


@draw_on.register
def curve(mark: Curve, canvas: Canvas) -> None:
    if not isinstance(expression := mark.points, CurveExpression):
        assert expression is not None
        data.polyline(expression, mark.drawn, LINE * mark.thickness, canvas)
        return

    def point_at(numbers: exact.Numbers, share: Any) -> Any:
        if isinstance(share, Fraction):
            return _long_point(expression, share, exact.places_for(canvas))
        return np.array([_curve_point(expression, s) for s in share.tolist()])

    if mark.drawn > 0:
        # Fixed parameters, so that a growing curve is not computed anew.
        shares = np.linspace(0, 1, _CURVE_POINTS + 1)
        shares = np.append(shares[shares < mark.drawn], min(mark.drawn, 1))
        canvas.lines(exact.curve(canvas, point_at, shares), LINE * mark.thickness)


@lru_cache(maxsize=1 << 16)
def _curve_point(points: CurveExpression, s: float) -> complex:
    return points.at(s)


@lru_cache(maxsize=1 << 14)
def _long_point(points: CurveExpression, s: Fraction, places: int) -> Any:
    """Return the point as one of gmpy2's numbers. Floats are tried first, since they refuse what is huge."""
    arithmetic = _arithmetic(places)
    if not cmath.isnan(_curve_point(points, float(s))):
        names = {"s": arithmetic.numeral(str(s)), "t": arithmetic.numeral(repr(float(points.t or 0)))}
        with suppress(InputError):
            point = evaluate(points.text, None, names, arithmetic)
            return gmpy2.mpc(gmpy2.mpfr(str(point.real)), gmpy2.mpfr(str(point.imag)))
    return gmpy2.mpc(math.nan)


@draw_on.register
def equipotential(mark: Equipotential, canvas: Canvas) -> None:
    paths = _equipotential_paths(mark, canvas.scene, canvas.scene.view, canvas.size)
    canvas.lines(_grown(paths, mark.drawn), 0.7 * LINE * mark.thickness)


@shortfall.register
def equipotential_too_close(mark: Equipotential, scene: Scene, size: Size) -> str | None:
    view = replace(scene.view, height=_EQUIPOTENTIAL_HEIGHT)
    if scene.height < _EQUIPOTENTIAL_HEIGHT and _equipotential_paths(mark, scene, view, size):
        return f"is in view, but is not placed exactly below a height of {view.height:g}. End it sooner."
    return None


def _equipotential_paths(mark: Equipotential, scene: Scene, view: View, size: Size) -> list[np.ndarray]:
    return [path for loop in equipotential_loops(scene, mark.level) for path in _smooth_in(view, loop, size)]


@draw_on.register
def ray(mark: Ray, canvas: Canvas) -> None:
    """Draw a ray, which grows from where it enters the picture and gets a dot when it has landed."""
    paths, end = _ray_paths(traced_ray(canvas.scene, mark.angle), canvas)
    paths = _grown(paths, mark.drawn)
    canvas.lines(paths, LINE * mark.thickness)
    if mark.drawn >= 1:
        canvas.dots([end], 1.5 * LINE * mark.thickness)
    if mark.show_angle and paths:
        _write_angle(mark.angle, np.concatenate(paths), canvas)


def _ray_paths(traced: Any, canvas: Canvas) -> tuple[list[np.ndarray], complex]:
    """Return the visible parts of a ray, and where it ends."""
    view = canvas.scene.view
    step = view.step(canvas.size)
    if not view.projection.is_flat:
        points = complex(traced.end) + traced.offsets(abs(step) / 100, 1e4)
        return _smooth_in(view, points, canvas.size), canvas.pixel(points[-1])
    away, radius = difference(traced.end, view.center), abs(step) * math.hypot(*canvas.size)
    offsets = traced.offsets(max(abs(step) / 10, (abs(away) - radius) / 4), 8 * (abs(away) + radius))
    points = complex(*canvas.size) / 2 + ((away + offsets) / step).conjugate()
    return _smooth(points, canvas.size) if len(points) > 1 else [], points[-1]


@shortfall.register
def ray_ends_too_soon(mark: Ray, scene: Scene, size: Size) -> str | None:
    if scene.height < _RAY_HEIGHT:
        traced = traced_ray(scene, mark.angle)
        if max(scene.height, abs(difference(traced.end, scene.center)) / 8) < traced.doubt:
            return (
                f"is traced only to about {traced.doubt:.0e} from where it lands, and the zoom goes closer. "
                "End it sooner, or give an angle of lower period."
            )
    return None


def _write_angle(angle: Fraction, path: np.ndarray, canvas: Canvas) -> None:
    insets = np.minimum.reduce([path.real, path.imag, canvas.size[0] - path.real, canvas.size[1] - path.imag])
    depth = insets / canvas.style.unit - _ANGLE_INSET
    if (k := int(np.argmax(depth >= 0))) > 0:
        at = path[k] + (path[k - 1] - path[k]) * depth[k] / (depth[k] - depth[k - 1])
        text = str(angle) if angle.denominator <= _MAX_WRITTEN_DENOMINATOR else f"{float(angle):.3f}"
        canvas.number(text, at, _ANGLE_EM * canvas.style.unit)


def _smooth(points: np.ndarray, size: Size) -> list[np.ndarray]:
    return clipping.visible(partial(_spline, points), np.arange(len(points), dtype=float), size)


def _smooth_in(view: View, points: np.ndarray, size: Size) -> list[np.ndarray]:
    """Do as `_smooth` does, for points of the plane."""

    def point_at(places: np.ndarray) -> np.ndarray:
        x, y = view.to_frame(size, _spline(points, places))
        return x + 1j * y

    return clipping.visible(point_at, np.arange(len(points), dtype=float), size)


def _spline(points: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return the values, at fractional indices, of a cubic through the points.

    Its tangents are harmonic means of the chords, so it makes no loop where their lengths are uneven.
    """
    last = len(points) - 1
    k = np.minimum(places.astype(int), last - 1)
    u, chord = places - k, points[k + 1] - points[k]
    before, after = points[k] - points[np.maximum(k - 1, 0)], points[np.minimum(k + 2, last)] - points[k + 1]
    start, end = (
        (chord * np.abs(other) + other * np.abs(chord)) / (np.abs(chord) + np.abs(other) + 1e-300)
        for other in (before, after)
    )
    return points[k] + u * chord + u * (1 - u) * ((1 - u) * (start - chord) - u * (end - chord))


def _grown(paths: list[np.ndarray], share: float) -> list[np.ndarray]:
    """Return the start of the polylines, up to this share of their whole length."""
    if share >= 1:
        return paths
    distances = [np.append(0, np.abs(np.diff(path)).cumsum()) for path in paths]
    left, grown = share * sum(along[-1] for along in distances), []
    for path, along in zip(paths, distances, strict=True):
        if left > 0:
            grown.append(np.append(path[along < left], np.interp(left, along, path)))
        left -= along[-1]
    return grown
