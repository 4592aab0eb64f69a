"""Subtitles: read as people save them, and written so that they can be read."""

import contextlib
import random
import re
from pathlib import Path

import pytest
from films import cached_segments, contents, description, output_of, saved, sweep

import animate
from animate import InputError
from animate.cli import main
from animate.film.metadata import recover
from animate.sound.subtitles import between, read_subtitles, readable, written
from animate.timeline import parse

pytestmark = pytest.mark.usefixtures("folder")

CUES = [(0.25, 1.0, "Café, 1984\nand a < b"), (1.2, 1.8, "42")]
SRT = "1\n00:00:00,250 --> 00:00:01,000\nCafé, 1984\nand a < b\n\n2\n00:00:01,200 --> 00:00:01,800\n42\n"
VTT = """WEBVTT - a title
Kind: captions

STYLE
::cue { color: red }

opening
00:00.250 --> 00:01.000 align:start position:10%
<v Ann Lee>Café, <00:00:00.500><c.loud>1984</c></v>
and a &lt; b

NOTE not to be shown

closing words
00:00:01.200 --> 00:00:01.800
<i>42</i>
"""
SAVED = {
    "plain": SRT.encode(),
    "Notepad": SRT.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": SRT.encode("utf-16"),
    "Windows-1252": SRT.encode("cp1252"),
    "typed": re.sub(r"(?m)^\d?\n", "", SRT).replace("00:00:0", "0:00:0").replace(",2", ".2").encode(),
    "short": SRT.replace("00:00:", "00:").replace(" --> ", " -> ").encode(),
    "no arrow": SRT.replace("200 --> ", "200 - ").encode(),
    "styled": SRT.replace("Café", '{\\an8}<font color="#f00"><B>Café</B></font>').encode() + b" \n\n\n",
    "WebVTT": VTT.encode(),
}


def cues_in(path):
    return [cue[:3] for cue in read_subtitles(Path(path))]


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them_read_alike(form):
    Path("talk.srt").write_bytes(SAVED[form])
    assert cues_in("talk.srt") == CUES


def test_times_may_be_whole_seconds():
    assert cues_in(saved("0:01 --> 1:00:02\nHello", "talk.srt")) == [(1, 3602, "Hello")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "timeline.toml:2: talk.srt: there is no such subtitle file"),
        ("", "timeline.toml:2: talk.srt: the file is empty"),
        ("Only words.", "talk.srt: the file holds no cue"),
        (SRT.replace("00:00:01,800", "1.8"), "talk.srt:7: these times cannot be read"),
        (SRT.replace("00:00:01,800", "00:00:01,100"), "talk.srt:7: this cue ends before it starts"),
        (SRT, r"timeline.toml:4: there is no 'cue\(3\)'. Number the cues from 1 to 2"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_mistakes_have_their_lines(text, message):
    if text is not None:
        saved(text, "talk.srt")
    with pytest.raises(InputError, match=message):
        parse('[video]\nsubtitles = "talk.srt"\n[[key]]\nat = "cue(3)"')


def test_any_file_is_read_or_refused():
    rng, pieces = random.Random(1), [*"\n\n:,.<>{}\\&0 9\0", "-->", "WEBVTT", "99:", "٣", "&#0;", "\ufeff"]
    for _ in range(300):
        text = list(rng.choice([SRT, VTT]))
        for _ in range(rng.randint(1, 8)):
            text[rng.randrange(len(text))] = rng.choice(["", *pieces])
        with contextlib.suppress(InputError):
            assert all(0 <= start <= stop for start, stop, _ in cues_in(saved("".join(text), "f.srt")))


def test_cues_time_the_film_and_are_burnt_as_plain_text():
    saved(SRT.replace("42", "$4 {alpha} $2"), "talk.srt")
    talk = parse('video = { subtitles = "talk.srt", readout = false }\nkey = [{ at = "cue(2) + 1" }]')
    assert (talk.duration, talk.frame(1.1).marks) == (2.2, ())
    assert talk.frame("cue(2)").marks[0].text.plain(talk.at(0)) == "$4 {alpha} $2"
    assert not talk.with_video(captions="track").frame(1.5).marks
    saved(SRT.replace("01,200", "01,500"), "other.srt")
    assert talk.with_video(subtitles="other.srt").duration == 2.5
    assert parse((talk + talk).to_toml()).duration == 4.4


AWKWARD = r"<b>a</b> {\an8} \nu {s: 1} & --> é"


@pytest.mark.parametrize("ending", [".srt", ".vtt"])
def test_words_stay_words_and_follow_the_clip(ending):
    cues = [(3661, 9999, AWKWARD), (0, 1, "before"), (1, 2.5, "across")]
    text = written(between(cues, start_s=2, duration_s=3700), ending)
    assert cues_in(saved(text, "a" + ending)) == [(0, 0.5, "across"), (3659, 3700, AWKWARD)]
    assert "<b>" not in text and text.count("-->") == 2


@pytest.mark.parametrize("columns", [32, 42])
def test_lines_are_short_and_no_word_or_moment_is_lost(columns):
    rng = random.Random(columns)
    words = ["a", "petal,", "grows.", "=", "α", "花瓣从割线中长出来。", "x" * 70, "\n", "\u00a0", "z\u0304"]
    for _ in range(100):
        text = "The " + " ".join(rng.choices(words, k=rng.randrange(40)))
        parts = list(readable((1, 9, text), columns))
        assert "".join("".join(part[2].split()) for part in parts) == "".join(text.split())
        assert [1, *(part[1] for part in parts)] == [*(part[0] for part in parts), 9]
        for _, _, lines in parts:
            widths = list(map(len, re.sub("[。-龥]", "..", lines).replace("\u0304", "").split("\n")))
            assert len(widths) <= 2 and 0 < min(widths) <= max(widths) <= columns


def test_a_long_text_is_divided_between_its_sentences():
    text = "A power that is not whole needs a cut in the plane. Let us look closely at that very cut."
    assert [lines for _, _, lines in readable((0, 6, text), 42)] == [
        "A power that is not whole\nneeds a cut in the plane.",
        "Let us look closely at that very cut.",
    ]


TRACKED = sweep(
    video='captions = "track"\nspeaker = "none"',
    more=f"""
[[caption]]
text = '$\\alpha^2$'
at = 0.2
until = 1.003
[[voice]]
text = '\\verb|{AWKWARD}|'
at = 0.6
lasts = 1
""",
)


@pytest.mark.parametrize("out", ["a.mp4", "a.webm", "a.mov"])
@pytest.mark.slow
def test_a_track_holds_the_cues_over_a_clean_picture(out):
    clean = animate.render(saved(sweep()), "clean" + out[1:], quiet=True)
    assert "Subtitle" not in description(clean)
    film = animate.render(saved(TRACKED), out, quiet=True)
    assert film.drawn == 0 and contents(film) == contents(clean)
    assert cues_in("a.vtt") == [(0.2, 1.003, "α²"), (0.6, 1.6, AWKWARD)]
    track = output_of(film, "-map", "0:s", *["-c", "copy"] * (out == "a.webm"), "-f", "webvtt").decode()
    expected = [(0.2, 0.6, "α²"), (0.6, 1.003, f"α²\n{AWKWARD}"), (1.003, 1.6, AWKWARD)]
    if out == "a.webm":
        assert cues_in(saved(track, "track.vtt")) == expected
    else:  # ffmpeg's reader would take the braces for styles, so the words are looked for in the file.
        assert [cue[:2] for cue in cues_in(saved(track, "track.vtt"))] == [cue[:2] for cue in expected]
        stored = Path(out).read_bytes().replace("\u2060".encode(), b"").replace(b"\xc2\xa0", b" ")
        assert expected[1][2].encode() in stored


@pytest.mark.parametrize(
    ("out", "language", "code"),
    [
        ("a.mp4", "de-CH", "deu"),
        ("a.mp4", "qq", "und"),
        ("a.webm", "zh_Hant", "chi"),
        pytest.param("a.mov", "fr", "fra", marks=pytest.mark.slow),
    ],
)
def test_a_track_has_the_language_of_the_film(out, language, code):
    film = animate.render(parse(TRACKED).with_video(language=language), out, stop=0.6, quiet=True)
    assert re.search(r"\((\w+)\): Subtitle", description(film))[1] == code


@pytest.mark.slow
def test_a_still_does_not_carry_the_captions_of_a_track():
    assert main(["still", saved(TRACKED), "--at", "0.8", "-o", "a.png"]) == 0
    assert "alpha^2" not in recover("a.png") and "an8" not in recover("a.png")


@pytest.mark.parametrize("out", ["a.srt", "a.vtt"])
def test_subtitles_alone_draw_nothing_and_a_correction_is_kept(out):
    for start in "0", "1":
        assert main(["render", saved(TRACKED), "-o", out, "--from", start]) == 0
    assert cues_in(out) == [(0, 0.003, "α²"), (0, 0.6, AWKWARD)] and not cached_segments()
    saved(Path(out).read_text(encoding="utf-8").replace("α²", "mended"), out)
    assert main(["render", "sweep.toml", "-o", out]) == 2
    assert main(["render", saved(sweep()), "-o", out, "--force"]) == 2
    assert cues_in(out)[0][2] == "mended"


def test_a_corrected_file_takes_the_place_of_the_voices_texts_and_is_left_alone():
    saved(VTT, "a.vtt")
    video = 'subtitles = "a.vtt"\ncaptions = "track"\nspeaker = "none"'
    film = animate.render(saved(sweep(video=video, more='[[voice]]\ntext = "No."')), "a.webm", quiet=True)
    assert cues_in(saved(output_of(film, "-c", "copy", "-f", "webvtt").decode(), "track.vtt")) == CUES
    assert Path("a.vtt").read_text(encoding="utf-8") == VTT
