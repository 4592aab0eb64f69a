import subprocess
from pathlib import Path

import pytest
from browsers import need_program
from decks import AWKWARD, TALK, frame_in
from films import cached_segments, saved, sweep
from pages import ALIKE_WITH_IMAGES, by_poppler, difference, text_in
from PIL import Image, PdfParser

import animate
from animate.film.metadata import pack
from animate.slides.outline import outline


def test_a_page_for_each_stop_and_no_clip_drawn(folder):
    assert animate.deck(saved(TALK, "talk.toml"), "talk.pdf", embed="source", quiet=True) == Path("talk.pdf")
    subprocess.run([need_program("pdftoppm"), "-png", "-r", "48", "talk.pdf", "page"], check=True)
    pages = [Image.open(page) for page in sorted(Path().glob("page*"))]
    assert [(page.size, frame_in(page)) for page in pages] == [((640, 360), n) for n in (5, 9, 15)]
    assert cached_segments() == []
    with PdfParser.PdfParser("talk.pdf") as pdf:
        assert pdf.info.Keywords == pack(TALK)


def bookmarks(path):
    """Return each bookmark's title and the number of its page."""
    with PdfParser.PdfParser(path) as pdf:
        found, item = [], pdf.read_indirect(pdf.root[b"Outlines"])[b"First"]
        while item:
            bookmark = pdf.read_indirect(item)
            found.append(
                (PdfParser.decode_text(bytes(bookmark[b"Title"])), 1 + pdf.pages.index(bookmark[b"Dest"][0]))
            )
            item = bookmark.get(b"Next")
    return found


def test_each_chapter_has_a_bookmark_and_each_page_only_the_words_that_it_shows(folder):
    more = f"""
[[chapter]]
at = 0
title = "A list"
notes = "Hush"
[[bullets]]
items = ["First point", "Second point"]
reveal = true
until = 4
[[chapter]]
at = 4
title = '''{AWKWARD}'''
"""
    animate.deck(saved(sweep(6, more=more)), "talk.pdf", size="320x180", quiet=True)
    assert [text_in("talk.pdf", page) for page in (1, 2, 3)] == [
        "First point",
        "First point Second point",
        "",
    ]
    assert bookmarks("talk.pdf") == [("A list", 1), (AWKWARD, 3)]


@pytest.mark.slow
def test_poppler_draws_each_page_of_the_lecture_as_the_film_does(folder):
    size = (640, 360)
    talk = animate.load(Path(__file__).parents[2] / "timelines/lecture.toml").with_video(size=size, samples=1)
    animate.deck(talk, "talk.pdf", quiet=True)
    for page, slide in enumerate(outline(talk, Path()), 1):
        ours = animate.still(slide.clip.timeline, at=slide.poster_s)
        assert difference(by_poppler("talk.pdf", size, page), ours) < ALIKE_WITH_IMAGES, page
