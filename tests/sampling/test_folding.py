"""Folded against unfolded, through the path that users take."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, measure, still
from animate.compose import Renderer
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling.patches import patches
from animate.sampling.plan import cell_count, plan_frame

PATCH = (540, 320)
PETALS = Scene(alpha=-5, conjugate=True, height=3.2, iterations=60)
SATELLITES = replace(PETALS, phi="pi/2", branch=0, iterations=200)


def level_of(scene, size, samples=4, **settings):
    plan = plan_frame([scene], RenderSettings(size, samples, **settings))
    return plan.levels[0], plan.fine


@pytest.mark.parametrize(
    ("scene", "size", "copies"),
    [
        (PETALS, (64, 40), 8),
        (PETALS, (63, 41), 8),
        (PETALS, (64, 41), 4),  # a quarter turn would take pixel centres to pixel edges
        (replace(PETALS, phi=0.3), (64, 40), 4),
        (replace(PETALS, center=0.4 + 0.24j), (64, 40), 8),
        (replace(PETALS, center=0.4321), (64, 40), 2),
        (replace(PETALS, center=0.4321 + 0.01j), (64, 40), 1),
        (replace(PETALS, alpha=-5.5), (64, 40), 2),
        (replace(PETALS, alpha=-5.5, rotation="pi/4"), (64, 40), 2),
        (replace(PETALS, alpha=-5.5, rotation=0.3), (64, 40), 1),
        (replace(PETALS, alpha=-5.5, phi=1e-6), (64, 40), 1),
        (replace(PETALS, alpha=-5.000001, phi=1), (64, 40), 1),
        (replace(SATELLITES, alpha=-5.5), (64, 40), 2),
        (Scene(center=-1.75, height=1e-4, iterations=60), (64, 40), 2),
        (Scene(julia=-0.4 + 0.6j, iterations=60), (64, 40), 2),
        (Scene(alpha=[3, 2], c_power=[2, -1], height=3, iterations=60), (64, 40), 2),
    ],
)
def test_every_symmetry_of_the_pixel_grid_is_found_and_changes_nothing(scene, size, copies):
    assert level_of(scene, size, samples=1)[0].group.copies == copies
    expected, steady = reference.steady(reference.escape, scene, reference.grid(scene, size), 1e-7)
    for fold in (True, False):
        assert np.array_equal(measure(scene, size, fold=fold).escape[steady], expected[steady])


@pytest.mark.parametrize("seed", range(24))
def test_random_frames_of_several_tiles_unfold_to_every_pixel(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 700)), int(rng.integers(1, 560))
    shift = complex(*rng.integers(-max(size), max(size), 2)) * rng.choice([0, 0.25, 0.5])
    turn = rng.integers(8) * np.pi / 4
    scene = replace(PETALS, alpha=rng.choice([-5, -3, -4, -3.5]), iterations=3, rotation=turn)
    scene = replace(scene, center=shift * scene.view.step(size))
    assert (
        np.mean(measure(scene, size).escape == reference.escape(scene, reference.grid(scene, size))) > 0.998
    )
    folded, plain = (still(scene, size, samples=1, fold=fold).astype(int) for fold in (True, False))
    assert np.mean(np.abs(folded - plain).max(axis=-1) <= 2) > 0.995


def test_a_centred_square_samples_little_more_than_an_eighth():
    assert cell_count(level_of(PETALS, (1000, 1000), samples=1)[0]) < 1.15 * 1000**2 / 8


@pytest.mark.parametrize(
    "scene",
    [
        replace(SATELLITES, alpha=-8),
        replace(SATELLITES, alpha=-8, phi=1, center=0.3 + 0.2j),
        pytest.param(replace(SATELLITES, alpha=-8, phi=1, shading="relief"), marks=pytest.mark.slow),
        replace(PETALS, alpha=-8, method="period"),
        replace(SATELLITES, alpha=-4, rotation=0.3),
        Scene(alpha=7, phi=1, height=2.8),
        pytest.param(Scene(alpha=7, phi=1, height=2.8, shading="stripes"), marks=pytest.mark.slow),
        pytest.param(Scene(alpha=7, julia=0.8 + 0.3j, height=2.8), marks=pytest.mark.slow),
    ],
)
def test_a_frame_folded_into_one_wedge_is_as_good_as_an_unfolded_one(scene):
    size = (401, 251)
    assert level_of(scene, size)[1]
    folded, plain = still(scene, size), still(scene, size, fold=False)
    ideal = still(scene, size, samples=36, fold=False)
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)
    # Neither brighter nor darker, so that entering or leaving a symmetric frame does not pop.
    assert linear(folded).mean() == pytest.approx(linear(plain).mean(), rel=0.01)


def test_a_wedge_is_folded_while_the_shutter_is_open():
    scene, size = replace(SATELLITES, alpha=-4, rotation=0.3), (401, 251)
    frame = Frame(scene, exposure=tuple(replace(scene, height=height) for height in (3.19, 3.21)))
    assert plan_frame(frame.exposure, RenderSettings(size)).fine
    folded, plain, ideal = (
        Renderer(RenderSettings(size, samples, fold=fold)).render(frame)
        for samples, fold in ((4, True), (4, False), (36, False))
    )
    assert error(folded, ideal) <= 1.15 * error(plain, ideal)


@pytest.mark.parametrize("seed", range(40))
def test_patches_fill_every_pixel_with_its_own_value_or_its_mirror_image(seed):
    rng = np.random.default_rng(seed)
    width, height = size = tuple(rng.integers(1, 800, 2).tolist())
    x, y = (rng.integers(-side + 1, side) / 2 for side in size)
    scene = replace(PETALS, center=-complex(x, y) * PETALS.view.step(size))
    level, frame, made = level_of(scene, size, samples=1)[0], np.full((height, width, 2), np.nan), 0
    down, across = np.indices(PATCH)
    for patch in patches(size, PATCH, level):
        patch.put(np.abs(np.dstack([patch.first[0] + across - x, patch.first[1] - down - y])), frame)
        made += 1
    offsets = (reference.grid(scene, size) / scene.view.step(size)).view(float).reshape(frame.shape)
    np.testing.assert_allclose(frame, np.abs(offsets), atol=1e-6)
    assert made <= np.ceil((width / 2 + abs(x) + 1) / PATCH[1]) * np.ceil(
        (height / 2 + abs(y) + 1) / PATCH[0]
    )


def test_a_mirrored_relief_is_lit_from_one_side():
    scene, size = replace(SATELLITES, alpha=-5.5, iterations=2, shading="relief", light="pi/2"), (160, 100)
    folded = still(scene, size)
    assert level_of(scene, size)[0].group.copies == 2
    assert linear(folded[:50]).mean() > 1.5 * linear(folded[50:]).mean()
    assert error(folded, still(scene, size, fold=False)) < 2


def test_folding_makes_and_loses_no_light():
    # Folding repeats the chance of each sample ten times. At this size that moves the mean by about 0.1%.
    scene, size = replace(SATELLITES, alpha=-6, phi=1, palette="paper-inverted"), (1440, 960)
    escaping = np.mean(measure(scene, (2 * size[0], 2 * size[1]), fold=False).escape > 0)
    assert level_of(scene, size)[1] and linear(still(scene, size)).mean() == pytest.approx(
        escaping, rel=0.005
    )


@pytest.mark.parametrize(
    ("changes", "settings", "fine"),
    [
        ({}, {}, True),
        ({"alpha": -7.3}, {}, False),
        ({"alpha": -2, "rotation": 0.3}, {}, False),
        ({"alpha": -4, "rotation": 0.3}, {}, True),
        ({"center": 1 + 0.1j, "height": 0.01}, {}, False),
        ({}, {"samples": 1}, False),
        ({}, {"samples": 36}, False),
        ({}, {"fold": False}, False),
    ],
)
def test_a_wedge_is_taken_only_where_that_spares_cells(changes, settings, fine):
    assert level_of(replace(SATELLITES, **{"alpha": -8} | changes), (1920, 1080), **settings)[1] == fine
