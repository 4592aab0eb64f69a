"""Periods, basins and Lyapunov exponents against the float64 reference and the theory."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import reference
from pictures import as_in_pictures

from animate import Scene, measure, theory

SIZE = (60, 44)
SCENES = [
    Scene(alpha=-5.3, conjugate=True, height=3.2),
    Scene(alpha=-7, conjugate=True, height=3, rotation=0.2),
    Scene(alpha=-3.6, phi=1, branch=0.4, height=3.2),
    Scene(alpha=-2, height=3),
    Scene(alpha=2, center=-0.6, height=2.4),
    Scene(alpha=[3, -2], c_power=[2, -1], height=3),
]


def value_at(scene, point):
    return getattr(measure(replace(scene, center=point), (1, 1)), scene.method).item()


@pytest.mark.parametrize(
    "scene",
    [
        Scene(alpha=-2.5, conjugate=True),
        pytest.param(Scene(alpha=-2, conjugate=True), marks=pytest.mark.slow),
        SCENES[0],
        SCENES[4],
        *(pytest.param(scene, marks=pytest.mark.slow) for scene in (*SCENES[1:4], SCENES[5])),
        pytest.param(Scene(alpha=-3, conjugate=True, height=3.6), marks=pytest.mark.slow),
        pytest.param(Scene(alpha=-5.7, conjugate=True, height=3.2), marks=pytest.mark.slow),
    ],
)
def test_periods_fill_their_regions_and_hardly_any_is_wrong(scene):
    # Off the mirror axes, so that no pixel is counted twice.
    scene, size = replace(scene, method="period", center=scene.center + 0.013 + 0.007j), (80, 60)
    truth = reference.period(scene, reference.grid(scene, size))
    for found in (measure(scene, size).period, as_in_pictures(scene, size)["period"]):
        assert np.mean(found[truth > 1] == truth[truth > 1]) >= 0.97
        assert np.mean((found > 0) & (found != truth)) < 0.001


@pytest.mark.slow
def test_periods_in_a_close_view_of_long_cycles():
    scene = Scene(alpha=-6.0879, phi=3.2548, branch=5.0552, conjugate=True, method="period")
    scene, size = replace(scene, center=-0.75395 - 0.39375j, height=0.05), (64, 48)
    truth = reference.period(scene, reference.grid(scene, size))
    found = as_in_pictures(scene, size)["period"]
    assert np.mean(found[truth > 1] == truth[truth > 1]) >= 0.97
    # The reference misses the cycles along which its own rounding grows beyond its tolerance.
    assert np.mean((found > 0) & (truth > 0) & (found != truth)) < 0.001


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("iterations", [30, 200, pytest.param(3000, marks=pytest.mark.slow)])
def test_no_false_arcs_where_the_multiplier_nears_a_root_of_unity(precision, iterations):
    scene = Scene(method="period", center=-0.6, height=1.7, iterations=iterations)
    c = reference.grid(scene, (320, 240))
    found = measure(scene, (320, 240), precision=precision).period
    for period, multiplier in ((1, np.abs(1 - np.sqrt(1 - 4 * c))), (2, 4 * np.abs(c + 1))):
        assert set(found[multiplier < 1]) <= {0, period}
        assert set(found[multiplier < 0.6]) == {period}
        assert period not in found[multiplier > 1]


def test_a_large_buds_multiplier_is_precise_up_to_its_rim():
    # A relief takes its normals from differences of it.
    scene, size = Scene(method="period", center=-1, height=0.52), (200, 200)
    exact = np.log2(4 * np.abs(reference.grid(scene, size) + 1)) / 2
    found = as_in_pictures(scene, size)
    rim = (found["period"] == 2) & (exact > -0.02)
    assert rim.sum() > 1000 and np.abs(found["contraction"] - exact)[rim].max() < 1e-3


def test_longer_cycles_count_as_none():
    bud = Scene(alpha=-2, center="bud(7)", method="period")
    assert [value_at(replace(bud, max_period=limit), bud.center) for limit in (6, 7)] == [0, 7]


@pytest.mark.parametrize("alpha", [-2, 2, 3])
def test_bud_centres_have_their_periods(alpha):
    scene = Scene(alpha=alpha, method="period", iterations=2000)
    buds = theory.buds(scene, 9)
    assert [value_at(scene, bud.center) for bud in buds] == [bud.period for bud in buds]


def test_the_largest_measured_bud_between_neighbours_follows_fibonacci():
    scene = Scene(alpha=-2, method="period", iterations=1500)
    run = theory.fibonacci_run(scene, 3, 4, 5)
    for first, second, between in zip(run, run[1:], run[2:], strict=False):
        window = replace(scene, center=between.center, height=5 * between.radius)
        areas = np.bincount(measure(window, (48, 48)).period.ravel(), minlength=101)
        areas[: max(first.period, second.period) + 1] = 0  # the neighbours, and all that is larger
        assert areas.argmax() == first.period + second.period


@pytest.mark.parametrize(("c", "period"), [(-0.34 + 0.18j, 2), (-1.6594, 6), (-0.726, 4)])
def test_julia_sets_have_the_period_and_basins_of_their_cycle(c, period):
    scene = Scene(alpha=-2, julia=c, method="basin", iterations=600)
    basins = measure(scene, SIZE).basin
    steps = islice(reference.orbit(scene, reference.grid(scene, SIZE)), 599, 599 + period)
    expected = 1 + np.argmin([np.abs(z) for z, _ in steps], axis=0)  # 600 is a multiple of each period
    assert np.mean(basins == expected) >= 0.995
    assert set(basins.ravel()) - {0} == set(range(1, period + 1))


@pytest.mark.parametrize("scene", SCENES[:4:3])
def test_lyapunov_exponents(scene):
    scene = replace(scene, method="lyapunov", iterations=840)
    points, found = reference.grid(scene, SIZE), measure(scene, SIZE).lyapunov
    expected = reference.lyapunov(scene, points)
    stable = np.isin(reference.period(scene, points), range(1, 9)) & (expected > -8)
    assert np.quantile(np.abs(found - expected)[stable], 0.995) < 0.02


def test_lyapunov_is_ln_2_on_a_chaotic_orbit_and_infinite_on_a_diverging_one():
    scene = Scene(method="lyapunov", iterations=5000)
    assert value_at(scene, -1.9999) == pytest.approx(np.log(2), abs=0.02)
    assert value_at(scene, 1) == np.inf
