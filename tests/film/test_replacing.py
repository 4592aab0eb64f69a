"""What an output may replace: never an input, and without --force only petalreel's own unchanged work."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from browsers import need_extra
from films import SIZE, cached_segments, forget_segments, output_of, saved, sweep
from PIL import Image

import animate
from animate import ffmpeg
from animate.cli import main
from animate.files import Guard
from animate.film import pipeline

pytestmark = pytest.mark.usefixtures("folder")

CAPTION = '[[caption]]\ntext = "周期"'
OUTPUTS = {
    "render": ["a.mp4", "a.webm", "a.mov", "a.gif"],
    "still": ["a.png", "a.JPG", "a.npz", "a.pdf", "a.svg"],
    "sheet": ["a.png"],
    "slides": ["a.html", "a.pdf", "a.pptx"],
}


def files():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def ffmpeg_warnings(name):
    command = ffmpeg.command("-v", "warning", "-i", name, "-f", "null", "-")
    return subprocess.run(command, capture_output=True, check=True).stderr


def frames():
    return {int(path.stem[6:]): path.read_bytes() for path in Path("frames").glob("frame-0*.png")}


@pytest.mark.parametrize(
    ("command", "out"), [(command, out) for command in OUTPUTS for out in OUTPUTS[command]]
)
def test_an_output_is_known_again_until_one_byte_changes(command, out, capsys):
    if out.endswith(".pptx"):
        need_extra("pptx", "slides")
    words, path = [command, saved(sweep(0.4)), "-o", out], Path(out)
    path.touch()
    assert main(words) == 0
    Guard().check(path.rename(f"moved{path.suffix}"))
    ours = Path(f"moved{path.suffix}").read_bytes()
    if command != "slides" and path.suffix not in (".npz", ".pdf", ".svg"):
        assert ffmpeg_warnings(f"moved{path.suffix}") == b""
    forget_segments()
    for theirs in (b"mine", ours + b"\n", ours[:-1], ours[:20] + bytes([ours[20] ^ 1]) + ours[21:]):
        path.write_bytes(theirs)
        assert main(words) == 2
        assert f"{out}: this file already exists" in capsys.readouterr().err
        assert (path.read_bytes(), cached_segments()) == (theirs, [])


@pytest.mark.parametrize(("command", "out"), [("render", "a.gif"), ("still", "a.png"), ("slides", "a.pdf")])
def test_force_replaces_a_strangers_file_and_is_not_needed_again(command, out):
    words = [command, saved(sweep(0.4)), "-o", saved("mine", out)]
    assert (main([*words, "--force"]), main([*words, "--set", "phi=1"])) == (0, 0)
    assert Path(out).read_bytes() != b"mine"


@pytest.mark.parametrize(
    "words",
    ["render -o me.mp4", "render -o link.mp4", "still -o logo.png", "sheet -o x/../logo.png", "render -o ./"],
)
def test_not_even_force_replaces_an_input(words, capsys):
    ffmpeg.run("-f", "lavfi", "-i", "sine=d=0.2", "me.mp4")
    os.link("me.mp4", "link.mp4")
    Path("x").mkdir()
    images = ""
    for name in ("logo.png", "frame-00001.png"):
        Image.new("RGB", (4, 4)).save(name)
        images += f'[[image]]\nfile = "{name}"\nat = 0.3\n'
    name, before = saved(sweep(0.4, video='narration = "me.mp4"', more=images)), files()
    assert main([*words.split(), name, "--force"]) == 2
    assert "this file is an input" in capsys.readouterr().err
    assert files() == before


def test_a_timeline_is_not_saved_over_its_palette():
    Path("mine.map").write_text("0 0 40\n250 120 20\n")
    with pytest.raises(animate.InputError, match="is an input"):
        animate.Timeline(palette="mine.map").save("mine.map")


def test_a_file_that_appears_during_the_work_is_kept(monkeypatch):
    draw = pipeline.draw_on_this_machine
    monkeypatch.setattr(
        pipeline, "draw_on_this_machine", lambda batch, workers: saved("mine", "a.gif") and draw(batch)
    )
    with pytest.raises(animate.InputError, match="already exists"):
        animate.render(saved(sweep(0.4)), "a.gif", quiet=True)
    assert files().keys() == {"sweep.toml", "a.gif"} and Path("a.gif").read_text() == "mine"


def test_drafts_and_excerpts_have_names_of_their_own(capsys):
    for words in (
        "render",
        "render --draft --to 0.2",
        "render --from 0.2",
        "slides --draft",
        "sheet --draft",
    ):
        assert main([*words.split(), saved(sweep(0.4))]) == 0
    names = ["sweep.mp4", "sweep-draft.mp4", "sweep-part.mp4", "sweep-draft.html", "sweep-draft-sheet.png"]
    assert capsys.readouterr().out.split() == [str(Path("renders", name)) for name in names]


def test_subtitles_are_renewed_and_removed_until_someone_corrects_them():
    def render(more, **options):
        animate.render(saved(sweep(0.4, more=more)), "a.mp4", quiet=True, **options)

    render('[[caption]]\ntext = "Old"')
    render(CAPTION)
    assert "周期" in output_of("a.vtt", "-f", "srt").decode()
    corrected = Path("a.vtt").read_text(encoding="utf-8").replace("周期", "period")
    render("")
    assert not Path("a.vtt").exists()

    saved(corrected, "a.vtt")
    film = Path("a.mp4").read_bytes()
    with pytest.raises(animate.InputError, match=r"a\.vtt: this file already exists"):
        render(CAPTION)
    assert Path("a.mp4").read_bytes() == film
    render("", force=True)
    assert Path("a.vtt").read_text(encoding="utf-8") == corrected
    render(CAPTION, force=True)
    assert "周期" in Path("a.vtt").read_text(encoding="utf-8")


def test_a_part_of_a_sequence_keeps_its_numbers_and_the_other_frames():
    animate.render(saved(sweep()), "frames", quiet=True)
    before = frames()
    changed = animate.load("sweep.toml", {"phi": "1"})
    animate.render(changed, "frames", start=1, stop=1.4, quiet=True)
    assert frames().keys() == before.keys()
    assert {number for number, data in frames().items() if data != before[number]} == {5, 6, 7}
    assert np.array_equal(Image.open("frames/frame-00005.png"), animate.still(changed, at=1))


def test_a_shorter_film_removes_only_its_own_stale_frames():
    animate.render(saved(sweep()), "frames", quiet=True)
    Image.new("RGB", SIZE).save("frames/frame-00009.png")
    animate.render(saved(sweep(0.4)), "frames", quiet=True)
    assert sorted(before := frames()) == [0, 1, 2, 9]
    with pytest.raises(animate.InputError, match=r"frame-00009\.png: this file already exists"):
        animate.render(saved(sweep()), "frames", quiet=True)
    assert frames() == before
