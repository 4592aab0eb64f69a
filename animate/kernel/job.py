"""From a scene to what the kernel runs: the few things that compile, and the many that are traced."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from animate.backend.packing import pack
from animate.formulas.formula import FLOAT32_LOG_SIZE, divergence
from animate.formulas.power import PowerFormula
from animate.formulas.projection_step import projected
from animate.kernel.channels import CHANNELS
from animate.kernel.cycles import BOUNDED_CAPTURE_SHARE, CAPTURE_SHARE
from animate.kernel.perturbation import Perturbation
from animate.kernel.schedule import plan_waves
from animate.kernel.state import Program, Task
from animate.model.depth import Anchor
from animate.model.scene import Scene
from animate.numerics.pair import Pair

# Where only cycles are sought, a diverging orbit has left for good beyond 2^this, or where the next |z|²
# would overflow float32. The bound is the same in float64, so that no colour changes with the precision.
_LOG_FAR = 40.0
# The fraction of the smooth step and the distance estimate assume that c is small against the escape radius.
_LEAST_SMOOTH_RADIUS, _SMOOTH_RADIUS, _FURTHER_STEPS = 16.0, 64.0, 64
_NEED_A_LARGE_RADIUS = {"smooth", "distance", "normal", "stripes"}
# Shading and exponents need the log of a multiplier to this accuracy.
_PRECISE = 0.02
# These channels depend on all the points of an orbit, so it is followed until it is this near to its cycle.
_NEED_THE_LIMIT, _SETTLED = {"real", "imag", "trap", "convergence"}, 1e-4
# Up to this whole exponent, a perturbed step costs less by multiplication than in polar form.
_LARGEST_PERTURBED_WHOLE = 16
# A job is large from this many points times steps. A 1080p frame at the default iterations has more.
_LARGE_WORK = 3e8


@dataclass(frozen=True, eq=False)
class Job:
    """A program with its traced numbers, which can measure any points of one scene."""

    program: Program
    double: bool
    packed: tuple[np.ndarray, ...]
    """The `Task`, packed."""
    is_large: bool
    """Whether it has so much work that a slightly faster kernel is worth compiling."""
    further: "Job | None" = None
    """A job that measures the escaped points again, at a larger escape radius."""
    smooth_shift: float = 0.0
    """In a further job, the steps that an orbit takes from the scene's radius to the larger one."""
    share: float = 1.0
    """In a further job, the weight of its smooth step. It is below 1 while islands are blended in."""
    perturbation: Perturbation | None = None
    """The reference of a deep zoom. The job's points are then offsets from its anchor."""

    @cached_property
    def without_clearance(self) -> "Job":
        """The job without the channel `clearance`. A small job keeps it, to compile only once."""
        if not (self.is_large and "clearance" in self.program.channels):
            return self
        channels = tuple(name for name in self.program.channels if name != "clearance")
        program = self.program._replace(channels=channels, tracked=self.program.tracked - {"clearance"})
        return replace(self, program=program, further=self.further and self.further.without_clearance)


def _tracked(channels: Collection[str]) -> frozenset[str]:
    return frozenset(need for name in channels for need in CHANNELS[name].needs)


def make_job(
    scene: Scene, channels: Collection[str], *, double: bool, points: int, anchor: Anchor | None = None
) -> Job:
    """Return a job that measures these channels by the scene's method, for about `points` points in all.

    It reads only the parameters that affect the orbit. With an `anchor`, it measures by perturbation.
    """
    formula = scene.formula
    work: float = points * scene.iterations
    if anchor:
        assert isinstance(formula, PowerFormula)
        double = True
        alpha = formula.maps[0].alpha
        whole = len(formula.maps) == 1 and alpha.is_integer() and 2 <= alpha <= _LARGEST_PERTURBED_WHOLE
        work = math.inf if whole else 0  # The formula chooses its form of step by the work.
    if scene.method == "escape":
        radius = scene.escape_radius
    elif formula.diverges:
        far = 2 ** min(FLOAT32_LOG_SIZE / formula.degree, _LOG_FAR)
        radius = max(far, scene.escape_radius, _LEAST_SMOOTH_RADIUS)
    else:
        radius = math.inf

    def perturbation(own_radius: float, steps: int) -> Perturbation | None:
        if anchor is None:
            return None
        assert isinstance(formula, PowerFormula)
        if scene.method == "lyapunov":  # It settles for the iterations, and averages over as many again.
            return Perturbation(formula, anchor, own_radius, radius, 2 * steps, window=0)
        window = (2 * scene.max_period + 2) * formula.round_steps
        return Perturbation(formula, anchor, own_radius, radius, steps, window)

    def job(radius: float, steps: int) -> Job:
        real = np.float64 if double or FLOAT32_LOG_SIZE < math.log2(radius) < math.inf else np.float32
        stepper, numbers = projected(*formula.traced(real, work), scene.view.projection, real)
        precise = not {"multiplier", "contraction", "lyapunov"}.isdisjoint(channels)
        to_limit = not _NEED_THE_LIMIT.isdisjoint(channels)
        rounds = -(-steps // formula.round_steps)
        task = Task(
            formula=numbers,
            schedule=plan_waves(
                scene.method, rounds, scene.max_period, stepper.unrolled_rounds, formula.diverges
            ),
            last_step=np.int32(steps if scene.method == "escape" else np.iinfo(np.int32).max),
            escape_abs2=real(radius**2),
            log_escape_radius=np.float32(math.log2(min(radius, 1e300))),
            tolerance=np.float32(_SETTLED if to_limit else _PRECISE if precise else 1),
            # A picture by escape shows only the mean gain of a step.
            round_tolerance=np.float32(
                _PRECISE * (scene.method == "escape" and "lyapunov" in channels and not to_limit)
            ),
            capture_share=np.float32(BOUNDED_CAPTURE_SHARE if scene.method == "escape" else CAPTURE_SHARE),
            max_period=np.int32(scene.max_period),
            degree=np.float32(max(formula.degree, 1.05)),
            divergence=np.float32(divergence(formula)),
            trap=Pair.of(scene.trap, real),
        )
        packing, packed = pack(task)
        tests_once = stepper.unrolled_rounds > 1 and formula.final_radius <= radius < math.inf
        # Newton's method finds the slow cycles at the rims of buds, whose exponents a short mean would miss.
        tracked = _tracked(channels) | ({"period"} if scene.method == "lyapunov" and not anchor else set())
        program = Program(stepper, tuple(sorted(channels)), tracked, packing, tests_once)
        is_large = work >= _LARGE_WORK and not stepper.is_brief
        return Job(program, real is np.float64, packed, is_large, perturbation=perturbation(radius, steps))

    if divergence(formula) > 0 and radius < _LEAST_SMOOTH_RADIUS and _NEED_A_LARGE_RADIUS & {*channels}:
        shift = math.log(math.log(_SMOOTH_RADIUS) / math.log(max(radius, 2)), max(formula.degree, 1.05))
        further = job(_SMOOTH_RADIUS, scene.iterations + _FURTHER_STEPS)
        further = replace(further, smooth_shift=shift, share=divergence(formula))
        return replace(job(radius, scene.iterations), further=further)
    return job(radius, scene.iterations)
