"""Folded against unfolded."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, measure, still
from animate.frame import Canvas
from animate.kernel import Engine, make_job
from animate.picture import patterns
from animate.picture.develop import develop
from animate.picture.folding import Grid, Plan, choose_plan, flips, folded_grid, wedge
from animate.picture.folding.certified import Certificates
from animate.picture.folding.fan import Fan, certified_fan, exact_fan
from animate.picture.folding.sheet import Sheet, Spots, is_compact
from animate.picture.folding.wedge import Wedges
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
    assert len(folded_grid((200, 200), flips(PETALS, (200, 200))).wanted) == 100 * 101 // 2


def wedges(scene, grid):
    fan = certified_fan(scene) or exact_fan(scene)
    return Wedges(Sheet(fan, scene.view, grid), None if fan.cut is None else Certificates(fan))


def wedge_folded(scene, canvas):
    grid, engine = folded_grid(canvas.size, flips(scene, canvas.size)), Engine()
    plan = Plan(grid, wedges(scene, grid))
    return develop(engine, survey(engine, plan, [scene], canvas), scene.palette, scene.method)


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
        replace(PETALS, alpha=-5.3, method="period", rotation=0.3),
        Scene(center=-0.6, height=2.5, rotation=0.3),
        Scene(julia=-0.4 + 0.6j, center=0.1234, iterations=60),
    ],
)
def test_a_wedge_folded_frame_is_as_good_as_an_unfolded_one(scene):
    size = (321, 199)
    folded, plain = wedge_folded(scene, Canvas(size)), still(scene, size, fold=False)
    ideal = still(scene, size, samples=36, fold=False)
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)
    # Neither brighter nor darker, so that entering or leaving a symmetric frame does not pop.
    assert linear(folded).mean() == pytest.approx(linear(plain).mean(), rel=0.02)


@pytest.mark.parametrize("samples", [5, 16])
def test_more_samples_fold_as_well_however_many_offsets_go_together(samples, monkeypatch):
    scene, size = replace(SATELLITES, alpha=-4.6), (160, 100)
    ideal, folded = (
        still(scene, size, samples=144, fold=False),
        wedge_folded(scene, Canvas(size, samples=samples)),
    )
    assert error(folded, ideal) <= 1.15 * error(still(scene, size, samples=samples, fold=False), ideal)
    monkeypatch.setattr(wedge, "_MOST_BYTES", 1)
    assert error(wedge_folded(scene, Canvas(size, samples=samples)), folded) < 0.5 * error(folded, ideal)


def own_points(fan, sheet, view, size, offsets):
    """The x and y of each pixel's samples, and how far from its centre they lie: a row for each offset."""
    pixels, spots = np.arange(size[0] * size[1]), Spots(sheet, offsets)
    u, v = np.array(spots.places(spots.nearest(pixels)[1]), float)
    points, home = sheet.lattice.origin + sheet.lattice.step * (u + 1j * v), fan.wedge_of(view.center)
    centres = view.to_plane(size, pixels % size[0] + 0.5, pixels // size[0] + 0.5)
    # A centre that lies on an edge may count for either side.
    sides = [fan.wedge_of(centres + view.step(size) * nudge) for nudge in (1e-4 + 2e-4j, -1e-4 - 2e-4j)]
    first, second = (fan.carry(points, home, side) for side in sides)
    points = np.where(abs(first - centres) <= abs(second - centres), first, second)
    return *view.to_frame(size, points), abs((points - centres) / view.step(size))


@pytest.mark.parametrize("seed", range(12))
def test_copies_are_the_orbits_of_their_own_points(seed):
    rng = np.random.default_rng(seed)
    alpha, phi, branch = rng.choice([-1, -1, 1]) * rng.uniform(3, 9), *rng.uniform(-7, 7, 2)
    conjugate, mirrored, whole = seed % 2 == 0, 6 <= seed < 10, seed >= 10
    if mirrored:
        phi = (1 + (alpha if conjugate else -alpha)) * (branch + np.pi)
    alpha = round(alpha) if whole else alpha
    scene = replace(PETALS, alpha=alpha, phi=phi, branch=branch, conjugate=conjugate, iterations=12)
    size, engine, offsets = (240, 200), Engine(), patterns.in_pixel(4)[:2]
    fan, plan, grid = (
        certified_fan(scene) or exact_fan(scene),
        wedges(scene, folded_grid(size)),
        folded_grid(size),
    )
    assert fan.paired == mirrored
    job = make_job(scene, plan.lattice(scene), double=True, shading=True)
    shared = plan.sample(engine, job, grid.wanted, offsets).astype(int)
    assert engine.orbits < 0.6 * shared.size

    x, y, _ = own_points(fan, plan.sheet, scene.view, size, offsets)
    job = make_job(scene, grid.lattice(scene), double=True, shading=True)
    own = engine.run(job, x - size[0] / 2, size[1] / 2 - y).astype(np.uint16)
    assert np.mean(np.abs(shared % 2**15 - own % 2**15) <= 4) >= 0.999


@pytest.mark.parametrize("seed", range(40))
def test_every_pixel_takes_samples_from_about_its_centre(seed):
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
    sheet = Sheet(fan, scene.view, folded_grid(size))
    assert sheet.rows * sheet.columns < 6 * (np.hypot(*size) + 5) ** 2
    _, _, distances = own_points(fan, sheet, scene.view, size, patterns.in_pixel(4))
    assert distances.max() < 0.71


@pytest.mark.parametrize(
    ("scene", "canvas", "kind"),
    [
        (replace(SATELLITES, alpha=-8), Canvas(), Wedges),
        (replace(SATELLITES, alpha=-7.3), Canvas(), Wedges),
        (replace(SATELLITES, alpha=-8), Canvas(samples=1), Grid),
        (replace(SATELLITES, alpha=-8), Canvas(fold=False), Grid),
        (replace(SATELLITES, alpha=-8), Canvas((64, 36)), Grid),
        (replace(SATELLITES, alpha=-8, center=1 + 0.1j, height=0.01), Canvas(), Grid),
        (replace(PETALS, alpha=-2.3), Canvas(), Grid),
    ],
)
def test_wedges_are_chosen_only_where_they_pay(scene, canvas, kind):
    assert isinstance(choose_plan(Engine(), [scene], canvas).source, kind)
