"""The polynomial functions against NumPy's float64."""

import jax
import numpy as np
import pytest

from animate.numerics import fastmath


@pytest.fixture(params=[np.float32, np.float64])
def real(request):
    with jax.enable_x64(request.param is np.float64):
        yield request.param


def uniform(real, low, high, seed=0):
    return np.random.default_rng(seed).uniform(low, high, 20_000).astype(real)


def ulps(real, found, exact, scale=1):
    return np.max(np.abs(np.asarray(found, float) - exact) / scale) / np.finfo(real).eps


def test_angle(real):
    x, y = uniform(real, -3, 3), uniform(real, -3, 3, seed=1)
    assert ulps(real, jax.jit(fastmath.angle)(x, y), np.arctan2(y, x, dtype=float) / (2 * np.pi)) < 1


def test_angle_is_exact_on_axes_and_diagonals_whatever_the_sign_of_zero(real):
    x, y = np.array([[2, 2, 2, 0, -2, -2, -2, -0.0, 0], [0, -0.0, 2, 2, 0, -0.0, -2, -2, 0]], real)
    assert jax.jit(fastmath.angle)(x, y).tolist() == [0, 0, 1 / 8, 1 / 4, 1 / 2, 1 / 2, -3 / 8, -1 / 4, 0]


def test_log2(real):
    x = np.concatenate([np.exp2(uniform(real, -100, 100)), uniform(real, 0.5, 2)])
    exact = np.log2(x, dtype=float)
    assert ulps(real, jax.jit(fastmath.log2)(x), exact, np.abs(exact)) < 4


def test_the_rough_logarithm(real):
    x = np.exp2(uniform(real, -100, 100))
    assert np.abs(jax.jit(fastmath.rough_log2)(x) - np.log2(x) + 0.045).max() < 0.046


def test_rounded():
    x = np.concatenate([uniform(np.float32, -4e6, 4e6), uniform(np.float32, -3, 3)])
    assert np.array_equal(jax.jit(fastmath.rounded)(x), np.rint(x))


def test_exp2(real):
    x = uniform(real, -120, 120)
    exact = np.exp2(x, dtype=float)
    assert ulps(real, jax.jit(fastmath.exp2)(x), exact, exact) < 2


def test_cos_sin(real):
    turns = uniform(real, -8, 8)
    radians = 2 * np.pi * (turns - np.round(turns)).astype(float)
    assert ulps(real, jax.jit(fastmath.cos_sin)(turns), [np.cos(radians), np.sin(radians)]) < 4


def test_rough_functions_keep_their_bounds():
    x = uniform(np.float32, -99, 99)
    ratio = np.asarray(fastmath.rough_exp2(x)) / np.exp2(x, dtype=float)
    shortfall = x - np.asarray(fastmath.rough_log2(np.exp2(x)))
    assert ratio.min() > 0.999 and ratio.max() < 1.07
    assert shortfall.min() > -1e-4 and shortfall.max() < 0.09
