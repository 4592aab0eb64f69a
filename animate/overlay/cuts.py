"""The branch cut, the mirrors and the wedge: lines from the origin, or for a typed map any curves."""

import cmath
import math
from fractions import Fraction
from typing import Any

import gmpy2
import numpy as np

from animate import theory
from animate.errors import InputError
from animate.formulas.precise import from_angle
from animate.formulas.typed import TypedFormula
from animate.model.marks import Cut, Mirrors, Wedge
from animate.overlay import clipping, exact, straight
from animate.overlay.canvas import Canvas, draw_on

_CUT_WIDTH, _CELL = 4.5, 6
# Points with nothing special about them, at which two functions of the point are compared.
_PROBES = np.array([0.83 + 0.31j, -0.37 + 0.12j, -0.2 - 1.3j])


@draw_on.register
def cut(mark: Cut, canvas: Canvas) -> None:
    scene, maps = canvas.scene, canvas.scene.maps
    if isinstance(formula := scene.formula, TypedFormula):
        _typed_cuts(formula, canvas)
        return
    # In the plane of c the first step applies the second map to c^p, which meets its cut along |p| rays.
    power, f = (maps[0].c_power, maps[1 % len(maps)]) if scene.julia is None else (1, maps[0])
    if power == 0:
        raise InputError("with c_power = 0 every orbit starts at 1, so no cut shows", "Leave the cut out.")
    _straight_cut(canvas, f.branch, power)


def _straight_cut(canvas: Canvas, branch: float, power: int = 1) -> None:
    with exact.digits_for(canvas):
        angles = [(from_angle(branch)[0] + 2 * gmpy2.const_pi() * k) / power for k in range(abs(power))]
        # Once the plane is unrolled, the cut has two edges.
        edges = (1, -1) if canvas.scene.view.projection.unrolled else (1,)
        rays = [straight.ray(canvas, angle, edge * straight.BESIDE) for angle in angles for edge in edges]
    canvas.lines([path for ray in rays for path in ray], _CUT_WIDTH)
    canvas.dots([canvas.pixel(0)], 7)


def _typed_cuts(formula: TypedFormula, canvas: Canvas) -> None:
    """Draw where the argument of each power or logarithm in the first step has the angle of its cut."""
    import contourpy  # Late, because few films need it.

    f = formula.in_order_of_use()[0]
    cuts = f.cuts(*(("z", "c") if formula.julia is None else ("z",)))
    if not cuts:
        fault = "the map's first step has no fractional power, root or logarithm, and so no cut"
        raise InputError(fault, "Leave the cut out.")

    def values(points: np.ndarray) -> list[Any]:
        return f.values(next(formula.orbit(points)), points if formula.julia is None else formula.julia)

    x, y = (np.linspace(0, side, 2 + int(side / (_CELL * canvas.style.unit))) for side in canvas.size)
    probed, on_grid = values(_PROBES), None
    for place, branch in cuts:
        if np.allclose(probed[place], _PROBES, rtol=1e-12, atol=0):
            _straight_cut(canvas, branch)
            continue
        on_grid = on_grid or values(canvas.scene.view.to_plane(canvas.size, x, y[:, None]))
        angles = np.angle(on_grid[place] * cmath.rect(1, -branch))
        # Opposite the cut the angle changes its sign too, by a jump.
        lines = contourpy.contour_generator(x, y, np.ma.masked_outside(angles, -1.5, 1.5)).lines(0.0)
        canvas.lines([np.asarray(line) @ (1, 1j) for line in lines], _CUT_WIDTH)


@draw_on.register
def mirrors(mark: Mirrors, canvas: Canvas) -> None:
    axes = theory.symmetry(canvas.scene).axes
    if not axes:
        raise InputError("the picture has no known mirror", "Leave the mirrors out.")
    with exact.digits_for(canvas):
        for angle in axes:
            canvas.lines(straight.dashes(canvas, _unrounded(angle), 36 * canvas.style.unit), 3)


@draw_on.register
def wedge(mark: Wedge, canvas: Canvas) -> None:
    order, axes = theory.symmetry(canvas.scene)
    if order == 1 and not axes:
        raise InputError("the picture has no known symmetry", "Leave the wedge out.")
    first = axes[0] if axes else 0.0
    with exact.digits_for(canvas):
        sides = [_unrounded(first), _unrounded(first + (math.pi if axes else math.tau) / order)]
        if not straight.is_bent(canvas):
            edges = [straight.line(canvas, side) for side in sides]
            canvas.tint(clipping.sector(edges[0], edges[1], canvas.size), 0.22)
        canvas.lines([path for side in sides for path in straight.ray(canvas, side)], 3.5)


def _unrounded(angle: float) -> Any:
    """Return an angle of a symmetry with all its digits, since it is often a rounded fraction of π."""
    share = Fraction(angle / math.pi).limit_denominator(10_000)
    is_fraction = math.isclose(share * math.pi, angle, abs_tol=1e-14, rel_tol=0)
    return gmpy2.const_pi() * gmpy2.mpq(share) if is_fraction else gmpy2.mpfr(angle)
