"""Chaotic samples, which are given up early and take the light of a pool."""

import math
from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import reference
from pictures import drawn, measured
from reference import error, linear

from animate import Scene, still
from animate.backend import Backend
from animate.kernel import EARLY_STEPS, Engine, job, make_job
from animate.shading.look import style_of

SATELLITES = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
PERIODS = Scene(alpha=-5.3, conjugate=True, height=3.2, method="period")
SIZE = (400, 300)


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS])
def test_only_orbits_beyond_the_limit_are_given_up(scene):
    own = make_job(scene, style_of(scene, False).channels, double=False, points=1)
    whole, limited = (measured(own, 0.001j, 0.02, (140, 140), limit) for limit in (math.inf, 8))
    kept = (whole["stretch"] <= 8) | ((whole["step"] > 0) & (whole["step"] <= EARLY_STEPS))
    for name in whole:
        assert np.array_equal(limited[name][kept], whole[name][kept], equal_nan=True)
    assert (limited["stretch"][~kept] > 8).all()
    # `smooth` counts the steps that were taken.
    assert (~kept).sum() > 1000 and limited["smooth"][~kept].sum() < 0.5 * whole["smooth"][~kept].sum()


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS, replace(SATELLITES, alpha=-8, phi=1)])
def test_giving_up_changes_no_pixel(scene, monkeypatch):
    expected, measure = still(scene, SIZE), Engine.measure
    monkeypatch.setattr(Engine, "measure", lambda self, *each: measure(self, *each[:4]))
    assert np.array_equal(still(scene, SIZE), expected)


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS])
def test_a_pool_is_nearer_to_the_truth_than_the_samples_that_it_replaces(scene):
    ideal = still(scene, SIZE, samples=36, plain=True)
    assert error(drawn(scene, SIZE, "adaptive"), ideal) < error(
        drawn(scene, SIZE, "adaptive", "pooling"), ideal
    )


def test_every_tile_keeps_the_light_of_float64_orbits():
    scene, size = replace(SATELLITES, alpha=-4.3, palette="paper", center=0.9 + 0.5j, height=0.8), (828, 552)
    # One point in every ninth pixel is enough for the mean of a tile.
    bounded = reference.escape(scene, reference.grid(scene, (276, 184))) == 0
    light = linear(still(scene, size, fold=False))[..., 0]
    expected, found = (each.reshape(2, len(each) // 2, 3, -1).mean(axis=(1, 3)) for each in (bounded, light))
    assert np.ptp(expected) > 0.1 and np.abs(found - expected).max() < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"center": 0.9 + 0.6j, "height": 0.05}, {"alpha": -2.5, "height": 4}])
def test_a_large_picture_refined_in_float32_is_that_of_float64(changes, monkeypatch):
    monkeypatch.setattr(job, "_LARGE_WORK", 0)
    scene, measure, doubles = replace(SATELLITES, **{"alpha": -4.5} | changes), Engine.measure, set()
    expected = still(scene, SIZE, precision="double").astype(int)
    monkeypatch.setattr(
        Engine, "measure", lambda self, own, *rest: (doubles.add(own.double), measure(self, own, *rest))[1]
    )
    assert np.mean(np.abs(still(scene, SIZE) - expected).max(axis=-1) > 2) < 0.001
    assert doubles == {True, False}


@pytest.mark.parametrize("changes", [{}, {"alpha": -8, "phi": 1}])
def test_samples_that_were_never_taken_leave_no_trace(changes, monkeypatch):
    scene = replace(SATELLITES, shading="relief", **changes)
    expected = still(scene, SIZE)

    def poisoned(self, key, make):
        """Fill rows of samples and sums with NaN or -1, where they usually hold another tile's."""
        return jax.tree.map(lambda row: jnp.full_like(row, -1 if row.dtype.kind == "i" else np.nan), make())

    monkeypatch.setattr(Backend, "workspace", poisoned)
    assert np.array_equal(still(scene, SIZE), expected)
