"""The known values of the papers, in measured pictures."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from scipy import ndimage

from animate import Scene, measure

SIZE = (400, 400)


def paper_a(alpha, branch=0):
    return Scene(alpha=alpha, phi="pi/2", branch=branch, conjugate=True, height=3.4)


def islands(scene, mask):
    """Return the centres of the mask's connected parts."""
    labels, count = ndimage.label(mask)
    points = reference.grid(scene, SIZE)
    return np.array([points[labels == label].mean() for label in range(1, count + 1)])


@pytest.mark.parametrize("alpha", [-2, -5, -5.5, -6])
def test_the_planet_is_a_disc_of_radius_r_to_the_1_over_alpha(alpha):
    area = np.mean(measure(paper_a(alpha), SIZE).escape == 1) * 3.4**2
    assert np.sqrt(area / np.pi) == pytest.approx(20 ** (1 / alpha), rel=0.005)


@pytest.mark.parametrize("n", [2, 3, 5, 6, 8])
def test_there_are_n_minus_1_satellites_in_their_places(n):
    scene = paper_a(-n)
    labels, count = ndimage.label(measure(scene, SIZE).escape == 2)
    centres = np.exp(1j * (np.pi / 2 - (2 * np.arange(n - 1) + 1) * np.pi) / (1 - n))
    x, y = scene.view.to_frame(SIZE, centres)
    assert count == n - 1
    assert sorted(labels[y.astype(int), x.astype(int)]) == list(range(1, n))
    # At a centre the orbit meets the pole, so it escapes however large R is.
    for centre in centres:
        assert measure(replace(scene, center=centre, escape_radius=1e9), (1, 1)).escape == 2


@pytest.mark.parametrize("branch", [0, -np.pi, -1.5 * np.pi, -np.pi / 2])
@pytest.mark.parametrize("alpha", [-5.2, -5.8])
def test_at_fractional_alpha_only_the_satellites_in_the_range_exist(alpha, branch):
    angles = (np.pi / 2 - (2 * np.arange(-12, 12) + 1) * np.pi) / (alpha + 1)
    inside = (angles >= branch) & (angles < branch + 2 * np.pi)
    scene = paper_a(alpha, branch)
    steps = measure(scene, SIZE).escape

    def step_at(angle):
        x, y = scene.view.to_frame(SIZE, np.exp(1j * angle))
        return steps[y.astype(int), x.astype(int)]

    assert set(step_at(angles[inside])) == {2}
    # A satellite just beyond the range may reach across the cut, but has no centre there.
    found = islands(scene, steps == 2)
    on_cut = np.abs(np.angle(found * np.exp(-1j * branch))) < 0.15
    assert len(found[~on_cut]) <= inside.sum() <= len(found)


def test_step_3_satellites_are_where_the_formula_says_and_not_where_the_paper_does():
    def step_at(y):
        return measure(Scene(alpha=-2, phi="pi/2", conjugate=True, center=1j * y), (1, 1)).escape.item()

    assert [step_at(y) for y in (1.378240772, 0.725562630, 1.4656)] == [3, 3, 0]


def paper_b(alpha):
    scene = Scene(alpha=alpha, conjugate=True, method="period", height=4.4, iterations=1000, max_period=12)
    return scene, measure(scene, SIZE, precision="single").period


@pytest.mark.parametrize("n", [2, 5, 6, 7])
def test_period_1_lies_outside_the_epicycloid(n):
    scene, periods = paper_b(-n)
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 5000))
    x, y = scene.view.to_frame(SIZE, n ** (1 / (n + 1)) * turn - n ** (-n / (n + 1)) * turn**n)
    curve = np.zeros(periods.shape, bool)
    curve[y.astype(int), x.astype(int)] = True
    inside = ndimage.binary_fill_holes(curve)
    assert 1 not in periods[inside & ~curve]
    assert set(periods[~ndimage.binary_dilation(inside, iterations=3)]) == {1}


@pytest.mark.parametrize(("alpha", "petals"), [(-2, 1), (-5, 4), (-5.9, 5), (-6, 5), (-6.8, 6), (-7, 6)])
def test_petal_counts(alpha, petals):
    scene, periods = paper_b(alpha)
    # Each petal has one large heart of period 3, on the unit circle.
    hearts = islands(scene, ndimage.binary_opening(periods == 3, iterations=4))
    assert len(hearts[np.abs(np.abs(hearts) - 1) < 0.15]) == petals
