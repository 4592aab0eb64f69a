"""Escape times against the float64 reference, on the pixels that survive a nudge."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
import reference
from pictures import as_in_pictures
from reference import random_scenes

from animate import InputError, Scene, measure

SIZE = (64, 48)


def agreement(scenes, nudge=1e-6, size=SIZE, **options):
    """Return the share of steady pixels that are right in the worst scene.

    The pixels are measured and, by default, also taken as in pictures.
    """
    right = []
    for scene in scenes:
        expected, steady = reference.steady(reference.escape, scene, reference.grid(scene, size), nudge)
        assert steady.mean() > 0.5
        found = [
            measure(scene, size, **options).escape,
            *([] if options else [as_in_pictures(scene, size)["step"]]),
        ]
        right += [np.mean((each == expected)[steady]) for each in found]
    return min(right)


def plain(scenes):
    # Each power of c compiles a kernel of its own.
    return [replace(scene, c_power=1) for scene in scenes]


def test_random_maps():
    assert agreement(plain(random_scenes(1, 15))) >= 0.999


def test_random_julia_sets():
    assert agreement(plain(random_scenes(2, 6, julia=True))) >= 0.999


@pytest.mark.parametrize("julia", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_random_systems(julia):
    scenes = [
        replace(scene, c_power=(2, -1), alpha=-np.abs(scene.alpha)) for scene in random_scenes(2, 5, 2, julia)
    ]
    assert agreement(scenes) >= 0.999


@pytest.mark.slow
@pytest.mark.parametrize(("maps", "julia"), [(1, False), (2, False), (3, False), (1, True), (2, True)])
def test_random_scenes_with_powers_of_c(maps, julia):
    assert agreement(random_scenes(3, 4, maps, julia)) >= 0.999


@pytest.mark.parametrize(
    ("alpha", "more"),
    [
        (2, {}),
        (-3, {"conjugate": True, "phi": 1}),
        pytest.param(7, {"phi": 2}, marks=pytest.mark.slow),
        pytest.param(-1, {}, marks=pytest.mark.slow),
        pytest.param(-2, {"julia": -0.726}, marks=pytest.mark.slow),
        pytest.param((3, 2), {"c_power": (2, -1)}, marks=pytest.mark.slow),
    ],
)
def test_steps_by_multiplication(alpha, more, monkeypatch):
    monkeypatch.setattr("animate.formulas.power._SPECIALISED_WORK", 0)
    assert agreement([Scene(alpha=alpha, height=3, iterations=61, **more)]) >= 0.999


@pytest.mark.parametrize(
    "scene",
    [
        Scene(center=-0.75 + 0.1j, height=0.2),
        Scene(center=-1.6, height=0.01, escape_radius=1.7),  # Orbits leave the circle and come back.
        Scene(alpha=-2, julia=-0.726, height=50),  # z0 lies outside it.
        Scene(center=-1.9, height=0.01, escape_radius=2),  # They pass close to it, and none comes back.
        Scene(alpha=[2, 3], center=-0.45 + 0.55j, height=0.5, escape_radius=2),
    ],
)
def test_bursts_end_each_orbit_at_its_own_step_whatever_the_limit(scene, monkeypatch):
    monkeypatch.setattr("animate.formulas.power._SPECIALISED_WORK", 0)
    for limit in range(9, 45):
        cut = replace(scene, iterations=limit)
        expected = reference.escape(cut, reference.grid(cut, SIZE))
        assert np.array_equal(measure(cut, SIZE).escape, expected)
    assert len(np.unique(expected)) > 8


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"alpha": 3, "conjugate": True, "phi": 1},
        {"alpha": [2, 5]},
        {"julia": -3},
        {"julia": 0.3 + 0.5j},
        {"alpha": [2, 2], "c_power": [2, 1], "julia": 1.8j},
        {"alpha": 1.5, "julia": -1.5},
        {"alpha": -2},
    ],
)
def test_no_orbit_comes_back_from_the_final_radius(changes):
    formula, (x, y) = Scene(**changes).formula, np.random.default_rng(0).uniform(-4, 4, (2, 100_000))
    with np.errstate(all="ignore"):
        sizes = np.abs([*islice(formula.orbit(x + 1j * y), 1, 8)])

    def comes_back(radius):
        return ((sizes[:-1] >= radius) & (sizes[1:] < radius)).any()

    assert comes_back(2) == (formula.final_radius > 2)
    assert formula.final_radius == np.inf or not comes_back(formula.final_radius)


@pytest.mark.parametrize("seed", range(8))
def test_julia_sets_near_the_critical_point(seed):
    """c is a point whose orbit lands on a repelling cycle, so there is detail at every depth about 0."""
    rng = np.random.default_rng(seed)
    alpha = int(rng.integers(2, 9))
    c = np.exp(1j * np.pi / 3 / (alpha - 1)) if alpha % 6 == 0 else np.exp(2j * np.pi / (alpha - 1) * 0.5)
    scene = Scene(alpha=alpha, julia=c * (1j if alpha == 2 else 1), height=10 ** (-rng.uniform(1, 8) / alpha))
    assert agreement([scene], nudge=1e-6 * scene.height) >= 0.999


@pytest.mark.parametrize(
    "scene",
    [
        Scene(julia=1j, height=1e-3),
        Scene(alpha=6, julia=0.9135454576426009 + 0.40673664307580015j, height=0.1),
        Scene(alpha=60, center=1, height=0.2),
        Scene(alpha=-45.5, center=1, height=0.3),
        Scene(center=0.25 + 3e-5, height=5e-5, iterations=3000, escape_radius=2),
    ],
)
def test_precision_follows_the_orbit(scene):
    assert agreement([scene], nudge=1e-6 * scene.height, size=(40, 30)) >= 0.999


@pytest.mark.parametrize(("alpha", "phi", "radius"), [(-1.4, 2, 20), (-2, 0, 20), (-4.3, 0, 300)])
def test_chaotic_orbits_that_are_slow_to_escape(alpha, phi, radius):
    scene = Scene(alpha=alpha, phi=phi, conjugate=True, escape_radius=radius, center=0.013 + 0.007j, height=3)
    assert agreement([scene]) >= 0.999


@pytest.mark.parametrize(
    "height", [0.05, *(pytest.param(each, marks=pytest.mark.slow) for each in (2, 0.5, 0.01))]
)
def test_close_views_of_late_escapes(height):
    scenes = [reference.closer(scene, height) for scene in plain(random_scenes(5, 4, iterations=200))]
    assert agreement(scenes, nudge=1e-6 * min(height, 1)) >= 0.999


def test_a_narrow_channel_takes_pi_over_epsilon_steps():
    scene = Scene(center=-0.75 + 1e-4j, height=1e-3, escape_radius=2, iterations=100_000)
    assert measure(scene, (1, 1)).escape == as_in_pictures(scene, (1, 1))["step"] == 31416


def test_paper_a_at_its_full_limit():
    scene = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
    assert agreement([scene], size=(128, 72)) >= 0.999


@pytest.mark.parametrize("alpha", [-40, -8, -7, -1, -0.5, 0, 0.5, 1, 7, 8, 25.5])
def test_the_ends_of_the_family(alpha):
    assert agreement([Scene(alpha=alpha, phi=1, height=3, iterations=30, escape_radius=3)]) >= 0.999


@pytest.mark.parametrize(
    "scene",
    [Scene(center=1j), Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, center=-0.8303 + 0.0346j)],
)
def test_a_deep_zoom_goes_to_float64_by_itself(scene):
    deep = replace(scene, height=1e-7)
    assert agreement([deep], nudge=1e-13) >= 0.999
    assert agreement([deep], nudge=1e-13, precision="single") < 0.9


def test_a_zoom_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match="deeper zoom than float64"):
        measure(Scene(center=-0.75, height=1e-301), SIZE)


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("conjugate", [False, True])
@pytest.mark.parametrize(("branch", "c"), [(-np.pi, -1.0), (0, 1.0), (-np.pi / 2, -1j), (-1.5 * np.pi, 1j)])
def test_a_point_on_the_cut_takes_the_lower_end(branch, c, conjugate, precision):
    # With this φ, z1 = 2c from the lower end of the range, but z1 = 0 from the upper.
    phi = branch * (1 - 2.5 * (-1 if conjugate else 1))
    scene = Scene(
        alpha=2.5, phi=phi, branch=branch, conjugate=conjugate, center=c, escape_radius=1.9, iterations=1
    )
    assert measure(scene, (1, 1), precision=precision).escape == 1


def test_an_orbit_through_the_pole_is_ordinary():
    assert measure(Scene(alpha=-2.5), (1, 1)).escape == 1
    assert measure(Scene(alpha=-2.5, method="period"), (1, 1)).period == 2


def test_the_limit_is_exact():
    # Just beyond the cusp, an orbit needs about π/√ε steps to pass.
    scene = Scene(center=0.25 + 1e-6, escape_radius=2, iterations=4000)
    [steps] = reference.escape(scene, np.array([scene.center]))
    assert 3100 < steps < 3200
    for limit, expected in ((steps, steps), (steps - 1, 0)):
        assert measure(replace(scene, iterations=limit), (1, 1), precision="double").escape == expected


@pytest.mark.parametrize("alpha", [2, 2.5, 3, 7])
def test_no_orbit_counts_as_trapped_in_the_channel_beyond_a_cusp(alpha):
    cusp = (alpha - 1) / alpha ** (alpha / (alpha - 1))
    scene = Scene(alpha=alpha, center=cusp + 5.1e-5, height=1e-6, iterations=20_000)
    expected = reference.escape(scene, reference.grid(scene, (100, 1)))
    assert expected.min() > 100 and np.array_equal(measure(scene, (100, 1)).escape, expected)


def test_a_million_iterations_only_add_late_escapes():
    scene = Scene(center=-0.6, height=2.5, escape_radius=2, iterations=1_000_000)
    found, early = measure(scene, SIZE).escape, measure(replace(scene, iterations=300), SIZE).escape
    assert np.array_equal(np.where(found <= 300, found, 0), early)
    area = np.mean(found == 0) * 2.5**2 * SIZE[0] / SIZE[1]
    assert found.max() > 300 and area == pytest.approx(1.5066, abs=0.06)


@pytest.mark.parametrize(("method", "rotation"), [("escape", 0), ("period", "pi/2")])
def test_an_orbit_ends_alike_however_many_launches_its_batch_takes(method, rotation):
    # Through the neck of the classic set, where orbits take ever longer to leave or to settle.
    scene = Scene(center=-0.75, height=0.01, rotation=rotation, method=method, iterations=200_000)
    alone, among_many = (getattr(measure(scene, (width, 200), fold=False), method) for width in (1, 101))
    assert np.array_equal(alone[:, 0], among_many[:, 50])
    assert alone.any() and np.mean(alone == 0) < 0.5
