import os
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from films import SIZE, cached_segments, contents, description, pictures, saved, sweep
from PIL import Image

import animate
from animate.film.metadata import recover
from animate.timeline import parse

pytestmark = pytest.mark.usefixtures("folder")


def render(text, out, **options):
    return animate.render(parse(text, "sweep.toml"), out, quiet=True, **options)


def still(alpha):
    return animate.still(animate.Scene(alpha=alpha, iterations=30), size=SIZE, samples=1)


def test_the_default_is_an_mp4_that_any_player_starts_at_once():
    film = animate.render(saved(sweep()), quiet=True)
    assert Path(film) == Path("renders/sweep.mp4")
    assert os.listdir("renders") == ["sweep.mp4"]  # noqa: PTH208
    assert "h264 (High)" in description(film)
    assert "yuv420p(tv, bt709/bt709/iec61966-2-1" in description(film)
    data = film.path.read_bytes()
    assert data.index(b"moov") < data.index(b"mdat")
    assert film._repr_html_().startswith('<video controls src="data:video/mp4;base64,')


def test_the_first_frame_is_the_still_at_zero_and_the_last_shows_the_key():
    frames = sorted(render(sweep(), "frames").path.iterdir())
    assert [path.name for path in frames] == [f"frame-{index:05}.png" for index in range(11)]
    assert np.array_equal(Image.open(frames[0]), still(2))
    assert np.array_equal(Image.open(frames[-1]), still(3))


@pytest.mark.parametrize("ending", [".mp4", ".webm", ".mov", ".gif"])
def test_every_format_shows_each_frame_in_turn_and_carries_its_timeline(ending):
    film = render(sweep(), "a" + ending, embed="source")
    truth = np.array([still(2 + index / 10) for index in range(11)])
    errors = np.abs(pictures(film)[:, None] - truth[None]).mean(axis=(2, 3, 4))
    assert list(errors.argmin(axis=1)) == list(range(11))
    assert errors.diagonal().max() < 6
    assert [time for time, _ in contents(film)] == [Fraction(index, 5) for index in range(11)]
    assert recover(film) == parse(sweep(), "sweep.toml").to_toml()


@pytest.mark.parametrize(
    ("fps", "count"),
    [("30", 1), ("30", 2), ("30", 31), ("30000/1001", 302), ("7/3", 301)],
)
def test_timestamps_are_exact(fps, count):
    rate = Fraction(fps)
    text = f'[video]\nsize = "64x36"\nfps = "{fps}"\nsamples = 1\nreadout = false\nduration = 200'
    film = render(text, "a.mp4", stop=float((count - 1) / rate))
    assert [time for time, _ in contents(film)] == [index / rate for index in range(count)]


def test_two_frame_rates_show_the_same_pictures_at_the_same_times():
    slow = sorted(render(sweep(0.5), "slow", fps=10).path.iterdir())
    fast = sorted(render(sweep(0.5), "fast", fps=60).path.iterdir())
    for one, other in zip(slow, fast[::6], strict=True):
        assert np.array_equal(Image.open(one), Image.open(other))


def test_an_odd_size_is_refused_as_mp4_before_any_work_and_fine_as_png(folder):
    with pytest.raises(animate.InputError, match="534x400"):
        render(sweep(), "a.mp4", size=(533, 400))
    assert not cached_segments()
    assert not list(folder.iterdir())
    render(sweep(), "frames", size=(33, 41), stop=0)
    with Image.open("frames/frame-00000.png") as image:
        assert image.size == (33, 41)


@pytest.mark.parametrize("size", [(48, 48), (36, 64)])
def test_square_and_portrait(size):
    assert f" {size[0]}x{size[1]}" in description(render(sweep(), "a.mp4", size=size, stop=0))


@pytest.mark.skipif(os.name == "nt", reason="Windows forbids some of these names")
@pytest.mark.parametrize("name", ["-y 100%d.mp4", "pipe:1.gif", "a%03d?#'/周期: %s", "x.zip/a b.MP4"])
def test_file_names_stay_names(name, folder):
    film = render(sweep(), name, stop=0)
    written = [path for path in folder.rglob("*") if path.is_file()]
    assert written in ([folder / name], [folder / name / "frame-00000.png"])
    assert film.path == Path(name)
    assert "iterations = 30" in recover(written[0])


@pytest.mark.parametrize(
    ("out", "fault"),
    [("a.avi", "cannot write a film as"), ("file/a.mp4", "in the way"), ("d.mp4", "not an ordinary file")],
)
def test_a_bad_output_is_refused_before_any_work(out, fault):
    Path("file").touch()
    Path("d.mp4").mkdir()
    with pytest.raises(animate.InputError, match=fault):
        render(sweep(), out)
    assert not cached_segments()


@pytest.mark.parametrize("make", [animate.render, animate.deck, animate.figure])
def test_a_scene_in_place_of_a_timeline_is_refused_with_the_remedy(make):
    with pytest.raises(animate.InputError, match=r"(?s)a Scene is not a timeline.*Timeline\(scene\)"):
        make(animate.Scene())
