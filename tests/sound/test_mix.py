"""What is heard in a film, found by decoding it."""

from pathlib import Path

import numpy as np
import pytest
from films import cached_segments, contents, saved, sweep
from sounds import RATE, decoded, level, loudness, recorded, sounding, tone

import animate
from animate import ffmpeg
from animate.film.metadata import recover
from animate.film.soundtrack import mix_file
from animate.timeline import parse

pytestmark = pytest.mark.usefixtures("folder")

WITHIN_S = 0.005
FORMATS = ["a.mp4", "a.webm", "a.mov"]


def voices(*entries):
    return "".join("[[voice]]\n" + "".join(f"{k} = {v!r}\n" for k, v in each.items()) for each in entries)


def mixed(video, *entries):
    return decoded(mix_file(parse(f"[video]\n{video}\n{voices(*entries)}")))


@pytest.mark.parametrize(
    "out", ["a.mp4", *(pytest.param(out, marks=pytest.mark.slow) for out in FORMATS[1:])]
)
def test_voices_land_on_their_times_in_a_film_and_in_an_excerpt(out):
    tone("a.wav", 0.3, rate=44100)
    text = saved(sweep(more=voices({"file": "a.wav", "at": 0.437}, {"file": "a.wav", "at": 1.511})))
    for start, expected in (0, [0.437, 0.737, 1.511, 1.811]), (0.6, [0, 0.137, 0.911, 1.211]):
        film = animate.render(text, out, start=start, quiet=True)
        assert sounding(decoded(film)) == pytest.approx(expected, abs=WITHIN_S)
        assert contents(film)[0][0] == 0


@pytest.mark.parametrize("ending", ["mp3", "m4a", "ogg", "opus", "flac", "webm"])
@pytest.mark.slow
def test_an_encoders_padding_does_not_delay_a_recording(ending):
    ffmpeg.run("-i", tone("a.wav", 0.3, rate=44100), f"a.{ending}")
    heard = mixed("", {"file": f"a.{ending}", "at": 1})
    assert sounding(heard) == pytest.approx([1, 1.3], abs=0.002)


@pytest.mark.slow
def test_more_voices_than_one_graph_takes_are_all_in_place():
    tone("a.wav", 0.05)
    starts = [0.1 * n + 0.003 for n in reversed(range(35))]
    heard = mixed("", *({"file": "a.wav", "at": start} for start in starts))
    assert sounding(heard)[::2] == pytest.approx(starts[::-1], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("out", FORMATS)
def test_a_voice_is_on_time_at_the_end_of_an_hour(out):
    tone("a.wav", 0.3, rate=44100)
    lines = voices(*({"file": "a.wav", "at": 36 * n - 0.563} for n in range(1, 101)))
    text = sweep(0, fps="3000/1001", video="duration = 3601", more=lines)
    film = animate.render(saved(text), out, quiet=True)
    assert sounding(decoded(film, start_s=3590)) == pytest.approx([9.437, 9.737], abs=WITHIN_S)
    assert float(contents(film)[10788][0]) == pytest.approx(10788 * 1001 / 3000, abs=0.001)


def test_music_loops_ducks_before_the_first_word_and_fades_out():
    tone("bed.wav", 1.5, pitch=800, level=0.9), tone("a.wav", 1, level=0.02)
    heard = mixed('duration = 9\nmusic = { file = "bed.wav", volume = 0.5 }', {"file": "a.wav", "at": 3})
    before, under, after = (level(heard, 800, t, t + 0.2) for t in (2, 3.01, 6.2))
    assert (under / before, after / before) == pytest.approx((0.35, 1), abs=0.02)
    assert before / level(heard, 1000, 3.2, 3.8) == pytest.approx(0.5, rel=0.1)
    assert level(heard, 800, 8.8, 9) < 0.02 * before


@pytest.mark.slow
def test_music_ducks_under_a_narration_only_while_it_speaks():
    tone("bed.wav", 12, pitch=200)
    t = np.arange(8 * RATE) / RATE
    recorded("talk.wav", 0.2 * np.cos(2000 * np.pi * t) * ((t < 1) | (t > 6)))
    heard = mixed('duration = 11\nmusic = "bed.wav"\nnarration = "talk.wav"')
    first, pause, second = (level(heard, 200, t, t + 0.5) for t in (0.3, 3, 6))
    assert (first / pause, second / pause) == pytest.approx((0.35, 0.35), abs=0.02)


def test_a_narration_by_itself_is_not_changed():
    tone("talk.wav", 1, level=0.01)
    assert (mixed('duration = 1\nnarration = "talk.wav"')[:RATE] == decoded("talk.wav")).all()


@pytest.mark.slow
def test_an_excerpt_has_the_sound_of_the_whole_film():
    recorded("bed.wav", np.random.default_rng(1).uniform(-0.3, 0.3, 31_000)), tone("a.wav", 0.3)
    text = saved(sweep(video='music = "bed.wav"', more=voices({"file": "a.wav", "at": 0.9})))
    whole, part = (decoded(animate.render(text, "a.mov", start=start, quiet=True)) for start in (0, 1))
    assert np.abs(part[RATE // 10 :] - whole[RATE + RATE // 10 :]).max() < 1e-3 < whole[RATE:].std()


@pytest.mark.parametrize("kind", ["quiet speech", "quiet music", "a pile of clicks"])
@pytest.mark.slow
def test_the_mix_has_the_webs_loudness_and_never_clips(kind):
    hum = np.convolve(np.random.default_rng(2).normal(size=2 * RATE), np.hanning(12) / 18, "same")
    recorded("a.wav", 0.04 * hum), recorded("clicks.wav", np.sign(hum) * (np.arange(2 * RATE) % 9600 < 100))
    video, lines = {
        "quiet speech": ("", [{"file": "a.wav"}]),
        "quiet music": ('music = { file = "a.wav", volume = 0.1 }', []),
        "a pile of clicks": ('music = "a.wav"', [{"file": "clicks.wav", "volume": 4}]),
    }[kind]
    for out in FORMATS[: 2 if kind == "a pile of clicks" else 1]:
        lufs, peak_db = loudness(animate.render(saved(sweep(video=video, more=voices(*lines))), out))
        assert peak_db < 0
        assert lufs == pytest.approx(-16, abs=1.5) or kind == "a pile of clicks"


@pytest.mark.slow
def test_a_change_of_sound_draws_nothing_and_a_new_take_only_its_own_move():
    tone("a.wav", 1.03), tone("b.wav", 2), tone("bed.wav", 1, pitch=200)
    lines = voices({"name": "a", "file": "a.wav"}, {"name": "b", "file": "b.wav", "text": "One."})
    text = sweep('"end(a)"', more=f'[[key]]\nat = "end(b)"\nalpha = 4\n{lines}')
    assert animate.render(saved(text), quiet=True).drawn == 17
    tone("a.wav", 1.11, pitch=500)
    other = text.replace("One.", "Two.").replace("[video]", '[video]\nmusic = "bed.wav"')
    film = animate.render(saved(other), quiet=True)
    assert film.drawn == 0 and level(decoded(film), 500, 0.2, 0.8) > 0.1
    tone("a.wav", 1.53)
    film = animate.render(saved(other), quiet=True)
    assert (film.frames, film.drawn) == (19, 8)


@pytest.mark.slow
def test_a_move_that_starts_from_a_voice_is_not_drawn_again_for_an_earlier_take():
    lines = voices({"name": "a", "file": "a.wav"})
    text = saved(sweep('"end(a) + 3"', more=f'from = "end(a)"\n{lines}'))
    tone("a.wav", 1.03), animate.render(text, quiet=True)
    tone("a.wav", 1.53)
    assert animate.render(text, quiet=True).drawn == 8  # Only the 1.6 s before the move.


def test_a_lost_recording_is_refused_before_any_frame_and_none_is_replaced():
    with pytest.raises(animate.InputError, match=r"sweep\.toml:8: bed\.mp3: there is no such"):
        animate.render(saved(sweep(video='music = "bed.mp3"')))
    with pytest.raises(animate.InputError, match="is an input"):
        animate.render(saved(sweep(video='music = { file = "me.mp4" }')), "me.mp4", force=True)
    assert not cached_segments()


@pytest.mark.slow
def test_an_output_carries_only_the_voices_that_it_plays_and_needs_none_for_its_frames():
    tone("a.wav", 0.7), tone("secret.wav", 0.5)
    secret = {"name": "secret", "file": "secret.wav", "text": "A secret."}
    lines = voices({"name": "a", "file": "a.wav", "text": "Said."}, secret)
    video = f"music = {{ file = '{Path.cwd()}/a.wav' }}"
    talk = animate.load(saved(sweep('"end(secret)"', video=video, more=lines)))
    excerpt = recover(animate.render(talk, stop=0.4, quiet=True))
    with pytest.warns(UserWarning, match="a GIF is silent"):
        silent = recover(animate.render(talk, "a.gif", stop=0.4, quiet=True))
    assert "Said." in excerpt and "secret" not in excerpt and str(Path.cwd()) not in excerpt
    assert ".wav" not in silent and "Said" not in silent
    Path("a.wav").unlink(), Path("secret.wav").unlink()
    assert parse(excerpt).frame(0.4) == parse(silent).frame(0.4) == talk.frame(0.4)
