"""What the kernel reports of an orbit: a measurement, or its tone for a picture. Each is one int32."""

import math
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.fastmath import exp2, least, log2, most, rough_log2, single
from animate.kernel.orbit import Fate, Orbit
from animate.kernel.step import Traced
from animate.kernel.waves import Task
from animate.model.scene import Scene
from animate.sampling import tones

# The set's edge shines out to twice this share of the frame's height, and to one pixel at least.
_EDGE_HEIGHTS = 1 / 1400
# A pixel whose orbits spread over 2^this times the room of their window holds detail that nothing resolves.
_LOG_WILD = 8.0


class Scales(NamedTuple):
    """The traced numbers that turn an orbit into a reading."""

    max_period: Traced
    diverging: Traced
    growth: Traced
    """How fast log|z| grows in a step near ∞ or 0: the geometric mean of |α|."""
    degree: Traced
    """The power of the distance from a bud's centre by which its multiplier grows."""
    log_height: Traced
    log_pixel: Traced
    log_edge: Traced


def diverges(scene: Scene) -> bool:
    """Whether orbits can run away for good."""
    return all(f.alpha > 0 for f in scene.maps)


def scales(scene: Scene, pixel: float) -> Scales:
    alphas = [f.alpha for f in scene.maps]
    growth = math.prod(max(abs(alpha), 1e-3) for alpha in alphas) ** (1 / len(alphas))
    diverging = diverges(scene)
    return Scales(
        max_period=np.int32(scene.max_period),
        diverging=np.bool_(diverging),
        growth=np.float32(max(growth, 1.05)),
        degree=np.float32(max(growth - 1 if diverging else growth**2 - 1, 1)),
        log_height=np.float32(math.log2(scene.height)),
        log_pixel=np.float32(math.log2(pixel)),
        log_edge=np.float32(math.log2(max(_EDGE_HEIGHTS * scene.height, pixel / 2))),
    )


def _escaped(task: Task, orbit: Orbit) -> Array:
    return orbit.log_r >= task.rules.log_radius


def _maps(task: Task) -> int:
    return len(task.rules.maps.alpha)


def escape(task: Task, orbit: Orbit, fate: Fate) -> Array:
    return jnp.where(_escaped(task, orbit), fate.start + fate.steps, 0)


def period(task: Task, orbit: Orbit, fate: Fate) -> Array:
    rounds = fate.steps // _maps(task)
    return jnp.where(fate.open | _escaped(task, orbit) | (rounds > task.scales.max_period), 0, rounds)


def basin(task: Task, orbit: Orbit, fate: Fate) -> Array:
    """From 1 to the period: which rounds bring the orbit to the cycle's point nearest to 0."""
    assert fate.lowest is not None
    length = period(task, orbit, fate)
    rounds = (fate.start + fate.lowest.steps) // _maps(task)
    return jnp.where(length > 0, 1 + rounds % most(length, 1), 0)


def lyapunov(task: Task, orbit: Orbit, fate: Fate) -> Array:
    """The bits of a float32."""
    exponent = jnp.where(_escaped(task, orbit), np.inf, math.log(2) * fate.log_gain / fate.steps)
    return lax.bitcast_convert_type(single(exponent), np.int32)


def _decay(x: Array) -> Array:
    """2^x, kept within (0, 1]."""
    return exp2(single(least(most(x, -60.0), 0.0)))


def _level(share: Array, levels: int = tones.SHADES) -> Array:
    return (least(most(share, 0.0), 1.0) * (levels - 1) + 0.5).astype(np.int32)


def _slant(radius: Array) -> Array:
    """From 0 at a dome's top to 1 at its rim, as the light on it falls off."""
    return (1 - jnp.sqrt(1 - 0.96 * radius * radius)) / 0.8


def _shore(task: Task, orbit: Orbit) -> Array | None:
    """A Julia set has one multiplier, so its basins are shaded by nearness to their shore instead."""
    assert orbit.trail is not None
    peak = orbit.trail.peak_slope
    return None if peak is None else 1 - _decay(-(peak + task.scales.log_height) / 3)


def _bounded_tone(task: Task, orbit: Orbit, fate: Fate, stable: Array) -> Array:
    neutrality = _decay(-jnp.abs(fate.log_gain / fate.steps))
    shore = _shore(task, orbit)
    share = jnp.where(stable, (neutrality if shore is None else shore) / 2, 1 - neutrality / 2)
    return tones.BOUNDED + _level(share, tones.STABILITIES)


def _island_tone(task: Task, step: Array, overshoot: Array) -> Array:
    late = tones.EXACT_STEPS + tones.ROWS_PER_DOUBLING * log2(single(step) / tones.EXACT_STEPS)
    row = jnp.where(step <= tones.EXACT_STEPS, step, least(late, tones.ISLAND_ROWS).astype(np.int32)) - 1
    return tones.ISLANDS + row * tones.ROW + _level(_slant(_decay(-overshoot / task.scales.growth)))


def _diverging_tone(task: Task, step: Array, orbit: Orbit) -> Array:
    assert orbit.trail is not None
    scale = task.scales
    log_r = most(single(orbit.log_r), 1e-3)
    log_log_r = log2(log_r)
    last_alpha = task.rules.maps.alpha[(step - 1) % _maps(task) if _maps(task) > 1 else 0]
    log_log_radius = log2(most(single(task.rules.log_radius), 0.5))
    beyond = (log_log_r - log_log_radius) / log2(most(single(last_alpha), 1.05))
    smooth = most(single(step) + 1 - least(most(beyond, 0.0), 2.0), 1.0)
    log_distance = log_r + log_log_r - orbit.trail.log_slope - 1.5  # |z|·ln|z| / 2|dz|
    edge = jnp.where(scale.growth > 1.05, 1 - _decay((log_distance - scale.log_edge - 1) / 2), 0.0)
    doublings = _level(log2(smooth) / tones.DOUBLINGS, tones.DEPTHS)
    return tones.DIVERGING + _level(edge, tones.EDGES) * tones.DEPTH_ROW + doublings


def _cycle_tone(task: Task, hue: Array, orbit: Orbit, fate: Fate) -> Array:
    shore = _shore(task, orbit)
    rim = _slant(_decay(fate.log_gain / task.scales.degree)) if shore is None else 1 - shore * shore
    return tones.CYCLES + (hue - 2) % tones.HUES * tones.ROW + _level(rim)


def _sample(task: Task, orbit: Orbit, fate: Fate, bounded: Array) -> Array:
    """The tone, with the angles that the orbit used and its cost: see `tones`."""
    assert orbit.trail is not None
    step = fate.start + fate.steps
    overshoot = single(orbit.log_r - task.rules.log_radius)
    gone = lax.cond(
        task.scales.diverging,
        lambda: _diverging_tone(task, step, orbit),
        lambda: _island_tone(task, step, overshoot),
    )
    tone = jnp.where(_escaped(task, orbit), gone, bounded)
    spread = orbit.trail.log_slope - fate.log_gain + rough_log2(fate.crowding)
    tone += jnp.where(spread + task.scales.log_pixel > _LOG_WILD, tones.WILD, 0)
    sectors = orbit.trail.sectors
    low, high = 31 - lax.clz(sectors & -sectors), 31 - lax.clz(sectors)
    effort = least(32 - lax.clz(step), tones.EFFORTS - 1)
    return tone | low << tones.LOW_SHIFT | high << tones.HIGH_SHIFT | effort << tones.EFFORT_SHIFT


def stability_sample(task: Task, orbit: Orbit, fate: Fate) -> Array:
    return _sample(task, orbit, fate, _bounded_tone(task, orbit, fate, fate.log_gain < 0))


def cycle_sample(task: Task, orbit: Orbit, fate: Fate) -> Array:
    hue = period(task, orbit, fate)
    if fate.lowest is not None:
        hue = jnp.where(hue > 0, most(hue, 2) + basin(task, orbit, fate) - 1, 0)
    bounded = jnp.where(
        hue > 1, _cycle_tone(task, hue, orbit, fate), _bounded_tone(task, orbit, fate, hue == 1)
    )
    return _sample(task, orbit, fate, bounded)
