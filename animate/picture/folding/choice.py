"""Choosing how to fold a frame: a few hundred pilot orbits show what each plan would cost.

The costs are fixed numbers and not timings, so that a frame is drawn the same way on every run.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from animate import tones
from animate.frame import Canvas
from animate.kernel import Engine, make_job, wants_double
from animate.picture.folding.certified import Certificates
from animate.picture.folding.fan import Fan, certified_fan, exact_fan
from animate.picture.folding.grid import Grid, flips, folded_grid
from animate.picture.folding.sheet import Sheet, is_compact
from animate.picture.folding.wedge import Wedges
from animate.scene import Scene, Size

_PILOTS = 512
# With fewer samples than this, some pixels would catch none of a wedge's; with more, their sums overflow.
_LEAST_SAMPLES, _MOST_SAMPLES = 4, 48

# Costs in float32 steps of one orbit, fitted to frames timed on two cores.
_ORBIT = 8.0
_DOUBLE_STEP = 2.5
_WEDGE_SAMPLE, _WEDGE_PLAN = 2.0, 1e6
_CERTIFIED_SAMPLE, _CERTIFIED_PLAN = 5.0, 5e6


@dataclass(frozen=True)
class Plan:
    grid: Grid
    """Which pixels are sampled, and which are copies of those."""
    source: Grid | Wedges
    """Where their samples come from."""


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
    job = make_job(scene, folded_grid(canvas.size).lattice(scene), double=double, shading=True)
    samples = engine.run(job, x - width / 2, height / 2 - y)
    steps = 2.0 ** ((samples >> tones.EFFORT_SHIFT) & (tones.EFFORTS - 1))
    busy = (samples & tones.WILD > 0) | (steps > 32) | (not canvas.adaptive)
    refined = np.where(busy, canvas.samples, canvas.samples // 4)
    return _Pilots(x, y, samples, refined, refined * (_ORBIT + steps * (_DOUBLE_STEP if double else 1)))


def _in_frame(size: Size, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return (x >= 0) & (x < size[0]) & (y >= 0) & (y < size[1])


def _images(grid: Grid, pilots: _Pilots) -> np.ndarray:
    """How many pixels each pilot's stands for."""
    return 1 + sum(_in_frame(grid.size, *flip.image(pilots.y, pilots.x)[::-1]) for flip in grid.flips)


def _wedge_cost(
    fan: Fan, certificates: Certificates | None, scene: Scene, grid: Grid, pilots: _Pilots
) -> float:
    size = grid.size
    points = scene.view.to_plane(size, pilots.x, pilots.y)
    own, every = fan.wedge_of(points), np.arange(fan.count)
    served = _in_frame(size, *scene.view.to_frame(size, fan.carry(points, own, every[:, None])))
    if certificates:
        served &= certificates.holding(fan.kind_of(own), pilots.samples)[fan.kind_of(every)]
    lookups = np.mean(pilots.refined / _images(grid, pilots)) * (
        _CERTIFIED_SAMPLE if certificates else _WEDGE_SAMPLE
    )
    fixed = (_CERTIFIED_PLAN if certificates else _WEDGE_PLAN) / (size[0] * size[1])
    return float(np.mean(pilots.cost / np.maximum(served.sum(axis=0), 1)) + lookups + fixed)


def choose_plan(engine: Engine, moments: Sequence[Scene], canvas: Canvas) -> Plan:
    size, scene = canvas.size, moments[0]
    shared = frozenset.intersection(*(flips(each, size) for each in moments)) if canvas.fold else frozenset()
    grid = folded_grid(size, shared)
    if not canvas.fold or len(moments) > 1 or not _LEAST_SAMPLES <= canvas.samples <= _MOST_SAMPLES:
        return Plan(grid, grid)
    # Certified copies are found in rounds, with work on the host between them that a GPU would wait for.
    candidates = (exact_fan(scene), certified_fan(scene) if engine.route.stack == 1 else None)
    fans = [fan for fan in candidates if fan and fan.count > len(grid.flips) + 1]
    options = {
        fan: None if fan.cut is None else Certificates(fan)
        for fan in fans
        if is_compact(fan, scene.view, size)
    }
    if not options:
        return Plan(grid, grid)
    pilots = _fly(engine, scene, canvas)
    costs = {
        fan: _wedge_cost(fan, certificates, scene, grid, pilots) for fan, certificates in options.items()
    }
    best = min(costs, key=costs.__getitem__)
    if costs[best] >= np.mean(pilots.cost / _images(grid, pilots)):
        return Plan(grid, grid)
    return Plan(grid, Wedges(Sheet(best, scene.view, size), options[best]))
