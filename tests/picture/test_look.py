"""Colours, anti-aliasing, adaptive sampling, calming and motion blur."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from reference import error, linear

from animate import InputError, Scene, measure, still
from animate.colour.palettes import PALETTES, Blend, colours
from animate.colour.srgb import channels
from animate.compose import Renderer
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling import calm, light, patterns, tones

SATELLITES = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)
SIZE = (240, 160)


def test_every_level_survives_packing_and_averaging():
    greys = np.arange(256)
    lights = light.from_srgb(np.stack([greys, greys[::-1], greys // 2], axis=-1) / 255)
    for count in (1, 3, 4, 127, 255, 256):
        picture = np.empty((256, 3), np.uint8)
        light.unpack(light.encode(light.mean(np.tile(light.shares(lights, count), (count, 1)))), picture)
        assert np.array_equal(picture.T, [greys, greys[::-1], greys // 2])


def test_tones_fit_their_bits():
    assert tones.DIVERGING + tones.EDGES * tones.DEPTH_ROW <= tones.WILD


@pytest.mark.parametrize("samples", [1, 2, 3, 4, 5, 16, 36, 256])
def test_samples_are_distinct_centred_and_in_their_pixel(samples):
    offsets = patterns.in_pixel(samples)
    assert len(set(offsets)) == samples and abs(offsets.mean()) < 1e-12
    assert np.abs([offsets.real, offsets.imag]).max() < 0.5


@pytest.mark.parametrize("scene", [SATELLITES, Scene(center=-0.5, height=2.5)])
def test_paper_is_black_where_orbits_escape_and_white_elsewhere(scene):
    stable = measure(scene, SIZE).escape == 0
    for palette, white in (("paper", stable), ("paper-inverted", ~stable)):
        picture = still(replace(scene, palette=palette), SIZE, samples=1)
        assert set(picture.ravel()) == {0, 255}
        assert np.mean((picture[..., 0] == 255) == white) > 0.995


@pytest.mark.parametrize("samples", [4, 16])
def test_light_is_averaged_linearly_and_calming_keeps_it(samples):
    scene = replace(SATELLITES, palette="paper")
    stable = np.mean(measure(scene, (4 * SIZE[0], 4 * SIZE[1])).escape == 0)
    assert linear(still(scene, SIZE, samples=samples)).mean() == pytest.approx(stable, abs=0.002)


@pytest.mark.parametrize(
    "palette", [*PALETTES, ("#102030", "#ff0000", "#00ff00"), Blend("night", "day", 0.4)]
)
@pytest.mark.parametrize("period", [2, 3, 7])
def test_a_period_has_its_fixed_colour_at_a_buds_centre(palette, period):
    scene = Scene(alpha=-2, center=f"bud({period})", height=0.05, method="period", palette=palette)
    [[pixel]] = still(scene, (1, 1), samples=1, precision="single").astype(int)
    assert np.abs(pixel - channels(colours(palette).period(period))).max() <= 1


def test_nothing_is_normalised_per_frame():
    whole = still(SATELLITES, SIZE, samples=1, fold=False)
    corner = replace(SATELLITES, center=SATELLITES.view.to_plane(SIZE, 30, 20), height=0.8)
    assert np.abs(still(corner, (60, 40), samples=1).astype(int) - whole[:40, :60]).max() <= 1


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


def test_chaos_sparkles_far_less_by_default(monkeypatch):
    def sparkle(samples):
        pair = [still(replace(SATELLITES, alpha=alpha), SIZE, samples=samples) for alpha in (-5.3, -5.3005)]
        return error(*pair)

    default, single = sparkle(4), sparkle(1)
    monkeypatch.setattr(calm, "_CALMED_SAMPLES", 0)
    assert default < 0.85 * sparkle(4) and default < 0.45 * single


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
    assert (renderer.stats.pictures, renderer.stats.surveys) == (4, 1)
    assert all(
        np.array_equal(each, still(frame.scene, SIZE)) for each, frame in zip(pictures, frames, strict=True)
    )


@pytest.mark.parametrize(
    "bad", [{"size": (0, 5)}, {"samples": 257}, {"precision": "half"}, {"device": "tpu"}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        still(SATELLITES, **bad)
