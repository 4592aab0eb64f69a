"""A film shows no jump where its frames change from one way of drawing to another."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import Scene, Timeline, measure, still
from animate.compose import Renderer
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling import patterns

SIZE = (240, 136)
SATELLITES = Scene(alpha=-4.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
BUDS = Scene(alpha=-2.5, method="period", center=-1 + 0.2j, height=0.3)
SPIRALS = Scene(center=-0.745 + 0.11j, height=0.02, iterations=300)
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 9))]


def film(timeline, **settings):
    timeline = timeline.with_video(size=SIZE, readout=False)
    frames = [timeline.frame(t) for t in timeline.times()]
    return frames, list(Renderer(RenderSettings(SIZE, reuse=True, **settings)).render_all(frames))


def changes(pictures):
    return np.array([error(*pair) for pair in pairwise(pictures)])


def sharpness(picture):
    return error(picture[:, 1:], picture[:, :-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_no_frame_jumps_where_slow_moves_and_holds_meet(seed):
    rng = np.random.default_rng(seed)
    scene = [BUDS, SATELLITES, SPIRALS][seed % 3]
    timeline, pixel = Timeline(scene).hold(0.1), scene.height / SIZE[1]
    moves = [{"height": scene.height * 0.997}, {"center": scene.center + 0.3 * pixel}, {"rotation": 0.002}]
    for number in rng.permutation(3):
        timeline = timeline.move(0.8, ease=rng.choice(["linear", "smooth"]), **moves[number]).hold(
            rng.choice([0, 0.1])
        )
    frames, pictures = film(timeline)
    assert sum((a.camera is None) != (b.camera is None) for a, b in pairwise(frames)) >= 5
    # The same scene by the two routes differs by all its grain. No frame may take more than a fifth of that.
    moving = next(frame for frame in frames if frame.camera)
    bare = replace(moving, camera=replace(moving.camera, rests=()))
    grain = error(Renderer(RenderSettings(SIZE, reuse=True)).render(bare), still(moving.scene, SIZE))
    assert changes(pictures).max() < 0.2 * grain


@pytest.mark.parametrize("scene", [BUDS, SATELLITES, SPIRALS])
def test_a_hold_is_a_still_and_as_sharp_as_a_move(scene):
    _, pictures = film(
        Timeline(scene).hold(0.1).move(0.8, ease="linear", center=scene.center + scene.height / 100)
    )
    assert np.array_equal(pictures[0], still(scene, SIZE))
    assert sharpness(pictures[0]) == pytest.approx(sharpness(pictures[-1]), rel=0.08)


CROSSINGS = {
    "a whole α, which is folded": (replace(SATELLITES, alpha=-4.002), {"alpha": -3.998}),
    "a whole α, where the sweep rests": (replace(SATELLITES, alpha=-4.002), {"alpha": -4}),
    "a mirror": (replace(SATELLITES, alpha=-5.502), {"alpha": -5.498}),
    "float32, by α": (Scene(alpha=15.99, method="period", height=3), {"alpha": 16.01}),
    "float32, by height": (replace(SATELLITES, height=1.6), {"height": 1.4}),
    "float32, by iterations": (
        replace(SPIRALS, height=0.3, iterations=2290),
        {"iterations": 2310, "alpha": 2.0002},
    ),
    "a level of a zoom": (replace(SPIRALS, height=0.017), {"height": 0.014, "iterations": 310}),
    "perturbation": (Scene(center="i", height=2e-11), {"height": 4e-12}),
    "a zoom too fast to share": (Scene(center="i", height=1e-3), {"height": 1e-7, "ease": "smooth"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", CROSSINGS)
def test_a_film_changes_as_evenly_as_its_plain_frames_do_across(name):
    scene, move = CROSSINGS[name]
    timeline = Timeline(scene).move(4 / 3, **{"ease": "linear"} | move)
    ours, plain = (film(timeline, plain=each)[1] for each in (False, True))
    # Four plain samples sparkle, so they bound each change. The light and the sharpness may not step at all.
    assert (changes(ours) < 1.1 * changes(plain).max() + 0.5).all()
    light, own_light = (np.array([linear(each).mean() for each in pictures]) for pictures in (plain, ours))
    assert np.abs(np.diff(own_light / light)).max() < 0.03
    assert np.abs(np.diff(np.log([*map(sharpness, ours)]) - np.log([*map(sharpness, plain)]))).max() < 0.08


def test_the_ground_keeps_its_colour_where_the_precision_changes():
    before, after = (still(Scene(alpha=16 + more, method="period", height=3), SIZE) for more in (-1e-4, 1e-4))
    assert np.abs(before[:20, :20].astype(int) - after[:20, :20]).max() <= 1


def test_a_slow_move_shows_each_frames_own_iterations():
    scene = Scene(alpha=-2, iterations=17, center=-1.1, height=0.5)
    frames, pictures = film(Timeline(scene).hold(0.1).move(0.8, ease="linear", height=0.499, iterations=20))
    assert all(
        error(picture, still(frame.scene, SIZE)) < 1 for frame, picture in zip(frames, pictures, strict=True)
    )


@pytest.mark.parametrize("samples", [2, pytest.param(8, marks=pytest.mark.slow)])
def test_an_open_shutter_averages_a_deep_zoom(samples):
    timeline = (
        Timeline(Scene(center="i", height=1e-20))
        .move(0.2, ease="linear", height=1e-21)
        .with_video(readout=False)
    )
    timeline = timeline.with_video(size=(64, 36), samples=samples)
    blurred, exposure = (
        still(timeline.with_video(shutter=1), at=0.1),
        timeline.with_video(shutter=1).frame(0.1).exposure,
    )
    expected = np.mean([linear(still(scene, (64, 36), samples=8)) for scene in exposure], axis=0)
    assert error(linear(blurred), expected) < 0.7 * error(linear(still(timeline, at=0.1)), expected)


def test_a_plain_picture_is_the_mean_light_of_all_its_float64_samples():
    scene, size = replace(SATELLITES, alpha=-4, palette="paper-inverted", iterations=12), (96, 54)
    points, step = reference.grid(scene, size), scene.view.step(size)
    expected = np.mean(
        [reference.escape(scene, points + step * each) > 0 for each in patterns.in_cell(4)], axis=0
    )
    assert np.abs(linear(still(scene, size, plain=True))[..., 0] - expected).max() < 0.01
    assert np.abs(linear(still(scene, size))[..., 0] - expected).max() > 0.1


def test_the_rims_of_buds_have_the_exponents_of_their_cycles():
    scene = Scene(alpha=-2, method="lyapunov", center=-1.1, height=0.5, iterations=58)
    in_bud = measure(replace(scene, method="period", iterations=2000), SIZE).period == 3
    assert in_bud.mean() > 0.2 and np.mean(measure(scene, SIZE).lyapunov[in_bud] > 0) < 0.01


def test_paper_shows_a_julia_set_all_of_whose_orbits_escape():
    scene = Scene(alpha=-2, julia=-1.55, height=5, palette="paper")
    assert measure(scene, SIZE).escape.all() and 0.01 < linear(still(scene, SIZE)).mean() < 0.2


def test_a_symmetry_that_lasts_through_a_sweep_is_folded():
    mirrored = Timeline(Scene(alpha=-4.5, conjugate=True)).hold(1).move(1, alpha=-5).hold(1)
    found = [frame.symmetry or frame.scene.formula.symmetry for frame in map(mirrored.frame, (0, 1.5, 2, 3))]
    assert found == [(1, (0,))] * 4 and mirrored.at(3).formula.symmetry.order == 4
    assert Timeline(Scene(alpha=-5)).move(1, rotation=1).hold(1).frame(2).symmetry is None


@pytest.mark.parametrize("height", [1e-2, 1e-4, 1e-9])
def test_pools_do_not_smear_the_islands_of_a_close_view(height):
    scene = replace(SATELLITES, alpha=-5.5, center=0.8879593477 - 0.2363768585j, height=height)
    ideal = still(scene, SIZE, samples=36, plain=True)
    pooled, unpooled = (
        error(Renderer(RenderSettings(SIZE, without=each)).render(Frame(scene)), ideal)
        for each in ((), ("pooling",))
    )
    assert pooled < 1.02 * unpooled
