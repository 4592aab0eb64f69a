"""Redraw the sheets of docs/pictures.md, each decoded from an MP4: python renders/gallery/looks.py"""

import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
from PIL import Image

from animate import Scene, ffmpeg, still
from animate.film.encoder import encode
from animate.film.formats import FEWEST_FRAMES, MP4, Encoding

_A = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.3)
SCENES = [
    _A,
    replace(_A, center=0.887959347665151 - 0.236376858549191j, height=1e-6, iterations=400),
    Scene(alpha=-5.7, conjugate=True, method="period", height=3.3),
    Scene(alpha=-2, conjugate=True, method="period", center=-0.3, height=3.6),
    Scene(alpha=[3, 2], c_power=[2, -1], height=2.6, iterations=100),
    Scene(alpha=[3.5, 2.5], c_power=[2, -1], center=-0.95, height=0.7, iterations=100),
    Scene(alpha=-2, method="period", center=-1.1, height=1, iterations=400),
    Scene(alpha=-2, julia=-0.726, height=4.4),
    Scene(alpha=-2, julia=-1.6594, method="basin", height=4.4, iterations=400),
    Scene(center=-0.6, height=2.5),
    Scene(center=-0.743643887037151 + 0.13182590420533j, height=6e-5, iterations=2000),
    Scene(julia=-0.390540870218 - 0.586787907347j, height=2.4),
]
SHADINGS = ("auto", "smooth", "flat", "relief", "stripes")
PALETTES = ("night", "day", "colorblind", "paper", "magma", "twilight")


def save(name: str, rows: list[list[Scene]], size: tuple[int, int]) -> None:
    sheet = np.vstack([np.hstack([still(scene, size) for scene in row]) for row in rows])
    with tempfile.TemporaryDirectory() as folder:
        encoding = Encoding(MP4, (sheet.shape[1], sheet.shape[0]), Fraction(1))
        encode([sheet] * FEWEST_FRAMES, FEWEST_FRAMES, encoding, Path(folder, "sheet.mp4"))
        exact = ["-sws_flags", "accurate_rnd+full_chroma_int", "-frames:v", "1", "-update", "1"]
        ffmpeg.run("-i", "sheet.mp4", *exact, "sheet.png", folder=Path(folder))
        with Image.open(Path(folder, "sheet.png")) as decoded:
            decoded.save(Path(__file__).with_name(f"{name}.jpg"), quality=82)


if __name__ == "__main__":
    save("looks", [SCENES[first : first + 3] for first in range(0, len(SCENES), 3)], (512, 288))
    save("shadings", [[replace(scene, shading=name) for name in SHADINGS] for scene in SCENES], (256, 144))
    save("palettes", [[replace(scene, palette=name) for name in PALETTES] for scene in SCENES], (224, 126))
