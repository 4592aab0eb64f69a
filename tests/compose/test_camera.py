"""Camera moves, whose frames share their samples."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from reference import error, linear

from animate import Scene, Timeline, still
from animate.compose import Renderer
from animate.model.frame import CameraMove, Frame
from animate.model.marks import Readout
from animate.model.settings import RenderSettings
from animate.numerics.pair import Pair
from animate.sampling.lookup import locate, placement
from animate.sampling.plan import plan_camera
from animate.sampling.precision import loses_orbits
from animate.sampling.tiles import CORE

SIZE = (320, 180)
FILM = RenderSettings(SIZE, reuse=True)
SATELLITES = Scene(alpha=-4.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
SPIRALS = Scene(center=-0.745 + 0.11j, height=0.02, iterations=300)
SEAHORSES = Scene(center="-0.743643887037151+0.131825904205330i", height=4e-5, iterations=1500)


def frames(scene, seconds=1, **changes):
    timeline = Timeline(scene).with_video(readout=False).move(seconds, ease="linear", **changes)
    return [timeline.frame(t) for t in timeline.times()]


@pytest.mark.parametrize(
    ("changes", "camera"),
    [
        ({"rotation": 1}, (0, False, False)),
        ({"center": 1, "palette_offset": 1}, (0, True, True)),
        ({"height": 1.6, "iterations": 230}, (2, False, False)),
        ({"rotation": 1, "iterations": 400}, None),
        ({"height": 1e-6}, None),
        ({"height": 1.6, "alpha": -5}, None),
        ({"phi": 2}, None),
        ({"palette_offset": 1}, None),
        ({}, None),
    ],
)
def test_a_camera_move_is_recognised(changes, camera):
    found = (frame.camera for frame in frames(SATELLITES, **changes))
    assert {each and (len(each.levels), each.recolours, each.pans) for each in found} == {camera}


@pytest.mark.parametrize("changes", [{"light": 4}, {"dim": 0.8}])
def test_a_change_of_lighting_shades_no_sample_again(changes, monkeypatch):
    film, renderer = frames(replace(SATELLITES, shading="relief"), **changes), Renderer(FILM)
    first, expected = renderer.render(film[0]), Renderer(FILM).render(film[-1])
    monkeypatch.delattr("animate.shading.resolve.Resolver.resolve")
    assert np.array_equal(renderer.render(film[-1]), expected) and error(first, expected) > 5


@pytest.mark.parametrize(("name", "limit"), [("height", 1.5), ("alpha", math.log(20) / math.log(0.47))])
def test_nothing_jumps_where_the_precision_changes(name, limit):
    scenes = [replace(SATELLITES, **{name: limit + k * 1e-5}) for k in (-3, -1, 1, 3)]
    assert len({loses_orbits(each, each.height) for each in scenes}) == 2
    before, across, after = (error(a, b) for a, b in pairwise(still(each, SIZE) for each in scenes))
    assert across < 1.2 * max(before, after)


def test_the_frames_of_a_hold_beside_a_move_are_equal():
    timeline = Timeline(SATELLITES).hold(1).move(1, rotation=1).hold(1)
    assert timeline.frame(0) == timeline.frame(1) and timeline.frame(2) == timeline.frame(3)


@pytest.mark.parametrize(
    ("scene", "changes"),
    [
        (SATELLITES, {"rotation": 0.5, "center": 0.3}),
        (replace(SATELLITES, alpha=-4), {"phi": 3}),
        pytest.param(replace(SATELLITES, method="period"), {"height": 2.4}, marks=pytest.mark.slow),
        pytest.param(SPIRALS, {"height": 0.012}, marks=pytest.mark.slow),
        (replace(SPIRALS, iterations=70), {"height": 0.012, "iterations": 80, "palette_offset": 0.3}),
    ],
)
def test_shared_samples_are_as_good_and_independent_of_the_start(scene, changes):
    film, renderer = frames(scene, **changes), Renderer(FILM)
    pictures = list(renderer.render_all(film))
    for number in (7, 22):
        assert np.array_equal(pictures[number], Renderer(FILM).render(film[number]))
        ideal = still(film[number].scene, SIZE, samples=36, fold=False)
        plain = Renderer(replace(FILM, reuse=False, fold=False)).render(film[number])
        assert error(pictures[number], ideal) <= 1.1 * error(plain, ideal)
    # Whole tiles reach far beyond so small a frame, so count the frames that needed any.
    assert renderer.stats.measured <= len(film) // 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scene", "changes", "copies"),
    [
        (replace(SATELLITES, alpha=-4, shading="relief"), {"phi": 3}, 6),
        (replace(SATELLITES, alpha=-4, conjugate=False), {"height": 2.4}, 10),
        (Scene(alpha=3, julia=0.4 + 0.6j), {"rotation": 1}, 3),
        (Scene(center=-0.75, height=2.5), {"rotation": 2, "height": 2}, 2),
        (Scene(center=-0.75 + 0.01j, height=2.5), {"rotation": 2}, 1),
        (Scene(center=-0.75, height=2.5), {"center": -0.5}, 1),
    ],
)
def test_a_move_about_a_resting_centre_is_folded_and_looks_the_same(scene, changes, copies):
    settings, film = replace(FILM, size=(640, 360)), frames(scene, **changes)
    [group] = {
        level.group._replace(pivot=0)
        for frame in film
        for level in plan_camera(frame.scene, frame.camera, settings).levels
    }
    assert group.copies == copies
    folded, plain = (Renderer(replace(settings, fold=fold)).render(film[17]) for fold in (True, False))
    ideal = still(film[17].scene, settings.size, samples=16, fold=False)
    assert error(folded, ideal) <= 1.05 * error(plain, ideal)


@pytest.mark.parametrize("seed", range(30))
def test_every_pixel_of_a_folded_move_finds_its_tile(seed):
    rng = np.random.default_rng(seed)
    size, order = tuple(rng.integers(1, 2500, 2).tolist()), int(rng.integers(1, 33))
    plane = {"phi": rng.uniform(0, 6), "center": 0} if seed % 2 else {"julia": 0.3 + 0.2j, "center": 0}
    scene = Scene(alpha=order + 1, rotation=rng.uniform(0, 7), height=rng.uniform(1, 4), **plane)
    for level in plan_camera(
        scene, frames(scene, height=scene.height / 2)[0].camera, replace(FILM, size=size)
    ).levels:
        pixels = Pair(*(rng.uniform(-0.6, 0.6, 5000).clip(-0.5, 0.5) * side for side in size))
        (x, y), _ = locate(placement(level), pixels, Pair(0.0, 0.0))
        assert {*map(tuple, (np.array([-y, x]).T // CORE).astype(int).tolist())} <= level.tiles.keys()


@cache
def zoom_against_plain_frames(scene):
    """Return each zoom frame's change, sharpness and light, as logs of their ratios to the plain frame's."""
    zoom = frames(scene, height=scene.height * 2 ** (-30 / 40))[:30]

    def profile(settings):
        pictures = np.array(list(Renderer(settings).render_all(zoom)), float)
        change, sharpness = (np.mean(np.diff(pictures, axis=axis) ** 2, axis=(1, 2, 3)) for axis in (0, 2))
        return np.log([np.sqrt(change), np.sqrt(sharpness[1:]), linear(pictures[1:]).mean(axis=(1, 2, 3))])

    return profile(FILM) - profile(replace(FILM, reuse=False, samples=16))


@pytest.mark.slow
@pytest.mark.parametrize("scene", [SPIRALS, SATELLITES, SEAHORSES])
def test_a_zoom_has_no_pop_where_levels_change(scene):
    assert np.abs(np.diff(zoom_against_plain_frames(scene))).max() < 0.04


@pytest.mark.slow
@pytest.mark.parametrize("scene", [SPIRALS, SATELLITES, SEAHORSES])
def test_a_zoom_has_no_pulse_of_sharpness(scene):
    assert np.ptp(zoom_against_plain_frames(scene), axis=1).max() < 0.05


def test_tiles_leave_no_seam():
    scene = replace(SATELLITES, alpha=-3.5, iterations=1, height=0.5, center=0.01 + 0.02j, rotation=0.3)
    shared = Renderer(FILM).render(Frame(scene, camera=CameraMove()))
    inside = np.s_[30:150, 100:220]  # the planet, which is smooth, and where four tiles meet
    assert np.abs(shared.astype(int) - still(scene, SIZE))[inside].max() <= 2


def test_marks_never_stay_on_a_picture_that_another_frame_shows():
    bare, other = (Frame(replace(SATELLITES, palette_offset=offset)) for offset in (0, 0.2))
    marked = [replace(each, marks=(Readout(),)) for each in (bare, other)]
    film = [bare, marked[0], marked[1], other, marked[0], marked[1], bare]
    for frame, picture in zip(film, list(Renderer(FILM).render_all(film)), strict=True):
        assert np.array_equal(picture, Renderer(FILM).render(frame))
