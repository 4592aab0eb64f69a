"""The step of the built-in maps in JAX: in polar form for any α, or by multiplication for a whole one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.formula import LARGEST_WHOLE
from animate.formulas.power_map import Map
from animate.formulas.stepper import LEAST_CLEARANCE, MOST_UNROLLED, Jacobian, Step, identity
from animate.numerics.fastmath import angle, cos_sin, exp2, float32, log2, maximum, minimum, rough_log2
from animate.numerics.pair import Pair, log_infinity
from animate.numerics.trees import select


class _MapNumbers(NamedTuple):
    """A map's traced numbers. Angles are in turns."""

    alpha: Any
    sign: Any
    phi: Any
    """φ for angles in [branch, branch + 1)."""
    branch: Any
    """The angle of the cut, in [-1/2, 1/2)."""
    phase: Pair
    """e^{iφ}"""
    log_alpha: Any
    """log2|α|"""
    linear_zone: Any
    """The change of z, as a share of |z|, that changes f' by about its own size."""
    cut_scale: Any
    """The factor from an angle from the cut to a share of |z|. It is huge for a whole α, which has no cut."""


class _PowerNumbers(NamedTuple):
    """The traced numbers of a `PowerStepper`."""

    maps: tuple[_MapNumbers, ...]
    julia: Pair | None


class _Addend(NamedTuple):
    """c^p, and its derivative unless that is 1 or not needed."""

    value: Pair
    slope: Pair | None


@dataclass(frozen=True)
class WholePower:
    """A map whose exponent is compiled in."""

    exponent: int
    conjugate: bool
    turned: bool
    """Whether φ is other than 0."""


@dataclass(frozen=True)
class PowerStepper:
    """A `Stepper` for maps in their order of use."""

    whole_powers: tuple[WholePower | None, ...]
    """For each map, its whole power, or None if it takes the polar form."""
    c_powers: tuple[int, ...]
    julia: bool
    is_brief = False

    @property
    def round_steps(self) -> int:
        return len(self.c_powers)

    @property
    def holomorphic(self) -> bool:
        return all(power and not power.conjugate for power in self.whole_powers)

    @property
    def unrolled_rounds(self) -> int:
        return max(MOST_UNROLLED // self.round_steps, 1) if all(self.whole_powers) else 1

    def prepare(self, numbers: _PowerNumbers, point: Pair) -> tuple[_Addend, ...]:
        return () if self.julia else tuple(_addend(point, power) for power in self.c_powers)

    def start(
        self, numbers: _PowerNumbers, constants: tuple[_Addend, ...], point: Pair
    ) -> tuple[Pair, Jacobian]:
        if self.julia:
            return point, identity(point.x, self.holomorphic)
        return constants[-1].value, self._jacobian(constants[-1])

    def step(self, numbers: _PowerNumbers, constants: tuple[_Addend, ...], index: int, z: Pair) -> Step:
        f, whole = numbers.maps[index], self.whole_powers[index]
        addend = constants[index] if numbers.julia is None else _addend(numbers.julia, self.c_powers[index])
        # A whole power needs logarithms only for its bookkeeping.
        log_r = 0.5 * log2(z.abs2(), np.float32 if whole else None)
        alpha = f.alpha.astype(log_r.dtype)
        infinity = log_infinity(z.x)
        # Infinity is a finite size, so the pole and infinity each stand for a small disc of points.
        log_w = minimum(alpha * log_r, infinity)
        w, slope, clearance = _whole(whole, f, z) if whole else _polar(f, z, maximum(log_w, -2 * infinity))

        def linear(change: Pair) -> Pair:
            if whole is None:
                return slope * Pair(change.x, f.sign * change.y)
            return slope * (change.conjugate() if whole.conjugate else change)

        return Step(
            image=w + addend.value,
            linear=linear,
            forcing=None if self.julia else self._jacobian(addend),
            log_gain=f.log_alpha + float32(log_w - log_r),
            log_linear_radius=float32(log_r) + rough_log2(clearance),
            bearing=addend.value,
        )

    def on_sheet(self, numbers: _PowerNumbers, sheet: Array) -> _PowerNumbers:
        maps = (f._replace(phi=f.phi + f.sign * f.alpha * sheet) for f in numbers.maps)
        return numbers._replace(maps=tuple(maps))

    def fixed_point(self, numbers: _PowerNumbers, z: Pair) -> Array:
        return jnp.int32(1)

    def _jacobian(self, addend: _Addend) -> Jacobian:
        if addend.slope is None:
            return identity(addend.value.x, self.holomorphic)
        return (addend.slope,) if self.holomorphic else (addend.slope, addend.slope.times_i())


def _polar(f: _MapNumbers, z: Pair, log_w: Array) -> tuple[Pair, Pair, Array]:
    """Return the power term w, its derivative α·w/z, and the radius of linearity as a share of |z|."""
    theta = angle(*z)
    theta -= jnp.floor(theta - f.branch)
    w = Pair(*cos_sin(f.phi + f.sign * f.alpha * theta)).scaled(exp2(log_w))
    place = float32(theta - f.branch)
    to_cut = f.cut_scale * (minimum(place, 1 - place) + LEAST_CLEARANCE / math.tau)
    return w, (w * Pair(z.x, f.sign * z.y).inverse()).scaled(f.alpha), minimum(to_cut, f.linear_zone)


def _whole(power: WholePower, f: _MapNumbers, z: Pair) -> tuple[Pair, Pair, Array]:
    """Return the same three values as `_polar`, by multiplication."""
    n = power.exponent
    z = z.conjugate() if power.conjugate else z
    w = _raised(z, n)
    slope = (_raised(z, n - 1) if n > 0 else w * z.inverse()).scaled(n)
    return (w * f.phase, slope * f.phase, f.linear_zone) if power.turned else (w, slope, f.linear_zone)


def _raised(z: Pair, n: int) -> Pair:
    """Return z^n by repeated squaring. Near the pole, a negative power gives the size that stands for ∞."""
    if n < 0:
        infinity = log_infinity(z.x)
        near_pole = z.abs2() < 2.0 ** (2 * infinity / n)
        return select(near_pole, Pair.of(2.0**infinity, z.x.dtype.type), _raised(z.inverse(), -n))
    if n < 2:
        return z if n else Pair(jnp.ones_like(z.x), jnp.zeros_like(z.x))
    even = _raised(z, n // 2).square()
    return even * z if n % 2 else even


def _addend(c: Pair, power: int) -> _Addend:
    if power == 1:
        return _Addend(c, None)
    # A huge c^p is cut to the size that stands for ∞, so that adding it never gives NaN.
    bound = 2.0 ** log_infinity(c.x)
    value = Pair(*(minimum(maximum(part, -bound), bound) for part in _raised(c, power)))
    return _Addend(value, (value * c.inverse()).scaled(power))


def _map_numbers(f: Map, real: type) -> _MapNumbers:
    has_cut = not f.alpha.is_integer()
    branch = f.branch / math.tau if has_cut else -0.5
    laps = math.floor(branch + 0.5)
    phi = math.remainder(f.phi / math.tau + f.sign * f.alpha * laps, 1)
    quarters = round(4 * phi)
    phase = 1j**quarters * np.exp(1j * math.tau * (phi - quarters / 4))  # It is exact at right angles.
    return _MapNumbers(
        alpha=real(f.alpha),
        sign=real(f.sign),
        phi=real(phi),
        branch=real(branch - laps),
        phase=Pair.of(phase, real),
        log_alpha=np.float32(math.log2(max(abs(f.alpha), 1e-30))),
        linear_zone=np.float32(1 / max(abs(f.alpha - 1), 1)),
        cut_scale=np.float32(math.tau if has_cut else 1e30),
    )


def traced_maps(
    maps: Sequence[Map], julia: complex | None, real: type, specialised: bool
) -> tuple[PowerStepper, _PowerNumbers]:
    """Return the stepper for these maps in their order of use, and its numbers in the type `real`.

    Only a `specialised` stepper has whole exponents compiled in.
    """
    # A positive power of the size that stands for ∞ would overflow, so mixed signs keep to the polar form.
    one_sign = all(f.alpha > 1 for f in maps) or all(f.alpha < 0 for f in maps)
    whole_powers = tuple(
        WholePower(int(f.alpha), f.conjugate, f.phi != 0)
        if specialised and one_sign and f.alpha.is_integer() and abs(f.alpha) <= LARGEST_WHOLE
        else None
        for f in maps
    )
    stepper = PowerStepper(whole_powers, tuple(f.c_power for f in maps), julia is not None)
    numbers = tuple(_map_numbers(f, real) for f in maps)
    return stepper, _PowerNumbers(numbers, None if julia is None else Pair.of(julia, real))
