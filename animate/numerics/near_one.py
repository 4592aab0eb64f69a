"""Logarithms and powers that keep the digits of a small change, and sizes that never square a tiny number."""

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.numerics.fastmath import exp2, float32, log2, maximum, series
from animate.numerics.pair import Pair

_MANTISSA_BITS, _BIAS = 52, 1023


def log2_1p(x: Array) -> Array:
    """Return log2(1 + x), for x from -0.29 to 0.41."""
    ratio = x / (2 + x)
    return ratio * series("log2", ratio * ratio)


def exp2_m1(x: Array) -> Array:
    """Return 2^x - 1."""
    return jnp.where(jnp.abs(x) < 0.5, x * series("exp2", x), exp2(x) - 1)


def max_norm(z: Pair) -> Array:
    """Return the larger of |x| and |y|, which is within a factor of √2 of |z|."""
    return maximum(jnp.abs(z.x), jnp.abs(z.y))


def biased_exponent(size: Array) -> Array:
    """Return 1023 + floor(log2 size) of a float64, as an int32. It is 0 for 0."""
    return (lax.bitcast_convert_type(size, np.int64) >> _MANTISSA_BITS).astype(np.int32)


def normalised(z: Pair) -> tuple[Pair, Array]:
    """Return z / 2^k with a `max_norm` from 1 to 2, and k. For 0 they are 0 and -1023."""
    biased = lax.bitcast_convert_type(max_norm(z), np.int64) >> _MANTISSA_BITS
    factor = lax.bitcast_convert_type((2 * _BIAS - biased) << _MANTISSA_BITS, np.float64)
    return z.scaled(factor), biased.astype(np.int32) - _BIAS


def log_size32(z: Pair) -> Array:
    """Return log2|z| in float32, for a float64 z of any size."""
    mantissa, exponent = normalised(z)
    return float32(exponent) + 0.5 * log2(maximum(float32(mantissa.abs2()), 1.0))
