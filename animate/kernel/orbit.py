"""Following a block of orbits through one window of steps, until each escapes or is trapped by a cycle.

A window starts at an anchor point a. After k steps we know the return distance d = |f^k(a) - a|, the
multiplier m = |(f^k)'(a)|, and the `room`: the radius of a disc about a within which f^k is nearly linear
and none of whose images meets the cut or the escape circle. If d is small against room·(1 - m)², the disc
holds one attracting fixed point of f^k, and the orbit never leaves it (Kantorovich's test). Every quantity
is relative, so the test holds near 0, near ∞ and at any depth of zoom. Logarithms are to base 2.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.fastmath import least, most, rough_exp2
from animate.kernel.step import Coefficients, Pair, step

# A return within this many rounding errors counts as exact.
_NOISE_ULPS = 2

SURE = 0.05
"""A return traps an orbit when d is below this share of room·(1 - m)²."""


@dataclass(frozen=True)
class Watch:
    """What is tracked along an orbit. Each combination compiles once."""

    least_period: bool
    """Accept a cycle only at its least period, not at a multiple."""
    basin: bool
    """Track which point of the cycle is nearest to 0."""
    shading: bool
    """Track what pictures need beyond the measurement itself."""


class Rules(NamedTuple):
    """The traced numbers of a scene."""

    maps: Coefficients
    """A row for each map, in the order of use from step 1."""
    log_radius: Array
    """Orbits at or beyond this log|z| have escaped."""
    tolerance: Array
    """The accuracy wanted of log m. A cycle is accepted later if this is below `SURE`."""


class Trail(NamedTuple):
    """What pictures need to know of an orbit so far."""

    log_slope: Array
    """log|dz/d(pixel's point)|, its terms added as if their phases were unrelated."""
    peak_slope: Array
    """The greatest log_slope so far, measured on the sphere."""
    low: Array
    high: Array
    """The part of the branch range, from 0 to 1, that the orbit has used."""


class Orbit(NamedTuple):
    """What passes from one window to the next."""

    z: Pair
    log_r: Array
    trail: Trail | None


class Lowest(NamedTuple):
    """The window's point nearest to 0."""

    log_r: Array
    steps: Array


class Fate(NamedTuple):
    """What a window found."""

    steps: Array
    """Taken in this window."""
    open: Array
    """Neither escaped nor trapped."""
    log_gain: Array
    """log of the multiplier over those steps."""
    lowest: Lowest | None


class Addend(NamedTuple):
    """c^p for one map."""

    value: Pair
    log_slope: Array


class _Window(NamedTuple):
    orbit: Orbit
    fate: Fate
    crowding: Array
    """1 / room"""
    nearest: Array | None
    """The least d² of the earlier rounds."""


def _single(x: Array) -> Array:
    """Bookkeeping needs no more than float32, whatever the orbit's precision."""
    return x.astype(np.float32)


def _log_hypot(a: Array, b: Array) -> Array:
    """About log √(4^a + 4^b), and smooth."""
    overlap = most(1 - jnp.abs(a - b) / 2.2, 0.0)
    return most(a, b) + 0.5 * overlap * overlap


def _extend(trail: Trail, log_gain: Array, log_r: Array, place: Array, addend: Addend) -> Trail:
    log_slope = _log_hypot(trail.log_slope + log_gain, addend.log_slope)
    return Trail(
        log_slope=log_slope,
        peak_slope=most(trail.peak_slope, log_slope - 2 * most(log_r, 0.0)),
        low=least(trail.low, place),
        high=most(trail.high, place),
    )


def _step(rules: Rules, f: Coefficients, addend: Addend, before: _Window) -> _Window:
    orbit, fate = before.orbit, before.fate
    z, log_r, place = step(f, orbit.z, orbit.log_r, addend.value)
    here = _single(orbit.log_r)
    log_gain = f.log_alpha + (_single(f.alpha) - 1) * here
    to_cut = jnp.where(f.cut, math.tau * least(place, 1 - place), 1.0)
    clearance = least(least(to_cut, 1 / f.bend), jnp.abs(_single(rules.log_radius) - here) / 2)
    crowding = before.crowding + rough_exp2(fate.log_gain - here) / (clearance + 1e-7)
    trail = orbit.trail and _extend(orbit.trail, log_gain, _single(log_r), place, addend)

    def if_open(new: Array, old: Array) -> Array:
        return jnp.where(fate.open, new, old)

    trail = orbit.trail and Trail(*map(if_open, trail, orbit.trail))
    lowest = fate.lowest
    if lowest is not None:
        lower = fate.open & (here < lowest.log_r)
        lowest = Lowest(jnp.where(lower, here, lowest.log_r), jnp.where(lower, fate.steps, lowest.steps))
    orbit = Orbit(z, if_open(log_r, orbit.log_r), trail)
    fate = Fate(
        steps=fate.steps + fate.open,
        open=fate.open & (log_r < rules.log_radius),
        log_gain=if_open(fate.log_gain + log_gain, fate.log_gain),
        lowest=lowest,
    )
    return _Window(orbit, fate, crowding, before.nearest)


def _test_return(rules: Rules, anchor: Pair, noise: Array, round_ends: Array, window: _Window) -> _Window:
    z, fate = window.orbit.z, window.fate
    distance = _single(Pair(z.x - anchor.x, z.y - anchor.y).norm())
    slack = least(-fate.log_gain, 1.0)  # about 1 - m
    close = distance * window.crowding**2 < (least(rules.tolerance, SURE * slack) * slack) ** 2
    trapped = round_ends & (slack > 0) & (close | (distance <= noise))
    nearest = window.nearest
    if nearest is not None:
        # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
        trapped &= (nearest * window.crowding**2 > (0.25 * slack) ** 2) & (nearest * slack**2 > 64 * noise)
        nearest = jnp.where(round_ends, least(nearest, distance), nearest)
    return window._replace(fate=fate._replace(open=fate.open & ~trapped), nearest=nearest)


def follow(watch: Watch, rules: Rules, addends: Addend, orbit: Orbit, steps: Array) -> tuple[Orbit, Fate]:
    """One window of at most `steps` steps, from the start of a round. `addends` has a row for each map."""
    maps = len(addends.log_slope)
    anchor = orbit.z
    zeros = jnp.zeros(anchor.x.shape, np.float32)
    scale = anchor.norm() + Pair(addends.value.x[-1], addends.value.y[-1]).norm()
    noise = _single(scale * (_NOISE_ULPS * np.finfo(scale.dtype).eps) ** 2)

    def advance(k: Array, window: _Window) -> _Window:
        turn = k % maps if maps > 1 else 0
        f, addend = jax.tree.map(lambda rows: rows[turn], (rules.maps, addends))
        return _test_return(rules, anchor, noise, turn == maps - 1, _step(rules, f, addend, window))

    lowest = Lowest(zeros + np.inf, zeros.astype(np.int32)) if watch.basin else None
    fate = Fate(zeros.astype(np.int32), zeros == 0, zeros, lowest)
    start = _Window(orbit, fate, zeros, zeros + np.inf if watch.least_period else None)
    end = lax.fori_loop(0, steps, advance, start)
    return end.orbit, end.fate
