"""Single 1080p frames at 4 samples against the last release: their time, and their error.

    python benchmarks/pictures.py [--errors]

An error is the root mean square difference, in sRGB levels, from our `--plain` frame with 36 samples. Errors
are taken at 540p, and also for a frame of a slow zoom, whose samples are shared. Since that frame's error
depends on where it lies between two levels, each scene is judged at two heights, half a level apart.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from race import race
from release import environments

from animate import Scene

_A = {"alpha": -7.5, "phi": "pi/2", "branch": 0, "conjugate": True, "height": 3.2}
_B = {"alpha": -5.3, "conjugate": True, "height": 3.2, "method": "period"}
_ISLANDS = [0.8879593477, -0.2363768585]
_CLASSIC = {"center": -0.6, "height": 2.5}
_LONG_CYCLES = {
    "alpha": -6.0879,
    "phi": 3.2548,
    "branch": 5.0552,
    "center": [-0.75395, -0.39375],
    "height": 0.05,
}
SCENES = {
    "α = -5.2, no symmetry": _A | {"alpha": -5.2},
    "α = -7.5, one mirror": _A,
    "α = -7.5, turned by 0.3": _A | {"rotation": 0.3},
    "α = -8, 7-fold": _A | {"alpha": -8},
    "α = -5.5, at height 0.01": _A | {"alpha": -5.5, "center": _ISLANDS, "height": 0.01},
    "α = -5.5, at height 1e-6": _A | {"alpha": -5.5, "center": _ISLANDS, "height": 1e-6},
    "periods, α = -2.5": _B | {"alpha": -2.5, "height": 4},
    "periods, α = -5.3": _B,
    "periods, α = -5.3, turned by 0.3": _B | {"rotation": 0.3},
    "periods, α = -8, 7-fold": _B | {"alpha": -8},
    "periods, α = -6.09, at height 0.05": _B | _LONG_CYCLES,
    "z² + c": _CLASSIC,
    "z² + c at height 0.02": {"center": [-0.745, 0.11], "height": 0.02, "iterations": 500},
    "Julia set of z⁻² + c": {"alpha": -2, "julia": -0.726},
    "z³ + c², z² + 1/c": {"alpha": [3, 2], "c_power": [2, -1], "height": 2.6},
}
# Each version answers one request a line.
_SERVER = """
import sys, numpy as np
from animate import Scene, Timeline, still
from animate.compose import Renderer
from animate.model.settings import RenderSettings

def frame(fold=True, **scene):
    still(Scene(**scene), "1080p", fold=fold)

def pictures(**scene):
    zoom = Timeline(Scene(**scene)).with_video(readout=False)
    zoom = zoom.move(1, ease="linear", height=0.7 * Scene(**scene).height)
    shared = Renderer(RenderSettings((960, 540), reuse=True)).render(zoom.frame(0))
    np.save("pictures.npy", [still(Scene(**scene), "540p"), shared])

def ideal(**scene):
    np.save("ideal.npy", still(Scene(**scene), "540p", samples=36, plain=True))

for line in sys.stdin:
    print(eval(line), flush=True)
"""


def ask(server: subprocess.Popen, function: str, scene: dict) -> str:
    print(f"{function}(**{scene!r})", file=server.stdin, flush=True)
    return server.stdout.readline()


def errors(release: subprocess.Popen, ours: subprocess.Popen, scene: dict, folder: Path) -> np.ndarray:
    """Return for each version the error of a still, and that of a zoom's frame."""
    ask(ours, "ideal", scene)
    pictures = []
    for server in (release, ours):
        ask(server, "pictures", scene)
        pictures.append(np.load(folder / "pictures.npy").astype(float))
    return np.sqrt(((np.array(pictures) - np.load(folder / "ideal.npy")) ** 2).mean(axis=(2, 3, 4)))


def main(folder: Path) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
    release, ours = (
        subprocess.Popen([sys.executable, "-c", _SERVER], env=each, **pipes)
        for each in environments(folder).values()
    )
    with release, ours:
        for name, scene in SCENES.items():
            if "--errors" in sys.argv:
                heights = [scene.get("height", Scene().height) * factor for factor in (1, 2**-0.25)]
                found = [errors(release, ours, scene | {"height": each}, folder) for each in heights]
                (before, zoom_before), (own, zoom) = np.mean(found, axis=0)
                print(
                    f"{name:34} {own:.2f}, {own / before:.2f} of the release's; zoom {zoom / zoom_before:.2f}"
                )
                continue
            before, own = race(
                {
                    "release": partial(ask, release, "frame", scene),
                    "ours": partial(ask, ours, "frame", scene),
                },
                11,
            ).values()
            print(f"{name:34} {own:.2f} s, {own / before:.2f} of the release's")
        if "--errors" not in sys.argv:
            scene = SCENES["α = -8, 7-fold"]
            whole, folded = race(
                {str(fold): partial(ask, ours, "frame", scene | {"fold": fold}) for fold in (False, True)}, 11
            ).values()
            print(f"folding the 7-fold frame makes it {whole / folded:.1f} times as fast")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
