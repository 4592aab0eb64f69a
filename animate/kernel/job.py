"""From a scene to what the kernel runs: the few things that compile, and the many that are traced."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import jax
import numpy as np

from animate.frame import Canvas
from animate.kernel import readings
from animate.kernel.orbit import SURE, Rules, Watch
from animate.kernel.step import Pair, coefficients
from animate.kernel.waves import Reading, Task
from animate.scene import Scene

# Rounding in float32 moves a point by a few units in the last place; keep that far below a pixel.
_SINGLE_PIXEL = 128 * float(np.finfo(np.float32).eps)
_MAX_WAVES = 64
# Where only cycles are sought, an orbit beyond this has left for good, or, for α < 0, is never stopped.
_LOG_FAR, _LOG_NEVER = 40.0, 1e30
# Shading and exponents need the multiplier to this accuracy.
_PRECISE = 0.01
_READINGS: dict[str, tuple[Reading, Reading]] = {
    "escape": (readings.escape, readings.stability_sample),
    "period": (readings.period, readings.cycle_sample),
    "basin": (readings.basin, readings.cycle_sample),
    "lyapunov": (readings.lyapunov, readings.stability_sample),
}


class Lattice(NamedTuple):
    """Where points lie: (u, v) stands for origin + step·(u + iv), and |step| is one pixel."""

    origin: complex
    step: complex


@dataclass(frozen=True)
class Program:
    """All that a compilation depends on."""

    watch: Watch
    reading: Reading
    double: bool
    maps: int


class Job(NamedTuple):
    program: Program
    task: Task

    def on(self, lattice: Lattice) -> "Job":
        """This job for the points of another lattice with the same size of pixel."""
        origin, step = (_pair(z, self.program.double) for z in lattice)
        return self._replace(task=self.task._replace(origin=origin, step=step))


def _pair(z: complex, double: bool) -> Pair:
    return Pair(*np.array([z.real, z.imag], np.float64 if double else np.float32))


def wants_double(scene: Scene, canvas: Canvas) -> bool:
    if canvas.precision != "auto":
        return canvas.precision == "double"
    return scene.height / canvas.size[1] < _SINGLE_PIXEL * max(abs(scene.center), 1)


def _windows(scene: Scene) -> np.ndarray:
    """Window lengths grow, as in Brent's method, so that a cycle of any length is met in the end."""
    maps = len(scene.maps)
    left = scene.iterations if scene.method == "escape" else -(-scene.iterations // maps) * maps
    lengths = []
    for wave in itertools.count():
        length = maps * round(2 * 1.5 ** (wave - 0.5))
        # A short last window would give a poor mean exponent.
        lengths.append(length if left >= 2 * length else left)
        left -= lengths[-1]
        if not left:
            break
    if scene.method != "escape":
        lengths.append(sum(lengths) if scene.method == "lyapunov" else maps * scene.max_period)
    return np.pad(np.array(lengths, np.int32), (0, _MAX_WAVES - len(lengths)))


def make_job(scene: Scene, lattice: Lattice, *, double: bool, shading: bool) -> Job:
    """A job that measures points of `lattice`, or with `shading` gives their samples for a picture."""
    real = np.float64 if double else np.float32
    maps = scene.maps
    if scene.julia is None:
        maps = maps[1:] + maps[:1]  # the first map has made z0
    scales = readings.scales(scene, abs(lattice.step))
    far = _LOG_FAR if scales.diverging else _LOG_NEVER
    rules = Rules(
        maps=jax.tree.map(lambda *column: np.array(column), *(coefficients(f, real) for f in maps)),
        log_radius=real(math.log2(scene.escape_radius) if scene.method == "escape" else far),
        tolerance=np.float32(_PRECISE if shading or scene.method == "lyapunov" else SURE),
    )
    task = Task(
        rules=rules,
        origin=_pair(lattice.origin, double),
        step=_pair(lattice.step, double),
        is_julia=np.bool_(scene.julia is not None),
        julia=_pair(scene.julia or 0j, double),
        windows=_windows(scene),
        scales=scales,
    )
    watch = Watch(scene.method in ("period", "basin"), scene.method == "basin", shading)
    return Job(Program(watch, _READINGS[scene.method][shading], double, len(maps)), task)
