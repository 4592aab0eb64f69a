"""Elementary functions as short polynomials and bit casts, which XLA fuses and vectorises.

Each works in float32 or float64 to a few units in the last place. Angles are in turns, so that reducing one
is exact. Arguments are finite; nothing here handles NaN.
"""

import math
from collections.abc import Callable
from functools import cache

import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike
from numpy.polynomial import Chebyshev, Polynomial

_TAN_EIGHTH = math.tan(math.pi / 8)
_TAYLOR_TERMS = 30

# For each function: its Taylor coefficients, the variable's range, and the terms kept in each precision.
_SERIES: dict[str, tuple[Callable[[int], float], tuple[float, float], dict[int, int]]] = {
    "atan": (lambda n: (-1) ** n / (2 * n + 1) / math.tau, (0, _TAN_EIGHTH**2), {32: 5, 64: 11}),
    "log2": (lambda n: 2 / (2 * n + 1) / math.log(2), (0, _TAN_EIGHTH**4), {32: 4, 64: 8}),
    "exp2": (lambda n: math.log(2) ** (n + 1) / math.factorial(n + 1), (-0.5, 0.5), {32: 6, 64: 12}),
    "sin": (
        lambda n: (-1) ** n * math.tau ** (2 * n + 1) / math.factorial(2 * n + 1),
        (0, 1 / 16),
        {32: 5, 64: 9},
    ),
}


@cache
def _coefficients(name: str, bits: int) -> list[float]:
    """Return a series' coefficients, lowest first, with its tail economised into them (Chebyshev)."""
    term, domain, lengths = _SERIES[name]
    taylor = np.array([term(n) for n in range(_TAYLOR_TERMS)])
    kept = lengths[bits]
    tail = Polynomial(np.concatenate([np.zeros(kept), taylor[kept:]]))
    folded = tail.convert(kind=Chebyshev, domain=domain).truncate(kept).convert(kind=Polynomial)
    return (taylor[:kept] + folded.coef).tolist()


def series(name: str, x: Array) -> Array:
    """Evaluate the named polynomial of `_SERIES` at x."""
    return horner(_coefficients(name, 8 * x.dtype.itemsize), x)


def horner(coefficients: list[float], x: Array) -> Array:
    """Evaluate the polynomial with these coefficients, lowest first, at x."""
    *lower, second, highest = coefficients
    total = highest * x + second
    for coefficient in reversed(lower):
        total = total * x + coefficient
    return total


def _integers(x: Array) -> type:
    """Return the integer type that is as wide as x."""
    return np.int32 if x.dtype == np.float32 else np.int64


def float32(x: Array) -> Array:
    """Convert to float32, which is enough for bookkeeping whatever the orbit's precision."""
    return x.astype(np.float32)


def rounded(x: Array) -> Array:
    """Return the int32 nearest to a float32 below 2^22 in size, with no test for overflow."""
    shift = np.float32(1.5 * 2**23)  # The sum has no bits left for a fraction.
    return lax.bitcast_convert_type(x + shift, np.int32) - shift.view(np.int32)


def minimum(a: ArrayLike, b: ArrayLike) -> Array:
    """Return the smaller number, or `b` where `a` is NaN. `jnp.minimum` keeps NaN, and so is slower."""
    return jnp.where(jnp.less(a, b), a, b)


def maximum(a: ArrayLike, b: ArrayLike) -> Array:
    """Return the larger number, or `b` where `a` is NaN."""
    return jnp.where(jnp.greater(a, b), a, b)


def clamp(x: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
    """Return `x` limited to the bounds. NaN becomes `high`."""
    return maximum(minimum(x, high), low)


def angle(x: Array, y: Array) -> Array:
    """Return arg(x + iy) in (-1/2, 1/2]. It is exact on the axes and diagonals, for either sign of zero."""
    across, up = jnp.abs(x), jnp.abs(y)
    low, high = minimum(across, up), maximum(across, up)
    steep = low > _TAN_EIGHTH * high
    ratio = jnp.where(steep, -(high - low), low) / (jnp.where(steep, low, np.finfo(x.dtype).tiny) + high)
    # The sign of the ratio, even of a zero, tells where it is steep. XLA would work that out afresh.
    turns = ratio * series("atan", ratio * ratio) + jnp.where(jnp.signbit(ratio), 0.125, 0.0)
    turns = jnp.where(up > across, 0.25 - turns, turns)
    turns = jnp.where(x < 0, 0.5 - turns, turns)
    return jnp.where(y < 0, -turns, turns)


def _exponent_and_mantissa(x: Array) -> tuple[Array, Array]:
    """Return the int32 k, and the m between √½ and √2, for which x = m·2^k."""
    integers = _integers(x)
    shift = np.finfo(x.dtype).nmant
    bits = lax.bitcast_convert_type(x, integers)
    exponent = (bits - np.array(math.sqrt(0.5), x.dtype).view(integers)) >> shift
    mantissa = lax.bitcast_convert_type(bits - (exponent << shift), x.dtype)
    return exponent.astype(np.int32), mantissa


def log2(x: Array, real: type | None = None) -> Array:
    """Return the logarithm of x >= 0, in its type or in `real`.

    Zero gives the exponent below the least normal number, not -inf.
    """
    exponent, mantissa = (each.astype(real or x.dtype) for each in _exponent_and_mantissa(x))
    ratio = (mantissa - 1) / (mantissa + 1)
    return exponent + ratio * series("log2", ratio * ratio)


def exp2(x: Array) -> Array:
    """Return 2^x, for x within the exponents of normal numbers."""
    info = np.finfo(x.dtype)
    whole = lax.round(x, lax.RoundingMethod.TO_NEAREST_EVEN)
    part = x - whole
    # The sum leaves the biased exponent in the lowest bits, and the shift moves it to its place.
    exponent = lax.bitcast_convert_type(whole + (2.0**info.nmant + info.maxexp - 1), _integers(x))
    return (1 + part * series("exp2", part)) * lax.bitcast_convert_type(exponent << info.nmant, x.dtype)


def cos_sin(turns: Array) -> tuple[Array, Array]:
    """Return the cosine and the sine. Their zeros are exact, so an orbit on an axis stays there."""
    turns = turns - lax.round(turns, lax.RoundingMethod.TO_NEAREST_EVEN)
    # Each is the sine of an angle within a quarter turn of 0.
    for_cos = 0.25 - jnp.abs(turns)
    for_sin = maximum(minimum(turns, 0.5 - turns), -0.5 - turns)
    return for_cos * series("sin", for_cos * for_cos), for_sin * series("sin", for_sin * for_sin)


def rough_log2(x: Array) -> Array:
    """Return a float32 that is at most 0.09 below log2(x)."""
    info = np.finfo(x.dtype)
    return float32(lax.bitcast_convert_type(x, _integers(x))) * 2.0**-info.nmant - (info.maxexp - 1)


def rough_exp2(x: Array) -> Array:
    """Return a float32 between 2^x and 1.07·2^x, which saturates at 2^±100."""
    biased = minimum(maximum(x, -100.0), 100.0) + (2.0**8 + 127)
    return lax.bitcast_convert_type((lax.bitcast_convert_type(biased, np.int32) & 0x7FFFFF) << 8, np.float32)
