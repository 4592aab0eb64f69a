from pathlib import Path

import pytest

from animate import Timeline, load
from animate.slides.outline import outline

FILM = Timeline(title="Talk").move(3, alpha=3).with_video(fps=10)


def spans(timeline):
    slides = outline(timeline, Path())
    return [(s.title, s.clip.first, s.clip.first + len(s.clip.times) - 1, s.loop) for s in slides]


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
    assert found == [("A", 0, 0, loop), ("B", 0, 30 - loop, False), ("End", 30 - loop, 30 - loop, loop)]


def test_characters_that_xml_cannot_hold_are_replaced(tmp_path):
    (file := tmp_path / "a\ufffeb.toml").write_text("[scene]\nalpha = 2")
    assert outline(load(file), Path())[0].title == "a\ufffdb"
