"""What a film carries besides its pictures."""

import json
import re
import wave
from pathlib import Path

import numpy as np
import pytest
from films import cached_segments, contents, description, output_of, saved, sweep
from PIL import Image

import animate
from animate import ffmpeg
from animate.errors import RenderWarning
from animate.files import Guard
from animate.film import stills
from animate.film.metadata import recover

pytestmark = pytest.mark.usefixtures("folder")

AWKWARD = '<script> 100% {x} $ a=b; #1 "周期" \\'
CHAPTERS = f"""
[[chapter]]
at = 0.4
title = {json.dumps(AWKWARD)}
notes = "Say this.\\n[CHAPTER]\\nAnd that."
[[chapter]]
at = 1.2
title = "Second"
"""


def chapters_of(film):
    found = re.findall(r"start ([\d.]+), end ([\d.]+)\s+Metadata:\s+title\s+: (.*)", description(film))
    return [(float(start), float(end), title.strip()) for start, end, title in found]


def test_chapters_are_stored_as_written_and_notes_only_in_the_source():
    film = animate.render(saved(sweep(more=CHAPTERS)), embed="source", quiet=True)
    assert chapters_of(film) == [(0, 0.4, "A sweep"), (0.4, 1.2, AWKWARD), (1.2, 2.2, "Second")]
    assert "Say this" not in description(film)
    assert animate.load(saved(recover(film), "again.toml")).chapters == animate.load("sweep.toml").chapters


def test_a_clip_has_its_chapters_on_its_own_clock():
    film = animate.render(saved(sweep(more=CHAPTERS)), start=1, stop=1.6, quiet=True)
    assert chapters_of(film) == [(0, 0.2, AWKWARD), (0.2, 0.8, "Second")]


def narrated(seconds=1.5):
    """A timeline whose narration is silent but for a beep from 1.0 s to 1.2 s."""
    times = np.arange(0, seconds, 1 / 16000)
    beep = 20000 * np.sin(2 * np.pi * 440 * times) * ((times >= 1) & (times < 1.2))
    with wave.open("-my voice 100%.wav", "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
        file.writeframes(beep.astype("<i2").tobytes())
    return saved(sweep(video='narration = "-my voice 100%.wav"'))


def loud_times(film):
    sound = np.frombuffer(output_of(film, "-f", "s16le", "-ar", "16000", "-ac", "1"), "<i2")
    return np.flatnonzero(np.abs(sound) > 10000) / 16000, len(sound) / 16000


@pytest.mark.parametrize(("out", "start"), [("a.mp4", 0), ("a.mp4", 0.6), ("a.webm", 0.6), ("a.mov", 0.6)])
def test_narration_keeps_time_with_the_pictures(out, start):
    film = animate.render(narrated(), out, start=start, quiet=True)
    loud, length_s = loud_times(film)
    assert (loud[0], loud[-1]) == pytest.approx((1 - start, 1.2 - start), abs=0.01)
    assert length_s == pytest.approx(2.2 - start, abs=0.07)
    assert contents(film)[0][0] == 0


def test_a_clip_from_beyond_the_narration_is_silent():
    loud, length_s = loud_times(animate.render(narrated(), start=1.8, quiet=True))
    assert not loud.size
    assert length_s == pytest.approx(0.4, abs=0.07)


@pytest.mark.parametrize(("out", "seconds", "warning"), [("a.gif", 1, "silent"), ("a.mp4", 3, "lasts 3.0 s")])
def test_narration_is_never_lost_in_silence(out, seconds, warning):
    with pytest.warns(RenderWarning, match=warning):
        animate.render(narrated(seconds), out, stop=0, quiet=True)


def test_a_recording_with_a_damaged_packet_is_still_used():
    narrated()
    mp3 = output_of("-my voice 100%.wav", "-f", "mp3")
    Path("voice.mp3").write_bytes(mp3[:1500] + bytes(range(256)) + mp3[1500:])
    loud, _ = loud_times(animate.render(saved(sweep(video='narration = "voice.mp3"')), quiet=True))
    assert loud[-1] - loud[0] == pytest.approx(0.2, abs=0.03)


def recorded(layout, rate):
    """A timeline narrated by a tone in each of these channels."""
    ffmpeg.run("-f", "lavfi", "-i", f"aevalsrc=sin(2500*t)/2:c={layout}:s={rate}:d=1", "voice.wav")
    return saved(sweep(video='narration = "voice.wav"'))


@pytest.mark.parametrize(
    ("layout", "rate", "out", "stored"),
    [
        ("mono", 96000, "a.mp4", "48000 Hz, mono"),
        ("7.1", 44100, "a.mp4", "48000 Hz, stereo"),
        ("5.1(side)", 48000, "a.webm", "48000 Hz, stereo"),
        ("quad", 192000, "a.mov", "48000 Hz, stereo"),
    ],
)
def test_narration_is_stored_as_every_player_takes_it(layout, rate, out, stored):
    film = animate.render(recorded(layout, rate), out, stop=0.4, quiet=True)
    assert stored in description(film)
    assert loud_times(film)[0].size


def test_a_narration_that_cannot_be_mixed_down_is_refused_before_any_work():
    with wave.open("voice.wav", "wb") as file:
        file.setparams((40, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(80 * 8000))
    with pytest.raises(
        animate.InputError, match=r"sweep\.toml:8: voice\.wav: its channels cannot be mixed down"
    ):
        animate.render(saved(sweep(video='narration = "voice.wav"')), "a.webm")
    assert not cached_segments()


def test_a_narration_without_sound_is_refused_before_any_work():
    Path("voice.wav").write_text("not sound")
    with pytest.raises(animate.InputError, match="no sound"):
        animate.render(saved(sweep(video='narration = "voice.wav"')))
    assert not cached_segments()


@pytest.fixture
def long_text():
    return AWKWARD + np.random.default_rng(3).bytes(100_000).hex()


@pytest.mark.parametrize("out", ["a.mp4", "a.mov", "a.webm", "a.gif"])
def test_a_long_timeline_survives_in_a_film(out, long_text, monkeypatch):
    monkeypatch.setattr("animate.film.metadata.embedded_text", lambda _: long_text)
    assert recover(animate.render(saved(sweep()), out, stop=0, embed="source", quiet=True)) == long_text


def test_a_long_timeline_survives_in_a_png_and_is_dropped_aloud_from_a_jpeg(long_text):
    black = np.zeros((4, 4, 3), np.uint8)
    stills.save_picture(black, Path("a.png"), Guard(), long_text)
    assert recover("a.png") == long_text
    with pytest.warns(RenderWarning, match="too long"):
        stills.save_picture(black, Path("a.jpg"), Guard(), long_text)


def test_a_film_is_made_again_without_its_palette_file():
    Path("mine.map").write_text("0 0 40\n250 120 20\n255 255 255\n")
    text = sweep().replace("[scene]", '[scene]\npalette = "mine.map"')
    film = animate.render(saved(text), "a.mp4", stop=0, quiet=True)
    Path("mine.map").unlink()
    again = animate.render(saved(recover(film), "again.toml"), "b.mp4", stop=0, quiet=True)
    assert contents(again) == contents(film)


def test_a_timeline_that_cannot_be_saved_is_left_out_with_a_warning():
    timeline = animate.Timeline(alpha=lambda t: 2 + t)
    with pytest.warns(RenderWarning, match="alpha is a Python function"):
        animate.render(timeline, "a.gif", size=(64, 36), samples=1, quiet=True)
    with pytest.raises(animate.InputError, match="no timeline"):
        recover("a.gif")


@pytest.mark.parametrize("name", ["a.png", "a.gif", "a.jpg", "a.npz", "a.mp4"])
@pytest.mark.parametrize("kind", ["picture", "junk", "empty", "absent"])
def test_a_file_without_a_timeline_is_named(name, kind):
    if kind == "picture":
        Image.new("RGB", (4, 4)).save(name, "PNG")
    elif kind != "absent":
        Path(name).write_bytes(b"PK\3\4junk" if kind == "junk" else b"")
    with pytest.raises(animate.InputError, match=f"{name}: .*no (timeline|such file)"):
        recover(name)
