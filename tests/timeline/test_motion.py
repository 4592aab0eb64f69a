import math
import random
import warnings
from fractions import Fraction
from itertools import pairwise

import pytest

from animate import InputError, Scene, Timeline
from animate.colour.palettes import Blend
from animate.errors import RenderWarning
from animate.model.marks import Readout
from animate.timeline import parse, vet

EASES = ["smooth", "linear", "in", "out", "step", "spline", [0.4, 0, 0.2, 1]]


def curve(timeline, name):
    return [getattr(timeline.at(t), name) for t in timeline.times()]


def test_the_first_frame_is_the_opening_scene_and_the_last_is_the_key():
    timeline = Timeline(alpha=2).move(1, alpha=3)
    assert len(timeline.times()) == 31
    assert (timeline.at(timeline.times()[0]), timeline.at(timeline.times()[-1])) == (Scene(), Scene(alpha=3))
    assert timeline.with_video(loop=True).times() == timeline.times()[:-1]
    assert Timeline().times() == Timeline().with_video(loop=True).times() == [0]


def test_a_part_of_the_film_lies_on_its_grid():
    timeline = Timeline().hold(2).with_video(fps=10)
    assert timeline.times(0.25, 0.7) == [0.3, 0.4, 0.5, 0.6, 0.7]
    assert timeline.times(0.1 + 0.2, 0.3) == [0.3]
    assert timeline.times(stop=99) == timeline.times()
    assert timeline.times(3) == []


def test_frames_at_10_and_60_fps_agree():
    slow = Timeline().move(2, alpha=3, height=0.1, center="1+i").with_video(fps=10)
    fast = slow.with_video(fps=60)
    assert [slow.frame(t) for t in slow.times()] == [fast.frame(t) for t in fast.times()[::6]]


@pytest.mark.parametrize(
    ("ease", "share"),
    [
        ("smooth", 5 / 32),
        ("linear", 0.25),
        ("in", 1 / 16),
        ("out", 7 / 16),
        ("step", 0),
        ([0, 0, 1, 1], 0.25),
    ],
)
def test_a_quarter_of_the_way(ease, share):
    assert Timeline().move(4, phi=1, ease=ease).at(1).phi == pytest.approx(share)


@pytest.mark.parametrize("ease", EASES, ids=str)
def test_keys_are_met_exactly_and_never_overshot(ease):
    rng = random.Random(2)
    timeline, keys = Timeline(), [(0, Scene())]
    for _ in range(25):
        values = {
            "alpha": rng.uniform(-9, 9),
            "height": 10 ** rng.uniform(-9, 2),
            "iterations": rng.randrange(1, 10**6),
            "center": complex(rng.random(), rng.random()),
        }
        timeline = timeline.move(rng.uniform(0.01, 3), ease=ease, **values)
        keys.append((timeline.duration, Scene(**values)))
    for (start, first), (end, last) in pairwise(keys):
        assert timeline.at(end) == last
        scenes = [first, *(timeline.at(start + (end - start) * step / 8) for step in range(1, 8)), last]
        for name in ("alpha", "height", "iterations"):
            path = [getattr(scene, name) for scene in scenes]
            assert path in (sorted(path), sorted(path, reverse=True))


def test_even_spline_keys_give_constant_speed():
    timeline = Timeline().move(1, phi=1, ease="spline").move(1, phi=2, ease="spline")
    assert curve(timeline, "phi") == pytest.approx(timeline.times())


@pytest.mark.parametrize(
    ("name", "values", "pick"),
    [
        ("phi", [1, 5], lambda value: value),
        ("height", [1, 1e-5], math.log),
        ("center", [1 + 1j, 5 + 2j], lambda value: value),
        ("alpha", [[3, 1], [4, -7]], lambda value: value[1]),
    ],
)
def test_a_spline_neither_stops_nor_jerks_at_a_key(name, values, pick):
    timeline = (
        Timeline().move(1, ease="spline", **{name: values[0]}).move(3, ease="spline", **{name: values[1]})
    )
    before, on, after = (pick(getattr(timeline.at(1 + dt), name)) for dt in (-1e-6, 0, 1e-6))
    assert (on - before) / 1e-6 == pytest.approx((after - on) / 1e-6, rel=1e-4)
    assert abs(after - on) / 1e-6 > 0.5


def test_a_linear_zoom_keeps_one_ratio():
    heights = curve(Timeline().move(2, height=4e-6, ease="linear"), "height")
    assert [b / a for a, b in pairwise(heights)] == pytest.approx([1e-6 ** (1 / 60)] * 60, rel=1e-12)


@pytest.mark.parametrize("ease", ["smooth", "linear", "spline"])
@pytest.mark.parametrize("inwards", [True, False])
def test_a_deep_target_closes_on_the_middle_within_a_hundredth_of_a_pixel(ease, inwards):
    wide, deep = {"center": 1.3, "height": 4}, {"center": -1.234567e-9, "height": 1e-17}
    first, last = (wide, deep) if inwards else (deep, wide)
    timeline = Timeline(**first).move(4, ease=ease, **last)
    for center, height in zip(curve(timeline, "center"), curve(timeline, "height"), strict=True):
        share = (Fraction(height) - Fraction(1e-17)) / (4 - Fraction(1e-17))
        exact = Fraction(deep["center"]) + share * (Fraction(1.3) - Fraction(deep["center"]))
        assert abs(Fraction(center.real) - exact) < height / 1080 / 100
        assert abs(center - deep["center"]) < height / 2


@pytest.mark.parametrize(
    "timeline",
    [
        Timeline(height="4 * 0.1^t").move(6, center=1),
        Timeline().key(3, center=1).key(6, start=0, height=1e-6, ease="linear"),
        Timeline().move(6, center=1, height=1e-6) + Timeline(center=1),
    ],
)
def test_the_target_stays_in_view_however_the_height_is_written(timeline):
    assert all(abs(timeline.at(t).center - 1) < timeline.at(t).height / 2 for t in timeline.times())


def test_equal_heights_give_a_straight_pan():
    assert Timeline().move(4, center="4+8i", ease="linear").at(1).center == 1 + 2j


def test_unnamed_parameters_hold_and_from_overlaps_moves():
    timeline = Timeline().key(2, alpha=4, ease="linear").key(3).key(5, start=1, phi=4, ease="linear")
    assert timeline.at(1.5) == Scene(alpha=3.5, phi=0.5)
    assert timeline.at(4) == Scene(alpha=4, phi=3)


def test_keys_at_one_time_share_their_start():
    timeline = Timeline().key(4, phi=1, ease="linear").key(4, rotation=1, ease="in")
    assert timeline.at(2) == Scene(phi=0.5, rotation=0.25)


def test_switches_wait_for_the_key_and_palettes_blend():
    changes = {"method": "period", "conjugate": True, "c_power": 2, "max_period": 9, "julia": 1j}
    timeline = Timeline().move(2, palette="day", **changes)
    assert timeline.at(1) == Scene(palette=Blend("night", "day", 0.5))
    assert timeline.at(2) == Scene(palette="day", **changes)


def test_each_map_moves_and_a_new_number_of_maps_waits_for_the_key():
    timeline = Timeline().move(2, alpha=[4, 6]).move(2, alpha=[2, 3, 4])
    assert [timeline.at(t).alpha for t in (1, 3, 4)] == [(3, 4), (4, 6), (2, 3, 4)]


def test_a_formula_runs_until_a_key_takes_over():
    timeline = Timeline(alpha="-5 - t/6", iterations="100 + t/2").hold(6).move(6, alpha=-2, ease="linear")
    assert [timeline.at(t).alpha for t in (3, 6, 9, 12, 20)] == [-5.5, -6, -4.25, -2, -2]
    assert timeline.at(1.5).iterations == 101


def test_a_named_point_is_found_at_its_keys_own_time():
    timeline = Timeline(alpha=-3, conjugate=True).move(2, alpha=-5, center="satellite(1)").move(1, alpha=-8)
    assert timeline.at(3).center == Scene(alpha=-5, conjugate=True, center="satellite(1)").center


def test_the_shutter_sees_eight_even_moments_within_the_film():
    timeline = Timeline().move(1, phi=1, ease="linear").hold(1).with_video(fps=10, samples=8, shutter=0.8)
    assert [scene.phi for scene in timeline.frame(0.5).exposure] == pytest.approx(
        [0.465 + 0.01 * step for step in range(8)]
    )
    assert timeline.frame(0).exposure[:4] == (Scene(),) * 4
    assert timeline.frame(1.5) == timeline.frame(2)
    assert timeline.frame(2).exposure == timeline.with_video(shutter=0).frame(0.5).exposure == ()


@pytest.mark.parametrize("switch", [{"method": "period"}, {"julia": 1j}, {"c_power": [1, 2]}])
def test_the_shutter_never_spans_a_switch(switch):
    timeline = Timeline(phi="t").move(1, **switch).hold(1).with_video(samples=8, shutter=1)
    moments = timeline.frame(1).exposure
    assert len(moments) == 8
    assert all(moment == Scene(phi=moment.phi, **switch) for moment in moments)


def test_the_readout_can_be_turned_off():
    assert Timeline().frame(0).marks == (Readout(),)
    assert Timeline().with_video(readout=False).frame(0).marks == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[scene]\nphi = "1/(t - 1)"\n[[key]]\nat = 2', "a.toml:2: phi: .* divides by zero at t = 1 s"),
        ('[scene]\n\nheight = "1 - t"\n[[key]]\nat = 2', "a.toml:3: height: 0.0 is out of range at t = 1 s"),
        ("[scene]\ncenter = 1\n[[key]]\nat = 2\nheight = 1e-302", "a.toml:5: height .* float64"),
        ("[[key]]\nat = 1\nalpha = 999\nease = [0.5, 3, 0.5, 3]", "a.toml:3: alpha: .* out of range"),
    ],
)
def test_vetting_names_the_line_behind_a_bad_frame(text, message):
    timeline = parse(text, "a.toml")
    vet(timeline, [0])
    with pytest.raises(InputError, match=message):
        vet(timeline)


def test_vetting_judges_depth_at_the_given_size():
    timeline = Timeline(map="z^2 + c", center=1, height=1e-12)
    vet(timeline, size=(160, 90))
    with pytest.raises(InputError, match="1080 rows"):
        vet(timeline)


def test_one_warning_for_a_sweep_through_zero_to_one():
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        vet(Timeline().move(1, alpha=3))
        vet(Timeline().move(2, alpha=-2))
    assert [warning.category for warning in seen] == [RenderWarning]
