"""Where segments begin, what names them, and the spool that holds their frames."""

import tracemalloc
from importlib import metadata
from itertools import pairwise

import numpy as np
import pytest
from films import contents, saved, sweep

import animate
from animate import Scene, Timeline
from animate.film import fingerprint
from animate.film.join import Output
from animate.film.pipeline import render_clips
from animate.film.segments import Clip, Segment, split
from animate.film.spool import Spool
from animate.model.frame import Frame
from animate.model.marks import Caption, Font, Text
from animate.model.marks.font import FontFile
from animate.model.settings import RenderSettings


def moves(*seconds, fps=30):
    timeline = Timeline().with_video(fps=fps)
    for number, each in enumerate(seconds):
        timeline = timeline.move(float(each), alpha=3 + number % 2)
    return timeline


def starts(timeline, times, length):
    return [times[part.start] for part in split(Clip(timeline, times), length)]


def test_segments_cover_a_clip_once_and_a_part_has_the_boundaries_of_the_whole():
    rng = np.random.default_rng(2)
    for _ in range(100):
        timeline = moves(*rng.choice([0.01, 0.1, 0.73, 1, 2.5], 6), fps=rng.choice(["7/3", "29.97", "30"]))
        whole, length = timeline.times(), int(rng.integers(3, 31))
        first, last = sorted(rng.integers(len(whole), size=2))
        times = whole[first : last + 1]
        parts = split(Clip(timeline, times), length)
        assert [number for part in parts for number in part] == list(range(len(times)))
        assert all(min(3, len(times)) <= len(part) <= length + 4 for part in parts)
        inner = [t for t in starts(timeline, whole, length) if t in times[3:-2]]
        assert starts(timeline, times, length)[1:] == inner


def test_segments_are_counted_from_the_latest_key_or_chapter():
    timeline = moves(1.5, 3).chapter("Late", at=3.2)
    assert starts(timeline, timeline.times(), 30) == [0, 1, 1.5, 2.5, 3.2, 4.2]


def test_keys_in_quick_succession_share_segments():
    timeline = moves(*[0.1] * 40)
    assert [len(part) for part in split(Clip(timeline, timeline.times()), 30)] == [30, 30, 30, 31]


@pytest.mark.usefixtures("folder")
def test_lengthening_a_move_redraws_that_move_alone():
    def drawn(seconds):
        timeline = Timeline(iterations=30).move(seconds, alpha=3).move(2, alpha=4).move(1, rotation=1)
        timeline = timeline.with_video(size=(64, 48), fps=8, samples=1, readout=False)
        return animate.render(timeline, quiet=True).drawn

    assert drawn(1) == 33
    assert drawn(1.5) == 12


def test_each_frame_of_a_render_is_evaluated_once(folder, monkeypatch):
    timeline, evaluate, asked = animate.load(saved(sweep())), Timeline.frame, []
    monkeypatch.setattr(Timeline, "frame", lambda self, t: asked.append(t) or evaluate(self, t))
    animate.render(timeline, quiet=True)
    assert asked == timeline.times()


def test_a_hold_is_evaluated_only_at_the_ends_of_its_segments(folder, monkeypatch):
    timeline = Timeline().with_video(size=(64, 48), fps=10, samples=1).hold(2.9)
    evaluate, asked = Timeline.frame, []
    monkeypatch.setattr(Timeline, "frame", lambda self, t: asked.append(t) or evaluate(self, t))
    film = animate.render(timeline, quiet=True)
    assert (film.frames, film.drawn) == (30, 10)
    assert [t for t in asked if 1 <= t < 2] == [1, 1.9]


def test_a_clip_shows_the_times_that_it_lists(folder):
    timeline, times = animate.load(saved(sweep())), [0.03, 0.04, 0.9, 1.234, 2]
    render_clips(
        timeline,
        [Output(Clip(timeline, times), folder / "a.mp4")],
        RenderSettings((64, 48), 1),
        folder / "d",
        True,
    )
    shown = contents(folder / "a.mp4")
    assert [float(time) for time, _ in shown] == [0, 0.2, 0.4, 0.6, 0.8]
    assert all(one[1] != other[1] for one, other in pairwise(shown))


def test_a_clip_shows_its_own_timeline(folder):
    timeline = animate.load(saved(sweep()))
    variant = animate.load(saved(sweep().replace("alpha = 3", "alpha = 5")))
    clips = [Output(Clip(timeline, [2]), folder / "a.mp4"), Output(Clip(variant, [2]), folder / "b.mp4")]
    render_clips(timeline, clips, RenderSettings((64, 48), 1), folder / "deck", True)
    assert contents(folder / "a.mp4") != contents(folder / "b.mp4")


def test_the_spool_keeps_frames_on_disk_and_a_font_once(tmp_path):
    font, spool = Font(FontFile(bytes(1 << 20))), Spool(tmp_path)

    def frames(number):
        return [
            Frame(Scene(alpha=2 + number + step / 30), marks=(Caption(text=Text(()), font=font),))
            for step in range(30)
        ]

    tracemalloc.start()
    for number in range(40):
        spool.add(Segment(str(number), 30), frames(number))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 100 * 1200
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 1 << 20
    assert list(spool) == [frame for number in range(40) for frame in frames(number)]
    assert next(iter(spool)).marks[0].font.file.data is font.file.data


def test_the_fingerprint_follows_the_requirements_down(monkeypatch):
    found = fingerprint.fingerprint()
    assert all(found[name] == metadata.version(name) for name in ("jax", "jaxlib", "numpy", "pillow"))
    assert not {"tqdm", "pytest", "distributed", "imageio-ffmpeg"} & found.keys()
    monkeypatch.setattr(fingerprint, "_own_requirements", lambda: ["PyTest >= 8", "not-installed"])
    assert {"pytest", "pluggy"} <= fingerprint.fingerprint.__wrapped__().keys()


def test_an_installed_package_has_the_fingerprint_of_its_recorded_requirements(monkeypatch, tmp_path):
    listed = ["numpy>=2", "pillow; extra == 'cjk'", 'pytest; extra == "test"']
    monkeypatch.setattr(fingerprint, "_PACKAGE", tmp_path / "animate")
    monkeypatch.setattr(metadata, "requires", lambda _: listed)
    assert fingerprint.fingerprint.__wrapped__().keys() == {"petalreel", "numpy", "pillow"}
