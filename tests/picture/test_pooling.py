"""Chaotic samples, which are given up early and take the light of a pool."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, still
from animate.kernel import EARLY_STEPS, Engine, job, make_job
from animate.sampling import adaptive
from animate.shading.look import style_of

SATELLITES = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
PERIODS = Scene(alpha=-5.3, conjugate=True, height=3.2, method="period")
SIZE = (400, 300)


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS])
def test_only_orbits_beyond_the_limit_are_given_up(scene):
    own = make_job(scene, style_of(scene, False).channels, double=False, points=1)
    u, v = np.random.default_rng(0).uniform(-1.4, 1.4, (2, 20_000)).astype(np.float32)
    whole, limited = (Engine("cpu").measure(own, 0j, 1 + 0j, u + 1j * v, limit) for limit in (math.inf, 8))
    kept = (whole["stretch"] <= 8) | ((whole["step"] > 0) & (whole["step"] <= EARLY_STEPS))
    for name in whole:
        assert np.array_equal(limited[name][kept], whole[name][kept], equal_nan=True)
    assert (limited["stretch"][~kept] > 8).all()
    # `smooth` counts the steps that were taken.
    assert (~kept).sum() > 1000 and limited["smooth"][~kept].sum() < 0.5 * whole["smooth"][~kept].sum()


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS, replace(SATELLITES, alpha=-8, phi=1)])
def test_giving_up_changes_no_pixel(scene, monkeypatch):
    expected, measure = still(scene, SIZE), Engine.measure
    monkeypatch.setattr(Engine, "measure", lambda self, *each: measure(self, *each[:4], math.inf, *each[5:]))
    assert np.array_equal(still(scene, SIZE), expected)


@pytest.mark.parametrize(("scene", "samples"), [(SATELLITES, 4), (SATELLITES, 9), (PERIODS, 4)])
def test_it_changes_no_pixel_which_tiles_are_sampled_together(scene, samples, monkeypatch):
    draw = partial(still, scene, (900, 300), samples=samples, fold=False)
    expected = draw()
    monkeypatch.setattr("animate.compose.pictures._TILES_TOGETHER", 1)
    assert np.array_equal(draw(), expected)


@pytest.mark.parametrize("scene", [SATELLITES, PERIODS])
def test_a_pool_is_nearer_to_the_truth_than_the_samples_that_it_replaces(scene, monkeypatch):
    ideal = still(scene, SIZE, samples=36, fold=False, adaptive=False)
    pooled = still(scene, SIZE, adaptive=False)
    monkeypatch.setattr(adaptive, "_MOST_POOLED_SAMPLES", 0)
    assert error(pooled, ideal) < error(still(scene, SIZE, adaptive=False), ideal)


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
    expected, blank_samples = still(scene, SIZE), adaptive.blank_samples

    def poisoned(first, samples):
        blank = blank_samples(first, samples)
        for values in blank.refined.values():
            values.view(np.int32)[:] = -1  # As a float, that is NaN.
        return blank

    monkeypatch.setattr(adaptive, "blank_samples", poisoned)
    assert np.array_equal(still(scene, SIZE), expected)
