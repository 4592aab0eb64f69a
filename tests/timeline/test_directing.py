"""Births as times, and the camera that follows a point or frames the set."""

import cmath
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import animate
from animate import InputError, Scene, Timeline, load, theory
from animate.overlay import draw_marks, lay_out
from animate.slides.outline import outline
from animate.timeline import parse, seconds_in, vet
from animate.timeline.summary import json_lines, text_lines

SAMPLE = Path(__file__).with_name("format_1_growth.toml")
FILMS = Path(__file__).parents[2] / "timelines"
OPENING = '[scene]\nalpha = -5\nphi = "pi/2"\nbranch = 0\nconjugate = true\n'
FIVE = {"alpha": -5, "phi": "pi/2", "branch": 0, "conjugate": True}


def roughness(film):
    """Return the largest step of the view and the largest change of step, in frame heights a frame."""
    views = [film.at(t) for t in film.times()]
    heights = np.array([view.height for view in views])
    steps = np.array([np.diff([view.center for view in views]) / heights[1:], np.diff(np.log(heights))])
    return np.abs(steps).max(), np.abs(np.diff(steps)).max()


def test_the_frozen_sample():
    film = load(SAMPLE)
    assert film.key_times == (1, 4, 8)
    assert [birth.scene.alpha for birth in theory.births(film)] == pytest.approx([-5.25, -6.25])
    assert film.at(6).center == pytest.approx(theory.satellites(film.at(6))[0])
    assert parse(film.hold(1).to_toml()).at(3) == film.at(3) == pickle.loads(pickle.dumps(film)).at(3)


def test_check_lists_the_births_and_what_the_camera_arrives_at():
    film = load(SAMPLE)
    assert "  birth(1) at 1.000 s: group -4, alpha = -5.25" in text_lines(film)
    listed = json.loads("".join(json_lines(film.with_video(fps=1))))
    assert listed["births"][0] == {"t": 1, "index": -4}
    assert listed["frames"][0]["height"] == film.at(0).height != 4


def test_a_birth_can_time_a_later_move_that_has_births_of_its_own():
    keys = (
        'at = 4\nalpha = -6\nease = "linear"',
        'at = "birth(1) + 4"',
        'takes = 4\nalpha = -7\nease = "linear"',
    )
    text = OPENING + "".join(f"[[key]]\n{key}\n" for key in keys) + '[[chapter]]\nat = "birth(2)"'
    assert parse(text).chapters[0].at == 6


def test_births_are_times_in_python_and_survive_joining():
    film = Timeline(**FIVE).move(4, alpha=-6, ease="linear").caption("Born", at="birth(1) - 500ms")
    assert film.at("birth(1)").alpha == -5.25
    named = Timeline().move(2, alpha=3, name="birth")
    assert parse((film + named).to_toml()).cues()[0][0] == 0.5
    assert parse((named + film).to_toml()).cues()[0][0] == 2.5


def test_a_key_named_birth_keeps_its_meaning():
    film = Timeline(**FIVE).move(4, alpha=-6, name="birth")
    assert [seconds_in(film, t) for t in ("birth + 1", "birth(2)")] == [5, 8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[key]]\nat = "birth(1) + 1"\nalpha = -6', r":7: a time depends on itself.*alpha \(.*:8\)"),
        ('[[key]]\nat = "birth(1)"\n[[key]]\nat = 9\nalpha = -6', r":7: a time depends on itself.*:10\)"),
        (
            '[[key]]\nat = 4\nalpha = -6\n[[key]]\nfrom = 0\nat = "birth(1) + 9"\nphi = 2',
            ":11: a time depends on itself",
        ),
        ('[[key]]\nat = 4\nalpha = -6\n[[chapter]]\nat = "birth(2)"', r":10: there is no birth\(2\).*only 1"),
        ('[[key]]\nat = "birth(0)"', ":7: .*names no birth"),
        ('map = "z^2 + c"\n[[key]]\nat = "birth(1)"', r":8: .*map of its own \(.*:6\)"),
        ('c_power = 2\n[[key]]\nat = 1\nalpha = -6\nease = "births"', r":10: .*adds c.*:6\)"),
        ('map = "z^2 + c"\n[[key]]\nat = 1\nfollow = "newborn"', ":9: .*map of its own"),
        ('[[key]]\nat = 1\nfollow = "newborn"\ncenter = 1', "center and follow both"),
        ('follow = "newbron"', ":6: .*Did you mean 'newborn'"),
        ("follow = 0.5", ":6: .*not a named point"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*map")
def test_mistakes_are_told_with_their_lines(text, message):
    with pytest.raises(InputError, match=message):
        vet(parse(OPENING + text, "film.toml"))


def test_the_ease_lingers_at_each_birth():
    film = Timeline(alpha=-2, branch=0, conjugate=True).move(14, alpha=-9, ease="births")
    speeds = [(film.at(b.t - 0.01).alpha - film.at(b.t + 0.01).alpha) / 0.02 for b in theory.births(film)]
    assert len(speeds) == 7 and 0 < min(speeds) < max(speeds) < 0.3
    assert (np.diff([film.at(t / 5).alpha for t in range(71)]) < 0).all()


def test_the_camera_stays_on_a_satellite_until_it_lets_go():
    film = Timeline(**FIVE).move(1, follow="satellite(1)").move(2, alpha=-6).move(1, follow="none")
    film = film.move(1, alpha=-7)
    for t in (1, 1.7, 3):
        assert film.at(t).center == pytest.approx(theory.satellites(film.at(t))[1])
    assert film.at(5).center == film.at(3).center


def test_the_camera_stays_on_a_point_that_is_sought_near_a_guess():
    film = Timeline(follow="minibrot(3, -1.75)").move(2, phi="pi")
    assert film.at(2).center == pytest.approx(1.754877666)


def test_the_newborn_of_two_halves_is_on_the_cut():
    film = Timeline(alpha=-5, conjugate=True, follow="newborn").move(4, alpha=-8)
    assert [film.at(t).center for t in range(5)] == pytest.approx([-1] * 5)


def test_a_frame_depends_on_its_time_alone_and_a_hold_is_still():
    def film():
        return Timeline(**FIVE, height="fit", follow="newborn").move(2, alpha=-7).hold(2).move(2, alpha=-3)

    played = film()
    scenes = [played.at(t / 2) for t in range(13)]
    assert scenes[9] == film().with_video(fps=7).at(4.5)
    assert len(set(scenes[4:9])) == 1


def test_a_joined_film_keeps_the_camera_of_each_part():
    parts = [Timeline(**FIVE, follow="newborn"), Timeline(height="fit"), Timeline(), Timeline(height="fit")]
    film = parts[0].hold(1) + parts[1].hold(1) + parts[2].hold(1) + parts[3].hold(1)
    assert [film.at(k + 0.5).view for k in range(4)] == [part.at(0).view for part in parts]


def test_a_panel_frames_its_own_set():
    film = Timeline(height="fit").panel(alpha=2).panel(alpha=8).panel(center=1, height=2).hold(1)
    square, eighth, fixed = (frame.scene for frame in film.frame(0).grid.frames)
    assert square.view == Scene(height="fit").view and eighth.view == Scene(alpha=8, height="fit").view
    assert (fixed.center, fixed.height) == (1, 2)


def test_a_slide_has_the_camera_of_the_whole_film(tmp_path):
    film = Timeline(**FIVE, follow="newborn").with_video(fps=2).chapter("Five").move(2, alpha=-5.7)
    film = film.chapter("Six").move(2, alpha=-7)
    clip = outline(film, tmp_path)[0].clip
    assert clip.timeline.at(clip.times[-1]).center == pytest.approx(film.at(2).center)


@pytest.mark.slow
@pytest.mark.parametrize("size", [(1920, 1080), (1080, 1920), (1080, 1080)])
@pytest.mark.parametrize("position", ["right", "top-left"])
def test_a_fitted_set_is_clear_of_a_graph_and_a_heading(size, position):
    film = Timeline(alpha=-7, height="fit").with_video(size=size).show("graph", y="alpha", position=position)
    frame = film.show("heading", text="Eight petals").hold(1).frame(0)
    x, y = frame.scene.view.to_frame(size, theory.period_one_boundary(frame.scene)[0])
    assert 0 < x.min() < x.max() < size[0] and 0 < y.min() < y.max() < size[1]
    for card in lay_out(frame.marks, frame.scene, size):
        assert not ((card.left < x) & (x < card.right) & (card.top < y) & (y < card.bottom)).any()


def test_set_pins_the_centre_against_follow_and_fit():
    film = load(FILMS / "satellites.toml", {"center": 0.5})
    assert {film.at(t).center for t in (0, 6, 11, 14)} == {0.5}


def test_the_groups_are_numbered_in_order_of_birth_and_drawn():
    frame = load(SAMPLE).frame(2.5)
    [mark] = [mark for mark in frame.marks if mark.table == "groups"]
    assert (mark.growing, mark.numbers) == ((-4,), ((0, 1), (-1, 2), (-2, 3), (-3, 4), (-4, 5)))
    picture, scene = np.zeros((360, 360, 3), np.uint8), Scene(**FIVE | {"alpha": frame.scene.alpha})
    draw_marks(picture, scene, [mark])
    row, column = np.unravel_index(np.argmax(picture[..., 2].astype(int) - picture[..., 0]), (360, 360))
    assert -1.3 < cmath.phase(scene.view.to_plane((360, 360), column, row)) <= 0


@pytest.mark.slow
@pytest.mark.parametrize("size", [(320, 180), (180, 320)])
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"alpha": 5.5, "rotation": 1},
        {"alpha": -2, "method": "period"},
        {"alpha": -2, "conjugate": True, "method": "period"},
        {"alpha": -7, "conjugate": True, "method": "period"},
        {"julia": "-0.8+0.156i"},
        {"map": "c z (1 - z)"},
        {"alpha": [3, 2]},
    ],
    ids=str,
)
def test_a_fitted_set_is_whole_large_and_clear_of_the_cards(values, size):
    film = Timeline(**values, height="fit").with_video(size=size).caption("The whole set").show("legend")
    frame = film.frame(0)
    found = animate.measure(frame.scene, size)
    by_period = frame.scene.method == "period"
    held = found.period != 1 if by_period else (found.escape == 0) | (found.escape > 20)
    rows, columns = np.nonzero(held)
    assert not (held[[0, -1]].any() or held[:, [0, -1]].any())
    assert max(np.ptp(rows) / size[1], np.ptp(columns) / size[0]) > 0.55
    for card in lay_out(frame.marks, frame.scene, size):
        assert not held[card.top : card.bottom, card.left : card.right].any()


@pytest.mark.slow
@pytest.mark.parametrize("size", ["1080p", "portrait"])
@pytest.mark.parametrize("name", ["births", "satellites", "petals", "phase", "lobes", "thorns", "julia"])
def test_the_camera_neither_jumps_nor_jitters(name, size):
    made = {
        "lobes": Timeline(height="fit").move(10, alpha=7),
        "thorns": Timeline(alpha=-1.2, height="fit").move(10, alpha=-6).move(4, phi=4),
        "julia": Timeline(julia="0.7885 exp(i t / 2)", height="fit").hold(12),
    }
    film = (made.get(name) or load(FILMS / f"{name}.toml")).with_video(size=size)
    step, change = roughness(film)
    assert step < 0.04 and change < 0.003
    # A camera that jitters turns back often.
    zooms = np.diff(np.log([film.at(t).height for t in film.times()]))
    assert np.count_nonzero(np.diff(np.sign(zooms[np.abs(zooms) > 1e-4]))) <= 6
