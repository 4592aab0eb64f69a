"""Every digit of a point survives reading, keys, joining, saving and marks."""

import pickle
import random
from decimal import Decimal

import pytest

import animate
from animate import Scene, Timeline
from animate.model.depth import anchor_of
from animate.model.marks.live import write_complex
from animate.parsing.digits import LongComplex, difference, moved, parts_of

REAL, IMAG = "-0." + "7436438871" * 30, "0." + "1318259043" * 30
TARGET = LongComplex.of(REAL, IMAG)
SIZE = (1920, 1080)


@pytest.fixture
def dive(tmp_path):
    path = tmp_path / "dive.toml"
    path.write_text(f'[[key]]\nat = 60\ncenter = ["{REAL}", "{IMAG}"]\nheight = 1e-290\n')
    return animate.load(path)


@pytest.mark.parametrize("written", [f"{REAL}+{IMAG}i", [REAL, IMAG], f"({REAL}, {IMAG})", TARGET])
def test_each_form_keeps_its_digits(written):
    scene = Scene(center=written, julia=written)
    assert parts_of(scene.center) == parts_of(scene.julia) == (Decimal(REAL), Decimal(IMAG))
    assert complex(scene.center) == complex(float(REAL), float(IMAG))
    assert pickle.loads(pickle.dumps(scene)) == scene != Scene(center=moved(TARGET, 1e-299), julia=written)


@pytest.mark.parametrize("written", ["-0.75+0.1i", "0.1+0.2", "0.30000000000000004", ["1/3", "1e-40"]])
def test_a_short_point_stays_a_plain_complex(written):
    assert type(Scene(center=written).center) is complex


def test_random_decimals_read_back_as_written():
    rng = random.Random(16)
    for _ in range(100):
        parts = [f"{rng.choice('+-')}{rng.getrandbits(rng.randint(60, 1300))}" for _ in "xy"]
        point = LongComplex.of(*(f"{part}e{-len(part) - rng.randint(0, 300)}" for part in parts))
        read = Scene(center=point.written()).center
        assert (read, hash(read)) == (point, hash(point))


def test_the_target_stays_put_and_one_reference_serves_the_whole_dive(dive):
    scenes = [dive.at(t / 4) for t in range(241)]
    places = [complex(*scene.view.to_frame(SIZE, TARGET)) for scene in scenes if scene.height > 1e-280]
    assert max(abs(place - places[0]) for place in places) < 1e-3
    anchors = {anchor_of(pickle.loads(pickle.dumps(scene)), SIZE) for scene in scenes}
    assert {anchor and anchor.point for anchor in anchors} == {None, TARGET}
    assert len(anchors) == 2


def test_a_deep_pan_moves_evenly():
    pan = Timeline(center=TARGET, height=1e-200).key(4, center=moved(TARGET, 4e-200j), ease="linear")
    assert [difference(pan.at(t).center, TARGET) for t in range(5)] == [
        float(f"{t}e-200") * 1j for t in range(5)
    ]


def test_joining_and_saving_keep_the_digits(dive, tmp_path):
    beside = moved(TARGET, 1e-290)
    (dive + Timeline(center=TARGET, height=1e-290).key(1, center=beside)).save(tmp_path / "both.toml")
    both = animate.load(tmp_path / "both.toml")
    assert [both.at(t).center for t in (30, 60, 61)] == [dive.at(30).center, TARGET, beside]


def test_a_pixel_and_its_point_agree():
    view = Scene(center=TARGET, height=1e-250, rotation=1).view
    assert view.to_frame(SIZE, view.to_plane(SIZE, 100.5, 7.25)) == pytest.approx((100.5, 7.25))


def test_a_live_value_shows_true_digits():
    assert write_complex(TARGET, ".300f") == f"−{REAL[1:]} + {IMAG}i"
    assert write_complex(0.1 + 0j, ".20f") == "0.10000000000000000000 + 0.00000000000000000000i"
