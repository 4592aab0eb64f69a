import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from inks import image_of

from animate.colour.palettes import colours
from animate.colour.srgb import channels
from animate.model.marks import (
    Caption,
    Dial,
    FormulaMark,
    Legend,
    Readout,
    ScaleBar,
    Title,
    parse_text,
)
from animate.model.marks.options import POSITIONS
from animate.model.scene import Scene
from animate.overlay import contact_sheet, draw_marks, lay_out
from animate.overlay.card import make_card
from animate.overlay.layout import style_of

SCENE = Scene(alpha=-5.5, conjugate=True)
SYSTEM = Scene(alpha=(3.5, 2.5, -2.0), c_power=(2, -1, 1), julia=0.3 - 0.2j, method="period")
LONG = parse_text(r"As $\alpha$ passes {alpha}, a new group of satellites grows out of the cut. " * 3)
ALL = [Readout(), Title(text=parse_text("How a petal is born")), Caption(text=LONG), FormulaMark(), Dial(),
       Legend(), ScaleBar()]  # fmt: skip
SIZES = [(1280, 720), (1920, 1080), (3840, 2160), (1080, 1080), (1080, 1920)]


def assert_tidy(boxes, size):
    assert all(0 <= b.left < b.right <= size[0] and 0 <= b.top < b.bottom <= size[1] for b in boxes)
    for a, b in itertools.combinations(boxes, 2):
        assert max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom) >= 0


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("scene", [SCENE, SYSTEM], ids=["map", "system"])
def test_nothing_overlaps_or_leaves_the_frame(scene, size):
    rng = random.Random(5)
    shuffled = [[replace(m, position=rng.choice(POSITIONS)) for m in ALL] for _ in range(4)]
    for marks in [ALL, *shuffled]:
        boxes = lay_out(marks, scene, size)
        assert len(boxes) == len(marks)
        assert_tidy(boxes, size)


def test_a_word_too_long_for_the_frame_shrinks():
    (box,) = lay_out([Caption(text=parse_text("m" * 120))], SCENE, (1920, 1080))
    assert_tidy([box], (1920, 1080))


def test_a_mark_does_not_move_for_one_that_is_not_in_its_way():
    together = lay_out(ALL, SCENE, (1920, 1080))
    for box in together:
        (alone,) = lay_out([box.mark], SCENE, (1920, 1080))
        assert (alone.left, alone.top, alone.bottom) == (box.left, box.top, box.bottom)


def test_a_mark_glides_out_of_the_way_of_one_that_fades_in():
    tops, shown = [], []
    for opacity in np.linspace(0, 1, 101):
        boxes = lay_out([Dial(opacity=opacity), Caption(text=LONG)], SCENE, (1080, 1920))
        assert_tidy(boxes, (1080, 1920))
        tops.append(boxes[-1].top)
        shown.append(sum(box.opacity for box in boxes[:-1]))
    assert tops[0] - tops[-1] > 200
    assert np.abs(np.diff(tops)).max() <= 10
    assert np.abs(np.diff(shown)).max() < 0.03 and shown[-1] == 1


def test_only_the_boxes_pixels_change_and_a_fade_is_a_blend():
    before = np.random.default_rng(1).integers(0, 256, (360, 640, 3), np.uint8)
    full, half = before.copy(), before.copy()
    draw_marks(full, SCENE, ALL)
    draw_marks(half, SCENE, [replace(mark, opacity=0.5) for mark in ALL])
    assert np.abs(half - (before / 2 + full / 2)).max() <= 1
    untouched = np.ones((360, 640), bool)
    for box in lay_out(ALL, SCENE, (640, 360)):
        untouched[box.top : box.bottom, box.left : box.right] = False
    assert np.array_equal(full[untouched], before[untouched])
    assert (full != before).any(axis=2)[~untouched].mean() > 0.95


def test_a_panel_keeps_the_frames_type():
    (whole,), (panel,) = (
        lay_out([Readout()], SCENE, size, (1920, 1080)) for size in [(1920, 1080), (960, 540)]
    )
    assert panel.card.size == whole.card.size


@pytest.mark.parametrize("size", [(1, 1), (16, 9), (64, 36), (533, 7)])
def test_a_tiny_frame_is_no_fault(size):
    draw_marks(np.zeros((size[1], size[0], 3), np.uint8), SCENE, ALL)
    assert_tidy(lay_out(ALL, SCENE, size), size)


def test_the_legend_shows_the_palettes_colours_in_order():
    scene = replace(SCENE, method="period")
    picture = np.zeros((720, 1280, 3), np.uint8)
    draw_marks(picture, scene, [Legend(up_to=6)])
    found = [
        np.nonzero((picture == channels(colours(scene.palette).period(p))).all(2))[0] for p in range(2, 8)
    ]
    assert [len(rows) > 200 for rows in found] == [True] * 5 + [False]
    assert np.all(np.diff([rows.mean() for rows in found[:5]]) > 0)


def test_the_scale_bar_is_as_long_as_it_says():
    picture = np.zeros((1080, 1920, 3), np.uint8)
    draw_marks(picture, replace(SCENE, height=3e-7), [ScaleBar()])
    # 5 × 10⁻⁸ is 180 pixels, and the line's round ends add its width of 3.
    assert (picture[..., 0] > 128).sum(axis=1).max() == pytest.approx(183, abs=1)


def test_a_contact_sheet_holds_each_picture_in_order_above_its_label():
    pictures = [np.full((90, 160, 3), (255, 0, n), np.uint8) for n in range(6)]
    sheet = contact_sheet(pictures, ["t = 1 s"] * 6)
    places = [np.argwhere((sheet == picture[0, 0]).all(axis=2)) for picture in pictures]
    assert [len(place) for place in places] == [90 * 160] * 6
    corners = [tuple(place[0]) for place in places]
    assert corners == sorted(corners)
    assert all((sheet[y + 92 : y + 110, x : x + 160, 1] > 150).any() for y, x in corners)


def test_the_swatches_for_period_one_and_for_none_differ_even_in_one_colour():
    style = style_of(SCENE, (1920, 1080))
    style = style._replace(palette=replace(style.palette, chaos=style.palette.ground))
    card = make_card(Legend(up_to=2), replace(SCENE, method="period"), style, None)
    swatches = np.asarray(image_of(card))[62 : 62 + 120, 22:50].reshape(3, 40, 28, 4).astype(int)
    assert (np.abs(swatches[0, :28] - swatches[2, :28]).max(axis=2) > 128).sum() > 30
