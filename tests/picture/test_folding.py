"""Folded against unfolded."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, measure, still
from animate.frame import Canvas
from animate.kernel import Engine, make_job
from animate.picture.develop import develop
from animate.picture.folding import choose_plan, flips, grid_plan
from animate.picture.folding.atlas import Atlas, is_compact
from animate.picture.folding.fan import Fan, certified_fan, exact_fan
from animate.picture.folding.grid import GridPlan
from animate.picture.folding.plan import places
from animate.picture.folding.wedge import WedgePlan, wedge_plan
from animate.picture.survey import survey

PETALS = Scene(alpha=-5, conjugate=True, height=3.2, iterations=60)
SATELLITES = replace(PETALS, phi="pi/2", branch=0, iterations=200)


@pytest.mark.parametrize(
    ("scene", "size", "count"),
    [
        (PETALS, (64, 40), 7),
        (PETALS, (63, 41), 7),
        (PETALS, (64, 41), 3),  # a quarter turn would take pixel centres to pixel edges
        (replace(PETALS, phi=0.3), (64, 40), 3),
        (replace(PETALS, center=0.4 + 0.24j), (64, 40), 7),
        (replace(PETALS, center=0.4321), (64, 40), 1),
        (replace(PETALS, center=0.4321 + 0.01j), (64, 40), 0),
        (replace(PETALS, alpha=-5.5), (64, 40), 1),
        (replace(PETALS, alpha=-5.5, rotation="pi/4"), (64, 40), 1),
        (replace(PETALS, alpha=-5.5, rotation=0.3), (64, 40), 0),
        (replace(PETALS, alpha=-5.5, phi=1e-6), (64, 40), 0),
        (replace(PETALS, alpha=-5.000001, phi=1), (64, 40), 0),
        (replace(SATELLITES, alpha=-5.5), (64, 40), 1),
        (Scene(julia=-0.4 + 0.6j, iterations=60), (64, 40), 1),
        (Scene(alpha=[3, 2], c_power=[2, -1], height=3, iterations=60), (64, 40), 1),
    ],
)
def test_every_grid_symmetry_is_found_and_changes_nothing(scene, size, count):
    assert len(flips(scene, size)) == count
    expected, steady = reference.steady(reference.escape, scene, reference.grid(scene, size), 1e-5)
    for fold in (True, False):
        assert np.mean((measure(scene, size, fold=fold).escape == expected)[steady]) >= 0.999


def test_a_centred_square_iterates_an_eighth():
    assert len(grid_plan((200, 200), flips(PETALS, (200, 200))).wanted) == 100 * 101 // 2


def wedges(scene, size):
    return wedge_plan(certified_fan(scene) or exact_fan(scene), scene, size)


@pytest.mark.parametrize(
    "scene",
    [
        replace(SATELLITES, alpha=-8),
        replace(SATELLITES, alpha=-4, center=0.5 + 0.3j, rotation=0.4, height=2),
        replace(SATELLITES, alpha=-7.3),
        replace(SATELLITES, alpha=-4.6, conjugate=False, branch=2, center=-0.3j, rotation=1),
        replace(PETALS, alpha=-6, method="period"),
        Scene(alpha=6, height=2.8),
        Scene(alpha=7, height=2.8),
        Scene(alpha=7, phi=1, height=2.8),
        replace(SATELLITES, alpha=-7.5),
    ],
)
def test_a_wedge_folded_frame_is_as_good_as_an_unfolded_one(scene):
    size, engine = (321, 199), Engine()
    found = survey(engine, wedges(scene, size), [scene], Canvas(size))
    folded, plain = develop(engine, found, scene.palette, scene.method), still(scene, size, fold=False)
    ideal = still(scene, size, samples=36, fold=False)
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)
    # Neither brighter nor darker, so that entering or leaving a symmetric frame does not pop.
    assert linear(folded).mean() == pytest.approx(linear(plain).mean(), rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_certified_copies_are_the_orbits_of_their_own_points(seed):
    rng = np.random.default_rng(seed)
    alpha, phi, branch = rng.choice([-1, -1, 1]) * rng.uniform(3, 9), *rng.uniform(-7, 7, 2)
    scene = replace(PETALS, alpha=alpha, phi=phi, branch=branch, conjugate=seed % 2 == 0, iterations=12)
    plan, engine, centre = wedges(scene, (240, 200)), Engine(), np.zeros(1, complex)
    job = make_job(scene, plan.lattice(scene), double=True, shading=True)
    [shared] = plan.sample(engine, job, plan.wanted, centre).astype(int)
    assert engine.orbits < 0.6 * len(shared)

    sheets, cells = np.divmod(plan.wanted, np.prod(plan.atlas.shape[1:]))
    x, y = plan.atlas.to_frame(sheets, *places(plan.atlas.shape, cells, centre))
    [own] = engine.run(job, x, -y).astype(np.uint16)
    assert np.mean(np.abs(shared % 2**15 - own % 2**15) <= 4) >= 0.999


@pytest.mark.parametrize("seed", range(40))
def test_every_pixel_folds_into_a_sampled_cell_that_unfolds_onto_it(seed):
    rng = np.random.default_rng(seed)
    start, q, far = rng.uniform(-4, 4), rng.uniform(1.2, 20), 10 ** rng.uniform(-1, 5)
    if seed % 2:
        fan = Fan(start, np.pi / q, True, start + rng.uniform(0, np.pi / q) * rng.choice([1, 0.999999]))
    else:
        fan = Fan(start, (np.pi if seed % 4 else 2 * np.pi) / int(q + 1), bool(seed % 4))
    scene = Scene(center=far * np.exp(1j * start), rotation=rng.choice([-start, 0, 1]))
    size = (int(rng.integers(1, 300)), int(rng.integers(1, 200)))
    while not is_compact(fan, scene.view, size):
        scene = replace(scene, center=scene.center / 2)
    atlas = Atlas(fan, scene.view, size)
    assert np.prod(atlas.shape[1:]) < 6 * (np.hypot(*size) + 40) ** 2
    cells = atlas.cells_under(slice(0, size[1])).ravel()
    assert WedgePlan(atlas, None, size, ()).core.take(cells).all()

    u, v = places(atlas.shape, cells % np.prod(atlas.shape[1:]), np.zeros(1, complex))
    x, y = atlas.to_frame(np.arange(fan.count)[:, None], u, v)
    rows, columns = np.indices(size[::-1]).reshape(2, -1)
    assert np.hypot(x - columns - 0.5, y - rows - 0.5).min(axis=0).max() < 0.72


@pytest.mark.parametrize(
    ("scene", "canvas", "kind"),
    [
        (replace(SATELLITES, alpha=-8), Canvas(), WedgePlan),
        (replace(SATELLITES, alpha=-7.3), Canvas(), WedgePlan),
        (replace(SATELLITES, alpha=-8), Canvas(samples=1), GridPlan),
        (replace(SATELLITES, alpha=-8), Canvas(fold=False), GridPlan),
        (replace(SATELLITES, alpha=-8), Canvas((64, 36)), GridPlan),
        (replace(SATELLITES, alpha=-8, center=1 + 0.1j, height=0.01), Canvas(), GridPlan),
        (replace(PETALS, alpha=-5.3), Canvas(), GridPlan),
    ],
)
def test_wedges_are_chosen_only_where_they_pay(scene, canvas, kind):
    assert isinstance(choose_plan(Engine(), [scene], canvas), kind)
