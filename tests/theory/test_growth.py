"""Groups and births agree with the satellites, and with a count of centres from one moment to the next."""

import cmath
import math
import random

import pytest

from animate import InputError, Scene, Timeline, theory
from animate.theory.growth import born
from animate.timeline import storyboard_of


def random_values(rng):
    return {"alpha": rng.uniform(-12, 12), "phi": rng.uniform(-7, 7), "branch": rng.uniform(-7, 7)}


def centred(scene):
    return [group for group in theory.groups(scene) if 0 <= group.angle - scene.branch < math.tau]


@pytest.mark.parametrize("conjugate", [False, True])
def test_the_shares_fill_the_range_and_the_centres_are_the_satellites(conjugate):
    rng = random.Random(1)
    for _ in range(100):
        scene = Scene(**random_values(rng), conjugate=conjugate)
        q = 1 + scene.alpha if conjugate else 1 - scene.alpha
        assert sum(group.share for group in theory.groups(scene)) == pytest.approx(abs(q))
        assert len(born(scene.maps[0])) == len(centred(scene))
        if scene.alpha < 0:
            centres = [cmath.rect(1, group.angle) for group in centred(scene)]
            assert centres == pytest.approx(list(theory.satellites(scene)))


def test_the_one_lobe_of_the_mandelbrot_set_points_left():
    [lobe] = theory.groups(Scene(branch=0))
    assert (lobe.angle, lobe.share) == (pytest.approx(math.pi), 1)


@pytest.mark.parametrize("seed", range(6))
def test_births_are_the_centres_that_enter_in_any_sweep(seed):
    rng = random.Random(seed)
    film = Timeline(**random_values(rng), conjugate=bool(seed % 2)).move(
        1, **random_values(rng), ease="linear"
    )
    held = [{group.index for group in centred(film.at(k / 400))} for k in range(401)]
    entered = [(k, index) for k in range(1, 401) for index in held[k] - held[k - 1]]
    assert sorted((math.ceil(400 * birth.t), birth.index) for birth in theory.births(film)) == sorted(entered)


def test_one_group_is_born_at_the_upper_end_and_stays_the_newborn():
    film = Timeline(alpha=-5, phi="pi/2", branch=0, conjugate=True).move(4, alpha=-6, ease="linear")
    [birth] = theory.births(film)
    assert (birth.t, birth.index, birth.scene.alpha) == (1, -4, -5.25)
    assert [storyboard_of(film).tracks.growth.grown(t) for t in range(5)] == pytest.approx(
        [0.25, 0.5, 0.75, 1, 1]
    )


def test_two_halves_join_at_a_whole_alpha_and_then_part():
    film = Timeline(alpha=-5, conjugate=True).move(2, alpha=-6).hold(1).move(2, alpha=-7)
    assert [birth.t for birth in theory.births(film)] == [2, 3]
    assert [len(born(film.at(t).maps[0])) for t in (1, 2, 4)] == [4, 5, 6]


def test_a_cut_has_no_births_and_a_formula_has_them():
    assert theory.births(Timeline(alpha=-2).hold(1).move(0, alpha=-9).hold(1)) == ()
    film = Timeline(alpha="-2 - t", branch=0, conjugate=True).hold(2)
    assert [birth.t for birth in theory.births(film)] == pytest.approx([0.5, 1.5])


@pytest.mark.parametrize("values", [{"map": "z^2 + c"}, {"alpha": [2, 3]}, {"c_power": 2}])
def test_other_maps_have_no_groups(values):
    with pytest.raises(InputError, match="needs"):
        theory.groups(Scene(**values))
    with pytest.raises(InputError, match="needs"):
        theory.births(Timeline(**values).hold(1))
