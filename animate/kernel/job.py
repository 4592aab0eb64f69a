"""From a scene to what the kernel runs: the few things that compile, and the many that are traced."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import jax
import numpy as np

from animate.kernel import readings
from animate.kernel.orbit import Rules, Watch
from animate.kernel.packing import Layout, pack
from animate.kernel.schedule import schedules
from animate.kernel.step import Pair, coefficients, form_for
from animate.kernel.waves import Reading, Task
from animate.kernel.window import SURE
from animate.model.scene import Scene
from animate.model.settings import RenderSettings

# Rounding in float32 moves a point by a few units in the last place; keep that far below a pixel.
_SINGLE_PIXEL = 128 * float(np.finfo(np.float32).eps)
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
    layout: Layout
    """Of the task. It depends on the number of maps."""


class Attempt(NamedTuple):
    numbers: tuple[np.ndarray, ...]
    """The task, packed."""
    steps: int


class Job(NamedTuple):
    program: Program
    form: int
    """An index into `step.FORMS`."""
    attempts: tuple[Attempt, ...]
    """Ever more steps, each for the points that the one before left unfinished. Most jobs need one."""

    @property
    def batches(self) -> int:
        """How many to run at a time. Large parts gather the few long orbits into few launches."""
        return 1 if len(self.attempts) == 1 else 32


def _pair(z: complex, double: bool) -> Pair:
    return Pair(*np.array([z.real, z.imag], np.float64 if double else np.float32))


def wants_double(scene: Scene, canvas: RenderSettings) -> bool:
    if canvas.precision != "auto":
        return canvas.precision == "double"
    return scene.height / canvas.size[1] < _SINGLE_PIXEL * max(abs(scene.center), 1)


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
        form=None,
        log_radius=real(math.log2(scene.escape_radius) if scene.method == "escape" else far),
        tolerance=np.float32(_PRECISE if shading or scene.method == "lyapunov" else SURE),
    )
    task = Task(
        rules=rules,
        origin=_pair(lattice.origin, double),
        step=_pair(lattice.step, double),
        julia=_pair(scene.julia or 0j, double),
        scales=scales,
    )
    watch = Watch(
        least_period=scene.method in ("period", "basin"),
        basin=scene.method == "basin",
        shading=shading,
        julia=scene.julia is not None,
        coasts=scene.method == "escape" and not shading,
    )
    packed = [(*pack(task._replace(schedule=each)), steps) for each, steps in schedules(scene, watch.coasts)]
    program = Program(watch, _READINGS[scene.method][shading], double, layout=packed[0][0])
    return Job(program, form_for(maps), tuple(Attempt(numbers, steps) for _, numbers, steps in packed))
