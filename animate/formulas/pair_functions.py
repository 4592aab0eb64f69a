"""The primitives of `graph` on pairs of reals, in JAX.

A part of a pair may be a Python float, and then no code is made to add 0 or to multiply by 0 or 1. So real
values cost no more than real arithmetic. `fastmath` works on bits, which JAX cannot differentiate, so the
functions that use it state their derivatives.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from animate.numerics.fastmath import angle, clamp, cos_sin, exp2, log2, maximum, minimum
from animate.numerics.pair import Pair, log_infinity
from animate.numerics.trees import select

_LN2 = math.log(2)


def _is(part: Any, number: float) -> bool:
    return type(part) is float and part == number


def _sum(a: Any, b: Any) -> Any:
    return b if _is(a, 0) else a if _is(b, 0) else a + b


def _difference(a: Any, b: Any) -> Any:
    return a if _is(b, 0) else -b if _is(a, 0) else a - b


def _product(a: Any, b: Any) -> Any:
    return 0.0 if _is(a, 0) or _is(b, 0) else b if _is(a, 1) else a if _is(b, 1) else a * b


def _times(a: Pair, b: Pair) -> Pair:
    return Pair(
        _difference(_product(a.x, b.x), _product(a.y, b.y)), _sum(_product(a.x, b.y), _product(a.y, b.x))
    )


def _square(z: Pair) -> Pair:
    return Pair(_difference(_product(z.x, z.x), _product(z.y, z.y)), _product(_sum(z.x, z.x), z.y))


def _abs(z: Pair) -> Pair:
    if _is(z.y, 0):
        return Pair(jnp.abs(z.x), 0.0)
    return Pair(jnp.sqrt(maximum(z.abs2(), np.finfo(z.x.dtype).tiny)), 0.0)


def as_arrays(z: Pair, real: Any) -> Pair:
    return Pair(*(jnp.asarray(part, real) for part in z))


def finite(z: Pair) -> Pair:
    """Return z, or the size that stands for ∞ if z is larger or NaN."""
    infinity = 2.0 ** log_infinity(z.x)
    return select(z.abs2() < infinity**2, z, Pair.of(infinity, z.x.dtype.type))


def _holomorphic(slope: Callable[[Pair, Pair], Pair]) -> Callable[[Callable[..., Pair]], Callable[..., Pair]]:
    """Give a function the derivative `slope(z, value)`. Any further arguments are held fixed."""

    def decorate(function: Callable[..., Pair]) -> Callable[..., Pair]:
        wrapped = jax.custom_jvp(jax.jit(function))  # Traced once, however many derivatives are taken.

        @wrapped.defjvp
        def _(arguments: tuple[Any, ...], changes: tuple[Any, ...]) -> tuple[Pair, Pair]:
            value = wrapped(*arguments)
            return value, slope(arguments[0], value) * changes[0]

        return wrapped

    return decorate


@_holomorphic(lambda z, value: value.square().scaled(-1))
def _inverse(z: Pair) -> Pair:
    infinity = 2.0 ** log_infinity(z.x)
    return select(z.abs2() < infinity**-2, Pair.of(infinity, z.x.dtype.type), z.inverse())


@_holomorphic(lambda z, value: value)
def _exp(z: Pair) -> Pair:
    limit = log_infinity(z.x)
    return Pair(*cos_sin(z.y / math.tau)).scaled(exp2(clamp(z.x / _LN2, -2 * limit, limit)))


def turns_past_cut(z: Pair, branch: Any) -> Any:
    """Return the angle of z from the cut, in [0, 1). Both it and `branch` are in turns."""
    turns = angle(*z) - branch
    return turns - jnp.floor(turns)


@_holomorphic(lambda z, value: _inverse(z))
def _log(z: Pair, branch: Any) -> Pair:
    turns = angle(*z)
    return Pair(0.5 * _LN2 * log2(z.abs2()), math.tau * (turns - jnp.floor(turns - branch)))


@_holomorphic(lambda z, value: _inverse(z))
def _principal_log(z: Pair) -> Pair:
    return Pair(0.5 * _LN2 * log2(z.abs2()), math.tau * angle(*z))


def _circular_and_hyperbolic(z: Pair) -> tuple[Any, ...]:
    """Return cos x, sin x, cosh y and sinh y."""
    rising = exp2(minimum(jnp.abs(z.y) / _LN2, log_infinity(z.y)))
    falling = 1 / rising
    square = z.y * z.y
    # The difference loses its digits near 0, where a few terms of the series are exact.
    series = z.y * (1 + square / 6 * (1 + square / 20 * (1 + square / 42 * (1 + square / 72))))
    sinh = jnp.where(square < 0.01, series, jnp.where(z.y < 0, -0.5, 0.5) * (rising - falling))
    return *cos_sin(z.x / math.tau), 0.5 * (rising + falling), sinh


@_holomorphic(lambda z, value: _cos(z))
def _sin(z: Pair) -> Pair:
    cos, sin, cosh, sinh = _circular_and_hyperbolic(z)
    return Pair(sin * cosh, cos * sinh)


@_holomorphic(lambda z, value: _sin(z).scaled(-1))
def _cos(z: Pair) -> Pair:
    cos, sin, cosh, sinh = _circular_and_hyperbolic(z)
    return Pair(cos * cosh, -sin * sinh)


def pair_operations(branch: Any) -> dict[str, Callable[..., Pair]]:
    """Return the operations by name. `branch` is in turns, and has the type in which to compute."""
    arrays = partial(as_arrays, real=branch.dtype)
    return {
        "add": lambda a, b: Pair(_sum(a.x, b.x), _sum(a.y, b.y)),
        "sub": lambda a, b: Pair(_difference(a.x, b.x), _difference(a.y, b.y)),
        "mul": _times,
        "square": _square,
        "conj": lambda z: Pair(z.x, _difference(0.0, z.y)),
        "re": lambda z: Pair(z.x, 0.0),
        "im": lambda z: Pair(z.y, 0.0),
        "abs": lambda z: _abs(z if _is(z.y, 0) else arrays(z)),
        "floor": lambda z: Pair(jnp.floor(arrays(z).x), 0.0),
        "min": lambda a, b: Pair(minimum(arrays(a).x, b.x), 0.0),
        "inverse": lambda z: _inverse(arrays(z)),
        "exp": lambda z: _exp(arrays(z)),
        "log": lambda z: _log(arrays(z), branch),
        "principal_log": lambda z: _principal_log(arrays(z)),
        "pow": lambda z, w: _exp(arrays(_times(w, _log(arrays(z), branch)))),
        "sin": lambda z: _sin(arrays(z)),
        "cos": lambda z: _cos(arrays(z)),
    }
