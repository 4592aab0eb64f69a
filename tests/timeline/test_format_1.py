"""A stored timeline means the same in every later release. Neither the sample nor these values may change."""

from fractions import Fraction
from math import pi
from pathlib import Path

import pytest

from animate import Timeline, load
from animate.colour.palettes import Blend
from animate.model import marks
from animate.timeline import Chapter, Video, parse
from animate.timeline.format import FILE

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
    timeline = parse(SAMPLE.read_text(encoding="utf-8").replace("# font", "font"), str(SAMPLE))
    narration = SAMPLE.parent / "audio" / "talk.mp3"
    font = SAMPLE.parent / "fonts" / "talk.ttf"
    fps = Fraction(30000, 1001)
    assert timeline.video == Video((1280, 720), fps, 9, True, 0.5, False, 24, narration, 0.5, font)
    assert (timeline.title, timeline.duration, len(timeline.times())) == ("Format 1, α to ω", 24, 719)
    assert timeline.key_times == (2, 3, 5, 7, 9, 10, 11, 12, 14, 16, 18, 20)
    assert timeline.chapters == (
        Chapter(0, "Satellites", "Mind the $\\bar z$.\nThen go on.", False),
        Chapter(9, "Periods", "", True),
    )


def frame(t):
    return load(SAMPLE).frame(t)


def test_the_samples_use_every_table_and_every_setting():
    text = "".join(path.read_text(encoding="utf-8") for path in SAMPLE.parent.glob("format_1*.toml"))
    assert all(table.header in text for table in FILE.tables)
    assert all(f"{setting.name} = " in text for table in FILE.tables for setting in table.settings)


def test_marks():
    readout, heading, caption, *rest = frame(0.5).marks
    assert readout.also == ("height", "escape_radius", "iterations")
    assert (type(readout), readout.position, readout.size) == (marks.Readout, "left", 0.5)
    words = marks.parse_text("Satellites")
    assert heading == marks.Title(text=words, colour="#ffd700", position="top", font=heading.font)
    assert heading.font.file is None
    assert (caption.text.plain(frame(0.5).scene), caption.position) == ("α = −2.6 at 0.5 s", "bottom")
    assert rest == [
        marks.FormulaMark(brief=True, position="top-right", moving=("alpha",)),
        marks.Dial(position="bottom-right"),
        marks.Legend(up_to=5, position="right"),
        marks.ScaleBar(position="bottom-left"),
        *(
            mark()
            for mark in (marks.Axes, marks.Wedge, marks.Mirrors, marks.Cut, marks.Boundary, marks.Planet)
        ),
        marks.Satellites(step=3),
        marks.Periods(points=(0, 1 + 2j)),
        marks.Orbit(point=0.5 + 1j, steps=2),
        marks.Arrow(start=0, end=1 + 1j),
    ]
    assert [[mark.opacity for mark in frame(t).marks] for t in (1.5, 2, 2.25, 4, 4.5)] == [
        [0.5],
        [],
        [0.5],
        [1],
        [],
    ]
    (label,) = frame(13).marks
    assert (label.point, label.side, label.arrow) == (pytest.approx(-1), "left", True)


def test_panels():
    table = frame(6).grid
    assert [(f.scene.alpha, f.scene.branch) for f in table.frames] == [
        (-3, 0),
        (-3, -pi / 2),
        (-4, 0),
        (-4, -pi / 2),
    ]
    assert table.columns == 2
    plane, julia = frame(15).grid.frames
    assert (plane.scene.height, plane.scene.julia, plane.bifurcation) == (pytest.approx(0.4), None, 2)
    assert (plane.marks, julia.marks) == ((marks.Marker(point=julia.scene.julia),), ())
    assert [f.scene.phi for f in frame(24).grid.frames] == [(0, 1), (0, 2)]
    assert [(each.frame.scene.method, each.amount) for each in frame(8.75).dissolves] == [("period", 0.5)]


def test_settings_for_text():
    video = load(SAMPLE.with_name("format_1_text.toml")).video
    assert (video.language, video.emoji) == ("zh-Hans", "openmoji")


def test_graphs_and_expressions():
    shown = load(SAMPLE.with_name("format_1_graphs.toml")).frame(2)
    caption, computed, listed = shown.marks
    assert caption.text.plain(shown.scene) == "n = 4.0, 2.00 s to go"
    assert [(trace.xs[0], trace.ys[0], trace.ys[-1]) for trace in computed.traces] == [
        (-2, 4, 36),
        (-2, 3, 7),
    ]
    assert [pen.point for pen in computed.pens] == [(-4, 16), (-4, 5)]
    assert (computed.x_range, computed.colours) == ((-2, -6), ("#ffa500", "#00ffff"))
    assert (listed.traces[0].xs, listed.drawn) == ((1, 2, 3), 0.5)


def test_the_parts_of_a_lecture():
    timeline = load(SAMPLE.with_name("format_1_lecture.toml"))
    shown = timeline.frame(6)
    footer, theorem, equation, label = shown.marks
    assert footer.text.plain(shown.scene) == "A talk · 2 / 3"
    assert theorem.text.plain(shown.scene) == "In ℂ, the set is connected."
    assert (theorem.block.plain(shown.scene), theorem.width, theorem.plate) == ("Theorem 1", 0.8, False)
    assert (theorem.font.sans, theorem.safe_area, label.ring) == (True, (0.1, 0.05, 0.2, 0), False)
    assert (equation.keep, equation.revealed, timeline.frame(3).marks[2].revealed) == (True, 2, 1)
    assert timeline.chapters[0].advance
    assert [each.text.plain(shown.scene) for each in timeline.frame(10).grid.labels] == ["(a)", "(b)"]
    assert timeline.frame(10).marks == ()


def test_views_and_traps():
    scene = load(SAMPLE.with_name("format_1_views.toml")).at(0)
    assert (scene.shading, scene.trap, scene.projection, scene.tilt) == ("trap", 0.1 + 0.2j, "sphere", 1)


def test_petals_are_counted_at_the_very_time_of_a_birth():
    def counted(**scene):
        film = Timeline(alpha=-5, conjugate=True, **scene).caption("{= petals}").move(7, alpha=-6.7)
        return film.frame("birth(1)").marks[-1].text.plain(film.at("birth(1)"))

    assert counted() == counted(phi="pi/2", branch=0) == "5"
