import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from browsers import need_extra
from decks import TALK, deck
from films import cached_segments, output_of, saved, sweep

from animate import ffmpeg
from animate.cli import main
from animate.slides import web


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (TALK, ["-o", "talk.key"], "End it in .pptx, .html or .pdf"),
        (TALK, ["-o", "talk.pptx"], 'pip install ".[slides]"'),
        (TALK, ["-o", "talk.toml/deck.html"], "a file is in the way"),
        (TALK, ["-o", "talk.html", "--size", "65x36"], "66x36"),
        (TALK + 'title = "a\\u001b"', ["-o", "talk.html"], "control character"),
        (TALK + '[[key]]\nat = 4\nheight = 1e-305\ncenter = "1"', ["-o", "talk.html"], "1e-300"),
        (sweep(video='narration = "absent.wav"'), ["-o", "talk.html"], "no such narration"),
    ],
    ids=["ending", "extra", "folder", "odd size", "control", "late fault", "narration"],
)
def test_bad_input_is_refused_before_drawing(folder, capsys, monkeypatch, text, options, cause):
    monkeypatch.setitem(sys.modules, "pptx", None)
    assert main(["slides", saved(text, "talk.toml"), *options]) == 2
    assert cause in capsys.readouterr().err
    assert (files(), cached_segments()) == (["talk.toml"], [])


def test_a_page_needs_no_extra_and_has_one_progress_bar(folder, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "pptx", None)
    assert main(["slides", saved(TALK, "talk.toml")]) == 0
    printed = capsys.readouterr()
    assert Path(printed.out.strip()) == Path("renders/talk.html")
    assert [path.name for path in Path("renders").iterdir()] == ["talk.html"]
    assert set(re.findall(r"(\S+): +\d+%.*?\d+/(\d+)", printed.err)) == {("talk.html", "17")}


def test_a_failure_leaves_the_old_deck_and_the_next_try_draws_nothing(folder, capsys, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    command = ["slides", saved(TALK, "talk.toml"), "-o", saved("old", "talk.html"), "--force"]
    with monkeypatch.context() as patch:
        patch.setattr(web, "_pieces", full)
        assert main(command) == 1
    assert "talk.html was not written: No space left" in capsys.readouterr().err
    assert (files(), Path("talk.html").read_text()) == (["talk.html", "talk.toml"], "old")
    assert main(command) == 0
    assert "0 drawn, 17 reused" in capsys.readouterr().err


def test_each_clip_has_its_own_part_of_the_narration(folder):
    need_extra("pptx", "slides")
    ffmpeg.run("-f", "lavfi", "-i", "aevalsrc='sin(2*PI*t*if(lt(t,1),400,900))/2':d=2", "voice.wav")
    text = sweep(video='narration = "voice.wav"', more="[[chapter]]\nat = 1")
    pitches, after_stop = [], []
    with zipfile.ZipFile(deck("talk.pptx", text=text)) as archive:
        for number in (1, 2):
            clip = archive.extract(f"ppt/media/media{number}.mp4")
            sound = np.frombuffer(output_of(clip, "-ac", "1", "-ar", "8000", "-f", "s16le"), np.int16)
            pitches.append(np.abs(np.fft.rfft(sound[:8000])).argmax())
            after_stop.append(np.abs(sound[8200:].astype(int)).max())
    assert pitches == [400, 900]
    # The frame that a slide waits on is silent, since its sound is the next slide's.
    assert after_stop[0] < 100


def test_no_text_leaves_the_words_out_of_the_pictures(folder):
    worded = sweep(0.2, more='[[caption]]\ntext = "Words"\nsize = 4')
    runs = [(sweep(0.2), []), (worded, ["--no-text"]), (worded, [])]
    bare, clean, plain = (
        (deck("talk", "--size", "128x72", *flags, text=text) / "slide-01.png").read_bytes()
        for text, flags in runs
    )
    assert bare == clean != plain
