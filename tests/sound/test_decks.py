"""Each slide has its own voices, whole."""

import zipfile
from pathlib import Path

import pytest
from films import contents, saved, sweep
from sounds import decoded, level, sounding, tone

import animate
from animate.film.metadata import recover
from animate.slides.outline import outline

pytestmark = pytest.mark.usefixtures("folder")

TALK = sweep(
    4,
    video='speaker = "none"',
    more="""
[[chapter]]
at = 1
loop = true
[[chapter]]
at = 2
[[chapter]]
at = 3
[[voice]]
file = "long.wav"
at = 0.5
[[voice]]
file = "long.wav"
at = 1.7
[[voice]]
file = "short.wav"
at = 3
[[voice]]
text = "Only on the last slide."
lasts = 0.2
""",
)


@pytest.fixture(autouse=True)
def takes(folder):
    tone("long.wav", 1.1), tone("short.wav", 0.4)


def clips_of(text):
    pytest.importorskip("pptx")
    with pytest.warns(UserWarning), zipfile.ZipFile(animate.deck(saved(text), "a.pptx", quiet=True)) as deck:
        return [Path(deck.extract(name)) for name in sorted(deck.namelist()) if name.endswith(".mp4")]


def test_a_slide_waits_or_loops_until_its_voice_is_over():
    slides = outline(animate.load(saved(TALK)), Path())
    assert [(slide.clip.frames, slide.clip.laps) for slide in slides] == [(10, 1), (10, 2), (6, 1), (6, 1)]
    assert slides[0].busy_s == pytest.approx(1.7)


@pytest.mark.slow
def test_each_voice_is_heard_whole_on_one_slide():
    clips = clips_of(TALK)
    for clip, times in zip(clips, [[0.5, 1.6], [0.7, 1.8], [], [0, 0.4]], strict=True):
        assert sounding(decoded(clip)) == pytest.approx(times, abs=0.005)
    assert len(contents(clips[0])) == 10
    laps = [checksum for _, checksum in contents(clips[1])]
    assert laps == 2 * laps[:5]
    assert ["Only on" in recover(clip) for clip in clips] == [False, False, False, True]
    assert animate.load(saved(recover("a.pptx"), "again.toml")) == animate.load("sweep.toml")


@pytest.mark.slow
def test_music_ducks_on_a_slide_only_under_that_slides_voices():
    tone("bed.wav", 1.3, pitch=200)
    clips = clips_of(TALK.replace("[video]", '[video]\nmusic = "bed.wav"\nduration = 9'))
    under, alone = (level(decoded(clips[n]), 200, 0.7, 0.9) for n in (0, 2))
    assert under / alone == pytest.approx(0.35, abs=0.03)
