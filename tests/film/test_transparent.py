"""Which outputs carry a transparent ground, and which refuse it."""

import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from films import cached_segments, contents, description, saved, sweep
from PIL import Image

import animate
from animate import compose, ffmpeg
from animate.cli import main
from animate.film.metadata import recover

pytestmark = pytest.mark.usefixtures("folder")

TEXT = sweep(video="transparent = true")


def ramp(alpha):
    """An orange picture that is clear on the left, opaque on the right, and between them tells `alpha`."""
    picture = np.full((48, 64, 4), (250, 120, 20, 255), np.uint8)
    picture[:, :16, 3], picture[:, 16:48, 3] = 0, round(200 * (alpha - 2)) + 20
    return picture


@pytest.mark.parametrize(("out", "levels"), [("a.webm", 6), ("a.mov", 2), ("frames", 0)])
def test_straight_alpha_reaches_every_frame(out, levels, monkeypatch):
    def render_all(renderer, frames):
        assert renderer.settings.transparent
        return (ramp(frame.scene.alpha) for frame in frames)

    monkeypatch.setattr(compose.Renderer, "render_all", render_all)
    monkeypatch.setattr("animate.film.blanks.blank_reason", lambda scene, settings: None)
    film = animate.render(saved(TEXT), out, size=(64, 48), quiet=True)
    if out == "frames":
        found = np.array([Image.open(path) for path in sorted(film.path.iterdir())])
    else:
        # ffmpeg's own VP9 decoder leaves alpha out.
        decoder = ["-c:v", "libvpx-vp9"] * (out == "a.webm")
        command = ffmpeg.command(*decoder, "-i", out, "-f", "rawvideo", "-pix_fmt", "rgba", "-")
        found = np.frombuffer(subprocess.check_output(command), np.uint8).reshape(-1, 48, 64, 4)
        assert [time for time, _ in contents(film)] == [Fraction(number, 5) for number in range(11)]
        assert {"a.webm": "alpha_mode", "a.mov": "prores (4444)"}[out] in description(film).lower()
        assert "transparent = true" in recover(film)
    expected = np.array([ramp(2 + number / 10) for number in range(11)])
    assert np.abs(found.astype(int) - expected)[:, :, 8::16].max() <= levels


@pytest.mark.parametrize(
    "arguments", ["render -o a.mp4", "render -o a.gif", "still -o a.jpg", "slides -o a.html"]
)
def test_a_format_without_alpha_refuses_before_any_work(arguments, capsys):
    assert main([*arguments.split(), saved(TEXT)]) == 2
    assert "cannot hold a transparent ground" in capsys.readouterr().err
    assert not cached_segments()
    assert [path.name for path in Path().iterdir()] == ["sweep.toml"]
