"""One step of the iteration: z ← e^{iφ}·z^α + c^p, for any map of the family."""

import math
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.kernel.fastmath import angle, cos_sin, exp2, least, log2, most
from animate.scene import Map

# Beyond this, repeated squaring costs more than the polar form.
_LARGEST_WHOLE = 16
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

    alpha: Array
    sign: Array
    phi: Array
    """φ for angles in [branch, branch + 1)."""
    branch: Array
    """In [-1/2, 1/2)."""
    phase: Pair
    """e^{iφ}"""
    log_alpha: Array
    bend: Array
    """How fast the derivative changes, relative to a relative change of z."""
    cut: Array
    """Whether α is fractional, so that the map jumps at the cut."""
    whole: Array
    """α where multiplications alone serve, else 0."""
    c_power: Array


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
        bend=np.float32(max(abs(f.alpha - 1), 1)),
        cut=np.bool_(cut),
        whole=np.int32(f.alpha if not cut and abs(f.alpha) <= _LARGEST_WHOLE else 0),
        c_power=np.int32(f.c_power),
    )  # type: ignore[arg-type]


def log_size(z: Pair) -> Array:
    """log2|z|"""
    return 0.5 * log2(z.norm())


def _infinity(like: Array) -> float:
    """log2 of the size that stands for ∞."""
    return np.finfo(like.dtype).maxexp / 2 - 4


def whole_power(z: Pair, log_r: Array, n: Array) -> Pair:
    """z^n for a traced integer n other than 0, by repeated squaring."""
    scale = jnp.where(n < 0, 1 / most(z.norm(), np.finfo(z.x.dtype).tiny), 1)
    base = Pair(z.x * scale, z.y * scale * jnp.sign(n))

    def next_bit(state: tuple[Array, Pair]) -> tuple[Array, Pair]:
        bit, power = state
        factor = Pair(jnp.where(jnp.abs(n) & bit, base.x, 1), jnp.where(jnp.abs(n) & bit, base.y, 0))
        return bit >> 1, power.square().times(factor)

    second_bit = (1 << (31 - lax.clz(jnp.abs(n)))) >> 1
    _, power = lax.while_loop(lambda state: state[0] > 0, next_bit, (second_bit, base))
    finite = n * log_r < _infinity(log_r)
    return Pair(jnp.where(finite, power.x, 2.0 ** _infinity(log_r)), jnp.where(finite, power.y, 0))


def _polar_route(f: Coefficients, z: Pair, log_r: Array) -> tuple[Pair, Array]:
    theta = angle(*z)
    theta -= jnp.floor(theta - f.branch)
    size = exp2(least(most(f.alpha * log_r, -2 * _infinity(log_r)), _infinity(log_r)))
    cos, sin = cos_sin(f.phi + f.sign * f.alpha * theta)
    return Pair(size * cos, size * sin), (theta - f.branch).astype(np.float32)


def _whole_route(f: Coefficients, z: Pair, log_r: Array) -> tuple[Pair, Array]:
    power = whole_power(Pair(z.x, f.sign * z.y), log_r, f.whole)
    return power.times(f.phase), jnp.full(z.x.shape, 0.5, np.float32)


def step(f: Coefficients, z: Pair, log_r: Array, addend: Pair) -> tuple[Pair, Array, Array]:
    """The next z, its log2|z|, and where the angle of this z lies in the branch range, from 0 to 1."""
    w, place = lax.cond(f.whole != 0, _whole_route, _polar_route, f, z, log_r)
    z = Pair(w.x + addend.x, w.y + addend.y)
    log_w = f.alpha * log_r
    return z, jnp.where(log_w < _infinity(log_r), log_size(z), least(log_w, _LARGEST_LOG)), place
