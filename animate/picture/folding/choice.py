"""Choosing how to fold a frame: a few hundred pilot orbits show what each plan would cost.

The costs are fixed numbers and not timings, so that a frame is drawn the same way on every run.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from animate import tones
from animate.frame import Canvas
from animate.kernel import Engine, make_job, wants_double
from animate.picture.folding.atlas import is_compact
from animate.picture.folding.certified import Certificates
from animate.picture.folding.fan import Fan, certified_fan, exact_fan
from animate.picture.folding.grid import GridPlan, flips, grid_plan
from animate.picture.folding.plan import Plan
from animate.picture.folding.wedge import wedge_plan
from animate.scene import Scene, Size

_PILOTS = 512
# With fewer samples than this, some pixels would catch none of a wedge's; with more, their sums overflow.
_LEAST_SAMPLES, _MOST_SAMPLES = 4, 48

# Costs in float32 steps of one orbit, fitted to frames timed on two cores.
_ORBIT = 8.0
_DOUBLE_STEP = 2.5
_WEDGE_PLAN = 2e6
_WEDGE_PIXEL = 5.0
_WEDGE_SAMPLE = 8.0
_CERTIFICATE = 15.0
_CERTIFIED_PLAN = 1e7
_MARGINS = 1.1


@dataclass(frozen=True)
class _Pilots:
    x: np.ndarray
    y: np.ndarray
    samples: np.ndarray
    refined: np.ndarray
    """How many samples each pixel is likely to take."""
    cost: np.ndarray


def _fly(engine: Engine, scene: Scene, canvas: Canvas) -> _Pilots:
    (width, height), double = canvas.size, wants_double(scene, canvas)
    count = np.arange(_PILOTS) + 0.5
    x, y = count / _PILOTS * width, count * (5**0.5 - 1) / 2 % 1 * height  # a Fibonacci lattice
    job = make_job(scene, grid_plan(canvas.size).lattice(scene), double=double, shading=True)
    samples = engine.run(job, x - width / 2, height / 2 - y)
    steps = 2.0 ** ((samples >> tones.EFFORT_SHIFT) & (tones.EFFORTS - 1))
    busy = (samples & tones.WILD > 0) | (steps > 32) | (not canvas.adaptive)
    refined = np.where(busy, canvas.samples, canvas.samples // 4)
    return _Pilots(x, y, samples, refined, refined * (_ORBIT + steps * (_DOUBLE_STEP if double else 1)))


def _in_frame(size: Size, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return (x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1])


def _grid_cost(plan: GridPlan, pilots: _Pilots) -> float:
    images = 1 + sum(_in_frame(plan.size, *flip.image(pilots.y, pilots.x)[::-1]) for flip in plan.flips)
    return float(np.mean(pilots.cost / images))


def _wedge_cost(fan: Fan, scene: Scene, size: Size, pilots: _Pilots) -> float:
    points = scene.view.to_plane(size, pilots.x, pilots.y)
    own, every = fan.wedge_of(points), np.arange(fan.count)[:, None]
    served = _in_frame(size, *scene.view.to_frame(size, fan.unfold(fan.fold(points, own), every)))
    overhead = _WEDGE_PIXEL + _WEDGE_SAMPLE * np.mean(pilots.refined * (pilots.refined >= _LEAST_SAMPLES))
    overhead += _WEDGE_PLAN / (size[0] * size[1])
    if fan.cut is not None:
        served &= Certificates(fan).holding(own, pilots.samples)
        overhead += _CERTIFICATE * np.mean(pilots.refined) + _CERTIFIED_PLAN / (size[0] * size[1])
    return float(_MARGINS * np.mean(pilots.cost / np.maximum(served.sum(axis=0), 1)) + overhead)


def choose_plan(engine: Engine, moments: Sequence[Scene], canvas: Canvas) -> Plan:
    size, scene = canvas.size, moments[0]
    if not canvas.fold:
        return grid_plan(size)
    grid = grid_plan(size, frozenset.intersection(*(flips(each, size) for each in moments)))
    if len(moments) > 1 or not _LEAST_SAMPLES <= canvas.samples <= _MOST_SAMPLES:
        return grid
    # Certified copies are found in rounds, with work on the host between them that a GPU would wait for.
    candidates = (exact_fan(scene), certified_fan(scene) if engine.route.stack == 1 else None)
    fans = [fan for fan in candidates if fan and fan.count > len(grid.flips) + 1]
    fans = [fan for fan in fans if is_compact(fan, scene.view, size)]
    if not fans:
        return grid
    pilots = _fly(engine, scene, canvas)
    cost, fan = min(((_wedge_cost(fan, scene, size, pilots), fan) for fan in fans), key=lambda pair: pair[0])
    return wedge_plan(fan, scene, size) if cost < _grid_cost(grid, pilots) else grid
