"""What is known of a block of orbits, and the rules by which they are followed. Logarithms are to base 2."""

from dataclasses import dataclass
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.kernel.step import Coefficients, Pair, Traced


@dataclass(frozen=True)
class Watch:
    """What is tracked along an orbit. Each combination compiles once."""

    least_period: bool
    """Accept a cycle only at its least period, not at a multiple."""
    basin: bool
    """Track which point of the cycle is nearest to 0."""
    shading: bool
    """Track what pictures need beyond the measurement itself."""
    julia: bool
    """The points are z0, not c."""
    coasts: bool
    """Only escapes count, so cycles need not be sought at every step."""


class Rules(NamedTuple):
    """The traced numbers of a scene."""

    maps: Coefficients
    """A row for each map, in the order of use from step 1."""
    form: Traced
    """An index into `step.FORMS`. It is set at the launch."""
    log_radius: Traced
    """Orbits at or beyond this log|z| have escaped."""
    tolerance: Traced
    """The accuracy wanted of a cycle's log multiplier."""


class Trail(NamedTuple):
    """What pictures need to know of an orbit so far."""

    log_slope: Array
    """log|dz/d(pixel's point)|, its terms added as if their phases were unrelated."""
    sectors: Array
    """A bit for each 32nd of the branch range that the orbit has visited."""
    peak_slope: Array | None
    """For a Julia set: the greatest log_slope so far, measured on the sphere."""


class Orbit(NamedTuple):
    """What passes from one window of steps to the next."""

    z: Pair
    log_r: Array
    trail: Trail | None


class Lowest(NamedTuple):
    """The window's point nearest to 0."""

    log_r: Array
    steps: Array


class Fate(NamedTuple):
    """What an orbit's latest window found."""

    start: Array
    """The steps taken before this window."""
    clock: Array
    """The steps taken in it; negated once the orbit has escaped or is trapped."""
    log_gain: Array
    """log of the multiplier over those steps."""
    crowding: Array
    """1 / room: see `window`."""
    lowest: Lowest | None

    @property
    def open(self) -> Array:
        return self.clock >= 0

    @property
    def steps(self) -> Array:
        return jnp.abs(self.clock)


def unknown_fate(watch: Watch, points: int) -> Fate:
    none, zeros = jnp.zeros(points, np.int32), jnp.zeros(points, np.float32)
    return Fate(none, none, zeros, zeros, Lowest(zeros + np.inf, none) if watch.basin else None)
