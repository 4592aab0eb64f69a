import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
import reference

from animate import InputError, Scene
from animate.theory import period_one_boundary, planet_radius, satellites

PI = math.pi
PAPER_A = Scene(alpha=-5, phi=PI / 2, branch=0, conjugate=True, iterations=5)


def random_scene(rng, alpha):
    return replace(
        PAPER_A,
        alpha=alpha,
        phi=rng.uniform(-7, 7),
        branch=rng.uniform(-7, 7),
        conjugate=bool(rng.integers(2)),
    )


def before_the_pole(scene, c, step):
    z = c
    for _ in range(step - 1):
        z = reference.apply(scene.maps[0], z, c)
    return z


def search(scene, step):
    """Find centres by Newton's method from a polar grid, knowing nothing of how the theory finds them."""
    c = np.outer(np.geomspace(0.5, 2, 7), np.exp(1j * np.linspace(0, 2 * PI, 150))).ravel()
    with np.errstate(all="ignore"):
        for _ in range(30):
            z = before_the_pole(scene, c, step)
            by_x, by_y = ((before_the_pole(scene, c + h, step) - z) / 1e-8 for h in (1e-8, 1e-8j))
            move = ((z.conj() * by_y).imag + 1j * (by_x.conj() * z).imag) / (by_x.conj() * by_y).imag
            c = c - move / np.maximum(1, 10 * np.abs(move))
    # At c = 0 the orbit reaches ∞ at once: that is the planet.
    return c[(np.abs(before_the_pole(scene, c, step)) < 1e-10) & (np.abs(c) > 1e-3)]


@pytest.mark.parametrize("alpha", [-2, -5, -5.5, -6])
def test_the_planet_is_nearly_the_disc(alpha):
    scene = replace(PAPER_A, alpha=alpha)
    rim = planet_radius(scene) * np.exp(1j * np.linspace(0, 2 * PI, 100))
    assert np.all(reference.escape(scene, 0.99 * rim) == 1)
    assert np.all(reference.escape(scene, 1.01 * rim) != 1)


@pytest.mark.parametrize("n", [2, 3, 5, 6])
def test_main_satellites_of_paper_a(n):
    expected = [cmath.rect(1, (PI / 2 - (2 * m + 1) * PI) / (1 - n)) for m in range(n - 1)]
    assert satellites(replace(PAPER_A, alpha=-n)) == pytest.approx(expected)


def test_step_three_satellites_of_paper_a():
    scene = replace(PAPER_A, alpha=-2, iterations=200)
    assert satellites(scene, 3) == pytest.approx([0.725562630j, 1.378240772j], abs=1e-9)
    assert reference.escape(scene, np.array([1.378240772j, 1.4656j])).tolist() == [3, 0]


@pytest.mark.parametrize("step", [2, 3])
def test_satellites_are_all_and_only_the_centres_in_order(step):
    rng = np.random.default_rng(step)
    for alpha in [-0.4, -0.8, -1.05, -2, -3, *rng.uniform(-5, -1.2, 12)]:
        scene = random_scene(rng, alpha)
        centers = np.array(satellites(scene, step), complex)
        assert np.abs(before_the_pole(scene, centers, step)) == pytest.approx(0, abs=1e-11)
        assert np.all(np.diff(np.mod(np.angle(centers) - scene.branch, 2 * PI)) > -1e-9)
        assert np.sum(np.abs(centers[:, None] - centers) < 1e-6) == len(centers)
        assert np.all(np.any(np.abs(search(scene, step)[:, None] - centers) < 1e-7, axis=1)), scene


@pytest.mark.parametrize("branch", [0, -PI, -PI / 2, -3 * PI / 2])
@pytest.mark.parametrize("phi", [0, PI / 2, PI])
def test_a_satellite_on_the_cut_counts_once(branch, phi):
    for n in range(2, 8):
        scene = Scene(alpha=-n, phi=phi, branch=branch)
        # Both equations are then polynomials in c^(n+1), of degrees 1 and n.
        assert (len(satellites(scene)), len(satellites(scene, 3))) == (n + 1, n * (n + 1))


@pytest.mark.parametrize("n", [2, 5, 6])
def test_the_boundary_is_the_epicycloid_of_paper_b(n):
    (curve,) = period_one_boundary(Scene(alpha=-n, conjugate=True), count=200)
    turn = np.exp(1j * np.linspace(-PI, PI, 200))
    assert curve == pytest.approx(n ** (1 / (n + 1)) * turn - n ** (-n / (n + 1)) * turn**n)


def test_each_boundary_point_has_a_neutral_fixed_point():
    rng = np.random.default_rng(7)
    for alpha in rng.uniform(-7, 7, 30):
        scene = random_scene(rng, alpha)
        f, c = scene.maps[0], period_one_boundary(scene, count=50)[0][1:-1]
        z = abs(alpha) ** (1 / (1 - alpha)) * np.exp(1j * (f.branch + np.linspace(0, 2 * PI, 50)[1:-1]))
        assert reference.apply(f, z, c) == pytest.approx(z)
        assert np.abs(reference.apply(f, z * (1 + 1e-7), c) - z) == pytest.approx(np.abs(z) * 1e-7, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: planet_radius(Scene()), "needs a pole"),
        (lambda: satellites(Scene(alpha=(-2, -3))), "needs one map"),
        (lambda: satellites(Scene(alpha=-2, c_power=2)), "c_power = 1"),
        (lambda: satellites(PAPER_A, 4), "from 2 to 3"),
        (lambda: period_one_boundary(Scene(julia=0.1j)), "Julia"),
        (lambda: period_one_boundary(Scene(alpha=1)), "no boundary"),
        (lambda: period_one_boundary(Scene(), count=1), "count is 1"),
    ],
)
def test_refusals_say_why(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
