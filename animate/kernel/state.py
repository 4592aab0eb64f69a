"""What is fixed for a launch, and what is known of an orbit so far. Logarithms are to base 2."""

from typing import Any, NamedTuple

from jax import Array

from animate.backend.packing import Packing
from animate.formulas.stepper import Jacobian, Stepper
from animate.numerics.pair import Pair


class Program(NamedTuple):
    """All that a compilation of the kernel depends on."""

    stepper: Stepper
    channels: tuple[str, ...]
    """The measurements to return."""
    tracked: frozenset[str]
    """The optional fields of `OrbitState` and `Cycle` that those need, and "cycle" and "period"."""
    packing: Packing
    """How the `Task` is packed."""
    tests_once: bool
    """Whether unrolled steps are tested for escape only at their end, since no orbit comes back."""
    polar: bool = False
    """Whether the points are those of a polar grid."""

    @property
    def seeks_period(self) -> bool:
        """Whether a cycle counts only with its least period. Newton's method then finds the slow ones."""
        return "period" in self.tracked

    def __repr__(self) -> str:
        return repr((self.stepper, self.channels, sorted(self.tracked), *self[3:]))


class WaveSchedule(NamedTuple):
    """The rounds of each wave. Both arrays are int32, with an entry for each wave.

    A wave iterates from its start to its checkpoint, and looks for cycles from there to the next start.
    """

    starts: Any
    checkpoints: Any
    last: Any
    """The number of the last wave."""
    newton: Any
    """The first wave that runs Newton's method in place of stepping."""
    settled: Any
    """The wave from whose start the Lyapunov exponent is averaged."""


class Task(NamedTuple):
    """The traced numbers of a launch, apart from its points."""

    formula: Any
    """The stepper's numbers."""
    schedule: WaveSchedule
    last_step: Any
    """No escape counts after this step."""
    escape_abs2: Any
    """R², at or beyond which an orbit has escaped."""
    log_escape_radius: Any
    """The log of the escape radius R."""
    tolerance: Any
    """The accuracy wanted of a cycle's log multiplier."""
    round_tolerance: Any
    """What is added to that for each round after the first."""
    capture_share: Any
    """The share of Kantorovich's r·(1 - m)² within which a return counts as a capture. See `cycles`."""
    max_period: Any
    degree: Any
    """The formula's degree, raised if need be to a little above 1."""
    divergence: Any
    """See `formula.divergence`."""
    trap: Pair
    """The point from which the channel `trap` measures."""


class Stripes(NamedTuple):
    """A running average of a wave in the orbit's angle, after the latest step and before it."""

    latest: Array
    before: Array


class Trap(NamedTuple):
    """An orbit trap: a point, and the least square of the orbit's distance from it so far."""

    point: Pair
    square: Array


class Convergence(NamedTuple):
    """A smooth count of the steps that moved the orbit visibly, and what the latest added to it."""

    steps: Array
    latest: Array


class OrbitState(NamedTuple):
    """One orbit. It stands still once it has escaped. A field is None unless the program tracks it."""

    z: Pair
    steps: Array
    """The steps that it has taken, in the type of z."""
    jacobian: Jacobian | None
    log_gain: Array | None
    """The sum of the steps' log gains."""
    stretch: Array | None
    """The log of how much a change of the point has grown. It multiplies only sizes, so it is an estimate."""
    peak_stretch: Array | None
    """The greatest stretch so far, measured on the Riemann sphere."""
    stripes: Stripes | None
    clearance: Array | None
    """The log of the radius about the point within which every step so far has been nearly linear."""
    trap: Trap | None
    convergence: Convergence | None


class Cycle(NamedTuple):
    """The attracting cycle that has captured an orbit."""

    rounds: Array
    """Its length, or 0 while none has. It is the least period only if the program tracks `period`."""
    log_multiplier: Array
    lowest: Array | None
    """The number, from the orbit's start, of a step that leads to the cycle's point nearest to 0."""


class Candidates(NamedTuple):
    """Lengths in rounds that an active orbit's cycle may have, or 0."""

    first: Array
    """The rounds to its first return to within the checkpoint's radius of linearity."""
    closest: Array
    """The rounds to its closest return."""
