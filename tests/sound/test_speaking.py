"""Lines that have no recording, and the shipped film that is made of them."""

import importlib.util
import random
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from films import description, saved, sweep
from sounds import decoded, loudness, sounding

import animate
from animate import InputError
from animate.caching import home
from animate.cli import main
from animate.sound import speaking
from animate.sound.aloud import maths_aloud
from animate.sound.subtitles import read_subtitles
from animate.timeline import manuscript_of, parse
from animate.timeline.voices import words_of

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("tex", "words"),
    [
        (r"\alpha = -5.5", "alpha equals minus 5.5"),
        (r"z \mapsto e^{i\varphi} \bar z^{-2} + c", "z maps to e to the i phi, z bar to the minus 2 plus c"),
        (r"z_{n+1} = z_n^2 + z_0", "z sub n plus 1, equals z sub n squared plus z 0"),
        (r"(z^2 + c)^3 + c", "z squared plus c, all cubed plus c"),
        (r"|f'(z)| \le \frac{3}{4}", "the absolute value of f prime of z, is at most 3 quarters"),
        (r"\frac{\pi}{n} \ne 2(n - 1)", "pi over n is not equal to 2 times, n minus 1"),
        (r"\sum_{k=1}^\infty \sqrt{k}", "the sum from k equals 1 to infinity of the square root of k"),
        (r"\arg c = 30^\circ, c \in \mathbb C", "the argument of c equals 30 degrees, c in C"),
    ],
)
def test_maths_is_read_as_a_lecturer_would(tex, words):
    assert maths_aloud(tex) == words


def test_any_maths_is_read_or_refused():
    rng = random.Random(1)
    pieces = [*"|()^_{}a2f'", r"\frac", r"\sqrt[2]", r"\sum", r"\bar", r"\left|", r"\right)", r"\lim", "{}"]
    for _ in range(150):
        tex = " ".join(rng.choices(pieces, k=rng.randint(1, 5)))
        with suppress(InputError):
            assert not re.search(r"[\\^_{}]", maths_aloud(tex))


def test_a_line_is_said_without_markup_and_with_its_macros():
    talk = parse(r"""
        video = { preamble = '\newcommand{\half}{\frac12}' }
        voice = [{ text = '\emph{Now} α = -5, a well-known $\half$.' }]
    """)
    assert (
        words_of(talk.voices[0].entry, manuscript_of(talk).file)
        == "Now alpha equals minus 5, a well-known 1 half."
    )


def test_without_the_extra_a_line_is_silent_for_about_its_time():
    text = sweep(more='[[voice]]\ntext = "Four groups of satellites circle the planet, and then five."')
    with pytest.warns(UserWarning, match="so it is silent"):
        film = animate.render(saved(text), quiet=True)
    assert 3.5 < film.frames / 5 < 5.5 and "Audio" not in description(film)


def test_the_shipped_film_is_copied_with_its_music_and_spares_a_users_own():
    assert main(["new", "narrated"]) == main(["new", "narrated", "-o", "again.toml"]) == 0
    assert 0 < Path("narrated.opus").stat().st_size < 100_000
    Path("narrated.opus").write_text("mine")
    assert main(["new", "narrated", "-o", "third.toml"]) == 2
    assert Path("narrated.opus").read_text() == "mine"


@pytest.fixture
def piper(monkeypatch):
    monkeypatch.delitem(sys.modules, "piper")
    if not importlib.util.find_spec("piper"):
        pytest.skip("needs the extra 'voice'")
    speaking._loaded.cache_clear()


@pytest.mark.slow
@pytest.mark.usefixtures("piper")
def test_a_line_is_spoken_once_and_a_speaker_can_come_from_a_folder():
    name = "en_US-ljspeech-medium"
    line = '[[voice]]\ntext = "Four groups circle the planet."'
    end = parse(line).duration
    from_folder = f'[video]\nspeaker_folder = "voices"\n{line}'
    assert parse(from_folder).duration == end  # It is in the cache, so no speaker is looked for.
    shutil.rmtree(home() / "sound")
    with pytest.raises(InputError, match=rf"toml:2: there is no file .*{name}\.onnx"):
        parse(from_folder)
    Path("voices").mkdir()
    for path in speaking._fetched(name, (f"{name}.onnx", f"{name}.onnx.json")):
        shutil.copyfile(path, Path("voices", path.name))
    assert parse(from_folder).duration == end


@pytest.mark.slow
@pytest.mark.usefixtures("piper")
@pytest.mark.filterwarnings("error")
def test_one_file_makes_a_narrated_minute_and_its_upright_cut():
    assert main(["new", "narrated"]) == 0
    talk = animate.load("narrated.toml").with_video(fps=4, samples=1)
    assert 55 < talk.duration < 65
    assert talk.with_video(speaker="none").duration == pytest.approx(talk.duration, rel=0.1)
    for size, columns in ("192x108", 42), ("108x192", 32):
        film = animate.render(talk.with_video(safe_area="shorts"), "a.mp4", size=size, quiet=True)
        lufs, peak_db = loudness(film)
        assert lufs == pytest.approx(-16, abs=1) and peak_db < -1
        assert sounding(decoded(film))[0] == pytest.approx(1.15, abs=0.15)
        assert "Subtitle: mov_text" in description(film)
        lines = [line for cue in read_subtitles(Path("a.vtt")) for line in cue.text.split("\n")]
        assert columns - 8 < max(map(len, lines)) <= columns
