"""Single 1080p frames at 4 samples against the first release: their time, and their error.

    python benchmarks/pictures.py [--errors]

An error is the root mean square difference, in sRGB levels, from the same version's frame with 36 uniform,
unfolded samples. Errors are taken at 540p, and also for a frame of a zoom, whose samples are shared. The
release's colours differ from ours, so our error is also set against our own with 4 uniform, unfolded samples.
"""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from race import race
from release import environments

_A = {"alpha": -7.5, "phi": "pi/2", "branch": 0, "conjugate": True, "height": 3.2}
_B = {"alpha": -5.3, "conjugate": True, "height": 3.2, "method": "period"}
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
from animate import Scene, still

def frame(**scene):
    still(Scene(**scene), "1080p")

def errors(**scene):
    scene = Scene(**scene)
    ideal = still(scene, "540p", samples=36, fold=False, adaptive=False).astype(float)
    pictures = [still(scene, "540p"), still(scene, "540p", fold=False, adaptive=False)]
    if hasattr(scene, "shading"):
        from animate.compose import Renderer
        from animate.model.frame import CameraMove, Frame
        from animate.model.settings import RenderSettings
        zooming = Frame(scene, camera=CameraMove(True, False, False))
        pictures.append(Renderer(RenderSettings((960, 540), reuse=True)).render(zooming))
    return " ".join(str(np.sqrt(np.mean((each - ideal) ** 2))) for each in pictures)

for line in sys.stdin:
    print(eval(line), flush=True)
"""


def ask(server: subprocess.Popen, function: str, scene: dict) -> str:
    print(f"{function}(**{scene!r})", file=server.stdin, flush=True)
    return server.stdout.readline()


def main(folder: Path) -> None:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": folder}
    release, ours = (
        subprocess.Popen([sys.executable, "-c", _SERVER], env=each, **pipes)
        for each in environments(folder).values()
    )
    with release, ours:
        for name, scene in SCENES.items():
            if "--errors" in sys.argv:
                (before, _), (own, uniform, shared) = (
                    map(float, ask(each, "errors", scene).split()) for each in (release, ours)
                )
                print(
                    f"{name:34} error {own / before:.2f} of the release's; in a zoom {shared / before:.2f};"
                    f" {own / uniform:.2f} of that with uniform samples"
                )
                continue
            runs = {
                "release": (release, scene),
                "ours": (ours, scene),
                "relief": (ours, scene | {"shading": "relief"}),
            }
            before, own, relief = race(
                {k: partial(ask, v[0], "frame", v[1]) for k, v in runs.items()}, 11
            ).values()
            print(f"{name:34} {own:.2f} s, {own / before:.2f} of the release's; relief {relief / before:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
