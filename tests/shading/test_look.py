"""Colours, anti-aliasing, adaptive sampling, denoising and motion blur."""

from concurrent.futures import CancelledError
from dataclasses import replace

import jax
import numpy as np
import pytest
import reference
from pictures import drawn
from reference import error, linear
from scipy import ndimage

from animate import InputError, Scene, Timeline, measure, still
from animate.colour import srgb
from animate.colour.palettes import PALETTES, Blend, colours
from animate.colour.srgb import channels
from animate.compose import Renderer
from animate.kernel import job
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling import patterns
from animate.shading import pixels, texels

SATELLITES = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
SIZE = (240, 160)


def test_every_level_survives_in_a_texel():
    light = linear(np.arange(256, dtype=np.float32))
    back = np.array(texels.unpack(texels.pack((light, light[::-1], light))))
    assert np.array_equal(
        np.abs(back[..., None] - light).argmin(axis=-1)[:2], [range(256), range(255, -1, -1)]
    )


@pytest.mark.parametrize("samples", [1, 2, 3, 4, 5, 16, 36, 256])
def test_samples_are_distinct_centred_and_in_their_pixel(samples):
    offsets = patterns.in_cell(samples)
    assert len(set(offsets)) == samples and abs(offsets.mean()) < 1e-12
    assert np.abs([offsets.real, offsets.imag]).max() < 0.5


@pytest.mark.parametrize("scene", [SATELLITES, Scene(center=-0.5, height=2.5)])
def test_paper_is_black_where_orbits_escape_and_white_elsewhere_and_on_filaments(scene):
    found = measure(scene, SIZE, precision="single")
    stable = found.distance < 0.35 * scene.height / SIZE[1] if scene.formula.diverges else found.escape == 0
    for palette, white in (("paper", stable), ("paper-inverted", ~stable)):
        picture = still(replace(scene, palette=palette), SIZE, samples=1)
        assert set(picture.ravel()) == {0, 255}
        assert np.mean((picture[..., 0] == 255) == white) > 0.995


@pytest.mark.parametrize("samples", [4, 16])
def test_light_is_averaged_linearly_and_denoising_keeps_it(samples):
    # In a smaller picture, the chance of the samples alone moves the mean by 0.002.
    scene, size = replace(SATELLITES, palette="paper"), (480, 320)
    stable = np.mean(measure(scene, (4 * size[0], 4 * size[1])).escape == 0)
    assert linear(still(scene, size, samples=samples)).mean() == pytest.approx(stable, abs=0.001)


@pytest.mark.parametrize(
    "palette", [*PALETTES, ("#102030", "#ff0000", "#00ff00"), Blend("night", "day", 0.4)]
)
@pytest.mark.parametrize("period", [2, 3, 7])
def test_a_period_has_its_fixed_colour_at_a_buds_centre(palette, period):
    scene = Scene(alpha=-2, center=f"bud({period})", height=0.001, method="period", palette=palette)
    [[pixel]] = still(scene, (1, 1), samples=1, precision="single").astype(int)
    assert np.abs(pixel - channels(colours(palette).period(period))).max() <= 1


def test_nothing_is_normalised_per_frame():
    for scene in (replace(SATELLITES, iterations=4), Scene(center=-0.5, height=2.5, iterations=20)):
        whole = still(scene, SIZE, samples=1, fold=False)
        side = replace(scene, center=scene.view.to_plane(SIZE, 40, 80))
        assert np.abs(still(side, (80, 160), samples=1).astype(int) - whole[:, :80]).max() <= 1


@pytest.mark.parametrize(
    "scene", [SATELLITES, replace(SATELLITES, method="period"), Scene(center=-0.5, height=2.5)]
)
def test_adaptive_sampling_is_as_good_as_uniform_and_cheaper(scene):
    renderer = Renderer(RenderSettings(SIZE, fold=False))
    adaptive, uniform = renderer.render(Frame(scene)), still(scene, SIZE, fold=False, adaptive=False)
    ideal = still(scene, SIZE, samples=36, fold=False, adaptive=False)
    assert error(adaptive, ideal) <= 1.15 * error(uniform, ideal)
    assert renderer.stats.orbits < 0.7 * renderer.stats.plain_orbits
    # No arc or satellite is dropped: the two differ nowhere by much.
    assert np.mean(np.abs(adaptive.astype(int) - uniform).max(axis=-1) > 24) < 0.001


@pytest.mark.parametrize("fold", [True, False])
def test_a_thorn_thinner_than_a_pixel_is_as_long_as_uniform_sampling_draws_it(fold):
    scene = Scene(alpha=-5.7, conjugate=True, method="period", center=-2.6, height=2)
    axis = [
        still(scene, (120, 80), fold=fold, adaptive=each)[39:41, :, 0].max(axis=0) for each in (True, False)
    ]
    adaptive, uniform = (np.count_nonzero(red > 40) for red in axis)
    assert 40 < uniform < 120 and adaptive == uniform


def test_chaos_sparkles_far_less_by_default():
    def sparkle(*without, samples=4):
        scenes = (replace(SATELLITES, alpha=alpha) for alpha in (-5.3, -5.3005))
        return error(*(drawn(scene, SIZE, *without, samples=samples) for scene in scenes))

    assert sparkle() < 0.85 * sparkle("denoising") and sparkle() < 0.45 * sparkle(samples=1)


def test_a_filament_thinner_than_a_pixel_does_not_blink():
    # The needle along the real axis has no width at all.
    scenes = (Scene(center=-1.9 + 1j * shift * 0.1 / 40, height=0.1) for shift in np.linspace(0, 1, 7))
    glow = np.array([linear(still(scene, (40, 40)))[17:23].sum(axis=(0, 2)) for scene in scenes])
    background = linear(still(Scene(center=-1.9 + 0.03j, height=0.1), (40, 40)))[17:23].sum(axis=(0, 2))
    assert (glow > background + 1).all()
    assert np.ptp(glow.sum(axis=1)) < 0.1 * glow.sum(axis=1).mean()


@pytest.mark.parametrize("scene", [Scene(center=-0.745 + 0.11j), replace(SATELLITES, center=1.09 + 0.21j)])
def test_precision_switches_without_a_visible_jump(scene):
    at_switch = replace(scene, height=SIZE[1] * 1.8e-5)
    single, double = (still(at_switch, SIZE, precision=name) for name in ("single", "double"))
    next_frame = still(replace(at_switch, height=at_switch.height * 0.998), SIZE, precision="double")
    assert error(single, double) < error(next_frame, double)


@pytest.mark.parametrize("alpha", [-5, -2, 2, 3])
def test_a_whole_alpha_is_no_jump_from_its_neighbours(alpha):
    whole, near, farther = (
        still(Scene(alpha=alpha + more, height=3), SIZE, fold=False) for more in (0, 1e-6, 2e-3)
    )
    assert error(whole, near) < error(near, farther)


def test_an_open_shutter_averages_its_moments():
    planet = replace(SATELLITES, palette="paper-inverted", iterations=1)
    moments = tuple(replace(planet, center=shift) for shift in np.linspace(-0.1, 0.1, 8))
    blurred = Renderer(RenderSettings(SIZE, samples=16)).render(Frame(planet, moments))
    expected = np.mean([reference.escape(each, reference.grid(each, SIZE)) > 0 for each in moments], axis=0)
    assert np.abs(linear(blurred)[..., 0] - expected).mean() < 0.002
    assert np.mean((blurred > 0) & (blurred < 255)) > 0.02


def test_a_hold_is_computed_once_and_a_palette_change_iterates_nothing():
    frames = [Frame(replace(SATELLITES, palette=name)) for name in ("night", "night", "day", "paper")]
    renderer = Renderer(RenderSettings(SIZE))
    pictures = list(renderer.render_all(frames))
    assert (renderer.stats.pictures, renderer.stats.measured) == (3, 1)
    assert all(
        np.array_equal(each, still(frame.scene, SIZE)) for each, frame in zip(pictures, frames, strict=True)
    )


@pytest.mark.parametrize(
    "bad", [{"size": (0, 5)}, {"samples": 257}, {"precision": "half"}, {"device": "tpu"}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        still(SATELLITES, **bad)


def test_moving_colours_or_light_iterates_nothing():
    moves = [
        {},
        {"palette_scale": 2},
        {"palette_offset": 0.3},
        {"light": 0},
        {"dim": 0.5},
        {"palette": "magma"},
    ]
    renderer = Renderer(RenderSettings(SIZE))
    pictures = list(
        renderer.render_all(Frame(replace(SATELLITES, shading="relief", **each)) for each in moves)
    )
    assert renderer.stats.measured == 1 and all(error(each, pictures[0]) > 3 for each in pictures[1:])


@pytest.mark.parametrize("scene", [SATELLITES, Scene(center=-0.5, height=2.5)])
def test_an_offset_of_one_looks_like_none(scene):
    assert np.array_equal(still(replace(scene, palette_offset=1), SIZE), still(scene, SIZE))


@pytest.mark.parametrize("scene", [SATELLITES, Scene(center=-0.5, height=2.5)])
def test_flat_shading_gives_each_step_the_colour_of_the_legend(scene):
    scene = replace(scene, shading="flat", palette_scale=1.5, palette_offset=0.2)
    found, picture = measure(scene, SIZE), still(scene, SIZE, samples=1).astype(int)
    for step in (3, 4, 5):
        colour = colours("night").escape_step(step, scene.formula.diverges, 1.5, 0.2)
        assert np.abs(np.median(picture[found.escape == step], axis=0) - channels(colour)).max() <= 2


def test_a_list_runs_from_early_escapes_to_late_ones():
    scene = Scene(center=-0.6, height=2.6, palette=["black", "red", "blue"])
    steps, picture = measure(scene, SIZE).escape, still(scene, SIZE, samples=1).astype(int)
    redness = picture[..., 0] - picture[..., 2]
    assert redness[(steps > 0) & (steps < 4)].min() > 0 > np.median(redness[steps > 15])
    assert picture[80, 130].max() < 30


@pytest.mark.parametrize("radius", [2, 20])
@pytest.mark.parametrize("alpha", [0, 1, 1.5])
def test_nothing_flashes_where_the_look_changes_over(alpha, radius):
    before, at, after = (
        still(Scene(alpha=alpha + more, escape_radius=radius), (96, 54)) for more in (-1e-4, 0, 1e-4)
    )
    assert error(before, at) < 2 and error(at, after) < 2


@pytest.mark.parametrize("c", [-0.390540870218 - 0.586787907347j, -0.75, 0.25])
def test_a_neutral_julia_set_is_steady_inside_as_iterations_move(c):
    pictures = [still(Scene(julia=c, height=2.4, iterations=n), SIZE).astype(int) for n in (200, 201, 202)]
    inside = ndimage.binary_erosion(
        measure(Scene(julia=c, height=2.4, iterations=240), SIZE).escape == 0, iterations=2
    )
    assert inside.mean() > 0.1 and np.abs(np.diff(pictures, axis=0))[:, inside].max() <= 3


def test_a_moving_limit_makes_no_jump_where_the_waves_are_cut_anew():
    pictures = [still(replace(SATELLITES, iterations=n), SIZE) for n in range(36, 48)]
    assert max(changes := list(map(error, pictures, pictures[1:]))) < 1.5 * np.median(changes)


def test_a_transparent_frame_over_its_ground_is_the_opaque_one():
    timeline = Timeline(SATELLITES).with_video(size=SIZE)
    clear, opaque = still(timeline.with_video(transparent=True)), still(timeline)
    alpha = clear[..., 3:] / 255
    assert alpha[-1, -1] == 0 and alpha[80, 120] == 1
    assert (
        np.abs(alpha * clear[..., :3] + (1 - alpha) * channels(colours("night").ground) - opaque).max() < 12
    )


def test_a_scene_that_is_dimmed_away_iterates_nothing():
    renderer = Renderer(RenderSettings(SIZE))
    picture = renderer.render(Frame(replace(SATELLITES, dim=1)))
    assert renderer.stats.orbits == 0 and (picture == channels(colours("night").ground)).all()
    assert np.abs(still(replace(SATELLITES, dim=0.999), SIZE).astype(int) - picture).max() <= 1


def test_fit_shows_a_portrait_frame_whole():
    timeline = Timeline(SATELLITES).with_video(size=(90, 160), readout=False, fit="shorter")
    assert np.array_equal(still(timeline), still(replace(SATELLITES, height=3.2 * 160 / 90), (90, 160)))


def test_a_stop_that_comes_first_is_not_lost():
    renderer = Renderer(RenderSettings(SIZE))
    renderer.stop()
    with pytest.raises(CancelledError):
        renderer.render(Frame(SATELLITES))


def test_the_fast_srgb_curve_is_within_a_twentieth_of_a_level():
    light = np.linspace(0, 1, 20_000, dtype=np.float32) ** 2
    assert np.abs(jax.jit(pixels._encoded)(light) - srgb.encode(light.astype(float))).max() < 0.05 / 255


def test_the_kernel_of_large_jobs_draws_the_same_picture(monkeypatch):
    scene = Scene(alpha=-5.5, conjugate=True, height=3.2, iterations=20)
    small = still(scene, (400, 300)).astype(int)
    monkeypatch.setattr(job, "_LARGE_WORK", 0)
    assert np.mean(np.abs(still(scene, (400, 300)) - small).max(axis=-1) <= 1) > 0.999
