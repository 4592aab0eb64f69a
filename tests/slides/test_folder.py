"""A deck as a folder of clips, and its Quarto and Beamer files as the real tools build them."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from browsers import chromium, need_program, page_in
from decks import AWKWARD, TALK, frame_in
from films import pictures, saved
from PIL import Image

from animate.cli import main
from animate.film.metadata import recover

NOTES = [
    AWKWARD,
    r"\end{frame} \input{absent} # ~ ^^5c _a_ *b* | `c` - - ... {{< include absent.qmd >}} @cite [^1]",
    ":::",
    "1. ## ```{python} [a](b) <b>c</b>",
]
TEXT = TALK.replace(
    'notes = "First line\\nSecond line"', "advance = true\nnotes = '''{}'''".format("\n".join(NOTES))
)


def make(out, *options, text=TEXT):
    return main(["slides", saved(text, Path(out).parent / "talk.toml").as_posix(), "-o", out, "-q", *options])


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    path = tmp_path_factory.mktemp("folder") / "my talk.v2"
    assert make(f"{path}/") == 0
    return path


def test_each_stop_has_a_clip_and_a_poster(made):
    names = [f"slide-0{n}{ending}" for n in (1, 2, 3) for ending in (".mp4", ".png")]
    assert sorted(path.name for path in made.iterdir()) == ["my talk.v2.qmd", "my talk.v2.tex", *names]
    assert [frame_in(picture) for picture in pictures(made / "slide-02.mp4")] == list(range(5, 10))
    assert [frame_in(Image.open(path)) for path in sorted(made.glob("*.png"))] == [5, 9, 15]
    carried = recover(made / "slide-03.mp4")
    assert "alpha = 3" in carried and "Growing" not in carried and "absent" not in carried


def test_only_its_own_unchanged_files_are_replaced_or_deleted(folder, capsys):
    assert make("talk") == 0
    mine = [Path("talk/slide-03.png"), Path("talk/mine.txt")]
    for path in mine:
        path.write_text("mine")
    short = TEXT.rpartition("[[chapter]]")[0].replace("loop = true", "")
    assert make("talk", text=short) == 0
    assert ([path.read_text() for path in mine], Path("talk/slide-03.mp4").exists()) == (["mine"] * 2, False)

    edited = Path("talk/talk.qmd").read_bytes().replace(b"Growing", b"Grown")
    Path("talk/talk.qmd").write_bytes(edited)
    assert make("talk", text=short) == 2
    assert ("talk.qmd" in capsys.readouterr().err, Path("talk/talk.qmd").read_bytes()) == (True, edited)
    assert make("talk", "--force", text=short) == 0


@pytest.mark.slow
@pytest.mark.parametrize("switch", [r"\pdfpcfalse", r"\pdfpctrue"])
def test_latex_builds_a_page_for_each_poster(made, tmp_path, switch):
    latex, poppler = need_program("pdflatex"), [need_program(name) for name in ("pdftoppm", "pdfinfo")]
    work = shutil.copytree(made, tmp_path / "talk")

    source = work / "my talk.v2.tex"
    source.write_bytes(source.read_bytes().replace(rb"\pdfpcfalse", switch.encode()))

    def run(*command):
        return subprocess.run(command, cwd=work, check=True, capture_output=True, encoding="utf-8").stdout

    for _ in range(2):
        run(latex, "-interaction=batchmode", "-halt-on-error", "my talk.v2.tex")
    run(poppler[0], "-png", "-scale-to", "640", "my talk.v2.pdf", "page")
    assert [frame_in(Image.open(page)) for page in sorted(work.glob("page*"))] == [5, 9, 15]
    assert re.search("Title: +(.*)", run(poppler[1], "my talk.v2.pdf"))[1] == AWKWARD


@pytest.mark.slow
def test_quarto_builds_a_deck_that_plays_and_keeps_text_as_text(made, tmp_path):
    work = shutil.copytree(made, tmp_path / "talk")
    subprocess.run([need_program("quarto"), "render", "my talk.v2.qmd"], cwd=work, check=True)
    with chromium() as browser, page_in(browser, offline=True) as page:
        page.goto((work / "my talk.v2.html").as_uri())
        assert page.title() == AWKWARD
        assert page.locator("section h2").all_text_contents() == ["Growing", AWKWARD, f"{AWKWARD}, part 3"]
        assert page.locator("#slide-01 .notes p").all_text_contents() == NOTES
        # The first slide goes on by itself, to the loop.
        page.wait_for_function(
            "() => document.querySelector('#slide-02.present video[loop]')?.currentTime > 0"
        )
