"""The C programs that the kernel races. Each uses all cores, and is given its points ready made."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from animate import Scene

GCC = ["gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-fopenmp", "-shared", "-fPIC"]


@cache
def _library(name: str, *flags: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).parent / "baselines" / f"{name}_simd.c", Path(folder) / "built.so"
        subprocess.run([*GCC, *flags, source, "-o", built, "-lm"], check=True)
        return ctypes.CDLL(str(built))


def by_multiplication(scene: Scene, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """z^n + c in float64."""
    library = _library("square") if scene.alpha == 2 else _library("whole", f"-DPOWER={scene.alpha:.0f}")
    out = np.empty(x.shape, np.int32)
    library.escape(
        x.ctypes, y.ctypes, x.size, scene.iterations, ctypes.c_double(scene.escape_radius), out.ctypes
    )
    return out


def in_polar_form(scene: Scene, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """One conjugate map in float32, through glibc's vector maths, with early exit."""
    [f], out = scene.maps, np.empty(x.shape, np.int32)
    last = ctypes.c_float(scene.escape_radius) if scene.method == "escape" else scene.max_period
    numbers = map(ctypes.c_float, (f.alpha, f.phi, f.branch))
    function = getattr(_library(scene.method, "-ffast-math"), scene.method)
    function(x.ctypes, y.ctypes, x.size, *numbers, scene.iterations, last, out.ctypes)
    return out
