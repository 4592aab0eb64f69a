"""The traced program: a batch of points, followed in waves, with the finished ones dropped between waves.

Most orbits finish within a few steps, so each wave packs the survivors to the front of a queue, and the next
takes only as many blocks as they fill. All shapes are fixed and all counts are traced: the program compiles
once, and runs a whole batch without returning to Python.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.orbit import Addend, Fate, Orbit, Rules, Trail, Watch, follow
from animate.kernel.step import Pair, log_size, whole_power

_NO_SLOPE = -1e30


class Task(NamedTuple):
    """Everything traced but the points: (u, v) stands for origin + step·(u + iv)."""

    rules: Rules
    origin: Pair
    step: Pair
    is_julia: Array
    julia: Pair
    windows: Array
    """For each wave, the steps of its window; 0 after the last."""
    scales: Any
    """What the reading needs."""


Reading = Callable[[Task, Array, Orbit, Fate], Array]
"""Turns the steps before a window, and the window's result, into one number for each point."""


class _Queue(NamedTuple):
    index: Array
    orbit: Orbit


def _addend(c: Pair, power: Array) -> Addend:
    log_c = log_size(c)
    value = whole_power(c, log_c, jnp.where(power == 0, 1, power))
    value = Pair(jnp.where(power == 0, 1, value.x), jnp.where(power == 0, 0, value.y))
    log_slope = jnp.log2(jnp.abs(power) + 1e-30) + (power - 1) * log_c
    return Addend(value, log_slope.astype(np.float32))


def _start(watch: Watch, task: Task, u: Array, v: Array) -> tuple[Addend, Orbit]:
    offset = task.step.times(Pair(u.astype(task.step.x.dtype), v.astype(task.step.x.dtype)))
    point = Pair(task.origin.x + offset.x, task.origin.y + offset.y)
    c = Pair(*(jnp.where(task.is_julia, fixed, free) for fixed, free in zip(task.julia, point, strict=True)))
    addends = lax.map(lambda power: _addend(c, power), task.rules.maps.c_power)
    first = jax.tree.map(lambda rows: rows[-1], addends)
    z = Pair(*(jnp.where(task.is_julia, free, own) for free, own in zip(point, first.value, strict=True)))
    slope = jnp.where(task.is_julia, 0.0, first.log_slope)
    addends = addends._replace(log_slope=jnp.where(task.is_julia, _NO_SLOPE, addends.log_slope))
    log_r = log_size(z)
    peak = slope - 2 * jnp.maximum(log_r, 0).astype(np.float32)
    trail = Trail(slope, peak, jnp.ones_like(slope), jnp.zeros_like(slope)) if watch.shading else None
    return addends, Orbit(z, log_r, trail)


def _pick(rows: Array, index: Array) -> Array:
    return rows.at[..., index].get(mode="promise_in_bounds")


def _survivors(alive: Array) -> tuple[Array, Array]:
    """The places of the true entries, first in an array of the same length, and their number."""
    ranks = jnp.cumsum(alive, dtype=np.int32)
    places = jnp.arange(len(alive), dtype=np.int32)
    return places.at[jnp.where(alive, ranks - 1, len(alive) - 1)].set(places, mode="promise_in_bounds"), ranks[-1]


def run(watch: Watch, reading: Reading, block: int, task: Task, points: Array, count: Array) -> Array:
    """The reading for each of the first `count` points, whose u and v are the two rows of `points`."""
    addends, orbits = _start(watch, task, *points)
    batch = points.shape[1]
    lanes = jnp.arange(block, dtype=np.int32)

    def wave(state: tuple[Any, ...]) -> tuple[Any, ...]:
        number, elapsed, waiting, queue, results = state
        steps = task.windows[number]

        def one_block(i: Array, state: tuple[Array, _Queue, Array]) -> tuple[Array, _Queue, Array]:
            kept, queue, results = state
            index, orbit = jax.tree.map(lambda row: lax.dynamic_slice_in_dim(row, i * block, block), queue)
            own = jax.tree.map(lambda rows: _pick(rows, index), addends)
            orbit, fate = follow(watch, task.rules, own, orbit, steps)
            real = i * block + lanes < waiting
            values = reading(task, elapsed, orbit, fate)
            results = results.at[jnp.where(real, index, batch)].set(values, mode="promise_in_bounds")
            order, survivors = _survivors(real & fate.open)
            # The write never passes the end of the block just read, so the queue is packed in place.
            queue = jax.tree.map(
                lambda row, part: lax.dynamic_update_slice_in_dim(row, _pick(part, order), kept, 0),
                queue,
                _Queue(index, orbit),
            )
            return kept + survivors, queue, results

        blocks = (waiting + block - 1) // block
        kept, queue, results = lax.fori_loop(0, blocks, one_block, (np.int32(0), queue, results))
        return number + 1, elapsed + steps, kept, queue, results

    queue = _Queue(jnp.arange(batch, dtype=np.int32), orbits)
    start = (np.int32(0), np.int32(0), count, queue, jnp.zeros(batch + 1, np.int32))
    *_, results = lax.while_loop(lambda s: (s[2] > 0) & (task.windows[s[0]] > 0), wave, start)
    return results
