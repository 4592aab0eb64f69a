import math
from collections import Counter
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
import reference

from animate import InputError, Scene
from animate.theory import buds, cascade, fibonacci_run, period_one_boundary, satellites
from animate.theory.nesting import center_at
from animate.theory.points import NAMED_POINTS

INVERSE_SQUARE = Scene(alpha=-2)


def measured_periods(alpha, c, longest, settle=400):
    """Return the least period that each orbit repeats along a whole cycle, on the sphere, or 0."""
    z, tail = c, []
    with np.errstate(all="ignore"):
        for step in range(settle + 2 * longest):
            z = z**alpha + c
            z = np.where(np.abs(z) < 1e12, z, 1e12)
            if step >= settle:
                tail.append(z)
    sphere = np.stack([np.array(tail), np.ones_like(tail)]) / (1 + np.abs(tail) ** 2)
    periods = np.zeros(c.shape, int)
    for period in range(longest, 0, -1):
        repeats = np.abs(sphere[:, period : period + longest] - sphere[:, :longest]).max(axis=(0, 1)) < 1e-5
        periods[repeats] = period
    return periods


@pytest.mark.parametrize("alpha", [-8, -3, -2, 2, 3, 8])
def test_each_centre_is_superstable_with_its_period(alpha):
    scene = Scene(alpha=alpha, phi=0.7)
    found = buds(scene, 12)
    centers = np.array([bud.center for bud in found])
    orbits = np.array([centers, *(z for z, _ in islice(reference.orbit(scene, centers), 12))])
    # From 0 to c takes one step, or two by way of the pole.
    periods = np.argmax(np.abs(orbits) < 1e-9, axis=0) + (2 if alpha < 0 else 1)
    assert periods.tolist() == [bud.period for bud in found]


@pytest.mark.parametrize("alpha", [-3, -2, 2, 3])
def test_each_bud_has_its_period_round_the_centre_and_period_one_at_its_radius(alpha):
    scene = Scene(alpha=alpha)
    (boundary,) = period_one_boundary(scene, count=20_000)
    found = buds(scene, 7)
    rings = np.array([bud.center + 0.2 * bud.radius * np.exp(1j * np.arange(6)) for bud in found])
    assert np.all([bud.period for bud in found] == measured_periods(alpha, rings, 7).T)
    for bud in found:
        assert np.abs(boundary - bud.center).min() == pytest.approx(bud.radius, rel=0.05)


def test_the_buds_of_the_inverse_square_lie_on_and_between_three_axes():
    found = buds(INVERSE_SQUARE, 7)
    assert Counter(bud.period for bud in found) == {2: 1, 3: 3, 4: 3, 5: 9, 6: 3, 7: 15}
    real = [bud.center.real for bud in found if abs(bud.center.imag) < 1e-12]
    assert real == pytest.approx([float(cascade(period, 0)[0].c) for period in range(2, 8)])


@pytest.mark.parametrize(("alpha", "p", "q"), [(-2, 2, 3), (-2, 3, 4), (-2, 5, 4), (2, 2, 3)])
def test_the_largest_measured_bud_between_neighbours_has_the_sum_of_their_periods(alpha, p, q):
    scene = Scene(alpha=alpha)
    run = fibonacci_run(scene, p, q, 5)
    assert [bud.period for bud in run] == [p, q, p + q, p + 2 * q, 2 * p + 3 * q]
    (boundary,) = period_one_boundary(scene, count=20_000)
    grid = np.add.outer(np.linspace(-1, 1, 40), 1j * np.linspace(-1, 1, 40)).ravel()
    for left, right, between in zip(run, run[1:], run[2:], strict=False):
        # The window comes from the two neighbours alone: a disc across the boundary from one to the other.
        a, b = (touching(boundary, bud, right if bud is left else left) for bud in (left, right))
        c = (a + b) / 2 + abs(b - a) / 2 * grid[np.abs(grid) < 1]
        periods = measured_periods(alpha, c, 3 * between.period)
        # It also overlaps period 1, the run so far, and the buds that grow on the two neighbours.
        earlier = [1, *(bud.period for bud in run[: run.index(between)])]
        others = ~np.isin(periods, earlier) & (periods % left.period > 0) & (periods % right.period > 0)
        areas = Counter(periods[others].tolist())
        largest = areas.most_common(1)[0][0]
        assert largest == left.period + right.period
        assert np.abs(c[periods == largest] - between.center).min() < between.radius / 2


@pytest.mark.parametrize("alpha", [-3, -2, 2, 3, 8])
@pytest.mark.parametrize("address", ["1/2 1/3", "1/3 1/2", "2/5 1/2", "1/5 3/8", "2/5 2/3 1/2"])
def test_a_bud_on_a_bud_has_the_product_of_the_periods_and_touches_its_parent(alpha, address):
    angles = [Fraction(angle) for angle in address.split()]
    parent, child = (center_at(alpha, each) for each in (angles[:-1], angles))
    period = math.prod(angle.denominator for angle in angles)
    z, sizes = child, [abs(child)]
    for _ in range(period - (2 if alpha < 0 else 1)):
        z = z**alpha + child
        sizes.append(abs(z))
    assert sizes[-1] < 1e-8 < min(sizes[:-1])
    # On the way from one centre to the other there is little but the two periods.
    periods = measured_periods(alpha, np.linspace(parent, child, 41)[1:-1], period, settle=100 * period)
    assert np.isin(periods, [period, period // angles[-1].denominator]).mean() > 0.85


@pytest.mark.parametrize("period", [2, 3, 4, 5, 9])
def test_straight_ahead_from_a_real_bud_lies_its_real_cascade(period):
    found = [center_at(-2, [Fraction(1, period), *[Fraction(1, 2)] * k]) for k in range(5)]
    assert found == pytest.approx([float(row.c) for row in cascade(period, 4)], abs=1e-13)


def touching(boundary, bud, neighbour):
    """Return where the bud touches the boundary, on its neighbour's side, and in the upper half plane."""
    distances = np.abs(boundary - bud.center)
    dips = (distances <= np.roll(distances, 1)) & (distances <= np.roll(distances, -1))
    contacts = boundary[dips & (distances < 1.01 * distances.min()) & (boundary.imag > -1e-3)]
    return contacts[np.argmin(np.abs(contacts - neighbour.center))]


@pytest.mark.parametrize(
    ("name", "scene", "numbers", "expected"),
    [
        ("bud", INVERSE_SQUARE, [5.0], -1.559385009233),
        ("bud", Scene(alpha=-2, julia=0.1j), [3.0, 2.0], -1.247723847495),
        ("bud", Scene(alpha=-2, phi=3 * math.pi / 2), [3.0, 1.0], -1.235909457206j),
        ("bud", Scene(), [2.0], -1),
        ("bud", Scene(), [3.0], -0.122561166877 + 0.744861766620j),
        ("bud", Scene(), [2 / 5], -0.504340175446 + 0.562765761453j),
        ("minibrot", Scene(), [3, -1.75], -1.754877666247),
        ("misiurewicz", Scene(), [2, 2, 0.1 + 0.9j], 1j),
        ("bud", Scene(), [2, 1], -1.310702641337),
        ("bud", Scene(), [1 / 2, 1 / 2, 1 / 2], -1.381547484432),
        ("bud", INVERSE_SQUARE, [1 / 5, 1 / 2], float(cascade(5, 1)[-1].c)),
        ("between", INVERSE_SQUARE, [3.0, 2.0], -0.745992194365 + 0.246602551775j),
        ("satellite", Scene(alpha=-3, conjugate=True, julia=0j), [1.0], 1j),
        ("satellite", Scene(alpha=-5.5), [1.0, 3.0], satellites(Scene(alpha=-5.5), 3)[1]),
    ],
)
def test_named_points(name, scene, numbers, expected):
    assert NAMED_POINTS[name](scene, *numbers) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    ("name", "scene", "numbers", "cause"),
    [
        ("bud", INVERSE_SQUARE, [], r"Write bud\(period\)"),
        ("bud", INVERSE_SQUARE, [2.5], "is 2.5. Give a whole number"),
        ("bud", INVERSE_SQUARE, [math.nan], "whole number"),
        ("bud", INVERSE_SQUARE, [3.0, -1.0], "doublings is -1"),
        ("bud", Scene(), [0.5j], "whole number"),
        ("bud", Scene(map="z^3 + c"), [3], "built-in family"),
        ("bud", Scene(), [0.41421], "not the internal angle"),
        ("bud", Scene(), [2 / 5, 9], "period 2560, and the limit is 2000"),
        ("bud", INVERSE_SQUARE, [3, 16, 16], "doublings is 32"),
        ("bud", Scene(alpha=-2.5), [3.0], "alpha = -2.5"),
        ("bud", Scene(alpha=-2, conjugate=True), [3.0], "conjugate"),
        ("between", INVERSE_SQUARE, [4.0, 6.0], "never neighbours"),
        ("between", INVERSE_SQUARE, [1999.0, 2.0], "limit is 2000"),
        ("satellite", INVERSE_SQUARE, [3.0], "from 0 to 2"),
        ("satellite", Scene(alpha=-1, conjugate=True), [0.0], "no satellite"),
    ],
)
def test_bad_named_points_say_why(name, scene, numbers, cause):
    with pytest.raises(InputError, match=cause):
        NAMED_POINTS[name](scene, *numbers)
