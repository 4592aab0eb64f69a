"""Annotations that follow the mathematics. Each raises InputError for a scene that it does not apply to."""

import itertools
import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from animate import theory
from animate.errors import InputError
from animate.formulas.power import PowerFormula
from animate.formulas.precise import from_point, precise_orbit
from animate.model.depth import check_depth
from animate.model.marks import (
    Arrow,
    Boundary,
    Marker,
    Orbit,
    Periods,
    Planet,
    Satellites,
)
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.overlay import exact, straight
from animate.overlay.canvas import Canvas, draw_on, shortfall
from animate.parsing.digits import parts_of
from animate.theory.checks import single_map
from animate.theory.landmarks import satellite_centres

MOST_RINGS = 5_000

_INFINITY = 1e100
_LONG_ORBIT = (32, 64)
"""The numbers of steps between which the legs of an orbit fade away."""
_PERIOD_EM, _SMALLEST_EM = 34, 14


@draw_on.register
def boundary(mark: Boundary, canvas: Canvas) -> None:
    """Draw the curve of `theory.period_one_boundary` from its formula, so that no corner shows in a zoom."""
    f = single_map(canvas.scene, "the period-1 boundary")
    theory.period_one_boundary(canvas.scene, count=2)  # This refuses a map that has none.

    def point_at(numbers: exact.Numbers, share: Any) -> Any:
        alpha, theta = numbers.real(f.alpha), numbers.angle(f.branch) + numbers.angle(math.tau) * share
        log_r, turn = numbers.log(abs(alpha)) / (1 - alpha), numbers.angle(f.phi) + f.sign * alpha * theta
        return numbers.exp(log_r + 1j * theta) - numbers.exp(alpha * log_r + 1j * turn)

    canvas.lines(exact.curve(canvas, point_at, np.linspace(0, 1, 257 + 8 * int(abs(f.alpha)))))


@draw_on.register
def planet(mark: Planet, canvas: Canvas) -> None:
    """Draw the circle of radius R^(1/α), bent by the little that adding c moves the planet's edge."""
    scene = canvas.scene
    f = single_map(scene, "the planet")
    if scene.escape_radius < 2:
        fault = "below escape_radius = 2 the planet can run into the rest of the picture"
        raise InputError(fault, "Raise escape_radius.")
    start = math.log(max(theory.planet_radius(scene), 1 / _INFINITY))

    def point_at(numbers: exact.Numbers, share: Any) -> Any:
        alpha, theta = numbers.real(f.alpha), numbers.angle(f.branch) + numbers.angle(math.tau) * share
        lead = numbers.exp(1j * (theta - numbers.angle(f.phi) - f.sign * alpha * theta))
        log_r, radius = numbers.real(start), numbers.real(scene.escape_radius)
        for _ in range(numbers.newton_steps):  # It solves log|z1| = log R, where |z1| = r^α·|1 + w|.
            w = numbers.exp((1 - alpha) * log_r) * lead
            miss = alpha * log_r + numbers.log(abs(1 + w) / radius)
            log_r = log_r - miss / (alpha + (1 - alpha) * (w / (1 + w)).real)
        return numbers.exp(log_r + 1j * theta)

    canvas.lines(exact.curve(canvas, point_at, np.linspace(0, 1, 257)))


@draw_on.register
def satellites(mark: Satellites, canvas: Canvas) -> None:
    centres = _satellites_in_view(mark, canvas.scene, canvas.size)
    if len(centres) <= MOST_RINGS:
        canvas.rings([canvas.pixel(centre) for centre in centres.tolist()], 12 if mark.step == 2 else 8)


@shortfall.register
def too_many_satellites(mark: Satellites, scene: Scene, size: Size) -> str | None:
    # Each group has about |α| satellites of step 3.
    could_be = (abs(scene.maps[0].alpha) + 4) ** (mark.step - 1) > MOST_RINGS
    if could_be and (count := len(_satellites_in_view(mark, scene, size))) > MOST_RINGS:
        return f"is left out, since {count:,} are in view and the limit is {MOST_RINGS:,}. Zoom in."
    return None


def _satellites_in_view(mark: Satellites, scene: Scene, size: Size) -> np.ndarray:
    centres = satellite_centres(scene, mark.step)
    reach = 0.55 * scene.height * math.hypot(*size) / size[1] + 1e-15
    return centres[np.abs(scene.view.projection.to_view(centres) - complex(scene.center)) < reach]


@draw_on.register
def marker(mark: Marker, canvas: Canvas) -> None:
    canvas.rings([canvas.pixel(mark.point)], 17, 4)
    canvas.dots([canvas.pixel(mark.point)], 4)


@draw_on.register
def arrow(mark: Arrow, canvas: Canvas) -> None:
    with exact.digits_for(canvas):
        ends = from_point(mark.start), from_point(mark.end)
        if straight.is_bent(canvas):
            canvas.bent_arrow(straight.segment(canvas, *ends), canvas.pixel(mark.end))
        else:
            canvas.arrow(*exact.segment(canvas, *ends))


@draw_on.register
def periods(mark: Periods, canvas: Canvas) -> None:
    unit = canvas.style.unit
    em = _PERIOD_EM * unit * mark.size
    for point in mark.points:
        if canvas.inset(at := canvas.pixel(point)) > 0 and (period := _period_at(canvas.scene, point)):
            canvas.number(str(period), at, em)
    for bud in () if mark.points else theory.buds(canvas.scene, mark.up_to):
        # A number shrinks with its bud, and fades before it is too small to read.
        fitting = 1.1 * bud.radius * canvas.scale_at(bud.center)
        legibility = min(1, (fitting / unit - _SMALLEST_EM) / 4)
        if legibility > 0 and canvas.inset(at := canvas.pixel(bud.center)) > 0:
            # In a picture of periods the pill takes the bud's colour, so that it does not hide a small one.
            ground = canvas.style.palette.period(bud.period) if canvas.scene.method == "period" else ""
            canvas.number(str(bud.period), at, min(em, fitting), legibility, ground)


def _period_at(scene: Scene, point: complex) -> int:
    # A pixel as fine as the point's own digits, so that all of them count.
    places = max(-int(part.as_tuple().exponent) for part in parts_of(point))
    height = 10.0 ** -min(max(places, 20), 300) if scene.view.needs_digits else 1.0
    return _period_at_centre(
        replace(
            scene,
            method="period",
            center=point,
            height=height,
            rotation=0.0,
            projection="plane",
            shading="auto",
        )
    )


@lru_cache(maxsize=256)
def _period_at_centre(scene: Scene) -> int:
    from animate.sampling.centres import measure_channels  # Late, because it loads JAX.

    check_depth(scene, (1, 1))
    settings = RenderSettings((1, 1), samples=1, fold=False, device="cpu")
    return int(measure_channels(scene, settings, ("period",))["period"][0, 0])


@draw_on.register
def orbit(mark: Orbit, canvas: Canvas) -> None:
    """Draw an orbit. As it grows long, its legs fade and its dots shrink, until they trace its curve."""
    whole, part = int(mark.steps), mark.steps % 1
    length = float(np.interp(mark.steps, _LONG_ORBIT, (0, 1)))
    with exact.digits_for(canvas):
        *points, following = _orbit_of(canvas.scene, mark.point, whole + 2)
        stops = [exact.pixel(canvas, z) for z in points]
        if length < 1:
            path = [*points, points[-1] + part * (following - points[-1])] if part else points
            legs = [line for leg in itertools.pairwise(path) for line in straight.segment(canvas, *leg)]
            replace(canvas, opacity=canvas.opacity * (1 - length)).lines(legs, 2.5)
    canvas.dots(stops, float(np.interp(mark.steps, (_LONG_ORBIT[0], 300), (6, 2.5))))
    canvas.rings([canvas.pixel(mark.point)], 13)


def _orbit_of(scene: Scene, point: complex, count: int) -> list[Any]:
    """Return an orbit's first points as gmpy2's numbers. A typed map gives only float64's digits."""
    formula = scene.formula
    if isinstance(formula, PowerFormula):
        return precise_orbit(formula.maps, formula.julia, point, count)
    return [*map(from_point, itertools.islice(formula.orbit(np.complex128(point)), count))]
