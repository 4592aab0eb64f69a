"""Claimed symmetries against those that the plain orbits really have."""

import cmath
import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
import reference

from animate.model.scene import Scene
from animate.theory import symmetry

PI = math.pi
INTEGERS = [-4, -3, -2, 2, 3, 4]
HALVES = [-3.5, -2.5, -1.5, 1.5, 2.5]
# Every motion that the scenes of `tidy_scene` can have, in turns: their congruences have multiples up to 10.
MOTIONS = np.array(sorted({float(Fraction(j, 8 * n)) for n in range(1, 11) for j in range(8 * n)}))


def scatter(rng, count):
    return rng.uniform(0.4, 1.2, count) * np.exp(1j * rng.uniform(-PI, PI, count))


def sizes(scene, points):
    """Return |z_k| along the first steps, squeezed into [0, π/2]. All three methods start from these."""
    return np.array([np.arctan(np.abs(z)) for z, _ in islice(reference.orbit(scene, points), 7)])


def holds(scene, points, images):
    """Tell, for each row of images, whether they have the same orbits as the points."""
    agree = np.abs(sizes(scene, images) - sizes(scene, points[None])).max(axis=0) < 1e-7
    # One chaotic orbit may amplify its rounding.
    return np.sum(~agree, axis=1) <= 1


def real_motions(rng, scene, flip):
    """Return the motions that hold. A few points rule out most, and many those that fail in a thin wedge."""
    motions = MOTIONS
    for count in (8, 400):
        points = scatter(rng, count)
        motions = motions[holds(scene, points, np.exp(2j * PI * motions)[:, None] * flip(points))]
    return motions


def claimed(scene):
    """Return the claimed rotations and mirrors z → e^{iψ}·z̄, as ψ in turns."""
    order, axes = symmetry(scene)
    return np.arange(order) / order, np.array(axes) / PI


def tidy_scene(rng, maps, julia):
    """Return a scene whose angles are simple fractions of a turn. About half of these have a mirror."""

    def column(values):
        return tuple(rng.choice(values, maps).tolist())

    return Scene(
        alpha=column(INTEGERS * 2 + HALVES),
        phi=column([0, 0, 0, PI / 2, PI, -PI / 4]),
        branch=column([-PI, -PI, 0, -PI / 2, -3 * PI / 2]),
        conjugate=column([False, True]),
        c_power=column([1, 1, 2, -1, -2]),
        julia=cmath.rect(0.7, rng.integers(8) * PI / 4) if julia else None,
    )


@pytest.mark.parametrize("julia", [False, True])
@pytest.mark.parametrize("maps", [1, 2, 3])
def test_the_claimed_symmetries_are_all_and_only_the_real_ones(maps, julia):
    rng = np.random.default_rng([maps, julia])
    mirrored = 0
    for _ in range(30):
        scene = tidy_scene(rng, maps, julia)
        rotations, mirrors = claimed(scene)
        assert real_motions(rng, scene, np.asarray) == pytest.approx(rotations), scene
        assert real_motions(rng, scene, np.conj) == pytest.approx(mirrors), scene
        mirrored += len(mirrors) > 0
    assert 0 < mirrored < 30


def test_claims_hold_in_degenerate_scenes():
    rng = np.random.default_rng(1)
    for _ in range(400):
        maps = rng.integers(1, 4)
        scene = replace(
            tidy_scene(rng, maps, julia=False),
            alpha=tuple(rng.choice([-1, 0, 1, 0.5, -2, 2.5], maps).tolist()),
            c_power=tuple(rng.choice([0, 1, 1, 2], maps).tolist()),
            julia=[None, None, 0j, 0.3 + 0j, 0.4j][rng.integers(5)],
        )
        points = scatter(rng, 24)
        rotations, mirrors = (np.exp(2j * PI * psi)[:, None] for psi in claimed(scene))
        assert holds(scene, points, np.vstack([rotations * points, mirrors * points.conj()])).all(), scene


def test_turning_the_picture_moves_phi_and_the_cut():
    rng = np.random.default_rng(2)
    for _ in range(50):
        alpha, phi, branch, psi = rng.uniform(-6, 6, 4)
        scene = Scene(alpha=alpha, phi=phi, branch=branch, conjugate=bool(rng.integers(2)))
        q = 1 - scene.maps[0].sign * alpha
        turned = replace(scene, phi=phi + q * psi, branch=branch + psi)
        points = scatter(rng, 50)
        same = reference.escape(replace(scene, iterations=8), points) == reference.escape(
            replace(turned, iterations=8), points * cmath.rect(1, psi)
        )
        assert same.all(), scene


def test_integer_alpha_has_q_mirrors_at_any_phi_and_ignores_the_range():
    rng = np.random.default_rng(3)
    for _ in range(100):
        alpha, conjugate = int(rng.choice([-9, -5, -2, 2, 3, 8])), bool(rng.integers(2))
        scene = Scene(alpha=alpha, phi=rng.uniform(-20, 20), branch=rng.uniform(-9, 9), conjugate=conjugate)
        q = 1 - scene.maps[0].sign * alpha
        order, axes = symmetry(scene)
        assert order == len(axes) == abs(q)
        assert 0 <= axes[0] <= axes[-1] < PI
        assert np.sin(scene.phi - q * np.array(axes)) == pytest.approx(0, abs=1e-12)
        points = scatter(rng, 24)
        assert holds(scene, points, np.exp(2j * np.array(axes))[:, None] * points.conj()).all()
        assert np.median(np.abs(sizes(scene, points) - sizes(replace(scene, branch=0), points))) < 1e-12


def test_fractional_alpha_has_one_mirror_along_the_cut_only_at_the_right_phi():
    rng = np.random.default_rng(4)
    for _ in range(200):
        scene = Scene(alpha=rng.uniform(-9, 9), branch=rng.uniform(-7, 7), conjugate=bool(rng.integers(2)))
        phi = (1 - scene.maps[0].sign * scene.alpha) * (scene.branch + PI) + rng.integers(-3, 4) * PI
        scene = replace(scene, phi=phi)
        order, (axis,) = symmetry(scene)
        assert (order, math.sin(axis - scene.branch)) == (1, pytest.approx(0, abs=1e-12))
        points = scatter(rng, 24)
        assert holds(scene, points, cmath.rect(1, 2 * axis) * points.conj()[None]).all()
        assert symmetry(replace(scene, phi=phi + 1e-11)) == (1, ())


def test_the_order_of_a_system_is_a_gcd():
    rng = np.random.default_rng(5)
    for _ in range(100):
        alpha, powers = rng.choice(INTEGERS, 3), rng.choice([-2, -1, 1, 2, 3], 3)
        scene = Scene(alpha=tuple(alpha.tolist()), c_power=tuple(powers.tolist()))
        order, axes = symmetry(scene)
        assert order == len(axes) == math.gcd(*(alpha * np.roll(powers, 1) - powers))
        assert axes[0] == 0


def test_swapping_the_two_upright_ranges_mirrors_a_system():
    rng = np.random.default_rng(6)
    for _ in range(30):
        scene = Scene(alpha=tuple(rng.uniform(-4, 4, 2)), c_power=(2, -1), branch=-3 * PI / 2)
        points = scatter(rng, 24)
        swapped = sizes(replace(scene, branch=-PI / 2), points.conj())
        assert np.quantile(np.abs(sizes(scene, points) - swapped), 0.9) < 1e-9
        assert symmetry(scene) == (1, ())
        assert symmetry(replace(scene, branch=-PI)) == (1, (0,))


@pytest.mark.parametrize(
    ("scene", "order", "mirrors"),
    [
        (Scene(alpha=-5, conjugate=True, phi=PI / 2), 4, 4),
        (Scene(alpha=math.nextafter(-5, 0), conjugate=True, phi=PI / 2), 1, 0),
        (Scene(alpha=-5.5, conjugate=True, phi=PI / 2, branch=0), 1, 1),
        (Scene(alpha=-5.2, conjugate=True, phi=PI / 2, branch=0), 1, 0),
        (Scene(alpha=(3, 2), c_power=(2, -1)), 5, 5),
        (Scene(alpha=(2, 3), c_power=(-1, 2)), 5, 5),
        (Scene(alpha=-2, julia=-0.726 + 0j), 2, 2),
        (Scene(alpha=-2, julia=-0.726 + 1e-12j), 2, 0),
        (Scene(alpha=-2, julia=cmath.rect(0.726, PI / 3)), 2, 2),
        (Scene(alpha=2.5, phi=300_000 * PI + 1e-9), 1, 0),
        (Scene(alpha=-1, conjugate=True, phi=1), 4, 4),
        (Scene(alpha=2.5, phi=1, julia=0j), 4, 4),
    ],
)
def test_known_scenes(scene, order, mirrors):
    found = symmetry(scene)
    assert (found.order, len(found.axes)) == (order, mirrors)
