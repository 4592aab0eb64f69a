"""Lists, tables, free positions and alignment, from a timeline to the drawn pixels."""

from pathlib import Path

import numpy as np
import pytest

from animate import InputError, Timeline, load
from animate.colour.srgb import channels
from animate.model.marks import MARK_TYPES, Pinned, Placed
from animate.overlay import draw_marks, lay_out
from animate.overlay.canvas import draw_on
from animate.overlay.card import make_card
from animate.timeline import parse, storyboard_of, vet

SIZE = (960, 540)
BLANK = Timeline(dim=1, palette="paper-inverted").with_video(readout=False, fade=0.5)
ITEMS = ["The cut lies at $b$", "A gap opens", "A petal grows in it"]


def drawn(timeline, t=0.0, channels=3):
    frame, picture = timeline.frame(t), np.zeros((SIZE[1], SIZE[0], channels), np.uint8)
    draw_marks(picture, frame.scene, frame.marks)
    return picture


def lines_of(picture):
    """The first and last column of each band of rows that holds ink."""
    inked = picture.any(axis=2)
    rows = np.flatnonzero(inked.any(axis=1))
    bands = np.split(rows, np.flatnonzero(np.diff(rows) > 3) + 1)
    return np.array([np.flatnonzero(inked[band].any(axis=0))[[0, -1]] for band in bands])


def test_every_mark_has_a_drawing_function():
    for mark in MARK_TYPES.values():
        draw, base = (make_card, Placed) if issubclass(mark, Placed) else (draw_on, Pinned)
        assert draw.dispatch(mark) is not draw.dispatch(base), mark.table


@pytest.mark.parametrize("fade", [0, 0.5, 5])
def test_each_stop_shows_one_more_whole_item_and_nothing_moves(fade):
    talk = BLANK.show("bullets", 9, items=ITEMS, reveal=True, fade=fade).hold(10)
    whole = drawn(BLANK.show("bullets", items=ITEMS))
    assert len(storyboard_of(talk).stops) == 3
    for count, stop in enumerate(storyboard_of(talk).stops, 1):
        picture = drawn(talk, stop)
        last_row = np.flatnonzero(picture.any(axis=(1, 2)))[-1]
        assert len(lines_of(picture)) == count
        assert np.array_equal(picture[: last_row + 1], whole[: last_row + 1])


def test_an_item_fades_in():
    talk = BLANK.show("bullets", items=ITEMS, reveal=True).hold(9)
    before, half, after = (drawn(talk, t).astype(int) for t in (3, 3.25, 3.5))
    assert (after != before).any() and np.abs(half - (before + after) / 2).max() <= 1


def test_a_list_that_stays_is_revealed_within_its_chapter():
    talk = BLANK.chapter("One").show("bullets", items=ITEMS, reveal=True).hold(6).chapter("Two").hold(60)
    assert storyboard_of(talk).stops == pytest.approx([1.9, 3.9])  # The chapter's end is the third.


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        ("caption", {"text": "mmmmmmmm\n\nmm"}),
        ("heading", {"text": "mmmmmmmm\n\nmm"}),
        ("bullets", {"items": ["mmmmmmmm", "mm"]}),
        ("table", {"rows": [["mmmmmmmm\n\nmm"]]}),
    ],
)
@pytest.mark.parametrize(("align", "share"), [("left", 0), ("centre", 0.5), ("right", 1)])
def test_lines_are_aligned(table, settings, align, share):
    long, short = lines_of(drawn(BLANK.show(table, align=align, **settings)))
    assert (short[0] - long[0]) / (np.ptp(long) - np.ptp(short)) == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize(
    ("table", "settings"),
    [("readout", {}), ("dial", {}), ("caption", {"text": "here"}), ("table", {"rows": [[1, 2]]})],
)
def test_a_free_position_is_the_middle_and_stays_inside_the_frame(table, settings):
    def placed(position):
        frame = BLANK.show(table, position=position, **settings).show("legend", position="center").frame(0)
        return next(each for each in lay_out(frame.marks, frame.scene, SIZE) if each.mark.table == table)

    free, corner = placed([0.55, 0.4]), placed([1, 0])
    assert (free.left + free.right) / 2 == pytest.approx(0.55 * SIZE[0], abs=0.5)
    assert (free.top + free.bottom) / 2 == pytest.approx(0.4 * SIZE[1], abs=0.5)
    assert (corner.right, corner.top) == (SIZE[0], 0)


def test_a_wide_table_wraps_its_long_cells_and_keeps_its_type():
    def card(rows):
        frame = BLANK.show("table", rows=rows).frame(0)
        return lay_out(frame.marks, frame.scene, SIZE)[0].card

    short, long = card([["n", "word"]]), card([["n", "a long cell " * 14]])
    assert long.padding == short.padding and long.size[1] > 1.5 * short.size[1]


def test_a_slide_shows_once_among_panels():
    frame = BLANK.panel(each={"alpha": [2, 3]}).show("bullets", items=ITEMS).frame(0)
    assert [len(part.marks) for part in frame.parts()] == [1, 0, 0]


def test_marks_on_a_clear_picture_are_premultiplied():
    talk = Timeline().show("axes").show("wedge").caption("Petals").show("bullets", items=ITEMS)
    clear = drawn(talk, channels=4)
    assert np.array_equal(clear[..., :3], drawn(talk))
    assert (clear[..., :3].max(axis=2) <= clear[..., 3]).all() and not clear[-1, 0].any()


def test_the_frozen_sample():
    talk = load(Path(__file__).parents[1] / "timeline/format_1_marks.toml")
    logo, _, heading, bullets = talk.frame(2.2).marks
    assert (logo.position, logo.width, heading.align, bullets.revealed) == ((0.85, 0.1), 0.2, "right", 1.5)
    assert tuple(drawn(talk)[54, 816]) == channels("#ff0000")
    table = talk.frame(6).marks[-1]
    assert [cell.plain(talk.at(6)) for cell in table.rows[1]] == ["5", "4"]
    assert (table.header, table.align) == (False, ("left", "right"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[bullets]]\nitems = []", r"2: .*empty"),
        (f"[[bullets]]\nitems = {['a'] * 31}", r"2: .*31 entries"),
        ("[[bullets]]\nitems = ['a', '{alhpa}']", r"2: .*Did you mean \{alpha\}"),
        ("[[table]]\nrows = ['a', 'b']", r"2: .*not a list of rows"),
        ("[[table]]\nrows = [['a', 'b'], ['c']]", r"2: .*row 2 has 1 cell, but row 1 has 2"),
        ("[[table]]\nrows = [['a']]\nalign = ['left', 'left']", r"1: .*2 entries.* 1 column"),
        ("[[dial]]\nposition = [960, 540]", r"2: .*from 0 to 1"),
        ("[[dial]]\nposition = [0.5]", r"2: .*not a position"),
        ("[[image]]\nwidth = 0.5", r"1: .*no 'file'"),
        ("[[image]]\nfile = 'missing.png'", r"2: cannot read the image"),
    ],
)
def test_faults_give_their_line(text, message):
    with pytest.raises(InputError, match=r"^talk\.toml:" + message):
        vet(parse(text, "talk.toml"))
