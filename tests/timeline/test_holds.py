"""A render works out one frame for a whole hold, and gets the frames that it would get one by one."""

import pytest

from animate import Timeline, load
from animate.cli.new import shipped
from animate.timeline.vetting import Vetter


def in_runs(film, length):
    vetter, times = Vetter(film), film.times()
    return [
        frame for k in range(0, len(times), length) for frame in vetter.frames(film, times[k : k + length])
    ]


@pytest.mark.parametrize(
    "film",
    [
        Timeline(phi="abs(t - 0.5)").hold(1),
        Timeline().caption("Brief", at=0.1, lasts=0.1).with_video(fade=0.1).hold(1),
        Timeline().move(0.5, alpha=3).move(0.5, alpha=2).with_video(readout=False),
        Timeline().caption("{= abs(t - 0.5):.1f}").hold(1),
    ],
)
def test_a_run_that_ends_as_it_began_need_not_be_a_hold(film):
    frames = in_runs(film, 31)
    assert frames == [*map(film.frame, film.times())] and frames[0] == frames[-1] and len({*frames}) > 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lecture", "julia-walk", "sixteen-pairs", "cascade"])
def test_the_holds_of_shipped_films_are_worked_out_once(name):
    film = load(shipped()[name]).with_video(fps=6)
    frames = in_runs(film, 4)
    assert frames == [*map(film.frame, film.times())] and len({*map(id, frames)}) < len(frames)
