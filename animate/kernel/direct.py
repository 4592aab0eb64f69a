"""Following orbits directly, in float32 or float64: first by stepping, and then by Newton's method."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend
from animate.backend.packing import unpack
from animate.backend.rows import slice_rows
from animate.kernel import newton, waves
from animate.kernel.channels import Outcome, read_channels
from animate.kernel.cycles import detect_cycles
from animate.kernel.state import Candidates, Cycle, OrbitState, Program, Task
from animate.kernel.stepping import has_escaped, is_given_up, iterate, start_orbit
from animate.kernel.waves import QueueEntry, Queues, Wave
from animate.numerics.fastmath import minimum
from animate.numerics.pair import Pair

# An orbit goes to Newton's method only if it grew by less than this many bits a round in its last wave.
_CHAOTIC = 0.15
# Once its rounding errors have grown to 2^this, an orbit is no longer its point's, and no period is sought.
_LOG_UNRELIABLE = 12.0


class _DirectState(NamedTuple):
    """What the queue holds of an orbit that is followed directly."""

    point: Pair
    orbit: OrbitState
    candidates: Candidates | None


@dataclass(frozen=True)
class _Direct:
    """The methods that the two direct followers share."""

    backend: Backend
    program: Program
    task: Task

    def start(self, point: Pair) -> _DirectState:
        constants = self.program.stepper.prepare(self.task.formula, point)
        orbit = start_orbit(self.program, self.task, constants, point)
        none = jnp.int32(0)
        return _DirectState(point, orbit, Candidates(none, none) if self.program.seeks_period else None)

    def constants(self, points: Pair) -> Any:
        return jax.vmap(partial(self.program.stepper.prepare, self.task.formula))(points)

    def measurements(self, end: tuple[OrbitState, Cycle]) -> dict[str, Array]:
        stepper = self.program.stepper
        return read_channels(self.program, Outcome(self.task, stepper.round_steps, *end, stepper))


@dataclass(frozen=True)
class _Stepping(_Direct):
    """A follower whose waves iterate, and then look for cycles."""

    stretch_limit: Array

    @property
    def last_wave(self) -> Array:
        return jnp.minimum(self.task.schedule.last, self.task.schedule.newton - 1)

    def advance(self, wave: Array, states: _DirectState, used: Array) -> Wave:
        backend, program, task = self.backend, self.program, self.task
        schedule = task.schedule
        constants = self.constants(states.point)
        start, checkpoint, stop = schedule.starts[wave], schedule.checkpoints[wave], schedule.starts[wave + 1]
        # An unused lane gets a z of NaN, which takes no step.
        orbits = states.orbit._replace(z=states.orbit.z._replace(x=jnp.where(used, states.orbit.z.x, np.nan)))
        if orbits.log_gain is not None:
            orbits = orbits._replace(log_gain=jnp.where(wave == schedule.settled, 0, orbits.log_gain))
        orbits = iterate(backend, program, task, constants, orbits, start, checkpoint)
        orbits, cycles, candidates = detect_cycles(
            backend, program, task, constants, orbits, checkpoint, stop
        )

        active = ~has_escaped(task, orbits) & (cycles.rounds == 0) & (wave < schedule.last)
        limit = self.stretch_limit
        if candidates is not None:
            solvable = (cycles.log_multiplier < _CHAOTIC * (stop - checkpoint)) & (candidates.closest > 0)
            active &= (wave + 1 < schedule.newton) | solvable
            if "period" in program.channels:
                limit = minimum(limit, _LOG_UNRELIABLE + np.finfo(orbits.z.x.dtype).nmant)
        active &= ~is_given_up(program, orbits, stop * program.stepper.round_steps, limit)
        return Wave(_DirectState(states.point, orbits, candidates), active, (orbits, cycles), stop - start)


@dataclass(frozen=True)
class _Solving(_Direct):
    """A follower whose waves take the searches of Newton's method further."""

    @property
    def last_wave(self) -> Array:
        return self.task.schedule.last - self.task.schedule.newton

    def begin(self, state: _DirectState) -> tuple[_DirectState, newton.Search]:
        assert state.candidates is not None
        return state._replace(candidates=None), newton.start(self.program, state.orbit.z, state.candidates)

    def advance(self, wave: Array, states: tuple[_DirectState, newton.Search], used: Array) -> Wave:
        own, searches = states
        schedule = self.task.schedule
        wave += schedule.newton
        searches = searches._replace(period=jnp.where(used, searches.period, 0))
        rounds = schedule.starts[wave + 1] - schedule.starts[wave]
        cycles, searches = newton.solve(
            self.backend, self.program, self.task, self.constants(own.point), own.orbit, searches, rounds
        )
        active = (searches.period > 0) & (wave < schedule.last)
        return Wave((own, searches), active, (own.orbit, cycles), rounds)


def empty_queues(backend: Backend, program: Program, packed: tuple[Array, ...]) -> list[Queues]:
    """Make the queues of `step`, and those of `solve` if periods are sought."""
    task = unpack(program.packing, packed)
    follower = _Solving(backend, program, task)
    state = follower.start(Pair(task.escape_abs2, task.escape_abs2))  # Only the point's type counts.
    states = [state, follower.begin(state)] if program.seeks_period else [state]
    return [waves.empty_queues(backend, each) for each in states]


def step(
    backend: Backend,
    program: Program,
    packed: tuple[Array, ...],
    grid: Array,
    listed: Any,
    stretch_limit: Array,
    progress: Array,
    scratch: tuple[Queues, dict[str, Array]],
) -> Any:
    """Follow the orbits of the listed cells. Those that need Newton's method are left in the queue."""

    def body(packed: Any, grid: Array, listed: Any, stretch_limit: Array, *state: Any) -> Any:
        follower = _Stepping(backend, program, unpack(program.packing, packed), stretch_limit)
        source = waves.start_at_cells(backend, follower.start, grid, program.polar, listed)
        return waves.follow(backend, follower, source, *state)

    return backend.fused(body, packed, grid, listed, stretch_limit, progress, state=scratch)


def solve(
    backend: Backend,
    program: Program,
    packed: tuple[Array, ...],
    stepped: Queues,
    progress: Array,
    scratch: tuple[Queues, dict[str, Array]],
) -> Any:
    """Finish the orbits that `step` has left in its queue."""

    def body(packed: Any, stepped: Queues, *state: Any) -> Any:
        follower = _Solving(backend, program, unpack(program.packing, packed))

        def source(first: Array) -> QueueEntry:
            places, states = slice_rows(stepped.active, first, backend.block)
            return QueueEntry(places, backend.vmap(follower.begin, states))

        return waves.follow(backend, follower, source, *state)

    return backend.fused(body, packed, stepped, progress, state=scratch)
