"""Other ways to measure a frame of one conjugate map. Each is given its points ready made."""

import ctypes
import math
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import jax
import jax.numpy as jnp
import numba
import numpy as np

from animate import Scene

GCC = ["gcc", "-O3", "-march=native", "-ffast-math", "-fopenmp", "-shared", "-fPIC"]


@cache
def _library(method: str) -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).parent / "baselines" / f"{method}_simd.c", Path(folder) / "built.so"
        subprocess.run([*GCC, source, "-o", built, "-lm"], check=True)
        return ctypes.CDLL(str(built))


def in_c(scene: Scene, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Vectorised float32 on all cores, with early exit."""
    [f], out = scene.maps, np.empty(x.shape, np.int32)
    last = ctypes.c_float(scene.escape_radius) if scene.method == "escape" else scene.max_period
    numbers = map(ctypes.c_float, (f.alpha, f.phi, f.branch))
    getattr(_library(scene.method), scene.method)(
        x.ctypes, y.ctypes, x.size, *numbers, scene.iterations, last, out.ctypes
    )
    return out


@jax.jit
def _whole_frame(
    c: jax.Array, alpha: float, phi: float, branch: float, radius: float, limit: int
) -> jax.Array:
    def step(k: int, state: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        z, steps = state
        theta = branch + jnp.mod(jnp.angle(z) - branch, math.tau)
        z = jnp.minimum(jnp.abs(z) ** alpha, 1e18) * jnp.exp(1j * (phi - alpha * theta)) + c
        return z, jnp.where((steps == 0) & (jnp.abs(z) >= radius), k + 1, steps)

    return jax.lax.fori_loop(0, limit, step, (c, jnp.zeros(c.shape, np.int32)))[1]


def in_plain_jax(scene: Scene, c: np.ndarray) -> np.ndarray:
    """complex64, and one loop over the whole frame."""
    [f] = scene.maps
    return np.asarray(_whole_frame(c, f.alpha, f.phi, f.branch, scene.escape_radius, scene.iterations))


@numba.njit(parallel=True)
def _each_point(
    c: np.ndarray, alpha: float, phi: float, branch: float, radius: float, limit: int
) -> np.ndarray:
    steps = np.zeros(len(c), np.int32)
    for i in numba.prange(len(c)):
        z = c[i]
        for k in range(1, limit + 1):
            angle = phi - alpha * (branch + (math.atan2(z.imag, z.real) - branch) % math.tau)
            z = abs(z) ** alpha * complex(math.cos(angle), math.sin(angle)) + c[i]
            if abs(z) >= radius:
                steps[i] = k
                break
    return steps


def in_numba(scene: Scene, c: np.ndarray) -> np.ndarray:
    """float64, and a plain loop on all cores."""
    [f] = scene.maps
    return _each_point(c.ravel(), f.alpha, f.phi, f.branch, scene.escape_radius, scene.iterations)
