"""Following a block of orbits through one window of steps, until each escapes or is trapped by a cycle.

A window starts at an anchor point a. After k steps we know the return distance d = |f^k(a) - a|, the
multiplier m = |(f^k)'(a)|, and the room: the radius of a disc about a within which f^k is nearly linear
and none of whose images meets the cut or the escape circle. If d is small against room·(1 - m)², the disc
holds one attracting fixed point of f^k, and the orbit never leaves it (Kantorovich's test). Every quantity
is relative, so the test holds near 0, near ∞ and at any depth of zoom.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

from animate.kernel.fastmath import grouped, least, most, rough_exp2, rough_log2, single, stage
from animate.kernel.orbit import Fate, Lowest, Orbit, Rules, Trail, Watch, unknown_fate
from animate.kernel.step import FORMS, Coefficients, Pair, Step, next_log_size
from animate.sampling import tones

SURE = 0.05
"""A return traps an orbit when d is below this share of room·(1 - m)²."""

# A return within this many rounding errors counts as exact.
_NOISE_ULPS = 2


class _State(NamedTuple):
    """All but z."""

    log_r: Array
    trail: Trail | None
    fate: Fate
    nearest: Array | None
    """The least d² of the earlier rounds."""


_Carry = tuple[Pair, _State]


def addend_slope(f: Coefficients, addend: Pair) -> Array:
    """About log|d(c^p)/dc|, from c^p."""
    return f.log_c_power + f.c_bend * rough_log2(single(addend.norm()))


def on_sphere(log_slope: Array, log_r: Array) -> Array:
    return log_slope - 2 * most(single(log_r), 0.0)


def _log_hypot(a: Array, b: ArrayLike) -> Array:
    """About log √(4^a + 4^b), and smooth."""
    overlap = most(1 - jnp.abs(a - b) / 2.2, 0.0)
    return most(a, b) + 0.5 * overlap * overlap


def _crowd(rules: Rules, f: Coefficients, theta: Array, state: _State) -> Fate:
    fate, log_r, place = state.fate, single(state.log_r), single(theta - f.branch)
    to_circle = jnp.abs(single(rules.log_radius) - log_r) / 2
    clearance = least(least(math.tau * least(place, 1 - place), f.linear_zone), to_circle)
    more = rough_exp2(fate.log_gain - log_r) / (clearance + 1e-7)
    return fate._replace(crowding=jnp.where(fate.open, fate.crowding + more, fate.crowding))


def _leave(
    watch: Watch, rules: Rules, f: Coefficients, addend: Pair, theta: Array, state: _State
) -> tuple[Trail | None, Fate]:
    """Add the point that the orbit leaves to its records."""
    log_r, trail, fate, _ = stage(state._replace(fate=_crowd(rules, f, theta, state)))
    gain = f.log_alpha + f.gain_power * single(log_r)
    if trail is not None:
        sector = single((theta - f.branch) * tones.SECTORS).astype(np.int32)
        visited = np.int32(1) << least(sector, tones.SECTORS - 1)
        slope = _log_hypot(trail.log_slope + gain, -np.inf if watch.julia else addend_slope(f, addend))
        trail = trail._replace(
            log_slope=jnp.where(fate.open, slope, trail.log_slope),
            sectors=jnp.where(fate.open, trail.sectors | visited, trail.sectors),
        )
    lowest = fate.lowest
    if lowest is not None:
        lower = fate.open & (single(log_r) < lowest.log_r)
        lowest = jax.tree.map(partial(jnp.where, lower), Lowest(single(log_r), fate.clock), lowest)
    fate = fate._replace(log_gain=jnp.where(fate.open, fate.log_gain + gain, fate.log_gain), lowest=lowest)
    return trail, fate


def _arrive(f: Coefficients, z: Pair, state: _State) -> _State:
    log_r = jnp.where(state.fate.open, next_log_size(f, state.log_r, z), state.log_r)
    return stage(state._replace(log_r=log_r))


def _tick(fate: Fate, ends: Array) -> Fate:
    return fate._replace(clock=jnp.where(fate.open, jnp.where(ends, ~fate.clock, fate.clock + 1), fate.clock))


def _judge(
    rules: Rules, f: Coefficients, anchor: Pair, noise: Array, round_ends: ArrayLike, z: Pair, state: _State
) -> _State:
    """Count the step to z, and close the orbits that it let escape or showed to be trapped."""
    log_r, trail, fate, nearest = _arrive(f, z, state)
    distance = single(Pair(z.x - anchor.x, z.y - anchor.y).norm())
    slack = least(-fate.log_gain, 1.0)  # about 1 - m
    close = distance * fate.crowding**2 < (least(rules.tolerance, SURE * slack) * slack) ** 2
    trapped = (slack > 0) & round_ends & (close | (distance <= noise))
    if nearest is not None:
        # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
        trapped &= (nearest * fate.crowding**2 > (0.25 * slack) ** 2) & (nearest * slack**2 > 64 * noise)
        nearest = jnp.where(round_ends, least(nearest, distance), nearest)
    if trail is not None and trail.peak_slope is not None:
        trail = trail._replace(peak_slope=most(trail.peak_slope, on_sphere(trail.log_slope, log_r)))
    return _State(log_r, trail, _tick(fate, trapped | (log_r >= rules.log_radius)), nearest)


def _in_turn(rules: Rules, addends: Pair) -> Callable[[Array], tuple[Coefficients, Pair]]:
    """From the number of a step, counted from the start of a round, to its map and its c^p."""
    maps, rows = len(addends.x), (rules.maps, addends)
    first = jax.tree.map(lambda row: row[0], rows)
    return lambda k: jax.tree.map(lambda row: row[k % maps], rows) if maps > 1 else first


def _repeat(
    rules: Rules, steps: Array, advance: Callable[[Step, Array, _Carry], _Carry], z: Pair, state: _State
) -> tuple[Orbit, Fate]:
    # The other forms take no steps. A switch between the loops would copy the state in and out.
    for form, step in enumerate(FORMS):
        z, state = lax.fori_loop(
            0, jnp.where(rules.form == form, steps, 0), partial(advance, step), (z, state)
        )
    return Orbit(z, state.log_r, state.trail), state.fate


def follow(
    watch: Watch, rules: Rules, addends: Pair, orbit: Orbit, fate: Fate, start: Array, steps: Array
) -> tuple[Orbit, Fate]:
    """One window for the open orbits, from the start of a round. `addends` has a row of c^p for each map.

    The z of a closed orbit runs on unused, while all else about it stands still.
    """
    maps, anchor, turn = len(addends.x), orbit.z, _in_turn(rules, addends)
    scale = anchor.norm() + Pair(addends.x[-1], addends.y[-1]).norm()
    noise = least(single(scale * (_NOISE_ULPS * np.finfo(scale.dtype).eps) ** 2), 1e30)
    leave = partial(_leave, watch)  # one function for all forms, so that it is traced once

    def advance(step: Step, k: Array, carry: _Carry) -> _Carry:
        (f, addend), (z, state) = turn(k), carry
        # Each stage overwrites only what the later ones do not read, so XLA has nothing to copy.
        z, theta, state = stage((*grouped(step, f, z, state.log_r, addend), state))
        trail, fate = grouped(leave, rules, f, addend, theta, state)
        state = stage(state._replace(trail=trail, fate=fate))
        round_ends = maps == 1 or k % maps == maps - 1
        return z, grouped(_judge, rules, f, anchor, noise, round_ends, z, state)

    fresh = unknown_fate(watch, len(noise))._replace(start=start)
    fate = jax.tree.map(partial(jnp.where, fate.open), fresh, fate)
    nearest = jnp.full_like(noise, np.inf) if watch.least_period else None
    return _repeat(rules, steps, advance, orbit.z, _State(orbit.log_r, orbit.trail, fate, nearest))


def coast(
    rules: Rules, addends: Pair, orbit: Orbit, fate: Fate, start: Array, steps: Array
) -> tuple[Orbit, Fate]:
    """Like `follow`, but only escapes are noticed, so a step costs less."""
    turn = _in_turn(rules, addends)

    def advance(step: Step, k: Array, carry: _Carry) -> _Carry:
        (f, addend), (z, state) = turn(k), carry
        z, state = stage((grouped(step, f, z, state.log_r, addend)[0], state))
        state = _arrive(f, z, state)
        return z, state._replace(fate=_tick(state.fate, state.log_r >= rules.log_radius))

    fate = fate._replace(start=jnp.where(fate.open, start, fate.start), clock=least(fate.clock, 0))
    return _repeat(rules, steps, advance, orbit.z, _State(orbit.log_r, None, fate, None))
