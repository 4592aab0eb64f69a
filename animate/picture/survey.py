"""Sampling a scene: a first look at every cell, then all samples where the picture varies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from animate import tones
from animate.frame import Canvas
from animate.kernel import Engine, diverges, make_job, wants_double
from animate.picture import patterns
from animate.picture.folding import Found, Plan
from animate.picture.masks import beside, varying
from animate.picture.tally import Tally
from animate.scene import Scene

# Tones this close differ by a few levels of 255 at most.
_ALIKE = 15
# A thin arc slips between the first samples for a stretch. Refinement follows it this many cells from each
# place where it was seen.
_ROUNDS = 3


@dataclass(frozen=True)
class Survey:
    """All that was measured for a picture, in any palette."""

    plan: Plan
    found: Found
    budget: int
    """The samples allowed in a pixel."""
    diverging: bool
    tally: Tally


def survey(engine: Engine, plan: Plan, moments: Sequence[Scene], canvas: Canvas) -> Survey:
    """`moments` are the scene while the shutter is open, or the one scene."""
    offsets = plan.pattern(canvas.samples)
    times = patterns.moments(len(offsets), len(moments))
    double = any(wants_double(scene, canvas) for scene in moments)
    jobs = {
        t: make_job(moments[t], plan.lattice(moments[t]), double=double, shading=True) for t in set(times)
    }

    def sample(cells: np.ndarray, part: slice) -> np.ndarray:
        found = np.empty((len(offsets[part]), len(cells)), np.uint16)
        for time in set(times[part]):
            now = times[part] == time
            found[now] = plan.sample(engine, jobs[time], cells, offsets[part][now])
        return found

    early = max(len(offsets) // 4, min(len(jobs), 2))
    first = sample(plan.wanted, slice(early))
    first_orbits = engine.orbits
    atlas = np.zeros(plan.core.shape, np.uint16)
    atlas.ravel()[plan.wanted] = first[0] if early == 1 else _middle(first)
    atlas = plan.complete(engine, atlas)

    cells, samples = [np.empty(0, np.intp)], [np.empty((len(offsets), 0), np.uint16)]
    left = plan.core.copy()
    busy = (
        cells[0]
        if len(offsets) == 1
        else np.flatnonzero(_busy(engine, plan, atlas, first) if canvas.adaptive else left)
    )
    while len(busy) and len(cells) <= _ROUNDS:
        left.ravel()[busy] = False
        earlier = atlas.take(busy)[None] if early == 1 else first[:, np.searchsorted(plan.wanted, busy)]
        cells.append(busy)
        samples.append(np.concatenate([earlier, sample(busy, slice(early, None))]))
        busy = beside(busy[_differ(samples[-1])], left)

    pixels = canvas.size[0] * canvas.size[1]
    tally = Tally(0, 1, pixels * canvas.samples, engine.orbits, pixels * early, first_orbits)
    found = Found(atlas, np.concatenate(cells), np.concatenate(samples, axis=1), offsets)
    return Survey(plan, found, canvas.samples, diverges(moments[0]), tally)


def _busy(engine: Engine, plan: Plan, atlas: np.ndarray, first: np.ndarray) -> np.ndarray:
    """A mask of the cells that differ from a neighbour, or within themselves, or are wild."""
    busy = varying(engine, atlas, _ALIKE, tones.WILD, plan.core)
    if len(first) > 1:
        mixed = plan.wanted[_differ(first)]
        busy.ravel()[mixed] = plan.core.take(mixed)
    return busy


def _differ(samples: np.ndarray) -> np.ndarray:
    return samples.max(axis=0) - samples.min(axis=0) > _ALIKE


def _middle(samples: np.ndarray) -> np.ndarray:
    """A tone that stands for all: the middle one if they are alike, else the first."""
    low, high = samples.min(axis=0), samples.max(axis=0)
    return np.where(high - low > _ALIKE, samples[0], low + (high - low) // 2)
