"""Recordings to make films of, and ways to listen to the films."""

import re
import subprocess
import wave
from pathlib import Path

import numpy as np
from films import output_of
from imageio_ffmpeg import get_ffmpeg_exe

RATE = 48_000


def recorded(name, samples, rate=RATE):
    with wave.open(str(name), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((32767 * np.asarray(samples)).astype("<i2").tobytes())
    return name


def tone(name, seconds, pitch=1000, level=0.3, rate=RATE):
    """Write a WAV that is loud from its first sample to its last."""
    return recorded(name, level * np.cos(2 * np.pi * pitch * np.arange(round(seconds * rate)) / rate), rate)


def decoded(film, start_s=None):
    """Return the left channel, on the clock of the film's pictures."""
    timed = "aresample=first_pts=0:async=1:min_hard_comp=0.002:min_comp=0.001,pan=mono|c0=c0"
    cut = "" if start_s is None else f",atrim=start_sample={round(start_s * RATE)}"
    return np.frombuffer(output_of(film, "-copyts", "-vn", "-sn", "-af", timed + cut, "-f", "f32le"), "<f4")


def sounding(samples, share=0.3):
    """Return the start and the end in seconds of each sound, as one flat list."""
    loud = np.flatnonzero(np.abs(samples) > share * np.abs(samples).max())
    runs = np.split(loud, np.flatnonzero(np.diff(loud) > RATE / 50) + 1) if loud.size else []
    return [end / RATE for run in runs for end in (run[0], run[-1])]


def level(samples, pitch, start_s, stop_s):
    """Return the amplitude of one pitch over a stretch of time."""
    part = samples[round(start_s * RATE) : round(stop_s * RATE)]
    return 2 * abs(np.mean(part * np.exp(2j * np.pi * pitch * np.arange(len(part)) / RATE)))


def loudness(film):
    """Return the loudness in LUFS and the true peak in dB, by a meter other than the one that mixes."""
    command = [
        get_ffmpeg_exe(),
        "-i",
        Path(film),
        "-vn",
        "-af",
        "loudnorm=print_format=json",
        "-f",
        "null",
        "-",
    ]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    return tuple(float(re.search(rf'"input_{name}" : "(.*)"', report)[1]) for name in ("i", "tp"))
