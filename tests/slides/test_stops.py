"""No deck waits inside a fade, whatever its timeline."""

import random
from itertools import pairwise
from pathlib import Path

import pytest

from animate import Timeline
from animate.slides.outline import outline
from animate.timeline import storyboard_of

FPS = 10


def random_talk(seed):
    """Return a talk whose times crowd round each other, so that many coincide or miss by less than a fade."""
    rng = random.Random(seed)

    def times(count):
        return sorted(
            {rng.randint(1, 5) + rng.choice([-0.5, -0.2, -0.01, 0, 0, 0, 0.13]) for _ in range(count)}
        )

    def span():
        at, *until = times(rng.randint(1, 2))
        return {"at": rng.choice([0, at, at])} | ({"until": until[0]} if until else {})

    talk = Timeline().with_video(fps=FPS, readout=False, fade=rng.choice([0, 0.4, 0.4, 1.5]))
    talk = talk.with_video(shutter=rng.choice([0, 0.5]))
    for number, at in enumerate(times(4)):
        change = rng.choice([{"conjugate": number % 2 == 0}, {"julia": "0.3i"}, {"alpha": 3 + number}])
        talk = talk.key(at, start=rng.choice([None, None, at]), ease="linear", **change)
    talk = talk.key(6).with_video(duration=rng.choice([None, None, 5]))
    for at in [*[0] * rng.randint(0, 1), *times(rng.randint(0, 4))]:
        talk = talk.chapter("", at=at, loop=rng.random() < 0.3)
    for table in ("caption", "heading"):
        for at in times(rng.randint(0, 3)):
            talk = talk.show(table, at=at, text=f"{table} {at}", **rng.choice([{}, {}, {"fade": 1}]))
    for position in rng.sample(["left", "right"], rng.randint(0, 2)):
        talk = talk.show("bullets", items=list("abc"), reveal=True, position=position, **span())
    for _ in range(rng.randint(0, 2)):
        talk = talk.panel(alpha=-2, **span())
    return talk


def unfinished(frame):
    """Return all that is caught part-way in a frame."""
    marks = [mark for part in frame.parts() for mark in part.marks]
    faint = [mark for mark in marks if mark.opacity < 1 or (getattr(mark, "revealed", 0) or 0) % 1]
    return faint + [dissolve.amount for part in frame.parts() for dissolve in part.dissolves]


def texts(frame):
    return [mark.text.plain(frame.scene) for mark in frame.marks if hasattr(mark, "text")]


def opening(slide):
    return slide.clip.timeline.frame(slide.clip.times[0])


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 1000), marks=pytest.mark.slow)])
def test_every_slide_of_a_random_talk_starts_and_stops_on_a_whole_picture(seeds):
    for seed in seeds:
        talk = random_talk(seed)
        slides = outline(talk, Path())
        for slide in slides:
            assert not unfinished(slide.last_frame), seed
            assert not unfinished(opening(slide)), seed
            assert slide.loop or not any(part.exposure for part in slide.last_frame.parts()), seed
        for slide, following in pairwise(slides):
            stop = slide.stop_s
            assert slide.clip.times[-1] < stop, seed
            assert round(following.clip.times[0] * FPS) == round(stop * FPS), seed
            marks = (each for each in storyboard_of(talk).intervals if each.text)
            due = {each.text.plain(talk.at(0)) for each in marks if each.at < stop <= each.until}
            assert slide.loop or set(texts(slide.last_frame)) == due, seed


def test_the_stops_of_a_list_are_clear_of_other_fades():
    talk = Timeline().with_video(fps=FPS, readout=False).caption("First", at=0).caption("Second", at=3)
    talk = talk.caption("Third", at=6.3).show("bullets", 10, items=list("abc"), reveal=True).hold(10)
    frames = [slide.last_frame for slide in outline(talk, Path())]
    assert [(texts(frame), unfinished(frame)) for frame in frames[:2]] == [(["Second"], []), (["Third"], [])]


def test_a_cross_fade_waits_for_its_own_slide_and_still_fades():
    talk = Timeline().with_video(fps=FPS).key(4.2, conjugate=True).key(6).chapter("B", at=4)
    first, second = outline(talk, Path())
    assert not any(first.clip.timeline.frame(t).dissolves for t in first.clip.times)
    assert not first.last_frame.scene.conjugate
    assert [unfinished(second.clip.timeline.frame(t)) for t in (4, 4.1, 4.2)] == [[], [0.5], []]


def test_a_fade_that_a_stop_would_interrupt_runs_faster():
    talk = Timeline().with_video(readout=False).caption("Old").caption("New", at=1.6).hold(2).chapter("B")
    clip = outline(talk.hold(1), Path())[0].clip
    frames = map(clip.timeline.frame, (1.6, 1.7, 1.9))
    assert [(texts(f), f.marks[0].opacity) for f in frames] == [(["Old"], 1), (["Old"], 0.5), (["New"], 0.5)]


def test_no_lap_of_a_loop_shows_the_chapter_before():
    talk = Timeline().with_video(fps=FPS, readout=False).show("heading", text="Before").panel(2).hold(2)
    talk = talk.chapter("", loop=True).show("heading", text="Round").move(2, rotation="2pi")
    clip = outline(talk, Path())[1].clip
    for frame in map(clip.timeline.frame, clip.times):
        assert (texts(frame), unfinished(frame), frame.grid) == (["Round"], [], None)


def test_a_range_that_moves_later_is_written_alike_on_both_sides_of_a_stop():
    talk = Timeline(alpha=2.5).with_video(readout=False).caption("{range}").hold(1).chapter("B")
    first, second = outline(talk.move(1, branch=0), Path())
    assert texts(first.last_frame) == texts(opening(second))


@pytest.mark.parametrize("fade", [0.4, 0])
def test_what_only_goes_at_the_end_stays_on_the_last_slide(fade):
    talk = Timeline().with_video(fade=fade, readout=False).caption("Last", 2).move(2, alpha=3)
    (slide,) = outline(talk, Path())
    assert (texts(slide.last_frame), slide.last_frame.scene.alpha) == (["Last"], 3)
