"""Text that was coloured for a dark film can be read in a figure."""

import pytest

from animate import Timeline
from animate.colour.srgb import channels, contrast
from animate.compose.panes import panes
from animate.compose.printing import furnishings, printed
from animate.overlay import shapes_of
from animate.shapes import Fill, Glyphs, flattened

SIZE = (1000, 800)
PANELS = Timeline().key(at=1).show("panel", at=0, each={"alpha": [2, 3]})


def colours_of(shapes):
    return {
        each.colour for each in flattened(shapes) if isinstance(each, Glyphs | Fill) and each.text.strip()
    }


def inks(table, **options):
    frame = printed(PANELS.show(table, at=0, **options).frame(0), SIZE, 480)
    return colours_of(shapes_of(frame.marks, frame.scene, SIZE, banded=True))


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("heading", {"text": "Petals", "colour": "white"}),
        ("caption", {"text": "Petals", "colour": "#eeeeee", "plate": False}),
        ("caption", {"text": "Petals", "colour": "white", "position": "center"}),
        ("footer", {"text": "Petals", "colour": "white"}),
        ("caption", {"text": r"\textcolor{white}{a $z$} $\color{white} b \textcolor[rgb]{1,1,1}{c}$"}),
        ("bullets", {"items": [r"\textcolor{white}{a}", "b"], "colour": "white"}),
    ],
)
def test_white_text_turns_black_on_the_page(table, options):
    assert inks(table, **options) == {"#000000"}


def test_a_pale_colour_keeps_its_hue_and_a_strong_one_is_unchanged():
    [yellow] = inks("heading", text="Petals", colour="yellow")
    red, green, blue = channels(yellow)
    assert contrast(yellow, "#ffffff") >= 3 and red == green > 100 and blue == 0
    assert inks("heading", text="Petals", colour="#0000cc") == {"#0000cc"}


def test_text_that_lies_on_the_pictures_keeps_the_colours_of_the_film():
    bare = {"text": "Petals", "position": "center", "plate": False}
    assert inks("caption", colour="white", **bare) == {"#ffffff"}
    assert inks("caption", **bare) == {"#f2f4f8"}


def test_a_white_label_of_a_panel_turns_black():
    talk = Timeline().key(at=1).show("panel", at=0, each={"alpha": [2, 3]}, label=r"\textcolor{white}{x}")
    grid = printed(talk.frame(0), SIZE, 480).grid
    assert colours_of(furnishings(grid, panes(grid, SIZE), SIZE)) == {None, "#000000"}
