"""`check` warns of whatever `render` would."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from films import saved, sweep

from animate import Scene, Timeline, ffmpeg, load
from animate.cli import main
from animate.cli.new import shipped
from animate.film import blanks
from animate.film.loops import warn_of_open_chapters, warn_of_open_loop
from animate.model.settings import RenderSettings

pytestmark = pytest.mark.usefixtures("folder")


def warnings_of(capsys, *words):
    assert main(words) == 0
    return sorted(line for line in capsys.readouterr().err.splitlines() if line.startswith("warning"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (sweep(0.4, video='narration = "voice.wav"'), "sweep.toml:8: the narration lasts 1.0 s"),
        (sweep(0.4, video="loop = true"), "sweep.toml:8: the loop does not close: at 0.4 s it jumps back"),
        (sweep(0.4, more="height = 0.01"), "one flat colour"),
        (sweep(0.4, more="[[satellites]]"), "left out"),
        (sweep(0.4).replace("64x36", "64x32"), "may not play"),
    ],
    ids=["narration", "loop", "blank", "mark", "size"],
)
def test_check_and_render_give_the_same_warnings(text, words, capsys):
    ffmpeg.run("-f", "lavfi", "-i", "sine=d=1", "voice.wav")
    name = saved(text.replace("64x36", "64x48"))
    found = warnings_of(capsys, "check", name)
    assert len(found) == 1 and words in found[0]
    assert not Path("renders").exists()
    assert warnings_of(capsys, "render", name) == found


def test_what_only_a_video_cannot_take_is_a_warning(capsys):
    [warning] = warnings_of(capsys, "check", saved("[video]\nsize = [65, 49]"))
    assert "no video can be made" in warning


def warns_of_a_loop(timeline):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warn_of_open_loop(timeline)
        warn_of_open_chapters(timeline)
    return bool(caught)


@pytest.mark.parametrize(
    ("scene", "key", "jumps"),
    [
        ({}, {"rotation": "2pi", "light": "11pi/4", "palette_offset": 2, "phi": "-2pi", "branch": 1}, False),
        ({"alpha": 3}, {"rotation": "pi"}, False),
        ({"alpha": 3, "center": 0.1}, {"rotation": "pi"}, True),
        ({"alpha": -5.5}, {"branch": "pi"}, True),
        ({"alpha": -5.5}, {"branch": "3pi"}, False),
        ({"julia": "0.8 exp(3.14i t)"}, {}, False),
        ({"julia": "0.8 exp(3i t)"}, {}, True),
        ({"map": "z^2 + c exp(i pi t)"}, {}, False),
        ({"map": "z^2 + c + t"}, {}, True),
        ({"center": -1.5, "height": 1e-20}, {"height": 2e-20}, True),
        ({}, {"palette_offset": 0.5}, True),
        ({}, {"palette": "day"}, True),
        ({}, {"alpha": 2.001}, True),
    ],
)
def test_a_loop_closes_if_its_pictures_do(scene, key, jumps):
    timeline = Timeline(**scene).move(2, ease="linear", **key)
    assert not warns_of_a_loop(timeline)
    assert warns_of_a_loop(timeline.with_video(loop=True)) == jumps
    chapters = timeline.chapter("Loop", at=0, loop=True).chapter("Cut").move(0, height=1).hold(1)
    assert warns_of_a_loop(chapters) == jumps


def test_the_shipped_loops_close():
    assert [name for name, path in shipped().items() if warns_of_a_loop(load(path))] == []


def test_the_quick_look_clears_no_picture_that_is_blank():
    random, settings, verdicts = np.random.default_rng(2), RenderSettings((96, 54)), set()
    for _ in range(40):
        center, height = complex(*random.uniform(-1.2, 1.2, 2)), 10 ** random.uniform(-2.5, 0.5)
        scene = Scene(alpha=random.choice([2.5, -2.5, -5.3]), center=center, height=height)
        verdicts.add(
            (blanks._shows_an_edge(scene, settings.size), bool(blanks.blank_reason(scene, settings)))
        )
    assert verdicts - {(False, False)} == {(True, False), (False, True)}
