"""Compose narrated.opus, the sixteen seconds of music that narrated.toml loops."""

import tempfile
from pathlib import Path

import numpy as np

from animate import ffmpeg

RATE, BAR_S = 48_000, 4
CHORDS = [
    (45, 57, 60, 64, 71),
    (41, 57, 60, 64, 69),
    (48, 55, 60, 64, 67),
    (43, 55, 59, 62, 69),
]  # MIDI notes
ARPEGGIO = (1, 3, 2, 4, 3, 2, 4, 3)


def note(pitch: int, attack_s: float, decay_s: float) -> np.ndarray:
    """Return a soft tone, whose higher partials die first."""
    t = np.arange(round(8 * decay_s * RATE)) / RATE
    phase = 2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * t
    partials = sum(np.sin(k * phase) * np.exp(-k * t / decay_s) / k**2 for k in (1, 2, 3, 4))
    return partials * (1 - np.exp(-t / attack_s))


def loop() -> np.ndarray:
    """Return the samples. What rings on past the end is heard at the start, so there is no seam."""
    samples = np.zeros(len(CHORDS) * BAR_S * RATE)
    for bar, chord in enumerate(CHORDS):
        held = [(0, note(pitch, 0.5, 1.9)) for pitch in chord[:4]]
        plucked = [(n / 8, 0.4 * note(chord[k] + 12, 0.006, 0.45)) for n, k in enumerate(ARPEGGIO)]
        for beat, sound in held + plucked:
            samples[(round((bar + beat) * BAR_S * RATE) + np.arange(len(sound))) % len(samples)] += sound
    return 0.7 * samples / np.abs(samples).max()


with tempfile.TemporaryDirectory() as folder:
    loop().astype("<f4").tofile(raw := Path(folder, "music"))
    out = ffmpeg.url(Path(__file__).with_name("narrated.opus"))
    ffmpeg.run("-f", "f32le", "-ar", str(RATE), "-i", ffmpeg.url(raw), "-b:a", "24k", "-bitexact", out)
