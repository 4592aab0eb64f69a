"""Checks the GPU route against the CPU's and plain float64, and times both.

    python benchmarks/gpu.py

It ends with status 1 if the GPU gets fewer than 99.9% of any scene's steady pixels right. Given `cpu`, it
tries the CPU against itself.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from race import race

from animate import InputError, Scene, measure, still

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import reference

SIZE = (160, 90)
SCENES = {
    "satellites": Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2),
    "seahorses, in float64": Scene(center=-0.74364 + 0.131826j, height=1e-5, iterations=1500),
    "petals": Scene(alpha=-5.3, conjugate=True, height=3.2, method="period"),
}


def is_right(name: str, scene: Scene, device: str) -> bool:
    plain = reference.escape if scene.method == "escape" else partial(reference.period, settle=240)
    expected, steady = reference.steady(plain, scene, reference.grid(scene, SIZE), 3e-7 * scene.height)
    judged = steady & ((expected > 0) | (scene.method == "escape"))
    found, on_cpu = (getattr(measure(scene, SIZE, device=each), scene.method) for each in (device, "cpu"))
    right, same = (np.mean((found == other)[judged]) for other in (expected, on_cpu))
    runs = {
        "tried": partial(still, scene, "1080p", device=device),
        "cpu": partial(still, scene, "1080p", device="cpu"),
    }
    tried_s, cpu_s = race(runs, laps=3).values()
    print(
        f"{name}: {right:.3%} right, {same:.3%} as on the CPU; {cpu_s / tried_s:.2f} times as fast at 1080p"
    )
    return bool(min(right, same) >= 0.999)


if __name__ == "__main__":
    try:
        results = [is_right(name, scene, (sys.argv[1:] or ["gpu"])[0]) for name, scene in SCENES.items()]
    except InputError as error:
        sys.exit(str(error))
    sys.exit(0 if all(results) else 1)
