"""What the frames of a film show: its end, its shutter, its switches and automatic iterations."""

from itertools import pairwise

import pytest

from animate import Scene, Timeline
from animate.cli.sheet import _times as sheet_times
from animate.timeline import parse
from animate.timeline.shutter import exposure_of


@pytest.mark.parametrize("fps", [0.3, 1, 23.976, 29.97, 30])
@pytest.mark.parametrize("seconds", [0.01, 1.26, 20])
def test_the_last_frame_shows_the_last_key(fps, seconds):
    film = Timeline(phi="t").move(seconds, alpha=3, ease="step").with_video(fps=fps)
    *others, last = film.times()
    assert film.frame(last).scene == Scene(alpha=3, phi=seconds)
    assert others == [float(n / film.video.fps) for n in range(round(seconds * film.video.fps))]
    assert film.times(seconds, seconds) == [last]


def test_a_last_frame_that_is_right_keeps_its_regular_time():
    film = Timeline().move(19, alpha=3).with_video(fps=29.97)
    assert film.hold(1).times()[-1] == 599 * 1001 / 30000
    assert film.with_video(loop=True).times()[-1] == 568 * 1001 / 30000


@pytest.mark.parametrize("samples", [2, 3, 4, 5, 8, 16])
def test_motion_blur_is_centred_on_the_frame(samples):
    alphas = [scene.alpha for scene in exposure_of(Timeline(alpha="t").at, 5, 1, 10, samples)]
    count = min(samples, 8)
    assert sum(alphas) / count == pytest.approx(5, abs=1e-12)
    assert [b - a for a, b in pairwise(alphas)] == pytest.approx([1 / count] * (count - 1))


def test_a_change_of_shading_cross_fades():
    frame = Timeline().move(2, shading="relief").frame(1.8)
    assert frame.scene.shading == "auto"
    assert [(each.frame.scene.shading, each.amount) for each in frame.dissolves] == [("relief", 0.5)]


def test_automatic_iterations_follow_the_zoom_and_meet_a_number_smoothly():
    film = (
        Timeline(iterations=5000)
        .move(4, iterations="auto", height=0.01)
        .move(4, height=1e-4)
        .move(4, iterations=100, ease="spline")
        .panel(at=0, height=1)
    )
    for t in (4, 5.5, 8):
        assert film.at(t) == Scene(iterations="auto", height=film.at(t).height)
    assert film.frame(6).grid.frames[0].scene == Scene(iterations="auto", height=1)
    frames = [film.frame(t) for t in film.times()]
    for scenes in ([f.scene for f in frames], [f.grid.frames[0].scene for f in frames]):
        assert (scenes[0].iterations, scenes[-1].iterations) == (5000, 100)
        assert all(0.95 < b.iterations / a.iterations < 1.05 for a, b in pairwise(scenes))
    assert 'iterations = "auto"' in film.to_toml()
    assert parse(film.to_toml()) == film


def test_a_contact_sheet_avoids_fades():
    film = Timeline().with_video(readout=False).caption("First")
    for n in range(11):
        film = film.hold(1.8).caption(f"Caption {n}").move(0.4, conjugate=n % 2 == 0)
    frames = [film.frame(t) for t in sheet_times(None, film)]
    assert len(frames) == 12
    assert all([mark.opacity for mark in frame.marks] == [1] and not frame.dissolves for frame in frames)
