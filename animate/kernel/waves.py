"""The traced program: a batch of points, followed in waves, with the finished ones dropped between waves.

Most orbits finish within a few steps, so each wave packs the survivors to the front of a queue, and the next
takes only as many blocks as they fill. All shapes are fixed and all counts are traced: the program compiles
once, and runs a whole batch without returning to Python.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.fastmath import stage
from animate.kernel.orbit import Fate, Orbit, Rules, Trail, Watch, unknown_fate
from animate.kernel.queue import append, pick, put
from animate.kernel.step import Pair, Traced, log_size, whole_power
from animate.kernel.window import addend_slope, coast, follow, on_sphere

UNFINISHED = np.iinfo(np.int32).min

_C_SQUARINGS = 6  # enough for every c_power that a scene accepts


class Schedule(NamedTuple):
    windows: Traced
    """The step at which each window starts, and the last one ends."""
    anchors: Traced
    """The step up to which each window coasts, if any does."""
    waves: Traced
    """The window at which each wave starts, and the last one ends, which is repeated to fill the array."""
    final: Traced
    """Whether orbits that are still open get their reading, and not `UNFINISHED`."""


class Task(NamedTuple):
    """Everything traced but the points: (u, v) stands for origin + step·(u + iv)."""

    rules: Rules
    origin: Pair
    step: Pair
    julia: Pair
    scales: Any
    """What the reading needs."""
    schedule: Any = None


Reading = Callable[[Task, Orbit, Fate], Array]
"""Turns what was found into one int32 for each point."""


class _Queue(NamedTuple):
    place: Array
    """In the batch."""
    orbit: Orbit


class _Progress(NamedTuple):
    wave: Array
    waiting: Array
    """How many orbits at the front of the queue are open."""
    queue: _Queue
    results: Array
    """With one entry to spare, for the lanes of a block that hold no point."""


def _plane(task: Task, points: Pair) -> Pair:
    offset = task.step.times(Pair(*(part.astype(task.step.x.dtype) for part in stage(points))))
    return Pair(task.origin.x + offset.x, task.origin.y + offset.y)


def _addends(watch: Watch, task: Task, point: Pair) -> Pair:
    """c^p, a row for each map."""
    c = Pair(*(jnp.full_like(point.x, part) for part in task.julia)) if watch.julia else point

    def raised(power: Array) -> Pair:
        return lax.cond(power == 1, lambda: c, lambda: whole_power(c, log_size(c), power, _C_SQUARINGS))

    return lax.map(raised, task.rules.maps.c_power)


def _start(watch: Watch, task: Task, point: Pair, addends: Pair) -> Orbit:
    f, first = jax.tree.map(lambda rows: rows[-1], (task.rules.maps, addends))
    z = point if watch.julia else first
    log_r = log_size(z)
    if not watch.shading:
        return Orbit(z, log_r, None)
    slope = jnp.zeros(len(log_r), np.float32) if watch.julia else addend_slope(f, first)
    peak = on_sphere(slope, log_r) if watch.julia else None
    return Orbit(z, log_r, Trail(slope, jnp.zeros(len(log_r), np.int32), peak))


def _begin(watch: Watch, task: Task, points: Pair, places: Array) -> tuple[_Queue, Pair]:
    point = _plane(task, points)
    addends = _addends(watch, task, point)
    return _Queue(places, _start(watch, task, point, addends)), addends


def _resume(watch: Watch, task: Task, points: Pair, entries: _Queue) -> tuple[_Queue, Pair]:
    return entries, _addends(watch, task, _plane(task, Pair(*(pick(part, entries.place) for part in points))))


def _through_wave(watch: Watch, task: Task, wave: Array, orbit: Orbit, addends: Pair) -> tuple[Orbit, Fate]:
    windows, anchors, waves, _ = task.schedule

    def window(k: Array, state: tuple[Orbit, Fate]) -> tuple[Orbit, Fate]:
        start, end = windows[k], windows[k + 1]
        if watch.coasts:
            state = coast(task.rules, addends, *state, start, anchors[k] - start)
            start = jnp.where(state[1].open.any(), anchors[k], end)
        return follow(watch, task.rules, addends, *state, start, end - start)

    return lax.fori_loop(waves[wave], waves[wave + 1], window, (orbit, unknown_fate(watch, len(orbit.log_r))))


def run(watch: Watch, reading: Reading, block: int, task: Task, points: Pair, count: Array) -> Array:
    """The reading for each of the first `count` points, given by their u and v."""
    batch = len(points.x)

    def one_block(before: _Progress, i: Array, now: _Progress) -> _Progress:
        cut = partial(lax.dynamic_slice_in_dim, start_index=i * block, slice_size=block)
        lanes = i * block + jnp.arange(block, dtype=np.int32)
        (places, orbit), addends = lax.cond(
            before.wave == 0,
            lambda: _begin(watch, task, jax.tree.map(cut, points), lanes),
            lambda: _resume(watch, task, points, jax.tree.map(cut, now.queue)),
        )
        orbit, fate = _through_wave(watch, task, before.wave, orbit, addends)
        used = lanes < before.waiting
        values = jnp.where(fate.open & ~task.schedule.final, UNFINISHED, reading(task, orbit, fate))
        queue, waiting = append(now.queue, now.waiting, _Queue(places, orbit), used & fate.open)
        return _Progress(now.wave, waiting, queue, put(now.results, jnp.where(used, places, batch), values))

    def wave(before: _Progress) -> _Progress:
        start = before._replace(wave=before.wave + 1, waiting=jnp.zeros_like(count))
        return lax.fori_loop(0, (before.waiting + block - 1) // block, partial(one_block, before), start)

    def unfinished(now: _Progress) -> Array:
        return (now.waiting > 0) & (task.schedule.waves[now.wave + 1] > task.schedule.waves[now.wave])

    results = lax.empty((batch + 1,), np.int32)
    shapes, _ = jax.eval_shape(partial(_begin, watch), task, points, results[:batch])
    queue = jax.tree.map(lambda like: lax.empty(like.shape, like.dtype), shapes)
    return lax.while_loop(unfinished, wave, _Progress(jnp.zeros_like(count), count, queue, results)).results
