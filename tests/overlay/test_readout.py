"""The readout shows what matters, writes resting values briefly, and keeps still."""

import pytest
from inks import image_of

from animate import Scene, Timeline
from animate.model.marks.live import Live
from animate.model.marks.resting import resting
from animate.overlay import lay_out


def readout(timeline, t=0.0):
    return timeline.frame(t).marks[0]


@pytest.mark.parametrize(
    ("timeline", "rows"),
    [
        (Timeline(), "alpha"),
        (Timeline().move(1, height=1e-6), "height"),
        (Timeline(alpha=-2, iterations="auto").move(1, height=1e-6), "alpha height"),
        (Timeline(alpha=-2).move(1, height=2), "alpha"),
        (Timeline(alpha=-5).move(1, alpha=-6), "alpha range"),
        (Timeline(alpha=[3, 2.5], phi=[0, 1]), "alpha phi range"),
        (Timeline(phi="t"), "phi"),
        (Timeline().hold(1).move(0, julia=1j), "julia"),
        (Timeline(iterations=5).move(1, iterations=50), "iterations"),
    ],
)
def test_the_rows_are_those_that_move_or_matter(timeline, rows):
    assert readout(timeline).rows == tuple(rows.split())


@pytest.mark.parametrize(
    ("name", "parameters", "written"),
    [
        ("range", {"branch": 0}, "[0, 2π)"),
        ("range", {"branch": "-3pi/2"}, "[−3π/2, π/2)"),
        ("range", {"branch": 0.3}, None),
        ("phi", {"phi": "pi/2"}, "π/2"),
        ("phi", {"phi": "-pi"}, "−π"),
        ("phi", {"phi": 1.5708}, None),
        ("alpha", {"alpha": -10}, "−10"),
        ("alpha", {"alpha": -5.125}, "−5.125"),
        ("alpha", {"alpha": "1/3"}, None),
        ("julia", {"julia": -1j}, "−i"),
        ("julia", {"julia": 0}, "0"),
        ("julia", {"julia": -0.75 + 0.1j}, "−0.75 + 0.1i"),
        ("height", {"height": 1e-9}, None),
    ],
)
def test_a_resting_value_is_brief_only_if_that_is_exact(name, parameters, written):
    assert resting(Live(name, ".2f"), Scene(**parameters)) == written


def test_a_value_that_passes_through_a_simple_one_keeps_its_digits():
    talk = Timeline().hold(1).move(1, phi="pi/2").move(1, phi="2pi", ease="linear").hold(1)
    moving = [bool(readout(talk, t).moving) for t in (0, 1, 1.5, 2, 2 + 1 / 3, 3, 4)]
    assert moving == [False, False, True, True, True, False, False]


@pytest.mark.parametrize("maps", [1, 2])
def test_the_plate_keeps_its_size_through_moves_and_rests(maps):
    talk = Timeline(alpha=[2] * maps, branch=0, julia=0, iterations="auto").show("readout", also="iterations")
    talk = (
        talk.hold(1)
        .move(4, alpha=[-12] * maps, phi="-pi", branch="-3pi", julia=-1 - 1j, height=1e-12)
        .hold(1)
    )
    frames = map(talk.frame, talk.with_video(fps=5).times())
    assert len({lay_out(frame.marks, frame.scene, (1920, 1080))[0].card.size for frame in frames}) == 1


def there_and_back(film, **ease):
    return film.move(1, alpha=-3, **ease).hold(1).move(1, alpha=-2, **ease)


def moving_at(film, *times):
    return [bool(readout(film, t).moving) for t in times]


def test_a_loop_reads_the_same_on_both_sides_of_its_seam():
    film = there_and_back(Timeline(alpha=-2).hold(1)).with_video(loop=True)
    first, last = (lay_out(f.marks, f.scene, (640, 360))[0] for f in map(film.frame, (0, film.times()[-1])))
    assert image_of(first.card) == image_of(last.card)
    assert moving_at(film, 0, 0.5, 1, 2.5) == [True, True, True, False]
    assert moving_at(film.with_video(loop=False), 0, 0.5) == [False, False]
    assert moving_at(film.hold(1), 0, 4.5) == [False, False]
    assert moving_at(there_and_back(Timeline(alpha=-2)).hold(1).with_video(loop=True), 0, 3.9) == [True, True]


def test_a_looping_chapter_does_not_start_each_lap_at_rest():
    talk = there_and_back(Timeline(alpha=-2).hold(1).chapter("Round", loop=True)).chapter("On").hold(1)
    assert moving_at(talk, 0.9, 1, 3.99, 4.5) == [False, True, True, False]


def test_a_brief_formula_keeps_its_digits_as_a_value_passes_through_a_simple_one():
    film = Timeline(alpha=-5).with_video(readout=False).show("formula", brief=True)
    film = film.hold(1).move(2, alpha=-7, ease="linear")
    rest, before, passing = (
        lay_out(f.marks, f.scene, (640, 360))[0].card.size for f in map(film.frame, (0.5, 1.9, 2))
    )
    assert rest < before == passing
