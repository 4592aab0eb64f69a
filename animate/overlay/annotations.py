"""Annotations that follow the mathematics. Each raises InputError for a scene that it does not apply to."""

import cmath
import itertools
import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from animate import theory
from animate.errors import InputError
from animate.model.marks import (
    Arrow,
    Boundary,
    Cut,
    Marker,
    Mirrors,
    Orbit,
    Periods,
    Planet,
    Satellites,
    Wedge,
)
from animate.model.scene import Scene
from animate.overlay import clipping
from animate.overlay.canvas import Canvas, draw_on
from animate.parsing.digits import parts_of
from animate.theory.checks import single_map

_INFINITY = 1e100
_LONG_ORBIT = (32, 64)
"""The numbers of steps between which the legs of an orbit fade away."""
_PERIOD_EM, _SMALLEST_EM = 34, 14


@draw_on.register
def cut(mark: Cut, canvas: Canvas) -> None:
    scene, maps = canvas.scene, canvas.scene.maps
    # In the plane of c the first step applies the second map to c^p, which meets its cut along |p| rays.
    power, f = (maps[0].c_power, maps[1 % len(maps)]) if scene.julia is None else (1, maps[0])
    if power == 0:
        raise InputError("with c_power = 0 every orbit starts at 1, so no cut shows", "Leave the cut out.")
    _refuse_depth(canvas, "the cut")
    _rays(canvas, [(f.branch + math.tau * k) / power for k in range(abs(power))], width=4.5)
    canvas.dots([canvas.pixel(0)], 7)


@draw_on.register
def mirrors(mark: Mirrors, canvas: Canvas) -> None:
    _refuse_depth(canvas, "the mirrors")
    for angle in theory.symmetry(canvas.scene).axes:
        dashes = clipping.dashes(
            canvas.pixel(0), canvas.direction(angle), canvas.size, 36 * canvas.style.unit
        )
        canvas.lines(dashes, 3)


@draw_on.register
def wedge(mark: Wedge, canvas: Canvas) -> None:
    order, axes = theory.symmetry(canvas.scene)
    if order == 1 and not axes:
        return
    first = axes[0] if axes else 0.0
    last = first + (math.pi if axes else math.tau) / order
    canvas.tint(
        clipping.sector(canvas.pixel(0), canvas.direction(first), canvas.direction(last), canvas.size), 0.22
    )
    _rays(canvas, [first, last], width=3.5)


def _refuse_depth(canvas: Canvas, what: str) -> None:
    """For a mark that is computed in float64, where that would misplace it by more than a pixel."""
    if canvas.scene.height < math.ulp(abs(canvas.scene.center)) * canvas.size[1]:
        raise InputError(f"{what} cannot be drawn in a zoom deeper than float64", "End the mark earlier.")


def _rays(canvas: Canvas, angles: list[float], width: float) -> None:
    canvas.lines(
        [p for a in angles for p in clipping.ray(canvas.pixel(0), canvas.direction(a), canvas.size)], width
    )


@draw_on.register
def boundary(mark: Boundary, canvas: Canvas) -> None:
    """The curve of `theory.period_one_boundary`, whose even steps would show as corners in a zoom."""
    f = single_map(canvas.scene, "the period-1 boundary")
    _refuse_depth(canvas, "the period-1 boundary")
    start = theory.period_one_boundary(canvas.scene, count=2)[0][0]
    # The fixed point z and its power z - c each turn at a steady rate.
    z = cmath.rect(abs(f.alpha) ** (1 / (1 - f.alpha)), f.branch)

    def point_at(share: np.ndarray) -> np.ndarray:
        turn = 1j * math.tau * share
        return canvas.pixel(z * np.exp(turn) - (z - start) * np.exp(f.sign * f.alpha * turn))

    canvas.lines(clipping.curve(point_at, canvas.size, 256 + 32 * min(int(abs(f.alpha)), 200)))


@draw_on.register
def planet(mark: Planet, canvas: Canvas) -> None:
    """The circle of radius R^(1/α), bent by the little that adding c moves the planet's edge."""
    scene = canvas.scene
    f = single_map(scene, "the planet")
    _refuse_depth(canvas, "the planet")
    if scene.escape_radius < 2:
        fault = "below escape_radius = 2 the planet can run into the rest of the picture"
        raise InputError(fault, "Raise escape_radius.")
    start = math.log(max(theory.planet_radius(scene), 1 / _INFINITY))

    def point_at(share: np.ndarray) -> np.ndarray:
        theta = f.branch + math.tau * share
        lead = np.exp(1j * (theta - f.phi - f.sign * f.alpha * theta))
        log_r = np.full_like(theta, start)
        for _ in range(6):  # Newton's method on log|z1| = log R, where |z1| = r^α·|1 + w|.
            w = np.exp((1 - f.alpha) * log_r) * lead
            miss = f.alpha * log_r + np.log(np.abs(1 + w) / scene.escape_radius)
            log_r -= miss / (f.alpha + (1 - f.alpha) * (w / (1 + w)).real)
        return canvas.pixel(np.exp(log_r + 1j * theta))

    canvas.lines(clipping.curve(point_at, canvas.size, 256))


@draw_on.register
def satellites(mark: Satellites, canvas: Canvas) -> None:
    centres = [canvas.pixel(centre) for centre in theory.satellites(canvas.scene, mark.step)]
    canvas.rings(centres, 12 if mark.step == 2 else 8)


@draw_on.register
def marker(mark: Marker, canvas: Canvas) -> None:
    canvas.rings([canvas.pixel(mark.point)], 17, 4)
    canvas.dots([canvas.pixel(mark.point)], 4)


@draw_on.register
def arrow(mark: Arrow, canvas: Canvas) -> None:
    canvas.arrow(canvas.pixel(mark.start), canvas.pixel(mark.end))


@draw_on.register
def periods(mark: Periods, canvas: Canvas) -> None:
    unit = canvas.style.unit
    em = _PERIOD_EM * unit * mark.size
    for point in mark.points:
        if canvas.inset(at := canvas.pixel(point)) > 0 and (period := _period_at(canvas.scene, point)):
            canvas.number(str(period), at, em)
    for bud in () if mark.points else theory.buds(canvas.scene, mark.up_to):
        # A number shrinks with its bud, and fades before it is too small to read.
        fitting = 1.1 * bud.radius * canvas.size[1] / canvas.scene.height
        legibility = min(1, (fitting / unit - _SMALLEST_EM) / 4)
        if legibility > 0 and canvas.inset(at := canvas.pixel(bud.center)) > 0:
            # In a picture of periods the pill takes the bud's colour, so that it does not hide a small one.
            ground = canvas.style.palette.period(bud.period) if canvas.scene.method == "period" else ""
            canvas.number(str(bud.period), at, min(em, fitting), legibility, ground)


def _period_at(scene: Scene, point: complex) -> int:
    # A pixel as fine as the point's own digits, so that all of them count.
    places = max(-int(part.as_tuple().exponent) for part in parts_of(point))
    height = 10.0 ** -min(max(places, 20), 300) if scene.view.needs_digits else 1.0
    return _period_at_centre(replace(scene, method="period", center=point, height=height, rotation=0.0))


@lru_cache(maxsize=256)
def _period_at_centre(scene: Scene) -> int:
    from animate.sampling.measuring import measure  # Late, because it loads JAX.

    return int(measure(scene, size=(1, 1), fold=False, precision="double", device="cpu").period[0, 0])


@draw_on.register
def orbit(mark: Orbit, canvas: Canvas) -> None:
    """As an orbit grows long, its legs fade away and its dots shrink, until they trace its curve."""
    _refuse_depth(canvas, "an orbit")
    whole, part = int(mark.steps), mark.steps % 1
    with np.errstate(all="ignore"):
        points = itertools.islice(canvas.scene.formula.orbit(np.complex128(mark.point)), whole + 2)
        stops = [canvas.pixel(_finite(z)) for z in points]
    length = float(np.interp(mark.steps, _LONG_ORBIT, (0, 1)))
    if length < 1:
        path = [*stops[:-1], stops[-2] + part * (stops[-1] - stops[-2])] if part else stops[:-1]
        legs = [line for leg in itertools.pairwise(path) for line in clipping.segment(*leg, canvas.size)]
        replace(canvas, opacity=canvas.opacity * (1 - length)).lines(legs, 2.5)
    canvas.dots(stops[:-1], float(np.interp(mark.steps, (_LONG_ORBIT[0], 300), (6, 2.5))))
    canvas.rings([canvas.pixel(mark.point)], 13)


def _finite(z: complex) -> complex:
    """A very large number stands for infinity, so that a leg towards it can be clipped."""
    return cmath.rect(_INFINITY, np.nan_to_num(np.angle(z))) if not abs(z) < _INFINITY else complex(z)
