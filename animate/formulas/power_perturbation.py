"""The step of the built-in maps for an orbit z = Z + d that is known by its difference from a reference Z.

With u = d/Z, the power term w differs from the reference's W by W·((1 + u)^α - 1), which is computed without
ever rounding 1 + u.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.power_map import Map
from animate.formulas.power_reference import LOG_INFINITY, ReferencePoints
from animate.formulas.power_step import WholePower
from animate.formulas.stepper import LEAST_CLEARANCE
from animate.numerics.fastmath import angle, clamp, cos_sin, exp2, float32, log2, minimum, rough_log2
from animate.numerics.near_one import exp2_m1, log2_1p, log_size32, max_norm, normalised
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# Up to this `max_norm` of u, |1 + u|² stays within the range of `log2_1p`.
_NEAR = 0.15
# Crossing a cut makes d large, and leaves it only those digits of u that are above float64's rounding. Below
# this `max_norm` of u they are too few to tell pixels apart.
_GLITCH = 2.0**-22
_LEAST_LOG = -1020.0


class Row(NamedTuple):
    """One point of a reference orbit. The step of a whole power reads only the first two fields."""

    z: Pair
    beyond_rim: Any
    """|Z|² - R²"""
    from_cut: Any
    """See `ReferencePoints`."""
    inverse: Pair
    """1/Z, or NaN for 0."""
    w: Pair
    """The power term W."""


class PowerTerm(NamedTuple):
    """The power term of a step from z."""

    w: Pair
    change: Pair
    """w - W"""
    slope: Pair
    """The derivative of w with respect to z, or to its conjugate."""
    log_size: Array
    """log2|z|, in float32."""
    log_gain: Array
    log_linear_radius: Array
    glitched: Array
    """Whether z and Z are parted by a cut, and so near that `change` has lost z's own digits."""


def whole_term(power: WholePower, f: Any, row: Row, d: Pair) -> PowerTerm:
    """Return the power term for a whole exponent n > 1, by zⁿ - Zⁿ = d·(zⁿ⁻¹ + zⁿ⁻²Z + ... + Zⁿ⁻¹)."""
    reference = row.z
    if power.conjugate:
        reference, d = reference.conjugate(), d.conjugate()
    z = reference + d
    raised, total = z, reference.scaled(2) + d
    for _ in range(power.exponent - 2):
        raised = raised * z
        total = total * reference + raised
    w, change, slope = raised * z, total * d, raised.scaled(power.exponent)
    if power.turned:
        w, change, slope = w * f.phase, change * f.phase, slope * f.phase
    log_size = log_size32(z)
    log_gain = f.log_alpha + (power.exponent - 1) * log_size
    log_linear_radius = log_size - math.log2(power.exponent - 1)
    return PowerTerm(w, change, slope, log_size, log_gain, log_linear_radius, jnp.bool_(False))


def polar_term(f: Any, row: Row, d: Pair) -> PowerTerm:
    """Return the power term for any α. Near the reference it raises 1 + u, and further off z itself."""
    z = row.z + d
    u = d * row.inverse
    near = (jnp.abs(u.x) < _NEAR) & (jnp.abs(u.y) < _NEAR)
    mantissa, exponent = normalised(z)
    log_r = exponent.astype(np.float64) + 0.5 * log2(jnp.maximum(mantissa.abs2(), 1.0))
    theta = angle(*select(near, Pair(1 + u.x, u.y), mantissa))

    from_cut = row.from_cut + theta
    has_cut = f.alpha != jnp.floor(f.alpha)
    crossed = near & has_cut & ((from_cut < 0) != (row.from_cut < 0))
    theta = jnp.where(near, theta, theta - jnp.floor(theta - f.branch))
    place = float32(jnp.where(near, jnp.abs(from_cut), theta - f.branch))
    theta += jnp.where(crossed, jnp.where(from_cut < 0, 1.0, -1.0), 0.0)

    log_ratio = f.alpha * jnp.where(near, 0.5 * log2_1p(2 * u.x + u.abs2()), log_r)
    bounded = clamp(log_ratio, _LEAST_LOG, LOG_INFINITY)
    cos_half, sin_half = cos_sin(0.5 * (f.sign * f.alpha * theta + jnp.where(near, 0.0, f.phi)))
    versine, sin = 2 * sin_half * sin_half, 2 * sin_half * cos_half
    power = Pair(1 - versine, sin).scaled(jnp.where(log_ratio > _LEAST_LOG, exp2(bounded), 0.0))
    w = select(near, row.w * power, power)
    growth = Pair(exp2_m1(bounded) * (1 - versine) - versine, power.y)
    change = select(near, row.w * growth, power - row.w)

    over_z = Pair(mantissa.x, f.sign * mantissa.y).inverse().scaled(exp2(clamp(-exponent, -1e3, 1e3)))
    clearance = minimum(f.cut_scale * (minimum(place, 1 - place) + LEAST_CLEARANCE / math.tau), f.linear_zone)
    return PowerTerm(
        w=w,
        change=change,
        slope=(w * over_z).scaled(f.alpha),
        log_size=float32(log_r),
        log_gain=f.log_alpha + float32(minimum(f.alpha * log_r, LOG_INFINITY) - log_r),
        log_linear_radius=float32(log_r) + rough_log2(clearance),
        glitched=crossed & (max_norm(u) < _GLITCH),
    )


def reference_rows(maps: Sequence[Map], points: ReferencePoints, escape_radius: float) -> Row:
    """Return the rows of a reference orbit as NumPy arrays (steps,), with complex arrays for the pairs."""
    z = points.z
    w = np.empty_like(z)
    size = np.abs(z)
    with np.errstate(all="ignore"):
        for index, f in enumerate(maps):
            own = slice(index, None, len(maps))
            theta = np.angle(z[own]) if f.alpha.is_integer() else _angle_in_branch(f, points.from_cut[own])
            direction = np.exp(1j * (f.phi + f.sign * f.alpha * theta))
            w[own] = np.minimum(size[own] ** f.alpha, 2.0**LOG_INFINITY) * direction
        rough = (size - escape_radius) * (size + escape_radius)
        inverse: Any = np.where(size > 1e-305, z.conj() / size / size, np.nan)
    beyond_rim = np.where(np.isnan(points.beyond_rim), rough, points.beyond_rim)
    return Row(z, beyond_rim, points.from_cut, inverse, w)  # type: ignore[arg-type]


def _angle_in_branch(f: Map, from_cut: np.ndarray) -> np.ndarray:
    return f.branch + math.tau * (from_cut + (from_cut < 0))


def addend_change(c: Pair, addend: Pair, power: int, offset: Pair) -> Pair:
    """Return (c + offset)^power - c^power, given c^power. Unless the power is 1, the offset is small."""
    return offset if power == 1 else addend * _power_less_one(offset * c.inverse(), power)


def _power_less_one(u: Pair, n: int) -> Pair:
    """Return (1 + u)^n - 1 by repeated squaring, without ever rounding 1 + u."""
    if n < 0:
        v = _power_less_one(u, -n)
        return v * Pair(-1 - v.x, -v.y).inverse()
    if n < 2:
        return u.scaled(n)
    v = _power_less_one(u, n // 2)
    even = v.scaled(2) + v.square()
    return even + u + even * u if n % 2 else even
