"""Small timelines to render, and ways to look inside the films."""

import shutil
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
from imageio_ffmpeg import get_ffmpeg_exe

from animate import ffmpeg
from animate.film import cache

SIZE = (64, 36)
PETALREEL = [sys.executable, "-m", "animate"]


def sweep(seconds=2, fps=5, video="", more=""):
    """The text of a timeline in which every frame differs."""
    return f"""
title = "A sweep"
[video]
size = "64x36"
fps = "{fps}"
samples = 1
readout = false
{video}
[scene]
alpha = 2
iterations = 30
[[key]]
at = {seconds}
alpha = 3
ease = "linear"
{more}
"""


def saved(text, name="sweep.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def forget_segments():
    shutil.rmtree(cache.home() / "segments", ignore_errors=True)


def cached_segments():
    return sorted(cache.home().glob("segments/*"))


def output_of(path, *options):
    command = [get_ffmpeg_exe(), "-v", "error", "-i", ffmpeg.url(Path(path)), *options, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def pictures(path, size=SIZE):
    """The frames as a player shows them, by the colour tags in the file."""
    exact = ["-sws_flags", "accurate_rnd+full_chroma_int", "-fps_mode", "passthrough"]
    raw = output_of(path, *exact, "-f", "rawvideo", "-pix_fmt", "rgb24")
    return np.frombuffer(raw, np.uint8).reshape(-1, size[1], size[0], 3).astype(int)


def contents(path):
    """The exact time and the checksum of each decoded frame."""
    exact = ["-map", "0:v", "-fps_mode", "passthrough", "-enc_time_base", "demux"]
    lines = output_of(path, *exact, "-f", "framemd5").decode().splitlines()
    tick = next(Fraction(line.split()[-1]) for line in lines if line.startswith("#tb"))
    rows = [line.split(",") for line in lines if not line.startswith("#")]
    return [(int(row[2]) * tick, row[5]) for row in rows]


def description(path):
    """What ffmpeg says of the file's tags, chapters and streams."""
    command = [get_ffmpeg_exe(), "-hide_banner", "-i", ffmpeg.url(Path(path))]
    return subprocess.run(command, capture_output=True, encoding="utf-8").stderr


def until(condition, patience_s=120):
    """Wait for another process. The limit only keeps a broken test from hanging."""
    end = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.005)
    return found
