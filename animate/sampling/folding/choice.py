"""Choosing how to fold a frame: a few hundred pilot orbits show what each plan would cost.

The costs are fixed numbers and not timings, so that a frame is drawn the same way on every run.
"""

from collections.abc import Sequence

import numpy as np

from animate.kernel import Engine, make_job, wants_double
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.sampling import tones
from animate.sampling.folding.certified import Certificates
from animate.sampling.folding.fan import Fan, certified_fan, exact_fan
from animate.sampling.folding.grid import Grid, flips, folded_grid
from animate.sampling.folding.plan import Plan
from animate.sampling.folding.sharing import Sharing
from animate.sampling.folding.sheet import is_compact
from animate.sampling.folding.wedge import Wedge

_PILOTS = 512
# One sample is the pixel's centre. With very many, the turn of a wedge's square would be the main error.
_LEAST_SAMPLES, _MOST_SAMPLES = 2, 25

# Costs in float32 steps of one orbit, fitted to frames timed on two cores.
_ORBIT = 42.0
_DOUBLE_STEP = 2.5
_EXACT_SAMPLE, _EXACT_PLAN = 22.0, 1e6
_CERTIFIED_SAMPLE, _CERTIFIED_PLAN = 32.0, 1.2e7


class _Pilots:
    """Pixels spread evenly over the frame. Until they fly, each counts as the cheapest there can be."""

    def __init__(self, scene: Scene, settings: RenderSettings, grid: Grid) -> None:
        self._scene, self._canvas, self._grid = scene, settings, grid
        self._double = wants_double(scene, settings)
        count = np.arange(_PILOTS) + 0.5
        self._x = count / _PILOTS * grid.size[0]
        self._y = count * (5**0.5 - 1) / 2 % 1 * grid.size[1]  # a Fibonacci lattice
        flipped = (flip.image(self._y, self._x)[::-1] for flip in grid.flips)
        self._images = sum((self._in_frame(*each) for each in flipped), np.ones(_PILOTS))
        self._samples, self._steps = np.zeros((2, _PILOTS), np.int32)

    def fly(self, engine: Engine) -> None:
        width, height = self._grid.size
        job = make_job(self._scene, self._grid.lattice(self._scene), double=self._double, shading=True)
        self._samples = engine.run(job, self._x - width / 2, height / 2 - self._y)
        self._steps = 2.0 ** ((self._samples >> tones.EFFORT_SHIFT) & (tones.EFFORTS - 1))

    def saving(self, fan: Fan, certificates: Certificates | None) -> float:
        """What the fan's wedges would spare a pixel, against the grid alone."""
        settings, view, size = self._canvas, self._scene.view, self._grid.size
        points = view.to_plane(size, self._x, self._y)
        own, every = fan.wedge_of(points), np.arange(fan.count)
        served = self._in_frame(*view.to_frame(size, fan.carry(points, own, every[:, None])))
        if certificates:
            served &= certificates.holding(fan.kind_of(own), self._samples)[fan.kind_of(every)]
        busy = (self._samples & tones.WILD > 0) | (self._steps > 32) | (not settings.adaptive)
        samples = np.where(busy, settings.samples, max(settings.samples // 4, 1))
        orbit = _ORBIT + self._steps * (_DOUBLE_STEP if self._double else 1)
        lookup, plan = (_CERTIFIED_SAMPLE, _CERTIFIED_PLAN) if certificates else (_EXACT_SAMPLE, _EXACT_PLAN)
        spared = (orbit - lookup) / self._images - orbit / np.maximum(served.sum(axis=0), 1)
        return float(np.mean(samples * spared)) - plan / (size[0] * size[1])

    def _in_frame(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return (x >= 0) & (x < self._grid.size[0]) & (y >= 0) & (y < self._grid.size[1])


def _fans(engine: Engine, scene: Scene, grid: Grid) -> list[Fan]:
    # Certified copies are found in rounds, with work on the host between them that a GPU would wait for.
    fans = (exact_fan(scene), certified_fan(scene) if engine.route.stack == 1 else None)
    return [
        fan
        for fan in fans
        if fan and fan.count > len(grid.flips) + 1 and is_compact(fan, scene.view, grid.size)
    ]


def choose_plan(engine: Engine, moments: Sequence[Scene], settings: RenderSettings) -> Plan:
    size, scene = settings.size, moments[0]
    shared = (
        frozenset.intersection(*(flips(each, size) for each in moments)) if settings.fold else frozenset()
    )
    grid = folded_grid(size, shared)
    may_fan = settings.fold and len(moments) == 1 and _LEAST_SAMPLES <= settings.samples <= _MOST_SAMPLES
    fans = _fans(engine, scene, grid) if may_fan else []
    if not fans:
        return Plan(grid)
    options = [(fan, None if fan.cut is None else Certificates(fan)) for fan in fans]
    pilots = _Pilots(scene, settings, grid)
    # Exact copies that pay for the cheapest orbits are taken unflown: so fast a frame would feel the launch.
    savings = [pilots.saving(*options[0])] if fans[-1].cut is None else []
    if max(savings, default=0) <= 0:
        pilots.fly(engine)
        savings = [pilots.saving(*option) for option in options]
    if max(savings) <= 0:
        return Plan(grid)
    fan, certificates = options[np.argmax(savings)]
    if certificates is None:
        return Plan(grid, Wedge(fan, scene.view, grid))
    return Plan(grid, Sharing(fan, scene.view, grid, certificates))
