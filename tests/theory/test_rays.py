"""Rays land where the theory says, and equipotentials have the potential that plain iteration gives."""

import cmath
import math
from fractions import Fraction

import numpy as np
import pytest

from animate import Scene, theory
from animate.errors import InputError
from animate.theory.potential import equipotential

RABBIT = -0.12256116687665362 + 0.7448617666197442j


def cardioid(turns):
    multiplier = cmath.rect(1, math.tau * turns)
    return multiplier / 2 - multiplier**2 / 4


def potential(scene, points):
    found = np.zeros(len(points))
    with np.errstate(all="ignore"):
        for k, z in zip(range(20), scene.formula.orbit(points), strict=False):
            far = (found == 0) & (np.abs(z) > 1e9)
            found[far] = np.log(np.abs(z[far])) / scene.alpha**k
    return found


@pytest.mark.parametrize(
    ("parameters", "angle", "landing"),
    [
        ({}, "1/3", -0.75),
        ({}, 2 / 3, -0.75),
        ({}, Fraction(1, 6), 1j),
        ({}, 0, 0.25),
        ({}, 0.5, -2),
        ({}, "1/7", cardioid(1 / 3)),
        ({}, "10/31", cardioid(2 / 5)),
        ({}, "1/1023", cardioid(1 / 10)),
        ({}, "2/5", -1.25),
        ({}, "3/7", -1.75),
        ({"alpha": 3}, 0, 2 / 27**0.5),
        ({"alpha": 3}, "1/8", 4j / 27**0.5),
        ({"phi": "pi/2"}, "1/3", 0.75j),
        ({"julia": -1}, "1/3", (1 - 5**0.5) / 2),
        ({"julia": -0.75}, "1/3", -0.5),
        ({"julia": -0.75}, "1/6", 0.5),
        ({"julia": cardioid(1 / 3)}, "1/7", cmath.rect(0.5, math.tau / 3)),
        ({"julia": RABBIT}, "4/7", (1 - cmath.sqrt(1 - 4 * RABBIT)) / 2),
        ({"julia": 1j}, "1/6", 1j),
        ({"julia": 0, "alpha": 5}, 0.3, cmath.rect(1, 0.3 * math.tau)),
    ],
)
def test_rays_land(parameters, angle, landing):
    assert abs(theory.ray(Scene(**parameters), angle)[-1] - landing) < 1e-12


def test_a_ray_lands_on_the_double_point_of_a_cauliflower():
    assert abs(theory.ray(Scene(julia=0.25), 0)[-1] - 0.5) < 1e-7


def test_rays_of_period_five_land_in_pairs():
    ends = np.array([theory.ray(Scene(), Fraction(k, 31))[-1] for k in range(1, 31)])
    assert ((np.abs(ends[:, None] - ends) < 1e-12).sum(axis=1) == 2).all()


def test_the_tail_of_a_parabolic_ray_stays_in_the_gap_between_the_components():
    tail = theory.ray(Scene(), "1/3")
    tail = tail[(np.abs(tail + 0.75) < 0.02) & (np.abs(tail + 0.75) > 1e-3)]
    assert len(tail) > 50
    assert (np.abs(tail + 1) > 0.25).all() and (np.abs(1 - np.sqrt(1 - 4 * tail)) > 1).all()


@pytest.mark.parametrize(
    "parameters", [{}, {"alpha": 4, "phi": 1}, {"julia": RABBIT}, {"julia": 0.6, "alpha": 3}]
)
@pytest.mark.parametrize("level", [2, 0.1, 0.004])
def test_equipotentials_are_level_and_unbroken(parameters, level):
    scene = Scene(**parameters)
    for loop in equipotential(scene, level):
        assert np.abs(potential(scene, loop) / level - 1).max() < 1e-5
        assert np.abs(np.diff(loop)).max() < 0.3 * np.abs(loop - loop.mean()).max()


@pytest.mark.parametrize(
    "parameters", [{"alpha": 2.5}, {"alpha": -2}, {"conjugate": True}, {"alpha": [2, 3]}]
)
def test_other_maps_are_refused(parameters):
    with pytest.raises(InputError, match="an external ray needs"):
        theory.ray(Scene(**parameters), "1/3")
