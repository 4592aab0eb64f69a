"""Finding a typed map's critical points and attracting fixed points, by Newton's method from many seeds."""

import cmath
import math
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from animate.errors import InputError
from animate.formulas.graph import INFINITY, graph_of
from animate.formulas.graph_facts import growth
from animate.formulas.typed_map import TypedMap

_SEEDS = np.outer([0.03, 0.15, 0.45, 0.9, 1.6, 3.5, 9], np.exp(1j * (0.1 + math.tau * np.arange(19) / 19)))
# Values of c with nothing special about them, so near each other that a critical point can be followed.
_SOME_C = (0.83 + 0.31j) * np.exp((0.02 + 0.03j) * np.arange(4))
_RING = np.exp(1j * math.tau * (np.arange(6) + 0.25) / 6)
_NEWTON_STEPS = 50
_SAME = 1e-4
"""Points count as one if they differ by this share of their size."""


class CriticalPoint(NamedTuple):
    point: TypedMap
    """As a function of c."""
    words: str
    """The same, for people."""
    several: bool = False
    """Whether it was chosen from several."""


@lru_cache(maxsize=1024)
def critical_point(f: TypedMap) -> CriticalPoint:
    """0 if it is critical; otherwise the solution of f′ = 0 that `_preferred` picks; otherwise 0 or ∞."""
    if not f.graph.is_holomorphic("z") or _is_flat_at_zero(f):
        return _constant(0)
    found = _critical_points(f)
    if not found:
        return _constant(INFINITY if abs(f(0, _SOME_C[0])) >= INFINITY / 1e10 and growth(f) <= 0 else 0)
    chosen = _preferred(found)
    points = [np.array([chosen, *(z for z in found[:4] if z != chosen)])]
    for c in _SOME_C[1:]:
        points.append(_newton(lambda z, c=c: _derivatives(f, z, c)[1:], points[-1])[0])
    path, *others = np.transpose(points)
    others = [each for each in others if np.isfinite(each).all()]
    return _as_function_of_c(path, others)._replace(several=len(found) > 1)


def has_several_critical_points(f: TypedMap) -> bool:
    """Slower than `critical_point`, which looks no further if 0 will do."""
    if f.graph.is_holomorphic("z") and _is_flat_at_zero(f):
        return any(abs(z) > 1e-2 for z in _critical_points(f))
    return critical_point(f).several


@lru_cache(maxsize=64)
def attracting_fixed_points(maps: tuple[TypedMap, ...], c: complex, most: int) -> list[complex]:
    """Those of one round of the maps that are nearest to 0, counter-clockwise from the positive real axis."""

    def one_round(z: Any, c: complex) -> Any:
        for f in maps:
            z = f(z, c)
        return z

    def miss(z: Any) -> tuple[Any, Any]:
        image, slope, _ = _derivatives(one_round, z, c, least=1e-3)
        return image - z, slope - 1

    # Some seeds are iterated first, which brings them near the fixed points that attract.
    settled = _SEEDS.ravel()
    for _ in range(_NEWTON_STEPS):
        settled = one_round(settled, c)
    points, converged = _newton(miss, np.concatenate([_SEEDS.ravel(), settled]), least=1e-3)
    with np.errstate(all="ignore"):
        attracting = np.abs(miss(points)[1] + 1) < 1
    nearest = _distinct(points[converged & attracting], least=1e-3)[:most]
    return sorted(nearest, key=lambda z: (round((cmath.phase(z) + 0.01) % math.tau, 4) if z else 0, abs(z)))


def _is_flat_at_zero(f: TypedMap) -> bool:
    centre = f(0, _SOME_C[0])
    near, far = (np.abs(f(size * _RING, _SOME_C[0]) - centre).max() / size for size in (1e-7, 1e-4))
    return bool(abs(centre) < INFINITY / 1e10 and near < max(0.9 * far, 1e-7 * abs(centre)))


def _critical_points(f: TypedMap) -> list[complex]:
    points, converged = _newton(lambda z: _derivatives(f, z, _SOME_C[0])[1:], _SEEDS.ravel())
    with np.errstate(all="ignore"):
        value, _, curvature = _derivatives(f, points, _SOME_C[0])
        # Where a map is flat to within rounding, as e^z + c is far to the left, Newton's method stops too.
        bent = np.abs(f(1.3 * points, _SOME_C[0]) - value) + np.abs(curvature * points**2) / 1e3
    return _distinct(points[converged & (bent > 1e-5 * np.abs(value))])


def _derivatives(f: Callable[[Any, Any], Any], z: Any, c: complex, least: float = 0.0) -> tuple[Any, ...]:
    """f, f′ and f″ by Cauchy's formula on a small ring. They are NaN where the ring meets a cut."""
    radius = 1e-3 * np.maximum(np.abs(z), least)
    ring = f(z[:, None] + radius[:, None] * _RING, c)
    value, first, second, backward = (ring @ _RING**-k / len(_RING) for k in (0, 1, 2, -1))
    torn = np.abs(backward) > 0.1 * (np.abs(first) + np.abs(second)) + 1e-14 * np.abs(value)
    return value, np.where(torn, np.nan, first / radius), 2 * second / radius**2


def _newton(function: Callable[..., Any], z: Any, least: float = 0.0) -> tuple[Any, Any]:
    """Where these seeds end, and which of them are at a zero. `function` gives its value and slope."""
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            value, slope = function(z)
            step = value / slope
            z = z - step
            share = np.abs(step) / np.maximum(np.abs(z), least)
            if not (share > 1e-11).any():
                break
        return z, (share < _SAME / 10) & (np.abs(z) < 1e6)


def _distinct(points: Any, least: float = 0.0) -> list[complex]:
    """Each once, the nearest to 0 first."""
    found: list[complex] = []
    for z in sorted(map(complex, points), key=abs):
        if all(abs(z - other) > _SAME * max(abs(z), least) for other in found):
            found.append(_tidied(z, max(abs(z), least)))
    return found


def _preferred(points: list[complex]) -> complex:
    """Of those that are about as near to 0 as any, the one nearest in angle to the positive real axis."""
    near = (z for z in points if abs(z) <= 1.5 * abs(points[0]))
    return min(near, key=lambda z: (round(abs(cmath.phase(z)), 6), -z.imag, abs(z)))


def _tidied(z: complex, scale: float) -> complex:
    """Without a part that is only the search's error, so that a real point is seen to be real."""
    return complex(*(part if abs(part) > 1e-9 * scale else 0.0 for part in (z.real, z.imag)))


def _forms(points: Any, others: list[Any]) -> Iterator[tuple[str, dict[str, complex]]]:
    """Simple functions of c, each fitted to a critical point's places at `_SOME_C`."""
    c = _SOME_C
    yield "a*c + b", dict(zip("ab", np.polyfit(c, points, 1), strict=True))
    p = cmath.log(points[-1] / points[0]) / cmath.log(c[-1] / c[0])
    yield "a*c^p", {"a": points[0] / c[0] ** p, "p": p}
    for other in others:  # The two may be the roots of a quadratic, as those of a cubic map are.
        middle, square = np.polyfit(c, (points + other) / 2, 1), np.polyfit(c, (points - other) ** 2 / 4, 2)
        for sign in "+-":
            yield f"a*c + b {sign} (d*c^2 + f*c + g)^0.5", dict(zip("abdfg", [*middle, *square], strict=True))


def _as_function_of_c(points: Any, others: list[Any]) -> CriticalPoint:
    """The simplest function with these values at `_SOME_C`. `others` are those of other critical points."""
    size = abs(points[0])
    if np.allclose(points, points[0], rtol=_SAME / 10, atol=0):
        return _constant(_tidied(points[0], size))
    for text, fitted in _forms(points, others) if np.isfinite(points).all() else ():
        scale = max(map(abs, fitted.values()))
        numbers = {name: _tidied(z, min(size, scale) if name != "p" else 1) for name, z in fitted.items()}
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
    return CriticalPoint(point, "infinity" if z == INFINITY else _worded(z))


def _worded(z: complex) -> str:
    return f"({z.real:.9g}{z.imag:+.9g}i)" if z.imag else f"{z.real:.9g}"
