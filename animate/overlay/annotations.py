"""Annotations that follow the mathematics. Each raises InputError for a scene that it does not apply to."""

import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from animate import theory
from animate.errors import InputError
from animate.model.marks import Marker, Orbit, Periods, Satellites
from animate.model.scene import Scene
from animate.overlay import clipping
from animate.overlay.chart import Chart
from animate.theory.checks import single_map

_INFINITY = 1e100
_PERIOD_EM, _SMALLEST_EM = 34, 14


def cut(chart: Chart) -> None:
    scene, maps = chart.scene, chart.scene.maps
    # In the plane of c the first step applies the second map to c^p, which meets its cut along |p| rays.
    power, f = (maps[0].c_power, maps[1 % len(maps)]) if scene.julia is None else (1, maps[0])
    if power == 0:
        raise InputError("with c_power = 0 every orbit starts at 1, so no cut shows", "Leave the cut out.")
    _rays(chart, [(f.branch + math.tau * k) / power for k in range(abs(power))], width=4.5)
    chart.shapes(chart.circles([chart.pixel(0)], 7))


def mirrors(chart: Chart) -> None:
    for angle in theory.symmetry(chart.scene).axes:
        dashes = clipping.dashes(chart.pixel(0), chart.direction(angle), chart.size, 36 * chart.style.unit)
        chart.lines(dashes, 3)


def wedge(chart: Chart) -> None:
    order, axes = theory.symmetry(chart.scene)
    if order == 1 and not axes:
        return
    first = axes[0] if axes else 0.0
    last = first + (math.pi if axes else math.tau) / order
    chart.tint(
        clipping.sector(chart.pixel(0), chart.direction(first), chart.direction(last), chart.size), 0.22
    )
    _rays(chart, [first, last], width=3.5)


def _rays(chart: Chart, angles: list[float], width: float) -> None:
    chart.lines(
        [p for a in angles for p in clipping.ray(chart.pixel(0), chart.direction(a), chart.size)], width
    )


def boundary(chart: Chart) -> None:
    """The curve of `theory.period_one_boundary`, whose even steps would show as corners in a zoom."""
    f = single_map(chart.scene, "the period-1 boundary")
    start = theory.period_one_boundary(chart.scene, count=2)[0][0]
    # The fixed point z and its power z - c each turn at a steady rate.
    z = cmath.rect(abs(f.alpha) ** (1 / (1 - f.alpha)), f.branch)

    def point_at(share: np.ndarray) -> np.ndarray:
        turn = 1j * math.tau * share
        return chart.pixel(z * np.exp(turn) - (z - start) * np.exp(f.sign * f.alpha * turn))

    chart.lines(clipping.curve(point_at, chart.size, 256 + 32 * min(int(abs(f.alpha)), 200)))


def planet(chart: Chart) -> None:
    """The circle of radius R^(1/α), bent by the little that adding c moves the planet's edge."""
    scene = chart.scene
    f = single_map(scene, "the planet")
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
        return chart.pixel(np.exp(log_r + 1j * theta))

    chart.lines(clipping.curve(point_at, chart.size, 256))


def satellites(chart: Chart, mark: Satellites) -> None:
    centres = [chart.pixel(centre) for centre in theory.satellites(chart.scene, mark.step)]
    chart.lines(chart.circles(centres, 12 if mark.step == 2 else 8), 3)


def marker(chart: Chart, mark: Marker) -> None:
    chart.lines(chart.circles([chart.pixel(mark.point)], 17), 4)
    chart.shapes(chart.circles([chart.pixel(mark.point)], 4))


def periods(chart: Chart, mark: Periods) -> None:
    unit = chart.style.unit
    em = _PERIOD_EM * unit * mark.size
    for point in mark.points:
        if chart.inset(at := chart.pixel(point)) > 0 and (period := _period_at(chart.scene, point)):
            chart.number(str(period), at, em)
    for bud in () if mark.points else theory.buds(chart.scene, mark.up_to):
        # A number shrinks with its bud, and fades before it is too small to read.
        fitting = 1.1 * bud.radius * chart.size[1] / chart.scene.height
        legibility = min(1, (fitting / unit - _SMALLEST_EM) / 4)
        if legibility > 0 and chart.inset(at := chart.pixel(bud.center)) > 0:
            # In a picture of periods the pill takes the bud's colour, so that it does not hide a small one.
            ground = chart.style.palette.period(bud.period) if chart.scene.method == "period" else ""
            chart.number(str(bud.period), at, min(em, fitting), legibility, ground)


def _period_at(scene: Scene, point: complex) -> int:
    return _period_at_centre(replace(scene, method="period", center=point, height=1.0, rotation=0.0))


@lru_cache(maxsize=256)
def _period_at_centre(scene: Scene) -> int:
    from animate.sampling.measuring import measure  # Late, because it loads JAX.

    return int(measure(scene, size=(1, 1), fold=False, precision="double", device="cpu").period[0, 0])


def orbit(chart: Chart, mark: Orbit) -> None:
    whole, part = int(mark.steps), mark.steps % 1
    stops = [chart.pixel(z) for z in itertools.islice(_orbit(chart.scene, mark.point), whole + 2)]
    path = [*stops[:-1], stops[-2] + part * (stops[-1] - stops[-2])] if part else stops[:-1]
    chart.lines([p for leg in itertools.pairwise(path) for p in clipping.segment(*leg, chart.size)], 2.5)
    chart.shapes(chart.circles(stops[:-1], 6))
    chart.lines(chart.circles([chart.pixel(mark.point)], 13), 3)


def _orbit(scene: Scene, point: complex) -> Iterator[complex]:
    """z0, z1, ... for the pixel at `point`. A very large number stands for infinity."""
    maps = itertools.cycle(scene.maps)
    c = point if scene.julia is None else scene.julia
    z = _whole_power(c, next(maps).c_power) if scene.julia is None else point
    for f in maps:
        yield z
        theta = f.branch + (cmath.phase(z) - f.branch) % math.tau
        z = cmath.rect(_capped(abs(z), f.alpha), f.phi + f.sign * f.alpha * theta) + _whole_power(
            c, f.c_power
        )


def _capped(size: float, exponent: float) -> float:
    with np.errstate(all="ignore"):
        return min(float(np.float64(size) ** exponent), _INFINITY)


def _whole_power(c: complex, power: int) -> complex:
    return c if power == 1 else cmath.rect(_capped(abs(c), power), power * cmath.phase(c))
