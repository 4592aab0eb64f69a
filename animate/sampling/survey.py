"""Sampling a scene: a first look at every cell, then all samples where the picture varies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from animate.kernel import Engine, diverges, make_job, wants_double
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.sampling import patterns, tones
from animate.sampling.folding import Cells, Plan
from animate.sampling.masks import beside, varying
from animate.sampling.stats import Stats

# Tones this close differ by a few levels of 255 at most.
_ALIKE = 15
# A thin arc slips between the first samples for a stretch, so each later round of refinement follows it one
# cell further.
_ROUNDS = 3


@dataclass(frozen=True)
class Survey:
    """All that was measured for a picture, in any palette."""

    plan: Plan
    tones: np.ndarray
    """One for each cell of the plan's box."""
    busy: np.ndarray
    """The refined cells."""
    samples: np.ndarray
    """Their tones, a column for each."""
    diverging: bool
    stats: Stats


class _Sampler:
    """Samples numbered from 0 in each cell, each at its own place and moment."""

    def __init__(
        self, engine: Engine, plan: Plan, moments: Sequence[Scene], settings: RenderSettings
    ) -> None:
        self._engine, self._source = engine, plan.source
        self.offsets = patterns.in_pixel(settings.samples)
        self._times = patterns.moments(len(self.offsets), len(moments))
        double = any(wants_double(scene, settings) for scene in moments)
        shown = {time: moments[time] for time in self._times}
        self._jobs = {
            t: make_job(at, plan.source.lattice(at), double=double, shading=True) for t, at in shown.items()
        }
        # Motion shows only if the first look takes in both ends of the shutter.
        self.early = max(len(self.offsets) // 4, min(len(shown), 2))

    def take(self, cells: np.ndarray, numbers: slice) -> np.ndarray:
        offsets, times = self.offsets[numbers], self._times[numbers]
        if len(set(times)) == 1:
            return self._source.sample(self._engine, self._jobs[times[0]], cells, offsets)
        found = np.empty((len(offsets), len(cells)), np.uint16)
        for time in set(times):
            now = times == time
            found[now] = self._source.sample(self._engine, self._jobs[time], cells, offsets[now])
        return found


def survey(engine: Engine, plan: Plan, moments: Sequence[Scene], settings: RenderSettings) -> Survey:
    """`moments` are the scene while the shutter is open, or the one scene."""
    cells, sampler = plan.cells, _Sampler(engine, plan, moments, settings)
    first = cells.boxed(sampler.take(cells.wanted, slice(sampler.early)))
    first_orbits = engine.orbits
    overall = first[0] if len(first) == 1 else _middle(first)

    busy = np.empty(0, np.intp)
    if settings.samples > 1:
        busy = np.flatnonzero(_busy(engine, cells, overall, first)) if settings.adaptive else cells.wanted
    busy, samples = _refine(engine, sampler, cells.core.copy(), first, busy)

    pixels = settings.size[0] * settings.size[1]
    stats = Stats(
        surveys=1,
        plain_orbits=pixels * settings.samples,
        orbits=engine.orbits,
        plain_first_orbits=pixels * len(first),
        first_orbits=first_orbits,
    )
    return Survey(plan, overall, busy, samples, diverges(moments[0]), stats)


def _refine(
    engine: Engine, sampler: _Sampler, left: np.ndarray, first: np.ndarray, busy: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The `busy` cells, those of the mask `left` that their samples lead to, and all their samples."""
    cells, samples = [busy[:0]], [np.empty((len(sampler.offsets), 0), np.uint16)]
    for round_number in range(_ROUNDS):
        if round_number:
            busy = beside(engine, busy[_differ(samples[-1])], left)
        if not len(busy):
            break
        left.ravel()[busy] = False
        cells.append(busy)
        samples.append(
            np.concatenate([first.take(busy, axis=1), sampler.take(busy, slice(len(first), None))])
        )
    return np.concatenate(cells), np.concatenate(samples, axis=1)


def _busy(engine: Engine, cells: Cells, overall: np.ndarray, first: np.ndarray) -> np.ndarray:
    """A mask of the wanted cells that differ from a neighbour, or within themselves, or are wild."""
    busy = varying(engine, overall.reshape(cells.core.shape), _ALIKE, tones.WILD, cells.core)
    if len(first) > 1:
        busy |= _differ(first).reshape(busy.shape)
    return busy


def _differ(samples: np.ndarray) -> np.ndarray:
    return samples.max(axis=0) - samples.min(axis=0) > _ALIKE


def _middle(samples: np.ndarray) -> np.ndarray:
    """A tone that stands for all: the middle one if they are alike, else the first."""
    low, high = samples.min(axis=0), samples.max(axis=0)
    return np.where(high - low > _ALIKE, samples[0], low + (high - low) // 2)
