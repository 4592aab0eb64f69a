"""Paragraphs, blocks, columns, the footer, the safe area, and films without their words."""

from dataclasses import replace
from itertools import pairwise

import pytest

from animate import InputError, Timeline
from animate.compose.panes import panes
from animate.film.redaction import Shown, redacted
from animate.film.segments import Clip
from animate.overlay import lay_out, shapes_of
from animate.shapes import Glyphs, Stroke, bounds, flattened
from animate.timeline import parse
from animate.timeline.stopping import stops_of

SIZE = (1920, 1080)
WORDS = "The whole orbit turns with its point, and keeps its size. "
SLIDE = Timeline(dim=1).with_video(readout=False).hold(6)


def placed(timeline, t=0):
    frame = timeline.frame(t)
    found = lay_out(frame.marks, frame.scene, timeline.video.size, banded=frame.grid is not None)
    return sorted(found, key=lambda each: each.top)


def words_of(card):
    return [each for each in flattened([card.at(0)]) if isinstance(each, Glyphs)]


@pytest.mark.parametrize("width", [0.3, 0.8])
@pytest.mark.parametrize("block", [{}, {"block": "Theorem 1"}])
def test_a_paragraph_fills_its_width(width, block):
    [shown] = placed(SLIDE.show("text", at=0, text=WORDS * 4, width=width, **block))
    low, high = bounds(words_of(shown.card))
    assert shown.card.size[0] == width * SIZE[0]
    assert 0 < low.real < 40 and width * SIZE[0] - 150 < high.real < width * SIZE[0]


def test_a_block_has_a_bold_title_and_its_tint_on_a_blank_slide():
    def card(**settings):
        return placed(SLIDE.show("text", at=0, text="Then", **settings))[0].card

    title, body = words_of(card(block="Lemma"))
    assert (title.text, title.style.bold, body.style.bold) == ("Lemma", True, False)
    assert card(block="Lemma").backing and not card(block="Lemma", plate=False).backing and not card().backing


@pytest.mark.parametrize(("table", "settings"), [("caption", {"text": "a"}), ("formula", {}), ("dial", {})])
def test_any_card_can_do_without_its_plate(table, settings):
    film = Timeline().with_video(readout=False)
    cards = (placed(film.show(table, plate=plate, **settings))[0].card for plate in (True, False))
    assert [bool(card.backing) for card in cards] == [True, False]


def test_a_label_can_do_without_its_ring():
    for ring in (True, False):
        frame = SLIDE.show("label", at=0, text="c", point=0, ring=ring).frame(0)
        assert (
            any(isinstance(s, Stroke) for s in flattened(shapes_of(frame.marks, frame.scene, SIZE))) == ring
        )


def test_sans_sets_the_prose_without_serifs():
    for font, name in (("sans", "Noto Sans"), ("serif", "Noto Serif")):
        [shown] = placed(SLIDE.with_video(font=font).caption("Petal", at=0))
        assert words_of(shown.card)[0].font.face.get_name(1) == name


def test_the_parts_of_a_slide_make_room_in_the_order_in_which_they_come():
    talk = SLIDE.show("heading", at=0, text="Symmetry").show(
        "text", at=0, until=6, text=WORDS, block="Theorem"
    )
    talk = talk.show("text", at=4, text=WORDS, block="Proof").show("bullets", at=2, items=["One", "Two"])
    heading, theorem, bullets, proof = placed(talk, 5)
    assert [each.mark.table for each in (theorem, bullets, proof)] == ["text", "bullets", "text"]
    assert theorem.left == bullets.left == proof.left
    assert theorem.top - heading.bottom == pytest.approx(SIZE[1] - 36 - proof.bottom, abs=2)
    frames = [placed(talk, 3.9 + n / 100) for n in range(60)]
    assert all(a.bottom <= b.top for shown in frames for a, b in pairwise(shown))
    assert max(abs(a[1].top - b[1].top) for a, b in pairwise(frames)) < 15


def test_a_full_slide_shrinks_under_a_heading_that_does_not():
    talk = SLIDE.with_video(footer="A talk").show("heading", at=0, text="Symmetry")
    heading, body, footer = placed(talk.show("text", at=0, text=WORDS * 24, block="Proof"))
    assert heading.card.size == placed(talk)[0].card.size
    assert heading.bottom <= body.top and body.bottom <= footer.top


def test_the_footer_counts_slides_and_lifts_captions_and_panels():
    talk = (
        SLIDE.with_video(footer=r"Name \hfill {= slide}/{= slides}").chapter("B", at=3).caption("Words", at=0)
    )
    caption, footer = placed(talk, 4)
    name, *_, last = words = [each for each in words_of(footer.card) if each.text.strip()]
    assert "".join(each.text for each in words) == "Name2/2"
    assert (
        name.at.real < 50 and last.at.real > 1850 and caption.bottom < footer.top and footer.bottom == SIZE[1]
    )
    [pane] = panes(SLIDE.with_video(footer="a").panel(at=0).frame(0).grid, SIZE)
    assert pane.picture.top + pane.picture.size[1] == footer.top


def test_panels_are_lettered_among_those_on_show():
    talk = SLIDE.panel(at=0, until=2, label="{= letter}").panel(
        at=1, each={"alpha": [2, 3]}, label="{= letter}"
    )
    letters = [[label.text.characters for label in talk.frame(t).grid.labels] for t in (1.9, 3)]
    assert letters == [["a", "b", "c"], ["a", "b"]]
    with pytest.raises(InputError, match="only a panel has a letter"):
        SLIDE.caption("{= letter}", at=0).frame(0)


@pytest.mark.parametrize("panels", [False, True])
def test_text_keeps_inside_the_safe_area(panels):
    talk = Timeline().with_video(size="portrait", safe_area="shorts", footer="Name").caption(WORDS * 2)
    talk = talk.show("heading", text=WORDS).show("text", text="Free", position=[1, 1]).show("legend")
    talk = talk.panel(each={"alpha": [2, 3]}) if panels else talk.show("label", text="Edge", point="-1.2i")
    frame = talk.frame(0)
    low, high = bounds(
        s for s in flattened(shapes_of(frame.marks, frame.scene, (1080, 1920))) if isinstance(s, Glyphs)
    )
    assert (
        low.real > 0.04 * 1080
        and high.real < 0.87 * 1080
        and low.imag > 0.12 * 1920
        and high.imag < 0.78 * 1920
    )
    for pane in panes(frame.grid, (1080, 1920)) if panels else ():
        assert pane.strip.top >= 0.12 * 1920 and pane.picture.left + pane.picture.size[0] <= 940


@pytest.mark.parametrize(
    ("text", "overrides", "width"),
    [
        ("[video]\nsize = 'portrait'", {}, 4),
        ("[scene]\nheight = 4", {"size": "portrait"}, 4),
        # A file that was composed upright keeps its picture.
        ("[video]\nsize = 'portrait'\n[scene]\nheight = 16", {}, 9),
        ("[video]\nfit = 'height'\n[scene]\nheight = 16", {"size": "portrait"}, 9),
    ],
)
def test_an_upright_film_is_not_cropped(text, overrides, width):
    for film in (parse(text, overrides=overrides), parse(text).with_video(**overrides)):
        for again in (film, parse(film.to_toml())):
            assert again.frame(0).fitted((1080, 1920)).scene.height * 9 / 16 == pytest.approx(width)


def test_without_text_only_the_words_go():
    talk = (
        Timeline(height="fit").with_video(footer="whisper {= chapter}").chapter("whisper").caption("whisper")
    )
    talk = talk.show("equation", steps=[r"\text{whisper}", "b"], position="top").show("axes").hold(4)
    clean = talk.with_video(text=False)
    kept = tuple(mark for mark in talk.frame(1).marks if mark.table in ("readout", "axes"))
    assert clean.frame(1) == replace(talk.frame(1), marks=kept) and stops_of(clean) == stops_of(talk)
    text = redacted(clean, Shown([Clip(clean, [1.0])]))
    assert "whisper" not in text and parse(text).frame(1) == clean.frame(1)


def test_a_chapter_cannot_both_loop_and_advance():
    with pytest.raises(InputError, match=r"a\.toml:4: a chapter that loops"):
        parse("[[chapter]]\nat = 0\nloop = true\nadvance = true", "a.toml")
