from pathlib import Path

import pytest

from animate import Timeline, load
from animate.slides.outline import outline

FILM = Timeline(title="Talk").move(3, alpha=3).with_video(fps=10)


def spans(timeline):
    slides = outline(timeline, Path())
    first_frames = [round(slide.clip.times[0] * 10) for slide in slides]
    return [
        (s.title, n, n + len(s.clip.times) - 1, s.loop) for s, n in zip(slides, first_frames, strict=True)
    ]


def stops(timeline):
    return [slide.last_frame for slide in outline(timeline.with_video(readout=False), Path())]


def words(frame):
    """The texts on show, each with its opacity."""
    return [(mark.text.plain(frame.scene), mark.opacity) for mark in frame.marks]


def test_a_slide_ends_on_the_first_frame_of_the_next():
    assert spans(FILM.chapter("A", at=0).chapter("B", at=1.23)) == [("A", 0, 12, False), ("B", 12, 30, False)]


def test_without_chapters_the_film_is_one_slide():
    assert spans(FILM) == [("Talk", 0, 30, False)]
    assert spans(FILM.with_video(loop=True)) == [("Talk", 0, 29, True)]
    assert spans(Timeline(title="Still")) == [("Still", 0, 0, False)]


def test_what_comes_before_the_first_chapter_is_a_slide():
    assert spans(FILM.chapter("", at=1)) == [("Talk", 0, 10, False), ("Talk, part 2", 10, 30, False)]


@pytest.mark.parametrize("film_loops", [False, True])
def test_a_loop_leaves_out_the_frame_that_repeats_its_first(film_loops):
    timeline = FILM.with_video(loop=film_loops).chapter("A", at=0, loop=True).chapter("B", at=1, loop=True)
    assert spans(timeline) == [("A", 0, 9, True), ("B", 10, 29, True)]


@pytest.mark.parametrize("loop", [False, True])
def test_a_chapter_shorter_than_a_frame_keeps_its_slide(loop):
    timeline = FILM.with_video(loop=loop).chapter("A", at=0, loop=loop).chapter("B", at=0.01)
    found = spans(timeline.chapter("End", at=3, loop=loop))
    assert found == [("A", 0, 0, loop), ("B", 0, 30, False), ("End", 30, 30, loop)]


def test_characters_that_xml_cannot_hold_are_replaced(tmp_path):
    (file := tmp_path / "a\ufffeb.toml").write_text("[scene]\nalpha = 2")
    assert outline(load(file), Path())[0].title == "a\ufffdb"


@pytest.mark.parametrize("fade", [0.4, 0])
def test_a_slide_stops_before_a_cut_and_the_closing_slide_shows_its_words(fade):
    talk = (
        Timeline().with_video(fade=fade).chapter("Escape").caption("Steps").move(3, alpha=3)
        .chapter("Periods").move(0, method="period").caption("Cycles", 3).move(3, alpha=4)
        .chapter("End").show("heading", text="Thank you")
    )  # fmt: skip
    assert [(f.scene.alpha, f.scene.method, words(f)) for f in stops(talk)] == [
        (3, "escape", [("Steps", 1)]),
        (4, "period", [("Cycles", 1)]),
        (4, "period", [("Thank you", 1)]),
    ]
    first, second, _ = (slide.clip for slide in outline(talk, Path()))
    assert not any(first.timeline.frame(t).dissolves for t in first.times)
    assert second.timeline.frame(second.times[0]).scene.method == "period"


@pytest.mark.parametrize("fps", [1, 7, 24, 29.97, 60])
@pytest.mark.parametrize("ease", ["step", "linear"])
def test_each_stop_shows_the_state_at_its_key(fps, ease):
    talk = Timeline().with_video(fps=fps)
    for n, seconds in enumerate([20, 1.234, 0.51, 3.3]):
        talk = talk.chapter("").move(seconds, alpha=3 + n, conjugate=n % 2 == 0, ease=ease)
    assert [(f.scene, f.dissolves) for f in stops(talk)] == [(talk.at(t), ()) for t in talk.key_times]


def test_slides_have_the_films_own_frames_where_splines_and_moves_run_through_a_stop():
    talk = Timeline().move(1, alpha=3, ease="spline").chapter("").move(2, alpha=7, ease="spline")
    talk = talk.key(4, start=0.5, phi=1).panel(at=0, keys=[{"at": 1, "height": 1}, {"at": 2, "height": 2}])
    for slide in outline(talk, Path()):
        times = slide.clip.times
        assert [slide.clip.timeline.frame(t) for t in times] == [
            talk.frame(round(t * 30) / 30) for t in times
        ]


def test_a_fade_is_over_by_the_stop_and_stays_over():
    talk = FILM.caption("Old", at=0).caption("New", at=1.9).chapter("Next", at=2).panel(at=2.9)
    first, second = outline(talk.with_video(readout=False), Path())
    assert words(first.last_frame) == [("New", 1)]
    assert second.clip.timeline.frame(2) == first.last_frame
    assert second.last_frame.grid
    assert not second.last_frame.dissolves


def test_joined_timelines_each_stop_on_their_own_last_picture():
    title = Timeline().chapter("Title").show("heading", text="Petals")
    one = Timeline().chapter("One").move(2, alpha=3)
    two = Timeline(alpha=-2, method="period").chapter("Two").move(2, alpha=-3)
    found = stops(title + one + two)
    assert [frame.scene for frame in found] == [title.at(0), one.at(2), two.at(2)]
    assert [words(frame) for frame in found] == [[("Petals", 1)], [], []]
    assert not any(frame.dissolves for frame in found)


def test_a_slide_is_busy_only_until_its_picture_rests():
    talk = Timeline().with_video(fps=10).chapter("Still").hold(2).chapter("Moves").move(1, alpha=3).hold(5)
    assert [slide.busy_s for slide in outline(talk, Path())] == [0, 1]
    assert [slide.busy_s for slide in outline(talk.with_video(narration="a.wav"), Path())] == [2.1, 6.1]


def test_titles_and_notes_read_as_plain_text():
    (slide,) = outline(FILM.chapter(r"$\alpha$ grows", at=0, notes=r"Ask about $\pi$."), Path())
    assert (slide.title, slide.notes) == ("α grows", "Ask about π.")


@pytest.mark.parametrize(("loop", "revealed"), [(False, [1, 2, 3]), (True, [3])])
def test_a_deck_stops_once_at_each_revealed_item_unless_it_loops(loop, revealed):
    talk = Timeline().chapter("List", loop=loop).show("bullets", 6, items=["a", "b", "c"], reveal=True)
    *listing, after = stops(talk.hold(6).chapter("After").hold(1))
    assert [frame.marks[0].revealed for frame in listing] == revealed
    assert not after.marks


def test_a_slides_readout_has_the_rows_that_later_slides_need():
    talk = Timeline().move(1, alpha=3).chapter("Closer").move(1, height=0.01, phi=1)
    assert outline(talk, Path())[0].last_frame.marks == talk.frame(1).marks
