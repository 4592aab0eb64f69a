"""Voices, and the times that hang on them."""

import json
import warnings
from pathlib import Path

import pytest
from films import saved
from sounds import tone

from animate import InputError, Timeline, load
from animate.cli import main
from animate.errors import RenderWarning
from animate.film.review import review
from animate.timeline import parse
from animate.timeline.sound_format import VOICE

TALK = """[video]
fps = 10
[[voice]]
name = "intro"
file = "a.wav"
at = 0.5
[[voice]]
name = "first petal"
file = "b.wav"
[[key]]
at = "end(intro)"
alpha = 3
[[caption]]
at = "first petal + 0.2"
until = "end( first petal )"
text = "{= end(intro) - intro:.1f}"
"""


@pytest.fixture(autouse=True)
def takes(folder):
    tone("a.wav", 1.2, rate=8000), tone("b.wav", 0.8, rate=8000)


def spans(timeline):
    return [(voice.start, voice.end) for voice in timeline.voices]


def test_times_hang_on_voices_and_the_film_waits_for_the_last():
    talk = parse(TALK)
    assert (spans(talk), talk.key_times, talk.duration) == ([(0.5, 1.7), (1.7, 2.5)], (1.7,), 2.5)
    assert talk.cues() == [(1.9, 2.5, "1.2")]
    assert talk.times("intro", "end(intro) - 1") == [0.5, 0.6, 0.7]


def test_a_new_take_moves_what_hangs_on_it_by_whole_frames():
    loaded = parse(TALK)
    tone("a.wav", 1.537, rate=8000)
    talk = loaded.with_video()  # As every output does first.
    assert (spans(talk), talk.key_times) == ([(0.5, 2.1), (2.1, 2.9)], (2.1,))
    faster = talk.with_video(fps=50)
    assert (faster.key_times, faster) == ((2.04,), parse(TALK, overrides={"fps": "50"}))


def test_a_voice_may_wait_for_a_key_or_a_birth_that_waits_for_a_voice():
    talk = parse("""
        scene = { alpha = -5, conjugate = true }
        voice = [{ name = "a", file = "a.wav" }, { lasts = 1, at = "birth(1)" }, { file = "b.wav" }]
        key = [{ at = "end(a)" }, { takes = 2, alpha = -7, ease = "linear" }]
    """)
    assert [start for start, _ in spans(talk)] == pytest.approx([0, 2.2, 3.2], abs=1e-6)


def test_keys_named_end_or_cue_keep_their_meaning():
    talk = parse("""
        key = [{ at = 2, name = "end" }, { at = 3, name = "cue" }, { at = "end(cue)" }, { at = "cue(4)" }]
        voice = [{ name = "a", file = "a.wav" }, { at = "end(a) + end", lasts = 1 }]
    """)
    assert (talk.key_times, talk.voices[1].start) == ((2, 3, 6, 12), 3.2)


def test_python_builds_what_a_file_does_and_saves_it_elsewhere():
    built = Timeline().with_video(fps=10, music={"file": "a.wav", "volume": 0.2}).hold(0.5)
    built = built.voice(file="a.wav", name="intro").voice("Two.", file=Path("b.wav"))
    built = built.key("end(intro)", alpha=3)
    assert spans(built.hold(2).voice(lasts=1)) == [(0.5, 1.7), (1.7, 2.5), (3.7, 4.7)]
    built.save("far/talk.toml")
    assert load("far/talk.toml") == built
    tone("a.wav", 2, rate=8000)
    assert load("far/talk.toml").key_times == (0.5, 2.5)


def test_joined_films_keep_their_own_voices():
    both = parse(TALK) + parse(TALK.replace("at = 0.5\n", ""))
    assert spans(both)[2:] == [(2.5, 3.7), (3.7, 4.5)]
    assert parse(both.to_toml()).cues() == [(1.9, 2.5, "1.2"), (3.9, 4.5, "1.2")]


def test_the_stored_sample_keeps_its_times():
    talk = load(Path(__file__).parents[1] / "timeline" / "format_1_sound.toml")
    assert spans(talk) == [(0.5, 2.5), (2.5, 3.5), (3.5, 5)]
    assert talk.cues() == [(0.5, 2.5, "At α = −5 there are four groups."), (3.5, 5, "A fifth one grows.")]


def test_the_manual_has_every_setting_and_a_sound_example():
    page = (Path(__file__).parents[2] / "docs" / "sound.md").read_text(encoding="utf-8")
    assert all(f"| `{setting.name}` |" in page and setting.help in page for setting in VOICE.settings)
    talk = parse(page.partition("```toml\n")[2].partition("```")[0])
    assert talk.duration == pytest.approx(talk.voices[1].end + 1)


def test_check_lists_the_voices(capsys):
    assert main(["check", saved(TALK), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["voices"][0] == {"name": "intro", "start": 0.5, "end": 1.7}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"end(intro)"', '"end(intor)"', r":11: unknown voice 'intor'.*'intro'\?"),
        ("at = 0.5", 'at = "end(first petal)"', ":6: a time depends on itself.*a voice that follows"),
        ("alpha = 3", 'name = "intro"', r":4: a key \(.*:12\) is already named 'intro'"),
        ('file = "b.wav"', "", ":7: this .* has nothing to say"),
        ('file = "b.wav"', r"text = '$\frac{1$'", ":9: "),
        ('"end(intro)"', '"cue(1)"', r":11: there is no 'cue\(1\)'. Write subtitles"),
        ("fps = 10", "music = { volume = 1 }", ":2: music: it has no file"),
        ("fps = 10", 'speaker = "../x"', ":2: .*not the name of a Piper voice"),
    ],
)
def test_mistakes_have_their_lines(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(TALK.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('file = "b.wav"', 'file = "b.wav"\nat = 1', ":10: this voice overlaps 'intro' by 0.70 s"),
        ("at = 0.5", "lasts = 0.5", ":6: this voice takes 1.2 s, so its end is cut off"),
        ("fps = 10", "duration = 2", ":7: this voice ends at 2.5 s, but the film at 2 s"),
        ('file = "b.wav"', 'text = "Hello."', r":7: this voice has no recording, so it is silent.*\[voice\]"),
    ],
)
def test_voices_that_are_not_heard_whole_and_alone_are_warned_of(old, new, warning):
    with pytest.warns(RenderWarning, match=warning):
        review(parse(TALK.replace(old, new)), [0])
    with warnings.catch_warnings(action="error"):
        review(parse(TALK), [0])
