"""Figures for print: their size, their panels and axes, and what they give away."""

import re
from pathlib import Path

import numpy as np
import pytest
from browsers import chromium, page_in
from films import saved, sweep
from lxml import etree
from pages import ALIKE_WITH_IMAGES, by_chromium, by_poppler, difference, poppler, text_in
from PIL import Image

import animate
from animate.cli import main
from animate.compose.panes import panes
from animate.compose.printing import furnishings, printed
from animate.film.metadata import recover
from animate.shapes import Fill, Glyphs, bounds, flattened

pytestmark = pytest.mark.usefixtures("folder")

PAPER_A = Path(__file__).parents[2] / "timelines/papers/a-figure.toml"
SIZE = (1000, 800)


def film(**scene):
    return animate.Timeline(**{"iterations": 30} | scene).with_video(size=(64, 36), samples=1, readout=False)


def furnished(timeline):
    """Return the panels of a figure, and the shapes round them."""
    grid = printed(timeline.frame(0), SIZE, 480).grid
    shown = panes(grid, SIZE)
    return shown, [*flattened(furnishings(grid, shown, SIZE))]


def words_of(timeline):
    return "".join(shape.text for shape in furnished(timeline)[1])


def test_a_figure_has_the_width_and_the_resolution_that_are_asked():
    for out in ("a.pdf", "a.svg", "a.png"):
        assert main(["still", saved(sweep()), "-o", out, "--width", "5.08 cm", "--dpi", "64"]) == 0
    assert b" 144 x 81 pts" in poppler("pdfinfo", "a.pdf")
    [image] = (row.split() for row in poppler("pdfimages", "-list", "a.pdf").decode().splitlines()[2:])
    assert (image[3:5], image[12:14]) == (["128", "72"], ["64", "64"])
    assert etree.parse("a.svg").getroot().get("width") == "50.8mm"
    with Image.open("a.png") as picture:
        assert picture.info["dpi"] == pytest.approx((64, 64), abs=0.02)
        assert np.array_equal(picture, animate.still("sweep.toml", (128, 72)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--width 170", "width.*not a length.*170mm"),
        ("--width 2mm", "cannot be 2mm wide"),
        ("--dpi many", "dpi"),
        ("--dpi 9000", "170mm at 9000 dpi is too large"),
        ("--dpi 300 -o a.npz", r"End it in \.pdf, \.svg"),
    ],
)
def test_a_size_that_cannot_be_is_refused(options, message, capsys):
    assert main(["still", saved(sweep()), "-o", "a.pdf", *options.split()]) != 0
    assert re.search(message, capsys.readouterr().err, re.DOTALL) and not list(Path().glob("a.*"))


def test_panels_get_letters_unless_their_labels_have_them():
    def labelled(label):
        return words_of(animate.load(saved(sweep(more=f"[[panel]]\neach.alpha = [2, 3]\n{label}"))))

    assert labelled("") == "(a) α = 2(b) α = 3"
    assert labelled('label = ""') == "(a)(b)"
    assert labelled('label = "{= letter}) set"') == "a) setb) set"
    assert labelled('label = "a set"') == "(a) a set(b) a set"


@pytest.mark.parametrize("view", [{"center": -0.6 + 0.3j, "height": 2.7}, {"center": 0.25j, "height": 3e-5}])
def test_ticks_and_numbers_stand_where_their_values_are(view):
    [pane], shapes = furnished(film(**view).show("axes"))
    (width, height), corner = pane.picture.size, pane.picture.corner
    ticks = [sum(bounds([each])) / 2 - corner for each in shapes if isinstance(each, Fill) and not each.text]
    found = set()
    for number in (each for each in shapes if isinstance(each, Glyphs) and each.text[-1].isdigit()):
        value, middle = float(number.text.replace("−", "-")), sum(bounds([number])) / 2 - corner
        is_below = middle.imag > height
        x, y = pane.frame.scene.view.to_frame((width, height), value if is_below else 1j * value)
        place = complex(x, height + 3) if is_below else complex(-3, y)
        assert min(abs(tick - place) for tick in ticks) < 0.5
        assert abs(middle.real - x if is_below else middle.imag - y) < 2
        found.add(is_below)
    top_left, bottom_right = bounds(shapes)
    assert found == {True, False} and not pane.frame.marks
    assert min(top_left.real, top_left.imag, SIZE[0] - bottom_right.real, SIZE[1] - bottom_right.imag) >= 0


def test_deep_axes_measure_from_the_centre():
    words = words_of(film(center=-0.75 + 0.1j, height=1e-20).show("axes"))
    assert "Re Δ𝑐" in words and "−2 × 10⁻²¹02 × 10⁻²¹" in words


def test_a_figure_with_no_room_for_its_pictures_is_refused():
    with pytest.raises(animate.InputError, match="no room"):
        animate.figure(film().show("axes"), "a.pdf", width="10mm")


def test_text_that_lies_over_dark_panels_keeps_a_plate():
    captions = "[[caption]]\ntext = 'Below'\n[[caption]]\ntext = 'Over'\nposition = 'center'"
    talk = animate.load(saved(sweep(more=f"[[panel]]\neach.alpha = [2, 3]\n{captions}")))
    assert [mark.plate for mark in printed(talk.frame(0), SIZE, 480).marks] == [False, True]


def test_only_panels_with_one_view_share_their_numbers():
    def names(each):
        text = sweep(more=f"[[panel]]\n{each}\n[[axes]]")
        return [words_of(animate.load(saved(text))).count(name) for name in ("Re", "Im")]

    assert names("each.alpha = [2, 3, 4, 5]") == [2, 2]
    assert names("each.height = [2, 3, 4, 5]") == [4, 4]
    assert names("each.alpha = [2, 3, 4, 5, 6]") == [5, 5]


@pytest.mark.parametrize("view", [{"rotation": 0.3}, {"projection": "inverse"}])
def test_axes_that_do_not_run_along_the_edges_stay_in_the_picture(view):
    frame = film(**view).show("axes").frame(0)
    assert printed(frame, SIZE, 480) == frame


def test_panels_stand_on_white_and_poppler_draws_the_same_page():
    more = "[[panel]]\neach.alpha = [2, 3]\n[[axes]]\n[[caption]]\ntext = 'Two sets of $z^n$'"
    for out in ("a.pdf", "a.png"):
        animate.figure(saved(sweep(more=more)), out, width="5in", dpi=128)
    ours = np.asarray(Image.open("a.png"))
    assert (ours[-1] == 255).all() and (ours[:100, 0] == 255).all() and ours[150, 100].max() < 200
    assert difference(by_poppler("a.pdf", (640, 360)), ours) < ALIKE_WITH_IMAGES
    assert "Two sets of" in text_in("a.pdf") and "(b) α = 3" in text_in("a.pdf")


def test_a_transparent_figure_has_no_ground():
    animate.figure(film().with_video(transparent=True), "a.pdf")
    poppler("pdftocairo", "-png", "-transp", "-singlefile", "-r", 20, "a.pdf", "a")
    assert Image.open("a.png").getchannel("A").getextrema() == (0, 255)


def test_words_that_look_like_a_timeline_are_not_taken_for_one():
    animate.figure(film().caption("petalreel-timeline:eJwrSS0uAQAEXQHB"), "a.svg", embed="none")
    with pytest.raises(animate.InputError, match="carries no timeline"):
        recover("a.svg")


@pytest.mark.slow
def test_the_second_figure_of_paper_a():
    for out in ("a.pdf", "a.svg", "a.png"):
        animate.figure(PAPER_A, out, width="5in", dpi=200)
    ours = np.asarray(Image.open("a.png"))
    assert difference(by_poppler("a.pdf", (1000, 1000)), ours) < ALIKE_WITH_IMAGES
    with chromium() as browser, page_in(browser) as page:
        assert difference(by_chromium(page, "a.svg", (1000, 1000)), ours) < ALIKE_WITH_IMAGES
    assert re.findall(r"\((\w)\) θ", text_in("a.pdf")) == [*"abcd"]
