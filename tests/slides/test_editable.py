"""`slides --editable`: which words leave the clips, and the text that PowerPoint gets for them."""

import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from browsers import need_extra, need_program
from decks import AWKWARD, deck
from films import saved
from PIL import Image

import animate
from animate.cli import main
from animate.compose import Renderer
from animate.film.metadata import recover
from animate.model.settings import RenderSettings
from animate.overlay import shapes_of
from animate.shapes import Glyphs, bounds, flattened
from animate.slides.lifting import lifted
from animate.slides.outline import outline
from animate.timeline import parse
from animate.typesetting.fonts import _prose_face

pptx = need_extra("pptx", "slides")

SIZE = (640, 360)
FILM = """
[video]
size = "640x360"
fps = 2
fade = 1
samples = 1
readout = false
[scene]
iterations = 5
dim = 1
"""
PLAIN = AWKWARD.replace("$title \\bar ", "").replace("--", "").replace(" 周期", "")
LONG = "A plain item that is so long that it has to go on in a second line, where it ends at last"
TALK = f"""{FILM}
[[key]]
at = 12
[[chapter]]
at = 0
advance = true
[[chapter]]
at = 4
[[chapter]]
at = 8
[[heading]]
until = 4
text = '''{PLAIN}'''
[[bullets]]
until = 4
items = ['A \\textbf{{bold}} word', '{LONG}']
[[table]]
at = 4
until = 8
rows = [["Name", "Count"], ['about $36^\\circ$ each', 5], ["", "שלום עולם"]]
[[text]]
at = 8
block = "Theorem"
text = 'For $\\alpha = -n$ there are $\\frac{{\\text{{many}}}}{{2}}$ groups'
[[equation]]
at = 8
steps = ['z^2 + c']
"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return deck(tmp_path_factory.mktemp("editable") / "talk.pptx", "--editable", text=TALK)


@pytest.fixture(scope="module")
def pages(path):
    return [{shape.name: shape for shape in page.shapes} for page in pptx.Presentation(path).slides]


def slides_of(text):
    return outline(parse(text), Path())


def drawn(slide, t):
    frame = slide.clip.timeline.frame(t)
    return shapes_of(frame.marks, frame.scene, SIZE)


def test_words_are_text_in_their_styles_and_sizes(pages):
    assert pages[0]["Heading"].text == PLAIN
    first, second = pages[0]["Bullets"].text_frame.paragraphs
    assert [(run.text, run.font.bold) for run in first.runs] == [
        ("A ", False),
        ("bold", True),
        (" word", False),
    ]
    assert (second.text, second._p.xpath(".//a:buChar/@char")) == (LONG, ["•"])
    # The film sets a list in 46 of 1080 pixels, and the slide is 540 points high.
    assert (first.runs[0].font.size.pt, first.runs[0].font.name) == (23, "Noto Serif")


def test_a_table_is_a_table_and_maths_leaves_a_gap_for_its_picture(pages):
    cells = [[cell.text for cell in row.cells] for row in pages[1]["Table"].table.rows]
    assert cells == [["Name", "Count"], ["about\teach", "5"], ["", "שלום עולם"]]
    body, maths = pages[2]["Text"], pages[2]["Maths"]
    assert body.text == "For\tthere are\tgroups"
    stops = [body.left + int(stop) for stop in body.element.xpath(".//a:tab/@pos")]
    assert stops[0] < maths.left < maths.left + maths.width <= stops[1]


def test_the_clips_lose_the_words_but_the_equation_keeps_its_place():
    for slide in slides_of(TALK):
        clean, _ = lifted(slide)
        assert (clean.clip.times, clean.busy_s) == (slide.clip.times, slide.busy_s)
        for t in clean.clip.times:
            assert not any(isinstance(leaf, Glyphs) for leaf in flattened(drawn(clean, t)))
    assert bounds(drawn(clean, 12)) == bounds(drawn(slide, 12)[-1:])
    assert any(isinstance(leaf, Glyphs) for leaf in flattened(drawn(slide, 12)))


CAPTIONS = f"""{FILM}
[[key]]
at = 8
alpha = 3
[[caption]]
until = 3
text = "First"
[[caption]]
at = 5
text = "Second"
[[heading]]
text = "{{alpha}}"
[[footer]]
text = "{{= slide}}"
"""


def test_words_come_and_go_on_time_and_those_that_change_stay_in_the_clip():
    clean, words = lifted(*slides_of(CAPTIONS))
    found = {(each.placed.mark.text.plain(animate.Scene()), each.comes, each.goes) for each in words}
    assert found == {("First", None, (3, 1)), ("Second", (5, 1), None), ("1", None, None)}
    assert [leaf.text for leaf in flattened(drawn(clean, 8)) if isinstance(leaf, Glyphs)] == list("3.00")


def test_in_a_loop_only_words_that_stay_leave_the_clip():
    (slide,) = slides_of(CAPTIONS)
    assert [each.placed.mark.table for each in lifted(replace(slide, loop=True))[1]] == ["footer"]


def test_a_slide_fades_its_words_in_and_advances(path):
    first, second, _ = (page.element.xpath for page in pptx.Presentation(path).slides)
    assert (first("p:transition/@advTm"), second("p:transition"), first(".//p:animEffect")) == (
        ["4500"],
        [],
        [],
    )
    faded = second(".//p:cTn[@presetClass='entr']//p:animEffect//@spid")
    assert faded == second(".//p:cNvPr[@name='Table' or @name='Maths']/@id")


def test_it_carries_its_timeline_and_only_a_pptx_is_editable(path, folder, capsys):
    assert parse(recover(path)) == parse(TALK)
    assert main(["slides", saved(TALK), "--editable"]) == 2
    assert "End the name in .pptx" in capsys.readouterr().err


@pytest.mark.slow
def test_it_follows_the_schemas_of_open_xml(path):
    assert need_extra("openxml_audit", "dev").validate_pptx(str(path)).errors == []


@pytest.mark.slow
def test_libreoffice_puts_the_words_where_the_film_has_them(path, tmp_path, monkeypatch):
    office, rasteriser = need_program("libreoffice", "soffice"), need_program("pdftoppm")
    fonts = f"<include>/etc/fonts/fonts.conf</include><dir>{_prose_face(False).parent}</dir>"
    (tmp_path / "fonts.conf").write_text(f"<fontconfig>{fonts}</fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True)
    subprocess.run([rasteriser, "-png", "-r", "48", "talk.pdf", "page"], cwd=tmp_path, check=True)

    def ink(picture):
        """The rows and the columns of the type, which is brighter than a table's rules."""
        rows, columns = np.nonzero(np.asarray(picture.crop((0, 0, *SIZE))).max(axis=2) > 200)
        return rows, columns

    renderer = Renderer(RenderSettings(SIZE, 1))
    for slide, page in zip(slides_of(TALK), sorted(tmp_path.glob("page*")), strict=True):
        ours, theirs = ink(Image.fromarray(renderer.render(slide.last_frame))), ink(Image.open(page))
        # Every line is within two pixels of its height. The film's type is a little heavier, and so wider.
        for these, those in ((ours[0], theirs[0]), (theirs[0], ours[0])):
            assert np.abs(np.subtract.outer(np.unique(these), np.unique(those))).min(axis=1).max() <= 2
        assert theirs[1].min() == pytest.approx(ours[1].min(), abs=0.02 * SIZE[0])
        assert theirs[1].max() == pytest.approx(ours[1].max(), abs=0.02 * SIZE[0])
