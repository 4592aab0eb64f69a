"""Small copies and Misiurewicz points, checked by plain iteration in mpmath."""

import mpmath
import pytest

from animate import Scene, theory
from animate.errors import InputError
from animate.parsing.digits import LongComplex, difference, parts_of
from animate.theory.targets import minibrot, misiurewicz, nearest_copy

mp = mpmath.MPContext()
mp.dps = 360
SEAHORSE = LongComplex.of("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")


def orbit(scene, point, steps):
    f, c = scene.maps[0], mp.mpc(*map(str, parts_of(point)))
    phi, branch = (round(2 * angle / float(mp.pi)) * mp.pi / 2 for angle in (f.phi, f.branch))
    zs = [c]
    for _ in range(steps):
        theta = branch + (mp.arg(zs[-1]) - branch) % (2 * mp.pi)
        zs.append(abs(zs[-1]) ** mp.mpf(f.alpha) * mp.expj(phi + f.sign * mp.mpf(f.alpha) * theta) + c)
    return zs


@pytest.mark.parametrize(
    ("parameters", "period", "near"),
    [
        ({}, 3, -1.8),
        ({}, 4, -0.15 + 1.03j),
        ({}, 6, -1.76),
        ({}, 998, SEAHORSE),
        ({"alpha": 3, "phi": "pi/2"}, 3, 0.9 + 0.7j),
        ({"alpha": 2.5}, 4, -0.8 + 0.7j),
        ({"conjugate": True}, 3, 0.87 + 1.5j),
        ({"alpha": -5.5, "conjugate": True, "phi": "pi/2", "branch": 0}, 5, 0.88 - 0.23j),
    ],
)
def test_the_critical_point_has_the_period_to_300_digits(parameters, period, near):
    scene = Scene(**parameters)
    found = minibrot(scene, period, near)
    *before, last = orbit(scene, found, period - (1 if scene.alpha > 0 else 2))
    assert abs(last) < 1e-300
    assert min(map(abs, before)) > 1e-12
    assert abs(found - near) < 0.3


def test_a_copy_at_a_negative_power_is_a_satellite():
    scene = Scene(alpha=-3.4)
    for center in theory.satellites(scene, 3)[1:4]:
        assert abs(minibrot(scene, 4, center + 1e-3) - center) < 1e-12


def test_misiurewicz_points_that_are_known_exactly():
    assert misiurewicz(Scene(), 2, 2, 0.1 + 0.9j) == 1j
    assert misiurewicz(Scene(julia=0), 2, 1, -1.9) == -2


@pytest.mark.parametrize(
    ("parameters", "preperiod", "period", "near"),
    [
        ({}, 4, 1, -0.1 + 0.95j),
        ({}, 24, 1, -0.7757 + 0.1365j),
        ({"alpha": -2.5, "conjugate": True}, 4, 2, 0.9j),
    ],
)
def test_the_orbit_reaches_its_cycle_at_the_preperiod(parameters, preperiod, period, near):
    scene = Scene(**parameters)
    zs = orbit(scene, misiurewicz(scene, preperiod, period, near), preperiod + period - 1)
    assert abs(zs[-1] - zs[-1 - period]) < 1e-300
    assert abs(zs[-2] - zs[-2 - period]) > 1e-3


@pytest.mark.parametrize(
    ("find", "words"),
    [
        (lambda: minibrot(Scene(), 500, 3), "no small copy of period 500"),
        (lambda: minibrot(Scene(), 4, -1), "no small copy of period 4"),
        (lambda: minibrot(Scene(), 10**6, 0), "from 1 to 100000"),
        (lambda: minibrot(Scene(alpha=0.5), 3, 0), "critical point or a pole"),
        (lambda: misiurewicz(Scene(), 3, 2, 1j), "no point of preperiod 3"),
        (lambda: misiurewicz(Scene(), 1, 2, 1j), "Count from the critical point"),
        (lambda: nearest_copy(Scene(), 0, 0.1, 200), "no small copy"),
    ],
)
def test_what_is_not_there_is_refused(find, words):
    with pytest.raises(InputError, match=words):
        find()


def test_the_search_passes_over_buds_and_knows_the_size():
    copy = nearest_copy(Scene(), -1.6, 0.6, 200)
    assert copy.period == 3
    assert copy.size == pytest.approx(0.019, rel=0.01)


@pytest.mark.parametrize("parameters", [{}, {"alpha": -2.5}, {"alpha": 3, "conjugate": True}])
def test_each_dive_leads_to_a_smaller_copy_in_the_view(parameters):
    center, height = 0, 3
    for _ in range(4):
        copy = nearest_copy(Scene(**parameters), center, height, 5000)
        assert abs(difference(copy.center, center)) < height and copy.size < height / 10
        if parameters.get("alpha", 2) < 0:  # It is not hidden in a satellite that escapes sooner.
            assert max(map(abs, orbit(Scene(**parameters), copy.center, copy.period - 2))) < 20
        center, height = copy.center, 4 * copy.size
