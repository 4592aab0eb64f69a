"""An output gives away only what it shows, and can be drawn again from that."""

import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from browsers import need_extra
from films import contents, description, saved, sweep
from PIL import Image

import animate
from animate import ffmpeg
from animate.cli import main
from animate.cli.new import shipped
from animate.film.metadata import recover
from animate.film.redaction import Shown, redacted
from animate.film.segments import Clip
from animate.overlay import draw_marks
from animate.timeline import manuscript_of, parse

pytestmark = pytest.mark.usefixtures("folder")

TALK = sweep(
    video="fade = 0.2  # a remark",
    more="""name = "climax"
[[chapter]]
at = 0
title = "Opening"
notes = "whisper one"
[[chapter]]
at = "climax - 1"
title = "Ending"
notes = "whisper two\\nand more"
[[caption]]
text = "First"
[[caption]]
at = 1
text = "Second"
[[label]]
at = 0.2
until = 0.4
text = "Fleeting"
point = 0
""",
)
WORDS = ("a remark", "whisper", "A sweep", "Opening", "Ending", "First", "Second", "Fleeting", "climax")


def drawn(frame):
    """The frame with the pixels of its own marks in their place, since a stand-in differs only unseen."""
    picture = np.full((360, 640, 3), 200, np.uint8)
    draw_marks(picture, frame.scene, frame.marks, banded=frame.grid is not None)
    return replace(frame, marks=()), picture.tobytes()


def words_in(text):
    return {word for word in WORDS if word in text}


@pytest.mark.parametrize(
    ("command", "out", "shown"),
    [
        ("still --at 0", "a.png", {"First"}),
        ("still --at 1.1", "a.jpg", {"First"}),
        ("still", "a.npz", set()),
        ("still --dpi 20", "a.pdf", {"First"}),
        ("still", "a.svg", {"First"}),
        ("sheet --at 2,0.4", "a.png", {"First", "Second", "Fleeting", "climax"}),
        ("render --to 0.2", "a.mp4", {"A sweep", "Opening", "First"}),
        ("render --from 1.6", "a.gif", {"Second", "climax"}),
        ("render", "a.webm", set(WORDS[2:])),
        ("slides", "a.pdf", {"A sweep", "Opening", "Ending", "First", "Second", "climax"}),
    ],
)
def test_an_output_carries_only_what_it_shows_and_is_drawn_again_from_that(command, out, shown):
    assert main([*command.split(), saved(TALK), "-o", out]) == 0
    assert words_in(recover(out)) == shown
    assert words_in(Path(out).read_text(encoding="latin-1")) <= shown
    assert main([*command.split(), saved(recover(out), "again.toml"), "-o", f"b{out}"]) == 0
    if out.endswith((".pdf", ".svg")):
        assert Path(out).read_bytes() == Path(f"b{out}").read_bytes()
    elif out.endswith(".npz"):
        assert np.array_equal(np.load(out)["escape"], np.load(f"b{out}")["escape"])
    else:
        assert contents(out) == contents(f"b{out}")


@pytest.mark.parametrize(
    ("command", "out"), [("still", "a.png"), ("render", "a.mov"), ("render", "a.gif"), ("slides", "a.html")]
)
def test_the_source_or_nothing_on_request(command, out):
    words = [command, saved(TALK), "-o", out, "--embed"]
    assert main([*words, "source"]) == 0
    assert recover(out) == TALK
    assert main([*words, "none"]) == 0
    assert b"petalreel-timeline" not in Path(out).read_bytes()


def test_a_page_has_its_notes_once_and_gives_them_back():
    page = animate.deck(saved(TALK), "a.html", quiet=True)
    assert parse(recover(page)).chapters == parse(TALK).chapters
    saved(page.read_text(encoding="utf-8").replace("whisper", "", 2), "a.html")
    assert words_in(recover(page)) == set(WORDS[2:])


def test_what_is_taken_out_of_a_powerpoint_deck_is_gone():
    pptx = need_extra("pptx", "slides")
    path = animate.deck(saved(TALK), "a.pptx", quiet=True)
    assert parse(recover(path)) == parse(TALK)
    with zipfile.ZipFile(path) as archive:
        clip = archive.extract("ppt/media/media1.mp4")
    assert words_in(recover(clip) + description(clip)) == {
        "A sweep",
        "Opening",
        "First",
        "Fleeting",
        "climax",
    }

    deck = pptx.Presentation(path)
    deck.slides[0].notes_slide.notes_text_frame.text = ""
    deck.save(path)
    assert [chapter.notes for chapter in parse(recover(path)).chapters] == ["", "whisper two\nand more"]
    last = deck.element.sldIdLst[-1]
    deck.part.drop_rel(last.rId)
    deck.element.sldIdLst.remove(last)
    deck.save(path)
    assert not words_in(recover(path)) & {"whisper", "Ending", "Second"}


def test_no_absolute_path_and_no_tag_of_the_recording(folder):
    for name in ("talk/art", "one", "two"):
        Path(name).mkdir(parents=True)
        Image.new("RGB", (4, 4)).save(f"{name}/logo.png")
    ffmpeg.run("-f", "lavfi", "-i", "sine=d=0.2", "-metadata", "artist=whisper", "talk/voice.opus")
    images = "".join(f"[[image]]\nfile = '{folder / name}/logo.png'\n" for name in ("talk/art", "one", "two"))
    text = sweep(0.4, video=f"narration = '{folder}/talk/voice.opus'", more=images)
    film = animate.render(saved(text, "talk/a.toml"), "a.webm", quiet=True)
    named = [str(path.relative_to(folder)) for path in manuscript_of(parse(recover(film))).named_files]
    assert named == ["voice.opus", str(Path("art/logo.png")), "logo.png", "logo-2.png"]
    assert b"whisper" not in film.path.read_bytes()


def test_later_pictures_maps_and_panels_are_left_out():
    Image.new("RGB", (4, 4)).save("sketch.png")
    timeline = animate.Timeline().hold(2).move(1, map="sin(z) + c", critical="pi/2")
    timeline = timeline.show("image", file="sketch.png").panel(name="left", label="Surprise")
    timeline = timeline.show("label", at=0, panel="left", text="Waiting", point=0)
    for deck in (False, True):
        text = redacted(timeline, Shown([Clip(timeline, [0.0])], deck=deck))
        assert not any(word in text for word in ("sketch", "Surprise", "Waiting", *["sin"] * (not deck)))
        assert parse(text).frame(0) == timeline.frame(0)
        assert parse(text).frame(4).marks or not deck


@pytest.mark.parametrize("settings", [{}, {"position": "left"}, {"align": "center"}, {"size": 2.2}])
def test_bullets_to_come_keep_their_room_but_not_their_words(settings):
    items = [
        "Seen",
        "A whisper that is far wider than the first, and so long that it must take a second line",
    ]
    items += [r"whisper $\dfrac{1}{z^2}$"]
    timeline = animate.Timeline().show("bullets", items=items, reveal=True, **settings).hold(3)
    timeline = timeline.with_video(size=(640, 360))
    text = redacted(timeline, Shown([Clip(timeline, [0.5])]))
    assert "whisper" not in text
    assert drawn(parse(text).frame(0.5)) == drawn(timeline.frame(0.5))


def test_han_characters_keep_their_forms_when_the_words_that_told_the_language_go():
    timeline = animate.Timeline().caption("直", 1).hold(2).caption("これは直線です").hold(1)
    [caption] = parse(redacted(timeline, Shown([Clip(timeline, [0.0])]))).frame(0).marks[1:]
    assert caption.font.han == timeline.frame(0).marks[1].font.han == "ja"


@pytest.mark.parametrize("name", ["lecture", "julia-walk", "four-ranges"])
def test_any_frame_of_a_shipped_film_follows_from_what_a_still_carries(name):
    timeline = animate.load(shipped()[name]).with_video(size=(640, 360))
    for t in np.random.default_rng(5).uniform(0, timeline.duration, 6).tolist():
        again = parse(redacted(timeline, Shown([Clip(timeline, [t])])), str(shipped()[name]))
        assert drawn(again.frame(t)) == drawn(timeline.frame(t))


def grey(sample):
    return np.ones(3) * (sample.escape > 0)


@pytest.mark.slow
@pytest.mark.parametrize("out", ["a.mp4", "a.html", "a.pdf"])
def test_a_projection_is_embedded_and_a_python_shader_is_warned_of(out):
    make = animate.render if out == "a.mp4" else animate.deck
    opening = animate.Timeline().with_video(size=(64, 48), fps=5, samples=1)
    turning = opening.move(0.6, projection="sphere")
    assert parse(recover(make(turning, out, quiet=True))).at(0.4) == turning.at(0.4)
    with pytest.warns(animate.errors.RenderWarning, match="will not carry its timeline: shading is a Python"):
        make(opening.move(0.6, shading=grey), out, quiet=True)
    with pytest.raises(animate.InputError, match="carries no timeline"):
        recover(out)
