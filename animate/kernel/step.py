"""One step of the iteration: z ← e^{iφ}·z^α + c^p, for any map of the family."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.power import Map
from animate.kernel.fastmath import angle, cos_sin, exp2, least, log2, most, stage

Traced = Any
"""A NumPy value while a job is made, and a JAX array inside the kernel."""

# Whole powers have a form for each of these numbers of squarings. Beyond them, the polar form costs less.
_SQUARINGS = (1, 2)
# log2|z| is tracked up to here, though z itself stops at a size whose square is still finite.
_LARGEST_LOG = 1e4


class Pair(NamedTuple):
    """A complex array as two real ones, which vectorise far better."""

    x: Array
    y: Array

    def times(self, other: "Pair") -> "Pair":
        return Pair(self.x * other.x - self.y * other.y, self.x * other.y + self.y * other.x)

    def square(self) -> "Pair":
        return Pair((self.x - self.y) * (self.x + self.y), 2 * self.x * self.y)

    def norm(self) -> Array:
        """|z|²"""
        return self.x * self.x + self.y * self.y


class Coefficients(NamedTuple):
    """A map as traced numbers, so that moving it compiles nothing. Angles are in turns."""

    alpha: Traced
    sign: Traced
    phi: Traced
    """φ for angles in [branch, branch + 1)."""
    branch: Traced
    """In [-1/2, 1/2)."""
    phase: Pair
    """e^{iφ}"""
    log_alpha: Traced
    gain_power: Traced
    """log|f'| = log_alpha + gain_power·log r"""
    linear_zone: Traced
    """The relative change of z that changes f' by about itself."""
    c_power: Traced
    log_c_power: Traced
    c_bend: Traced
    """log|d(c^p)/dc| = log_c_power + c_bend·log|c^p|²"""


Step = Callable[[Coefficients, Pair, Array, Pair], tuple[Pair, Array]]
"""From a map, z, log2|z| and c^p to the next z, and the angle of this one within the branch range."""


def coefficients(f: Map, real: type) -> Coefficients:
    cut = not f.alpha.is_integer()
    branch = f.branch / math.tau if cut else -0.5
    laps = math.floor(branch + 0.5)
    phi = math.remainder(f.phi / math.tau + f.sign * f.alpha * laps, 1)
    quarters = round(4 * phi)
    phase = 1j**quarters * np.exp(1j * math.tau * (phi - quarters / 4))  # exact at right angles
    return Coefficients(
        alpha=real(f.alpha),
        sign=real(f.sign),
        phi=real(phi),
        branch=real(branch - laps),
        phase=Pair(real(phase.real), real(phase.imag)),
        log_alpha=np.float32(math.log2(max(abs(f.alpha), 1e-30))),
        gain_power=np.float32(f.alpha - 1),
        linear_zone=np.float32(1 / max(abs(f.alpha - 1), 1)),
        c_power=np.int32(f.c_power),
        log_c_power=np.float32(math.log2(abs(f.c_power) or 1e-30)),
        c_bend=np.float32((f.c_power - 1) / (2 * f.c_power) if f.c_power else 0),
    )


def log_size(z: Pair) -> Array:
    """log2|z|"""
    return 0.5 * log2(z.norm())


def _infinity(like: Array) -> float:
    """log2 of the size that stands for ∞."""
    return np.finfo(like.dtype).maxexp / 2 - 4


def whole_power(z: Pair, log_r: Array, n: Array, squarings: int) -> Pair:
    """z^n for a traced integer n, with |n| < 2^(squarings + 1)."""
    scale = jnp.where(n < 0, 1 / most(z.norm(), np.finfo(z.x.dtype).tiny), 1)
    base = Pair(z.x * scale, z.y * scale * jnp.sign(n))

    def factor(bit: int) -> Pair:
        used = jnp.abs(n) & (1 << bit) > 0
        return Pair(jnp.where(used, base.x, 1), jnp.where(used, base.y, 0))

    power = factor(squarings)
    for bit in reversed(range(squarings)):
        power = power.square().times(factor(bit))
    finite = n * log_r < _infinity(log_r)
    return Pair(jnp.where(finite, power.x, 2.0 ** _infinity(log_r)), jnp.where(finite, power.y, 0))


def _polar_step(f: Coefficients, z: Pair, log_r: Array, addend: Pair) -> tuple[Pair, Array]:
    theta = angle(*z)
    theta = stage(theta - jnp.floor(theta - f.branch))
    size = stage(exp2(least(most(f.alpha * log_r, -2 * _infinity(log_r)), _infinity(log_r))))
    cos, sin = cos_sin(f.phi + f.sign * f.alpha * theta)
    return Pair(size * cos + addend.x, size * sin + addend.y), theta


def _whole_step(squarings: int, f: Coefficients, z: Pair, log_r: Array, addend: Pair) -> tuple[Pair, Array]:
    w = whole_power(Pair(z.x, f.sign * z.y), log_r, f.alpha.astype(np.int32), squarings).times(f.phase)
    return Pair(w.x + addend.x, w.y + addend.y), jnp.zeros((), z.x.dtype)  # there is no cut to keep clear of


FORMS: tuple[Step, ...] = (_polar_step, *(partial(_whole_step, squarings) for squarings in _SQUARINGS))


def form_for(maps: Sequence[Map]) -> int:
    """The cheapest of `FORMS` that serves all the maps."""
    largest = max(abs(f.alpha) if f.alpha.is_integer() else math.inf for f in maps)
    return next((form for form, squarings in enumerate(_SQUARINGS, 1) if largest < 2 << squarings), 0)


def next_log_size(f: Coefficients, log_r: Array, next_z: Pair) -> Array:
    log_w = f.alpha * log_r
    return jnp.where(log_w < _infinity(log_r), log_size(next_z), least(log_w, _LARGEST_LOG))
