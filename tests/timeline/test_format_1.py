"""A stored timeline means the same in every later release. Neither the sample nor these values may change."""

from fractions import Fraction
from math import pi
from pathlib import Path

import pytest

from animate import load
from animate.scene import Blend
from animate.timeline import Chapter, Video

SAMPLE = Path(__file__).with_name("format_1.toml")
FIRE = ("#000000", "#ffa500", "#ffffff")

EXPECTED = {
    0: {"alpha": -2, "phi": pi / 2, "branch": 0, "conjugate": True, "center": 0.5 - 0.25j, "julia": None},
    0.5: {"alpha": -2.625, "rotation": pi / 2, "method": "escape", "max_period": 50},
    1: {"alpha": -4, "escape_radius": 100, "iterations": 200, "palette": Blend("paper", FIRE, 0.5)},
    2.5: {"alpha": -6, "escape_radius": 1000, "iterations": 400, "palette": FIRE},
    4: {"height": 0.4, "center": -0.75 + 0.1j + (1.25 - 0.35j) / 11, "branch": -pi / 2, "phi": 5 * pi / 8},
    8: {"phi": 2.5 * pi, "rotation": pi / 8, "method": "escape", "conjugate": True},
    9.5: {"alpha": -6, "method": "period", "max_period": 20, "conjugate": False},
    10: {"alpha": -2, "phi": 0},
    10.5: {"rotation": 0.4375},
    11.5: {"rotation": 2.3125},
    13: {"rotation": 4.802403387584857, "julia": None},
    14: {"center": -1, "julia": -0.34 + 0.18j},
    15: {"julia": -0.54 + 0.1j},
    17: {"alpha": (1, 0), "c_power": 1, "method": "lyapunov", "julia": -0.74 + 0.02j},
    19: {"alpha": (4.0625, 2.5), "c_power": (2, -1), "julia": None},
    24: {"alpha": (6, 3)},
}


@pytest.mark.parametrize("t", EXPECTED)
def test_values(t):
    scene = load(SAMPLE).at(t)
    for name, value in EXPECTED[t].items():
        assert getattr(scene, name) == pytest.approx(value, abs=1e-9), name


def test_settings():
    timeline = load(SAMPLE)
    narration = SAMPLE.parent / "audio" / "talk.mp3"
    assert timeline.video == Video((1280, 720), Fraction(30000, 1001), 9, True, 0.5, False, 24, narration, 0.4, None)
    assert (timeline.title, timeline.duration, len(timeline.times())) == ("Format 1, α to ω", 24, 719)
    assert timeline.key_times == (2, 3, 5, 7, 9, 10, 11, 12, 14, 16, 18, 20)
    assert timeline.chapters == (
        Chapter(0, "Satellites", "Mind the $\\bar z$.\nThen go on.", False),
        Chapter(9, "Periods", "", True),
    )
