"""Curves that can grow: the user's own, external rays and equipotentials."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np

from animate import theory
from animate.errors import InputError
from animate.model.marks import Curve, Equipotential, Ray
from animate.model.marks.options import CurveExpression
from animate.model.scene import Size
from animate.overlay.canvas import LINE, Canvas, draw_on
from animate.theory.potential import equipotential as equipotential_loops

_CHORD = 5  # Pixels.
_SPLIT, _MAX_SPLITS, _MAX_POINTS = 4, 28, 60_000
_CURVE_POINTS = 1024
# These curves are found in float64, to about 1e-14.
_MIN_HEIGHT = 1e-10
_ANGLE_EM, _ANGLE_INSET, _MAX_WRITTEN_DENOMINATOR = 30, 64, 99_999

_PointAt = Callable[[np.ndarray], np.ndarray]


@draw_on.register
def curve(mark: Curve, canvas: Canvas) -> None:
    def point_at(shares: np.ndarray) -> np.ndarray:
        return canvas.pixel(np.array([_curve_point(mark.points, s) for s in shares.tolist()]))

    _check_depth(canvas, "a curve")
    if mark.drawn > 0:
        # Fixed parameters, so that a growing curve is not computed anew.
        shares = np.linspace(0, 1, _CURVE_POINTS + 1)
        shares = np.append(shares[shares < mark.drawn], min(mark.drawn, 1))
        canvas.lines(_visible(point_at, shares, canvas.size), LINE * mark.thickness)


@lru_cache(maxsize=1 << 16)
def _curve_point(points: CurveExpression, s: float) -> complex:
    return points.at(s)


@draw_on.register
def equipotential(mark: Equipotential, canvas: Canvas) -> None:
    _check_depth(canvas, "an equipotential")
    loops = equipotential_loops(canvas.scene, mark.level)
    paths = [path for loop in loops for path in _smooth(canvas.pixel(loop), canvas.size)]
    canvas.lines(_grown(paths, mark.drawn), 0.7 * LINE * mark.thickness)


@draw_on.register
def ray(mark: Ray, canvas: Canvas) -> None:
    """It grows from where it enters the picture, and gets a dot when it has landed."""
    _check_depth(canvas, "an external ray")
    points = canvas.pixel(theory.ray(canvas.scene, mark.angle))
    paths = _grown(_smooth(points, canvas.size), mark.drawn)
    canvas.lines(paths, LINE * mark.thickness)
    if mark.drawn >= 1:
        canvas.dots([points[-1]], 1.5 * LINE * mark.thickness)
    if mark.show_angle and paths:
        _write_angle(mark.angle, np.concatenate(paths), canvas)


def _write_angle(angle: Fraction, path: np.ndarray, canvas: Canvas) -> None:
    insets = np.minimum.reduce([path.real, path.imag, canvas.size[0] - path.real, canvas.size[1] - path.imag])
    depth = insets / canvas.style.unit - _ANGLE_INSET
    if (k := int(np.argmax(depth >= 0))) > 0:
        at = path[k] + (path[k - 1] - path[k]) * depth[k] / (depth[k] - depth[k - 1])
        text = str(angle) if angle.denominator <= _MAX_WRITTEN_DENOMINATOR else f"{float(angle):.3f}"
        canvas.number(text, at, _ANGLE_EM * canvas.style.unit)


def _check_depth(canvas: Canvas, subject: str) -> None:
    if canvas.scene.height < _MIN_HEIGHT:
        raise InputError(f"{subject} is drawn only down to a height of {_MIN_HEIGHT:g}", "End it sooner.")


def _smooth(points: np.ndarray, size: Size) -> list[np.ndarray]:
    return _visible(partial(_spline, points), np.arange(len(points), dtype=float), size)


def _spline(points: np.ndarray, places: np.ndarray) -> np.ndarray:
    """A cubic through the points, at fractional indices.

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


def _visible(point_at: _PointAt, places: np.ndarray, size: Size) -> list[np.ndarray]:
    """Polylines along the part of a curve that is in the picture. They break at its jumps and poles."""
    middle = complex(*size) / 2
    with np.errstate(all="ignore"):
        points = point_at(places)
        for splits in range(_MAX_SPLITS + 1):
            lengths, offset = np.abs(np.diff(points)), points[:-1] - middle
            outside = np.maximum(np.abs(offset.real) - middle.real, np.abs(offset.imag) - middle.imag)
            near = np.isfinite(lengths) & (outside < 2 * lengths + size[1] / 50)
            long = np.flatnonzero(near & (lengths > _CHORD))
            if not len(long) or splits == _MAX_SPLITS or near.sum() + _SPLIT * len(long) > _MAX_POINTS:
                break
            added = (places[long, None] + np.diff(places)[long, None] * np.arange(1, _SPLIT) / _SPLIT).ravel()
            after = np.repeat(long + 1, _SPLIT - 1)
            places, points = np.insert(places, after, added), np.insert(points, after, point_at(added))
    # A chord that stays long is a jump, unless the curve ran out of points first.
    kept = np.flatnonzero(near & (lengths <= (_CHORD if splits == _MAX_SPLITS else size[1])))
    runs = np.split(kept, np.flatnonzero(np.diff(kept) > 1) + 1)
    return [points[run[0] : run[-1] + 2] for run in runs if len(run)]


def _grown(paths: list[np.ndarray], share: float) -> list[np.ndarray]:
    """The first share of the polylines' whole length."""
    if share >= 1:
        return paths
    distances = [np.append(0, np.abs(np.diff(path)).cumsum()) for path in paths]
    left, grown = share * sum(along[-1] for along in distances), []
    for path, along in zip(paths, distances, strict=True):
        if left > 0:
            grown.append(np.append(path[along < left], np.interp(left, along, path)))
        left -= along[-1]
    return grown
