"""A check passes over holds and over what it has seen, and still finds all that each frame would show."""

import pytest

from animate import InputError, Timeline, load
from animate.cli.new import shipped
from animate.errors import RenderWarning
from animate.film.review import review
from animate.timeline.passages import passages
from animate.timeline.vetting import Vetter


def reviewed(timeline, monkeypatch):
    """Return the times of the frames that a review looks at."""
    times, frame = [], Vetter.frame
    monkeypatch.setattr(Vetter, "frame", lambda self, film, t: times.append(t) or frame(self, film, t))
    review(timeline, timeline.times())
    return times


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lecture", "julia-walk", "births", "four-ranges", "rays", "cascade"])
def test_the_frames_of_a_hold_differ_only_in_their_fades(name):
    def settled(frame):
        return [
            (part.scene, [(mark.table, getattr(mark, "text", None)) for mark in part.marks])
            for part in frame.parts()
        ]

    film = load(shipped()[name]).with_video(fps=5)
    assert [t for each in passages(film) for t in each.times] == film.times()
    for hold in (each for each in passages(film) if each.is_hold):
        assert all(settled(film.frame(t)) == settled(film.frame(hold.times[-1])) for t in hold.times[1:])


def test_a_second_check_looks_only_at_what_changed(monkeypatch):
    def film(hold, alpha):
        return Timeline(alpha=-7.125).hold(hold).move(4, alpha=-8).hold(60).move(2, alpha=alpha)

    assert 180 < len(reviewed(film(20, -9), monkeypatch)) < 220
    again = reviewed(film(21, -10), monkeypatch)
    assert sum(t > 85 for t in again) == 60 and len(again) < 90


@pytest.mark.parametrize(
    "film",
    [
        Timeline().caption("{= 1 / (t - 3)}").hold(6),
        Timeline(phi="1 / (t - 3)").hold(6),
        Timeline().show("marker", point="1 / (t - 3)").hold(6),
        Timeline().caption("{= 1 / (alpha - 3)}").move(6, alpha=4, ease="linear"),
    ],
)
def test_a_fault_in_one_frame_is_found_every_time(film):
    for _ in range(2):
        with pytest.raises(InputError, match="t = 3 s"):
            review(film, film.times())


def test_a_warning_from_the_middle_of_a_move_is_given_every_time():
    film = Timeline(alpha=-2).move(4, alpha=3)
    for _ in range(2):
        with pytest.warns(RenderWarning, match="between 0 and 1"):
            review(film, film.times())


def test_a_check_that_is_broken_off_vouches_for_nothing():
    film = Timeline(alpha=-3).move(4, alpha=4)
    review(film, film.times()[:5])
    with pytest.warns(RenderWarning, match="between 0 and 1"):
        review(film, film.times())


@pytest.mark.filterwarnings("error")
def test_an_annotation_that_shows_only_within_a_move_is_never_said_to_be_left_out():
    film = Timeline(alpha=2.5).show("periods").move(2, alpha=3.5, ease="linear")
    for _ in range(2):
        review(film, film.times())
