"""Finding where a typed map's orbits start: at a critical value, or else at an asymptotic value."""

import cmath
import itertools
import math
import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from animate.errors import InputError
from animate.formulas.derivatives import derivatives
from animate.formulas.formula import INFINITY
from animate.formulas.graph import graph_of
from animate.formulas.searching import SAME, SEEDS, distinct, newton, one_round, tidied
from animate.formulas.typed_map import TypedMap

# Values of c with nothing special about them, so near each other that a critical point can be followed.
_SOME_C = (0.83 + 0.31j) * np.exp((0.02 + 0.03j) * np.arange(4))
_C_ALL_ROUND = 0.93 * np.exp(1j * math.tau * np.arange(8) / 8)
_RING = np.exp(1j * math.tau * (np.arange(32) + 0.25) / 32)
_RING_SIZES = np.array([0.3, 0.03, 0.003])
_DIRECTIONS = (1, 1j, -1, -1j, 1 + 1j, -1 + 1j)
_HUGE = INFINITY / 1e10


class CriticalPoint(NamedTuple):
    """The point at whose image orbits start."""

    point: TypedMap
    """The point as a function of c."""
    words: str
    """That function in words, for messages."""
    several: bool = False
    """Whether it was chosen from several."""


@lru_cache(maxsize=1024)
def critical_point(
    f: TypedMap, later: tuple[TypedMap, ...] = (), near: complex | None = None
) -> CriticalPoint:
    """Return the point for the map `f`, which the maps `later` follow in a round.

    A point is free unless its orbit is the same for every c, which would make the picture blank. A free
    critical point comes first, and then a far point whose image is a free asymptotic value.
    """
    if not f.graph.is_holomorphic("z"):
        return _constant(0)
    if (chosen := free_critical_point(f, later, near)) is not None:
        if not chosen:
            return _constant(0)
        return _followed(f, chosen)._replace(several=has_several_critical_points(f, later))
    far = [each for each in _far_points(f) if is_free((f, *later), each.point(0, _SOME_C[0]))]
    # Two values that differ in sign alone, as those of c tan(z) do, give the same picture.
    sizes = [abs(f(each.point(0, _SOME_C[0]), _SOME_C[0])) for each in far]
    return far[0]._replace(several=not np.allclose(sizes, sizes[0])) if far else _constant(0)


def free_critical_point(f: TypedMap, later: tuple[TypedMap, ...], near: complex | None) -> complex | None:
    """Return where a free critical point is at a standard c: the one nearest to `near`, or else to 0."""
    if not near and _is_flat_at_zero(f) and is_free((f, *later), 0):
        return 0j
    found = _free_critical_points(f, later)
    if not found:
        return None
    # Of those that are about as near as any, the one nearest in angle to the positive real axis is taken.
    distances = [abs(z - (near or 0)) for z in found]
    close = (z for z, distance in zip(found, distances, strict=True) if distance <= 1.5 * min(distances))
    return min(close, key=lambda z: (round(abs(cmath.phase(z)), 6), -z.imag, abs(z)))


def has_several_critical_points(f: TypedMap, later: tuple[TypedMap, ...] = ()) -> bool:
    """Say whether several are free. It is slower than `critical_point`, which stops if 0 will do."""
    return f.graph.is_holomorphic("z") and len(_free_critical_points(f, later)) > 1


def is_free(maps: tuple[TypedMap, ...], z: complex) -> bool:
    """Say whether the orbit of z changes with c.

    It does not if z has period 1 or 2, or is mapped to a fixed point that stays where it is.
    """
    c, other = _SOME_C[:2]
    image = one_round(maps, z, c)
    second = one_round(maps, image, c)
    same = partial(cmath.isclose, rel_tol=1e-9, abs_tol=1e-14)
    lands = same(image, second) and same(image, one_round(maps, image, other))
    return not (same(z, image) or same(z, second) or lands)


def has_free_orbit(maps: tuple[TypedMap, ...], start: TypedMap) -> bool:
    """Say whether the orbit of a point that is a function of c changes with c."""
    return is_free(maps, start(0, _SOME_C[0]))


def _is_flat_at_zero(f: TypedMap) -> bool:
    """Say whether 0 is a critical point. This compares rings, since a fractional power has no slope at 0."""
    rings = np.outer([1e-7, 1e-4, 0.1], _RING)
    near, far, usual = np.abs(derivatives(f, rings, _SOME_C[0])[0]).max(axis=1)
    return bool(abs(f(0, _SOME_C[0])) < _HUGE and (near < 0.9 * far or near < 1e-13 * usual))


@lru_cache(maxsize=1024)
def _free_critical_points(f: TypedMap, later: tuple[TypedMap, ...]) -> list[complex]:
    return [z for z in _critical_points(f) if is_free((f, *later), z)]


@lru_cache(maxsize=1024)
def _critical_points(f: TypedMap) -> list[complex]:
    """Return the critical points that the seeds lead to at a standard c, the nearest to 0 first."""
    points = _zeros_of_slope(f, SEEDS, _SOME_C[0])
    found = distinct(points[np.abs(points) < 1e6])
    return [0j, *(z for z in found if abs(z) > 1e-2)] if _is_flat_at_zero(f) else found


def _zeros_of_slope(f: TypedMap, seeds: Any, c: complex) -> Any:
    """Return the zero of f′ to which each seed leads, or NaN."""
    rough, converged = newton(lambda z: np.divide(*derivatives(f, z, c)), seeds, 1e-11)
    rough = np.where(np.isfinite(rough), rough, seeds)  # On a multiple zero, the step is 0/0.
    # Newton's method only creeps towards a multiple zero. The argument principle counts the zeros within a
    # ring, and gives their mean to full precision.
    offsets = np.abs(rough)[:, None, None] * _RING_SIZES[:, None] * _RING
    with np.errstate(all="ignore"):
        slope, curvature = derivatives(f, rough[:, None, None] + offsets, c)
        weights = curvature / slope * offsets
        count = weights.mean(axis=2)
        means = rough[:, None] + (weights * offsets).mean(axis=2) / count
        flat = np.abs(derivatives(f, means, c)[0]) <= 1e-9 * np.abs(slope).min(axis=2)
        multiple = flat & (count.real > 1.5) & (np.abs(count - np.round(count.real)) < 1e-6)
        # Where a map is flat to within rounding, as tan(z) is far from the real axis, the steps stop too.
        converged &= np.abs(derivatives(f, rough, c)[1] * rough**2) > 1e-9 * np.abs(f(rough, c))
    widest = means[np.arange(len(seeds)), multiple.argmax(axis=1)]
    return np.where(multiple.any(axis=1), widest, np.where(converged, rough, np.nan))


def _followed(f: TypedMap, chosen: complex) -> CriticalPoint:
    """Follow a critical point as c moves, together with a few others, and find the function that it is."""
    points = [np.array([chosen, *(z for z in _critical_points(f)[:5] if z not in (0, chosen))])]
    for c in _SOME_C[1:]:
        points.append(_zeros_of_slope(f, points[-1], c))
    path, *others = np.transpose(points)
    return _as_function_of_c(path, [each for each in others if np.isfinite(each).all()])


def _far_points(f: TypedMap) -> Iterator[CriticalPoint]:
    """Yield points so far out that f has reached a finite limit there, for every c."""

    def limit(z: Any, tolerance: float) -> Any:
        value, further = f(z, _C_ALL_ROUND), f(2 * z, _C_ALL_ROUND)
        reached = (np.abs(value) < _HUGE) & np.isclose(value, further, rtol=tolerance, atol=tolerance)
        return value if reached.all() else None

    if not f.graph.operations_on("z") & {"exp", "sin", "cos"} and not _has_z_in_an_exponent(f):
        # A high power overflows at the size that stands for ∞.
        sizes = (size for size in (INFINITY, 1e15) if limit(size, 1e-5) is not None)
        yield from (_constant(size)._replace(words="infinity") for size in itertools.islice(sizes, 1))
        return
    for text, direction in itertools.product(("a", "a/c"), _DIRECTIONS):
        for far in (40 * direction, 200 * direction, 1e4 * direction):
            point = TypedMap.of(graph_of(text, ("a", "c")), {"a": far}, -math.pi)
            if (value := limit(point(0, _C_ALL_ROUND), 1e-15)) is not None:
                words = f"{text.replace('a', _worded(far))}, which is mapped to an asymptotic value"
                # The orbit of the value 0 is that of the point 0, and by custom starts at its image.
                yield _constant(0) if np.abs(value).max() < 1e-15 else CriticalPoint(point, words)
                break


def _has_z_in_an_exponent(f: TypedMap) -> bool:
    moving = f.graph.depending_on("z")
    return any(operation == "pow" and inputs[1] in moving for operation, inputs, _ in f.graph.primitives)


def _forms(points: Any, others: list[Any]) -> Iterator[tuple[str, dict[str, complex]]]:
    """Yield simple functions of c with their coefficients, each fitted to a point's places at `_SOME_C`."""
    c = _SOME_C
    yield "a*c + b", dict(zip("ab", np.polyfit(c, points, 1), strict=True))
    p = cmath.log(points[-1] / points[0]) / cmath.log(c[-1] / c[0])
    yield "a*c^p", {"a": points[0] / c[0] ** p, "p": p}
    for other in others:  # The two may be the roots of a quadratic, as those of a cubic map are.
        middle = np.polyfit(c, (points + other) / 2, 1)
        square = np.polyfit(c, (points - other) ** 2 / 4, 2)
        for sign in "+-":
            yield f"a*c + b {sign} (d*c^2 + f*c + g)^0.5", dict(zip("abdfg", [*middle, *square], strict=True))


def _as_function_of_c(points: Any, others: list[Any]) -> CriticalPoint:
    """Return the simplest function with these values at `_SOME_C`. `others` are other critical points'."""
    size = abs(points[0])
    if np.allclose(points, points[0], rtol=SAME / 10, atol=0):
        return _constant(tidied(points[0], size))
    for text, fitted in _forms(points, others) if np.isfinite(points).all() else ():
        scale = max(map(abs, fitted.values()))
        numbers = {name: tidied(z, min(size, scale) if name != "p" else 1) for name, z in fitted.items()}
        point = TypedMap.of(graph_of(text, ("c", *numbers)), numbers, -math.pi)
        if np.allclose(point(0, _SOME_C), points, rtol=1e-8, atol=0):
            words = "".join(_worded(numbers[x]) if x in numbers else x for x in text)
            return CriticalPoint(point, re.sub(r" \+ 0(\*c)?(?![.\d])|^1\*", "", words).replace("+ -", "- "))
    raise InputError(
        "map: its critical point moves with c in a way that cannot be found automatically",
        'Solve f\'(z) = 0, and give the solution as an expression, such as critical = "log(c)".',
    )


def _constant(z: complex) -> CriticalPoint:
    point = TypedMap.of(graph_of("a", ("a",)), {"a": z}, -math.pi)
    return CriticalPoint(point, _worded(z))


def _worded(z: complex) -> str:
    if z.imag and not z.real:
        return f"{z.imag:.9g}i"
    return f"({z.real:.9g}{z.imag:+.9g}i)" if z.imag else f"{z.real:.9g}"
