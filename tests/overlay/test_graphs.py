"""A graph's dot is where the film is, and its axes stand still."""

import math
from pathlib import Path

import numpy as np
import pytest
from films import saved

from animate import InputError, Scene, Timeline, limits, load
from animate.colour.palettes import PALETTES
from animate.colour.srgb import channels
from animate.film.metadata import text_of
from animate.film.redaction import Shown, redacted, rejoined
from animate.film.segments import Clip
from animate.overlay import draw_marks, lay_out
from animate.overlay.ticks import scale_of
from animate.slides.outline import outline
from animate.timeline import parse

SIZE = (960, 540)
START = Timeline(alpha=-2, conjugate=True).with_video(readout=False, fps=4, fade=0)


def drawn(frame, size=SIZE):
    picture = np.zeros((*size[::-1], 3), np.uint8)
    draw_marks(picture, frame.scene, frame.marks)
    return picture


def red_pixels(timeline, t):
    rows, columns = np.nonzero((drawn(timeline.frame(t)) == channels("#ff0000")).all(axis=2))
    return columns, rows


def tip(frame):
    """The x at which the first curve ends."""
    [trace, *_], [pen, *_] = frame.marks[0].traces, frame.marks[0].pens
    return pen.point[0] if pen.point else np.interp(pen.reached, range(len(trace.xs)), trace.xs)


@pytest.mark.parametrize("ease", ["linear", "smooth", [0.9, 0, 0.1, 1]])
@pytest.mark.parametrize(
    "curve",
    [{"y": "petals"}, {"y": "area(2)"}, {"y": "a", "data": {"alpha": [-9, -4, -3.5, -1], "a": [1, 2, 3, 4]}}],
    ids=["arithmetic", "measured", "data"],
)
def test_the_dot_is_at_the_present_value(ease, curve):
    film = START.show("graph", x="alpha", **curve).move(3, alpha=-6, ease=ease).hold(1)
    for t in (0, 0.37, 1.52, 2.9, 3, 4):
        assert tip(film.frame(t)) == pytest.approx(film.at(t).alpha, abs=1e-5)
    assert film.frame(3.2) == film.frame(3.9)


def test_the_curve_is_drawn_up_to_the_dot_and_no_further():
    film = START.show("graph", x="-alpha", y="alpha^2", colours=["red"]).move(4, alpha=-6)
    (columns, rows), (all_columns, all_rows) = red_pixels(film, 1), red_pixels(film, 4)
    alpha = film.at(1).alpha
    width, height = np.ptp(all_columns) - 5, np.ptp(all_rows) - 5  # The dot and the line's end add 5 pixels.
    assert (columns.min(), rows.max()) == (all_columns.min(), all_rows.max())
    assert np.ptp(columns) - 5 == pytest.approx(width * (-alpha - 2) / 4, abs=1.5)
    assert np.ptp(rows) - 5 == pytest.approx(height * (alpha**2 - 4) / 32, abs=1.5)


def test_a_curve_keeps_within_its_range_and_breaks_at_a_pole():
    film = START.show("graph", y="1/(t - 1.001)", y_range=[-5, 5], colours=["red"]).hold(2)
    columns, rows = red_pixels(film, 2)
    [card] = lay_out(film.frame(2).marks, film.at(2), SIZE)
    assert card.top + 25 < rows.min() and rows.max() < card.bottom - 40
    assert abs(columns - (columns.min() + columns.max()) / 2).min() > 10


def test_rows_keep_to_their_times_or_else_to_the_graphs_time():
    def film(**more):
        return START.show("graph", x="n", y="n", data={"n": [0, 10, 30], **more}).hold(4)

    assert [tip(film().frame(t)) for t in (0, 1, 3, 4)] == [0, 5, 20, 30]
    assert [tip(film(t=[1, 2, 3]).frame(t)) for t in (0, 1.5, 3, 4)] == [0, 5, 30, 30]


@pytest.mark.parametrize("gap", [math.nan, "nan"])
def test_a_gap_in_the_data_is_left_open(gap):
    data = {"t": [0, 1, 2, 3, 4], "a": [1, 1, gap, 1, 1]}
    columns, _ = red_pixels(START.show("graph", y="a", data=data, colours=["red"]).hold(4), 4)
    assert np.diff(np.unique(columns)).max() == pytest.approx(np.ptp(columns) / 2, rel=0.06)


def test_a_graph_may_come_after_what_it_shows():
    film = START.move(2, name="done", alpha=-4).show("graph", since="done - 2", x="alpha", y="t").hold(1)
    [trace] = film.frame(2.5).marks[0].traces
    assert (trace.xs[0], trace.xs[-1]) == (-2, -4)


def test_every_slide_has_the_whole_films_axes(tmp_path):
    film = START.chapter("One").show("graph", x="alpha", y="petals").move(2, alpha=-4)
    film = film.chapter("Two").move(2, alpha=-9)
    first, second = (slide.last_frame for slide in outline(film, tmp_path))
    assert first.marks[0].traces == second.marks[0].traces
    assert (tip(first), tip(second)) == pytest.approx((-4, -9))


@pytest.mark.parametrize(
    ("values", "options", "texts"),
    [
        ([0.053, 0.217], {}, "0 0.05 0.10 0.15 0.20 0.25"),
        ([3, 5], {}, "3 4 5"),
        ([-9, -2.1], {"upright": False}, "−8 −6 −4"),
        ([1e-7, 1.9e-6], {}, "0 0.5×10⁻⁶ 1.0×10⁻⁶ 1.5×10⁻⁶ 2.0×10⁻⁶"),
        ([0, math.tau], {"in_pi": True}, "0 0.5π π 1.5π 2π"),
        ([2, 2], {}, "0 1 2 3 4"),
    ],
)
def test_ticks_are_round(values, options, texts):
    scale = scale_of(np.array(values, float), None, 5, **{"upright": True} | options)
    assert " ".join(text for _, text in scale.ticks) == texts


def test_any_values_get_an_axis_that_holds_them():
    rng = np.random.default_rng(1)
    for _ in range(300):
        values = 10 ** rng.uniform(-299, 299) * (
            rng.choice([-1, 0, 1]) + 10 ** rng.uniform(-17, 0) * rng.normal(size=3)
        )
        scale = scale_of(values, None, 5, upright=bool(rng.integers(2)))
        assert abs(scale.share(values) - 0.5).max() <= 0.501
        assert 1 <= len(scale.ticks) == len({text for _, text in scale.ticks}) <= 8


@pytest.mark.slow
@pytest.mark.parametrize("palette", PALETTES)
def test_each_curve_shows_in_every_palette(palette):
    def picture(*levels):
        data = {"t": [0, 1]} | {f"y{n}": [level] * 2 for n, level in enumerate(levels)}
        graph = {"data": data, "y": [*data][1:], "labels": [""] * 3, "y_range": [0, 4]}
        return drawn(Timeline(palette=palette).show("graph", **graph).hold(1).frame(1)).astype(int)

    bare = picture(9, 9, 9)
    curves = [picture(*(1.5 if n == k else 9 for n in range(3))) for k in range(3)]
    assert all((abs(curve - bare).max(axis=2) > 80).sum() > 100 for curve in curves)
    assert all((abs(curves[k] - curves[k - 1]).max(axis=2) > 40).sum() > 100 for k in range(3))


def test_in_an_upright_frame_it_clears_the_middle_and_the_caption():
    film = START.show("graph", y="t").caption("Two\nlines").hold(1)
    cards = {card.mark.table: card for card in lay_out(film.frame(1).marks, Scene(), (1080, 1920))}
    assert 1200 < cards["graph"].top < cards["graph"].bottom < cards["caption"].top


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('y = "petls"', r"talk\.toml:4: unknown name 'petls'"),
        ('y = "i t + i"', r"talk\.toml:4: .*no real value"),
        ('y = "b"\ndata = { t = [1], a = [2] }', r"talk\.toml:4: unknown column 'b'"),
        ('y = "a"\ndata = { t = [1, 2], a = [2] }', r"talk\.toml:5: .*differ in length"),
        ('y = "a"\nfile = "missing.csv"', r"missing\.csv: there is no such file"),
        ('y = "t"\nlabels = ["a", "b"]', r"talk\.toml:3: .*1 in 'y', but 2 in 'labels'"),
        ('y = "t"\ny_range = [1, 1]', r"talk\.toml:5: .*no length"),
    ],
)
def test_a_mistake_has_its_line(lines, message):
    with pytest.raises(InputError, match=message):
        parse(f"[[key]]\nat = 1\n[[graph]]\n{lines}", "talk.toml").frame(0)


TALK = """[video]
fps = 2
[[key]]
at = 2
[[key]]
at = 4
name = "needed"
[[key]]
at = 6
name = "unneeded"
[[chapter]]
at = 0
title = "Opening"
[[chapter]]
at = 3
title = "Ending"
[[caption]]
text = "{= chapter}, {= needed - t}"
[[graph]]
until = 3
file = "data.csv"
x = "n"
y = "size"
[[graph]]
at = 3
file = "data.csv"
x = "n"
y = "later"
"""


@pytest.fixture
def talk(folder):
    Path("data.csv").write_text("n;size;later;salary\n1;0,5;7,25;90210\n2;;8;1\n3;1,5;9;2\n")
    return load(saved(TALK))


def test_an_output_carries_the_data_that_it_shows_and_no_more(talk):
    text = redacted(talk, Shown([Clip(talk, [1])]))
    assert [
        word for word in ("csv", "salary", "90210", "later", "7.25", "Ending", "unneeded") if word in text
    ] == []
    assert parse(text).frame(1) == talk.frame(1)


def test_data_that_could_not_be_read_back_is_not_carried(talk, monkeypatch):
    talk.frame(1)
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.warns(UserWarning, match="will not carry its timeline"):
        assert text_of(talk, "film", Shown([Clip(talk, [1])])) == ""


def test_a_decks_slides_carry_all_its_graphs_between_them(talk, tmp_path):
    texts = [redacted(talk, Shown([slide.clip], deck=True)) for slide in outline(talk, tmp_path)]
    assert "7.25" not in texts[0] and parse(texts[0]).frame(5)
    assert [parse(rejoined(texts)).frame(t) for t in (1, 5)] == [talk.frame(t) for t in (1, 5)]


def test_a_graph_takes_numbers_that_were_printed_with_17_digits():
    for table in ("y = 0.10000000000000001", "x = 'a'\ny = 'b'\ndata = {a = [1], b = [0.10000000000000001]}"):
        [graph] = parse(f"[video]\nreadout = false\n[[graph]]\n{table}").frame(0).marks
        assert set(graph.traces[0].ys) == {0.1}
