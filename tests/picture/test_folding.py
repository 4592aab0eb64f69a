"""Folded against unfolded."""

from dataclasses import replace
from types import NoneType

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, measure, still
from animate.kernel import Engine, make_job
from animate.model.settings import RenderSettings
from animate.sampling import calm, patterns
from animate.sampling.develop import develop
from animate.sampling.folding import Plan, Wedge, choose_plan, flips, folded_grid, sharing
from animate.sampling.folding.certified import Certificates
from animate.sampling.folding.fan import Fan, certified_fan, exact_fan
from animate.sampling.folding.sharing import Sharing
from animate.sampling.folding.sheet import Sheet, is_compact
from animate.sampling.survey import survey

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


@pytest.fixture(autouse=True)
def small_frames_copy_too(monkeypatch):
    monkeypatch.setattr(sharing, "_FEW_SPOTS", 0)


def wedges(scene, grid):
    if fan := certified_fan(scene):
        return Sharing(fan, scene.view, grid, Certificates(fan))
    return Wedge(exact_fan(scene), scene.view, grid)


def wedge_folded(scene, canvas):
    grid, engine = folded_grid(canvas.size, flips(scene, canvas.size)), Engine()
    found = survey(engine, Plan(grid, wedges(scene, grid)), [scene], canvas)
    return develop(engine, found, scene.palette, scene.method)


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
    folded, plain = wedge_folded(scene, RenderSettings(size)), still(scene, size, fold=False)
    ideal = still(scene, size, samples=36, fold=False)
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)
    # Neither brighter nor darker, so that entering or leaving a symmetric frame does not pop.
    assert linear(folded).mean() == pytest.approx(linear(plain).mean(), rel=0.02)


@pytest.mark.parametrize("alpha", [-4, -4.6])
@pytest.mark.parametrize("samples", [2, 5, 16])
def test_other_numbers_of_samples_fold_as_well(alpha, samples):
    scene, size = replace(SATELLITES, alpha=alpha), (160, 100)
    ideal = still(scene, size, samples=144, fold=False)
    folded, plain = (
        wedge_folded(scene, RenderSettings(size, samples=samples)),
        still(scene, size, samples=samples, fold=False),
    )
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)


@pytest.mark.parametrize("alpha", [-6, -6.3])
def test_folding_a_frame_makes_and_loses_no_light(alpha):
    scene, size = replace(SATELLITES, alpha=alpha, phi=1, palette="paper-inverted"), (480, 320)
    escaping = np.mean(measure(scene, (4 * size[0], 4 * size[1])).escape > 0)
    assert linear(wedge_folded(scene, RenderSettings(size))).mean() == pytest.approx(escaping, rel=0.005)


def own_points(fan, sheet, view, size, offsets):
    """The cells of each pixel's samples, and where in the plane those belong: a row for each offset."""
    pixels = np.arange(size[0] * size[1])
    cells = sheet.nearest(*sheet.fold(pixels)[1:], offsets)
    row, column = np.divmod(cells, sheet.columns)
    points = sheet.lattice.origin + sheet.lattice.step * (column + 0.5 - 1j * (row + 0.5) + offsets[:, None])
    centres = view.to_plane(size, pixels % size[0] + 0.5, pixels // size[0] + 0.5)
    # A centre that lies on an edge may count for either side.
    sides = [fan.wedge_of(centres + view.step(size) * nudge) for nudge in (1e-4 + 2e-4j, -1e-4 - 2e-4j)]
    first, second = (fan.carry(points, sheet.home, side) for side in sides)
    return cells, np.where(abs(first - centres) <= abs(second - centres), first, second)


@pytest.mark.parametrize("seed", range(10))
def test_certified_copies_are_the_orbits_of_their_own_points(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    alpha, phi, branch = rng.choice([-1, -1, 1]) * rng.uniform(3, 9), *rng.uniform(-7, 7, 2)
    conjugate, mirrored = seed % 2 == 0, seed >= 6
    if mirrored:
        phi = (1 + (alpha if conjugate else -alpha)) * (branch + np.pi)
    if seed % 3 == 0:
        monkeypatch.setattr(sharing, "_MOST_BYTES", 1)  # one offset at a time
    scene = replace(PETALS, alpha=alpha, phi=phi, branch=branch, conjugate=conjugate, iterations=12)
    size, engine, offsets = (240, 200), Engine(), patterns.in_pixel(4)[:2]
    fan, grid = certified_fan(scene), folded_grid(size)
    assert fan.paired == mirrored
    source = wedges(scene, grid)
    job = make_job(scene, source.lattice(scene), double=True, shading=True)
    shared = source.sample(engine, job, grid.wanted, offsets).astype(int)
    assert engine.orbits < 0.6 * shared.size

    points = own_points(fan, source.sheet, scene.view, size, offsets)[1] / scene.view.step(size)
    own = engine.run(job, points.real, points.imag).astype(np.uint16)
    from_cut = reference.grid(scene, size).ravel() * np.exp(-1j * branch) / abs(scene.view.step(size))
    clear = (from_cut.real < -1) | (np.abs(from_cut.imag) > 1.2)
    assert np.mean(np.abs(shared % 2**15 - own % 2**15)[:, clear] <= 4) >= 0.999


def test_spots_too_few_to_copy_get_the_same_tones(monkeypatch):
    scene, canvas = replace(SATELLITES, alpha=-6.4, iterations=4), RenderSettings((120, 80))
    copied = wedge_folded(scene, canvas)
    monkeypatch.setattr(sharing, "_FEW_SPOTS", 10**6)
    assert np.mean(np.abs(wedge_folded(scene, canvas).astype(int) - copied) <= 1) > 0.995


@pytest.mark.parametrize(
    ("branch", "line"),
    [("-pi", np.s_[99:101, :160]), (0, np.s_[99:101, 160:]), ("pi/2", np.s_[:100, 159:161])],
)
def test_the_cut_is_as_clean_as_without_folding(branch, line, monkeypatch):
    monkeypatch.setattr(calm, "_CALMED_SAMPLES", 0)
    scene, size = replace(SATELLITES, alpha=-7.4, branch=branch, iterations=3), (320, 200)
    folded = wedge_folded(scene, RenderSettings(size, adaptive=False))[line].astype(int)
    assert np.abs(folded - still(scene, size, fold=False, adaptive=False)[line]).max() <= 2


@pytest.mark.parametrize("seed", range(60))
def test_every_pixel_takes_samples_from_about_its_centre_in_cells_that_are_sampled(seed):
    rng = np.random.default_rng(seed)
    start, q, far = rng.uniform(-4, 4), rng.uniform(1.2, 20), 10 ** rng.uniform(-1, 5)
    if seed % 3 == 0:
        fan = Fan(start, np.pi / q, True, start + rng.uniform(0, np.pi / q) * rng.choice([1, 0.999999]))
    elif seed % 3 == 1:
        fan = Fan(start, np.pi / rng.choice([1, int(q)]), mirrored=True)
    else:
        fan = Fan(start, 2 * np.pi / rng.choice([2, int(q + 1)]), mirrored=False)
    scene = Scene(center=far * np.exp(1j * start), rotation=rng.choice([-start, 0, 1]))
    size = (int(rng.integers(1, 300)), int(rng.integers(1, 200)))
    while not is_compact(fan, scene.view, size):
        scene = replace(scene, center=scene.center / 2)
    sheet = Sheet(fan, scene.view, folded_grid(size))
    assert sheet.rows * sheet.columns < 6 * (np.hypot(*size) + 7) ** 2
    cells, points = own_points(fan, sheet, scene.view, size, patterns.in_pixel(4))
    assert np.abs(points - reference.grid(scene, size).ravel()).max() < 0.71 * scene.height / size[1]
    if fan.cut is None:
        assert Wedge(fan, scene.view, folded_grid(size)).core.take(cells).all()


def test_a_wedge_is_little_more_than_its_share_of_the_disc_about_the_frame():
    scene, size = replace(SATELLITES, alpha=-8, phi=1), (960, 540)
    assert len(wedges(scene, folded_grid(size)).wanted) < np.pi * np.hypot(480, 270) ** 2 / 14


@pytest.mark.parametrize(
    ("scene", "canvas", "kind"),
    [
        (replace(SATELLITES, alpha=-8), RenderSettings(), Wedge),
        (replace(SATELLITES, alpha=-7.3), RenderSettings(), Sharing),
        (replace(SATELLITES, alpha=-7.5, rotation=0.3), RenderSettings(), Sharing),
        (replace(SATELLITES, alpha=-7.3), RenderSettings((320, 180)), NoneType),
        (replace(SATELLITES, alpha=-8), RenderSettings(samples=1), NoneType),
        (replace(SATELLITES, alpha=-8), RenderSettings(samples=36), NoneType),
        (replace(SATELLITES, alpha=-8), RenderSettings(fold=False), NoneType),
        (replace(SATELLITES, alpha=-8), RenderSettings((64, 36)), NoneType),
        (replace(SATELLITES, alpha=-8, center=1 + 0.1j, height=0.01), RenderSettings(), NoneType),
        (replace(PETALS, alpha=-2.3), RenderSettings(), NoneType),
    ],
)
def test_wedges_are_chosen_only_where_they_pay(scene, canvas, kind):
    assert isinstance(choose_plan(Engine(), [scene], canvas).further, kind)
