import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from films import description, output_of, pictures

from animate import InputError, RenderError, Scene, Timeline, ffmpeg
from animate.compose import Renderer
from animate.errors import RenderWarning
from animate.film import encoder
from animate.film.formats import GIF, MP4, PRORES, WEBM, Encoding
from animate.model.settings import RenderSettings
from animate.shading import yuv

SMALL = Encoding(MP4, (64, 36), Fraction(30))
BLACK = np.zeros((36, 64, 3), np.uint8)


@pytest.mark.parametrize("format", [MP4, WEBM, PRORES], ids=lambda format: format.name)
def test_flat_colours_decode_within_three_levels_as_bt709(format, tmp_path):
    colours = np.array([(255, 0, 0), (0, 255, 0), (0, 0, 255), (128, 128, 128), (9, 11, 30)], np.uint8)
    encoding = Encoding(format, (64, 36), Fraction(30))
    path = tmp_path / f"flat{encoding.ending}"
    encoder.encode((BLACK + colour for colour in colours.repeat(3, axis=0)), 15, encoding, path)
    assert np.abs(pictures(path) - colours.repeat(3, axis=0)[:, None, None]).max() <= 3
    assert "bt709" in description(path)
    assert "unknown" not in description(path)


def test_full_hd_has_1080_rows(tmp_path):
    encoding = Encoding(MP4, (1920, 1080), Fraction(30))
    encoder.encode([np.zeros((1080, 1920, 3), np.uint8)], 1, encoding, tmp_path / "a.mp4")
    assert " 1920x1080" in description(tmp_path / "a.mp4")


def test_noise_stays_within_the_bitrate_and_encodes_the_same_twice(tmp_path):
    encoding = Encoding(MP4, (320, 180), Fraction(30))
    noise = np.random.default_rng(1).integers(0, 256, (30, 180, 320, 3), np.uint8)
    for name in ("a.mp4", "b.mp4"):
        encoder.encode(noise, 30, encoding, tmp_path / name)
    assert 1_000_000 < 8 * (tmp_path / "a.mp4").stat().st_size < 3_000_000
    assert (tmp_path / "a.mp4").read_bytes() == (tmp_path / "b.mp4").read_bytes()


@pytest.mark.slow
def test_a_zoom_at_the_limit_of_the_bitrate_stays_evenly_sharp(tmp_path):
    encoding, centre = Encoding(MP4, (1280, 720), Fraction(30)), -0.743643887037151 + 0.131825904205330j
    timeline = Timeline(Scene(center=centre, iterations=1500, height=5e-6 * 2**0.75)).with_video(
        readout=False
    )
    timeline = timeline.move(1, ease="linear", height=5e-6)
    zoom = map(timeline.frame, timeline.times()[:30])
    drawn = list(Renderer(RenderSettings(encoding.size, reuse=True)).render_all(zoom))
    encoder.encode(drawn, 30, encoding, tmp_path / "a.mp4")
    assert 8 * (tmp_path / "a.mp4").stat().st_size > 0.7 * encoding.bits_per_s

    before, after = (
        np.array([np.abs(np.diff(picture[..., 1].astype(int))).mean() for picture in film])
        for film in (drawn, pictures(tmp_path / "a.mp4", encoding.size))
    )
    # At any bitrate, x264 makes every fourth frame sharper than the three between.
    assert np.ptp(np.convolve(after / before, np.ones(4) / 4, "valid")) < 0.1


def test_a_slow_encoder_is_waited_for_and_holds_drawing_back(tmp_path, monkeypatch):
    encode, taken, leads, done = encoder.encode, [], [], []

    def slowly(pictures):
        for picture in pictures:
            time.sleep(0.005)
            taken.append(picture)
            yield picture

    def drawn():
        for index in range(60):
            leads.append(index - len(taken))
            yield BLACK

    monkeypatch.setattr(encoder.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(encoder, "encode", lambda pictures, *rest: encode(slowly(pictures), *rest))
    with encoder.Encoder(SMALL) as background:
        background.add(drawn(), 60, tmp_path / "a.mp4", lambda: done.append(True))
    assert done == [True]
    assert len(ffmpeg.packets(tmp_path / "a.mp4")) == 60
    assert max(leads) <= 5


@pytest.mark.parametrize(("size", "most"), [((1920, 1080), 2), ((3840, 2160), 1)])
def test_4k_segments_are_encoded_one_at_a_time_on_few_cores(size, most, tmp_path, monkeypatch):
    meeting, met = threading.Barrier(2), []

    def encode(*_):
        with suppress(threading.BrokenBarrierError):
            met.append(meeting.wait(timeout=30 if most == 2 else 0.3))

    monkeypatch.setattr(encoder, "encode", encode)
    monkeypatch.setattr(os, "cpu_count", lambda: 4)
    with encoder.Encoder(Encoding(MP4, size, Fraction(30))) as background:
        for name in "ab":
            background.add([], 0, tmp_path / name, lambda: None)
    assert max(len(met), 1) == most


def test_a_short_segment_is_never_called_done(tmp_path):
    done = []
    with pytest.raises(RenderError, match="stopped early"), encoder.Encoder(SMALL) as background:
        background.add([BLACK] * 4, 5, tmp_path / "a.mp4", lambda: done.append(True))
    assert not done


def test_a_worker_that_encodes_before_it_draws_leaves_a_cards_memory_free():
    script = """
import os, jax
from animate.film.encoder import segment_header
from animate.film.formats import MP4, Encoding
name, devices = "XLA_PYTHON_CLIENT_PREALLOCATE", jax.devices
os.environ.pop(name, None)
jax.devices = lambda *kind: print(os.environ.get(name)) or devices(*kind)
segment_header(Encoding(MP4, (64, 36), 30))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split()[0] == "false"


def test_a_full_disk_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(encoder.shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    with pytest.raises(RenderError, match="is full"):
        encoder.encode([BLACK], 2, SMALL, tmp_path / "a.mp4")


@pytest.mark.parametrize(("size", "fps"), [((48, 48), 240), ((3840, 2160), 30), ((4096, 2304), 26)])
def test_what_windows_decodes_gets_no_warning(size, fps, recwarn):
    Encoding(MP4, size, Fraction(fps)).check()
    assert not recwarn


@pytest.mark.parametrize(
    ("size", "fps", "limit"),
    [
        ((64, 46), 30, "at least 48x48"),
        ((3840, 2160), 60, "at most 30 fps"),
        ((4098, 1000), 30, "at most 4096x2304"),
        ((2160, 3840), 24, "at most 4096x2304"),
    ],
)
def test_what_windows_does_not_decode_gets_a_warning_with_the_limit(size, fps, limit):
    with pytest.warns(RenderWarning, match=limit):
        Encoding(MP4, size, Fraction(fps)).check()


@pytest.mark.parametrize("format", [MP4, WEBM, PRORES], ids=lambda format: format.name)
def test_chroma_lies_on_the_left_pixel_of_each_pair(format, tmp_path):
    picture = BLACK + 128
    picture[:, 20:30] = (0, 128, 255)
    encoding = Encoding(format, (64, 36), Fraction(30))
    path = tmp_path / f"bar{encoding.ending}"
    encoder.encode([picture] * 3, 3, encoding, path)
    plane = output_of(
        path, "-vf", "extractplanes=u", "-frames:v", "1", "-f", "rawvideo", "-pix_fmt", "gray16le"
    )
    blue = np.frombuffer(plane, "<u2").reshape(-1, 32).mean(axis=0)
    blue -= blue[0]
    assert np.average(np.arange(8, 44, 2), weights=blue[4:22]) == pytest.approx(24.5, abs=0.15)


@pytest.mark.parametrize("size", [(64, 36), (50, 2), (2, 6)])
def test_an_mp4s_planes_are_bt709_within_a_level_and_right_on_average(size):
    width, height = size
    picture = np.random.default_rng(2).choice(np.array([0, 3, 90, 201, 255], np.uint8), (height, width, 3))
    red, green, blue = picture.transpose(2, 0, 1) / 255
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    expected = [16 + 219 * luma]
    for difference in (blue - luma) / 1.8556, (red - luma) / 1.5748:
        rows = np.pad(difference[::2] + difference[1::2], ((0, 0), (1, 0)), "edge")
        expected.append(128 + 224 * (rows[:, :-1:2] + 2 * rows[:, 1::2] + rows[:, 2::2]) / 8)
    errors = yuv.planes(picture).ravel() - np.concatenate([plane.ravel() for plane in expected])
    assert np.abs(errors).max() < 0.9
    assert abs(errors.mean()) < 1.2 / len(errors) ** 0.5


@pytest.mark.parametrize("dithered", [False, True])
def test_a_slow_dark_gradient_has_no_bands(dithered, tmp_path):
    """The eye averages over a few pixels, so bands are what remains of the error in blocks of 8 x 8."""
    across = (np.arange(1920) + 0.3 * np.arange(48)[:, None] + 2 * np.arange(8)[:, None, None]) / 1920
    truth = (6, 12, 26) + across[..., None] * (14, 36, 64)
    offset = np.random.default_rng(5).random((48, 1920, 1)) if dithered else 0.5
    encoding = Encoding(MP4, (1920, 48), Fraction(30))
    encoder.encode((truth + offset).astype(np.uint8), 8, encoding, tmp_path / "a.mp4")
    errors = (pictures(tmp_path / "a.mp4", encoding.size) - truth).reshape(8, 6, 8, 240, 8, 3)
    # Rounding to 8-bit RGB alone leaves 0.27 of a level, and rounding that to YUV 0.7.
    assert errors.mean(axis=(2, 4)).std(axis=(0, 1, 2)).max() < 0.45


@pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
@pytest.mark.parametrize("format", [MP4, WEBM, PRORES, GIF], ids=lambda format: format.name)
def test_a_write_that_fails_at_the_very_end_is_noticed_or_harmless(format, tmp_path, monkeypatch):
    encoding = Encoding(format, (64, 36), Fraction(30))
    path = tmp_path / f"a{encoding.ending}"
    noise = np.random.default_rng(1).integers(0, 256, (3, 36, 64, 3), np.uint8)
    encoder.encode(noise, 3, encoding, path)
    whole = ffmpeg._listing(path)
    limited, blocks = tmp_path / "ffmpeg", (path.stat().st_size - 1) // 512
    limited.write_text(f'#!/bin/sh\ntrap "" XFSZ; ulimit -f {blocks}; exec "{ffmpeg.command()[0]}" "$@"\n')
    limited.chmod(0o700)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(limited))
    try:
        encoder.encode(noise, 3, encoding, path)
    except RenderError as error:
        assert "stopped early" in str(error)
    else:  # Only tags at the file's end were lost.
        assert ffmpeg._listing(path) == whole


def test_a_gif_too_fast_for_browsers_is_refused():
    with pytest.raises(InputError, match="at most 50"):
        Encoding(GIF, (64, 36), Fraction(60)).check()


def test_segments_last_a_second_and_less_at_4k():
    assert Encoding(MP4, (1920, 1080), Fraction(30000, 1001)).segment_frames == 30
    assert Encoding(MP4, (3840, 2160), Fraction(30)).segment_frames == 15
    assert Encoding(MP4, (64, 36), Fraction(1, 2)).segment_frames == 3


def test_a_failed_join_names_its_cause_and_not_the_decoders_that_it_was_denied(tmp_path):
    ffmpeg.run("-f", "lavfi", "-i", "color=size=64x48:duration=0.2", "good.mp4", folder=tmp_path)
    denied = f"option codec_whitelist {ffmpeg.NO_DECODER}"
    (tmp_path / "list").write_text(f"file good.mp4\nfile good.mp4\n{denied}\nfile gone.mp4\n")
    with pytest.raises(RenderError, match=r"gone\.mp4"):
        ffmpeg.run("-f", "concat", "-safe", "0", "-i", "list", "-c", "copy", "out.mp4", folder=tmp_path)
