"""Sampling a scene: a first look at every cell, then all samples where the picture varies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from animate import tones
from animate.frame import Canvas
from animate.kernel import Engine, make_job, wants_double
from animate.picture import patterns
from animate.picture.folding import Plan
from animate.picture.masks import grown, variation
from animate.picture.tally import Tally
from animate.scene import Scene

# Tones this close differ by a few levels of 255 at most.
_ALIKE = 5
# A thin arc slips between the first samples for a stretch. Refinement follows it this many cells from each
# place where it was seen.
_ROUNDS = 6


@dataclass(frozen=True)
class Survey:
    """All that was measured for a picture, in any palette."""

    plan: Plan
    tones: np.ndarray
    """One for each cell of the atlas."""
    busy: np.ndarray
    """The flat indices of the refined cells."""
    samples: np.ndarray
    """Their tones, a column for each."""
    tally: Tally


def survey(engine: Engine, plan: Plan, moments: Sequence[Scene], canvas: Canvas) -> Survey:
    """`moments` are the scene while the shutter is open, or the one scene."""
    offsets = plan.pattern(canvas.samples)
    times = patterns.moments(len(offsets), len(moments))
    double = any(wants_double(scene, canvas) for scene in moments)
    jobs = {t: make_job(moments[t], plan.lattice(moments[t]), double=double, shading=True) for t in set(times)}

    def sample(mask: np.ndarray, part: slice) -> np.ndarray:
        found = np.empty((len(offsets[part]), np.count_nonzero(mask)), np.uint16)
        for time in set(times[part]):
            found[times[part] == time] = plan.sample(engine, jobs[time], mask, offsets[part][times[part] == time])
        return found

    early = max(len(offsets) // 4, min(len(jobs), 2))
    first = np.zeros((early, *plan.wanted.shape), np.uint16)
    for layer, found in zip(first, sample(plan.wanted, slice(early)), strict=True):
        layer[plan.wanted] = found
    atlas = plan.complete(engine, first[0] if early == 1 else _middle(first))
    first_orbits = engine.orbits
    cells, samples = [np.empty(0, np.intp)], [np.empty((len(offsets), 0), np.uint16)]
    left = plan.core.copy()
    busy = (variation(atlas) > _ALIKE) | (atlas >= tones.WILD) | _differ(first) if canvas.adaptive else left
    for _ in range(_ROUNDS if len(offsets) > 1 else 0):
        busy = busy & left
        if not busy.any():
            break
        left ^= busy
        cells.append(np.flatnonzero(busy))
        earlier = first.reshape(early, -1)[:, cells[-1]]
        samples.append(np.concatenate([earlier, sample(busy, slice(early, None))]))
        busy.ravel()[cells[-1]] = _differ(samples[-1])
        busy = grown(busy)
    pixels = canvas.size[0] * canvas.size[1]
    tally = Tally(0, 1, pixels * len(offsets), engine.orbits, pixels * early, first_orbits)
    return Survey(plan, atlas, np.concatenate(cells), np.concatenate(samples, axis=1), tally)


def _differ(samples: np.ndarray) -> np.ndarray:
    return samples.max(axis=0) - samples.min(axis=0) > _ALIKE


def _middle(samples: np.ndarray) -> np.ndarray:
    """A tone that stands for all: the middle one if they are alike, else the first."""
    low, high = samples.min(axis=0), samples.max(axis=0)
    return np.where(high - low > _ALIKE, samples[0], low + (high - low) // 2)
