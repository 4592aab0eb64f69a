"""One orbit of a deep zoom, which is known by its difference from a reference orbit.

An orbit takes single steps, or jumps over runs of them (see `bla`). When its power term is smaller than that
term's difference from the reference's, it is rebased: it goes on from the start of the critical orbit, to
which it is then nearer.

Cycles are found by the test of `cycles`, with the checkpoint at the orbit's point nearest to 0. Only there is
a deep cycle's radius of linearity more than float64's rounding. Logarithms are to base 2.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend.packing import Packing, unpack
from animate.formulas.power_perturbation import PowerTerm, Row, addend_change, polar_term, whole_term
from animate.formulas.power_step import WholePower
from animate.formulas.stepper import Step, columns
from animate.kernel import bla
from animate.kernel.channels import GLITCHED, Outcome, read_channels
from animate.kernel.cycles import Lap, is_captured, lap_after, start_lap
from animate.kernel.state import Cycle, OrbitState, Program, Stripes, Task
from animate.kernel.stepping import advanced, is_given_up, start_orbit
from animate.numerics.fastmath import exp2, float32, maximum, minimum, rough_exp2
from animate.numerics.near_one import biased_exponent, log_size32, max_norm, normalised
from animate.numerics.pair import Pair
from animate.numerics.trees import select

ROW_WIDTH = 8
"""The float64 numbers in a `Row` of a reference orbit."""
# An orbit is rebased when its power term is below this many times that term's difference. Either choice may
# lose a few bits, but far fewer than a jump does. Early in a reference, rebasing is put off, since it breaks
# up a block. Later it is done at once, since one large difference keeps a whole block from jumping.
_EARLY_REBASE, _LATE_REBASE, _EARLY_ROWS = 2.0**-12, 2.0**6, 511
_FIRST_LAP = 16  # In steps.
_ROUNDING = 4 * np.finfo(np.float64).eps


class Status(IntEnum):
    """The status of a lane. Its orbit has ended if this is above 0."""

    UNUSED = -2
    REBASED = -1
    ACTIVE = 0
    ESCAPED = 1
    CAPTURED = 2
    EXHAUSTED = 3
    """It has run out of steps, or has been given up."""
    GLITCHED = 4
    """It needs another reference."""


@dataclass(frozen=True)
class DeepProgram:
    """All that a compilation of the perturbed kernel depends on."""

    program: Program
    whole: WholePower | None
    """The whole power that is compiled in, or None for the polar form."""
    julia: bool
    packing: Packing
    """How the `DeepTask` is packed."""
    capacity: int
    """The number of rows in the tables."""


class Tables(NamedTuple):
    """The reference orbits and their trees of jumps, as flat arrays.

    Each reference has a slot of the same length. First come those that start at each map's critical value,
    and then, for a Julia set, that of the view.
    """

    rows: Any
    """(capacity, ROW_WIDTH) float64, flattened."""
    nodes: Any
    bounds: Any
    """See `bla.write_tree` for this and for `nodes`."""


class ReferenceAddend(NamedTuple):
    """A map's c^p at the reference's point, and its derivative."""

    value: Pair
    slope: Pair


class DeepTask(NamedTuple):
    """What is traced besides the `Task`, the tables and the points."""

    anchor: Pair
    """The reference's point, rounded."""
    addends: tuple[ReferenceAddend, ...]
    log_slot: Any
    """log2 of the rows in each reference's slot."""
    iterations: Any
    window: Any
    """The steps that it takes to find the longest cycle's point nearest to 0, and to return to it."""
    unit: Any
    """Jacobians are per this length, which is a power of 2, so that they do not overflow."""


class _DeepDetector(NamedTuple):
    """The cycle detector's state for one deep orbit. Lengths are in units of the checkpoint's size."""

    checkpoint: Pair
    log_size: Array
    since: Array
    """The step at which the checkpoint was saved."""
    until: Array
    """The step at which the next is due."""
    no_jump_until: Array
    """No step before this one is jumped over."""
    lap: Lap
    nearest: Array | None
    """The least distance of an earlier return."""


class Lane(NamedTuple):
    """One orbit. The z of `orbit` is rounded, and serves only the channels."""

    status: Array
    steps: Array
    row: Array
    difference: Pair
    orbit: OrbitState
    detector: _DeepDetector | None
    """None if no channel describes a cycle."""

    def is_at(self, row: Array) -> Array:
        """Tell whether the orbit is active, and at this row of the tables."""
        return (self.row == row) & (self.status == Status.ACTIVE.value)


class Offsets(NamedTuple):
    """How a point differs from the reference's, and how each map's addend does."""

    point: Pair
    addends: tuple[Pair, ...]


class Launch(NamedTuple):
    """All that the orbits of a launch share."""

    static: DeepProgram
    task: Task
    deep: DeepTask
    tables: Tables
    stretch_limit: Array

    @classmethod
    def unpacked(
        cls, static: DeepProgram, packed: tuple[Any, Any], tables: Any, stretch_limit: Array
    ) -> "Launch":
        task, deep = unpack(static.program.packing, packed[0]), unpack(static.packing, packed[1])
        return cls(static, task, deep, tables, stretch_limit)

    def row_in_slot(self, row: Array) -> Array:
        return row & (1 << self.deep.log_slot) - 1

    @property
    def round_steps(self) -> int:
        return len(self.deep.addends)

    @property
    def settled(self) -> Array:
        """The step from which the Lyapunov exponent is averaged."""
        schedule = self.task.schedule
        return schedule.starts[schedule.settled] * self.round_steps


def offsets_of(launch: Launch, point: Pair) -> Offsets:
    """Return the offsets of a point, which is itself given from the reference's."""
    powers = () if launch.static.julia else launch.static.program.stepper.c_powers  # type: ignore[attr-defined]
    changes = (
        addend_change(launch.deep.anchor, each.value, power, point)
        for each, power in zip(launch.deep.addends, powers, strict=False)
    )
    return Offsets(point, tuple(changes))


def first_lane(launch: Launch, offsets: Offsets) -> Lane:
    """Return an orbit at z0."""
    static, task, deep, *_ = launch
    program = static.program
    orbit = start_orbit(program, task, program.stepper.prepare(task.formula, deep.anchor), deep.anchor)
    if orbit.jacobian is not None:
        orbit = orbit._replace(jacobian=tuple(column.scaled(deep.unit) for column in orbit.jacobian))
    slot = launch.round_steps if static.julia else launch.round_steps - 1
    none = jnp.int32(0)
    difference = offsets.point if static.julia else offsets.addends[-1]
    detector = _detector_at(launch, difference, jnp.float32(0), none) if "cycle" in program.tracked else None
    return Lane(none, none, slot << deep.log_slot, difference, orbit, detector)


def _status(*cases: tuple[Array, Status], otherwise: Any) -> Array:
    """Return the status of the first case that holds."""
    for holds, status in reversed(cases):
        otherwise = jnp.where(holds, np.int32(status), otherwise)
    return otherwise


def _of_map(index: Array, values: Any) -> Any:
    """Return `values[index]`, for a traced index and a value for each map."""
    chosen = values[0]
    for other in range(1, len(values)):
        chosen = select(index == other, values[other], chosen)
    return chosen


def stepped(launch: Launch, index: Array, row: Row, offsets: Offsets, lane: Lane) -> Lane:
    """If the orbit is at the row of this index, test it for an escape and a capture, or else take a step."""
    task, deep = launch.task, launch.deep
    d, steps = lane.difference, lane.steps
    map_index, term = _power_term(launch, index, row, d)
    z = row.z + d
    beyond_rim = row.beyond_rim + d.dot(z + row.z)
    outside = ~(beyond_rim < 0) & (steps > 0)
    detector, captured = None, jnp.bool_(False)
    last = deep.iterations
    if lane.detector is not None:
        detector, captured = _detect_cycle(launch, lane, z, term, beyond_rim)
        last = last + deep.window
    given_up = is_given_up(launch.static.program, lane.orbit, steps, launch.stretch_limit)
    status = _status(
        (outside & (steps <= task.last_step), Status.ESCAPED),
        (captured & ~outside, Status.CAPTURED),
        (outside | (steps >= last) | given_up, Status.EXHAUSTED),
        (term.glitched, Status.GLITCHED),
        otherwise=np.int32(Status.ACTIVE),
    )

    factor = jnp.where(launch.row_in_slot(index) < _EARLY_ROWS, _EARLY_REBASE, _LATE_REBASE)
    rebases = max_norm(term.w) < factor * max_norm(term.change)
    after = _advanced(launch, offsets, lane, map_index, term, select(rebases, term.w, term.change))._replace(
        status=_status((rebases, Status.REBASED), otherwise=status),
        row=jnp.where(rebases, map_index << deep.log_slot, index + 1),
        detector=detector,
    )
    moves = lane.is_at(index)
    stays = lane._replace(status=jnp.where(moves, status, lane.status))
    return select(moves & (status == Status.ACTIVE.value), after, stays)


def calmly_stepped(launch: Launch, index: Array, rows: list[Row], offsets: Offsets, lane: Lane) -> Lane:
    """If the orbit is at the row of this index, take it through a calm run of steps, with no tests."""
    after = lane
    for count, row in enumerate(rows):
        map_index, term = _power_term(launch, index + count, row, after.difference)
        after = _advanced(launch, offsets, after, map_index, term, term.change)
    return select(lane.is_at(index), after._replace(row=index + len(rows)), lane)


def _power_term(launch: Launch, index: Array, row: Row, d: Pair) -> tuple[Array, PowerTerm]:
    """Return the number of the map that is applied at the row of this index, and its power term."""
    # Each slot's orbit starts after the map of its number, but a Julia view's starts with the first map.
    slot = minimum(index >> launch.deep.log_slot, launch.round_steps - 1)
    map_index = lax.rem(slot + 1 + launch.row_in_slot(index), np.int32(launch.round_steps))
    f = _of_map(map_index, launch.task.formula.maps)
    whole = launch.static.whole
    return map_index, whole_term(whole, f, row, d) if whole else polar_term(f, row, d)


def _advanced(
    launch: Launch, offsets: Offsets, lane: Lane, map_index: Array, term: PowerTerm, change: Pair
) -> Lane:
    """Return the lane after a step in which its power term differs from the reference's by `change`."""
    f, addend = _of_map(map_index, launch.task.formula.maps), _of_map(map_index, launch.deep.addends)
    julia = launch.static.julia
    orbit = lane.orbit

    def linear(change: Pair) -> Pair:
        return term.slope * Pair(change.x, f.sign * change.y)

    if orbit.log_gain is not None:
        orbit = orbit._replace(log_gain=jnp.where(lane.steps == launch.settled, 0, orbit.log_gain))
    forcing = None if julia else (addend.slope, addend.slope.times_i())
    step = Step(term.w + addend.value, linear, forcing, term.log_gain, term.log_linear_radius, addend.value)
    after = advanced(orbit._replace(jacobian=None), step)
    return lane._replace(
        steps=lane.steps + 1,
        difference=change if julia else change + _of_map(map_index, offsets.addends),
        orbit=after._replace(jacobian=_jacobian_after(launch, orbit, linear, forcing), steps=orbit.steps),
    )


def _jacobian_after(launch: Launch, orbit: OrbitState, linear: Any, forcing: Any) -> Any:
    """Return the orbit's Jacobian after a step or a jump, per `DeepTask.unit`."""
    if orbit.jacobian is None:
        return None
    images = tuple(map(linear, orbit.jacobian))
    if launch.static.julia:
        return images
    return tuple(image + each.scaled(launch.deep.unit) for image, each in zip(images, forcing, strict=False))


def _detector_at(launch: Launch, z: Pair, log_size: Array, steps: Array) -> _DeepDetector:
    """Return a detector that has just saved z as its checkpoint."""
    program = launch.static.program
    nearest = jnp.float32(np.inf) if program.seeks_period else None
    return _DeepDetector(z, log_size, steps, steps, steps - 1, start_lap(program), nearest)


def _detect_cycle(
    launch: Launch, lane: Lane, z: Pair, term: PowerTerm, beyond_rim: Array
) -> tuple[_DeepDetector, Array]:
    """Take the lane's detector past the step from z. Also tell whether z's return shows a capture."""
    task, deep = launch.task, launch.deep
    detector, steps = lane.detector, lane.steps
    assert detector is not None
    rounding = _ROUNDING * (max_norm(z) + max_norm(lane.difference))
    miss = z - detector.checkpoint
    mantissa, exponent = normalised(Pair(jnp.abs(miss.x) + jnp.abs(miss.y) + rounding, 0.0))
    distance = float32(mantissa.x) * rough_exp2(float32(exponent) - detector.log_size)
    rounds = lax.div(steps - detector.since, np.int32(launch.round_steps))
    inverse_radius = detector.lap.inverse_radius
    returns = (rounds > 0) & (rounds * launch.round_steps == steps - detector.since)
    earlier = None if detector.nearest is None else (detector.nearest * inverse_radius) ** 2
    captured = returns & is_captured(task, detector.lap, rounds, (distance * inverse_radius) ** 2, earlier)
    if detector.nearest is not None:
        captured &= steps <= detector.no_jump_until
        detector = detector._replace(
            nearest=jnp.where(returns, minimum(distance, detector.nearest), detector.nearest)
        )

    # Laps double in length, as in Brent's method. The last begins when the iterations are spent.
    due, last = steps >= detector.until, steps >= deep.iterations
    until = minimum(2 * steps + _FIRST_LAP, deep.iterations)
    until = jnp.where(due, jnp.where(last, np.iinfo(np.int32).max, until), detector.until)
    # A jump could pass over the first return, or the only one.
    no_jump_until = jnp.where(
        due & (last | launch.static.program.seeks_period), steps + deep.window, detector.no_jump_until
    )
    moves_on = due | (term.log_size < detector.log_size - 1)
    detector = select(moves_on, _detector_at(launch, z, term.log_size, steps), detector)
    detector = detector._replace(until=until, no_jump_until=no_jump_until)

    # (R² - |z|²)/2R is a little less than the distance to the escape circle.
    to_rim = float32(biased_exponent(jnp.abs(beyond_rim)) - 1024) - task.log_escape_radius
    log_linear_radius = jnp.where(
        task.escape_abs2 < np.inf, minimum(to_rim, term.log_linear_radius), term.log_linear_radius
    )
    return _lap_after(detector, term.log_gain, log_linear_radius, (term.log_size, steps)), captured


def _lap_after(
    detector: _DeepDetector,
    log_gain: Array,
    log_linear_radius: Array,
    point: tuple[Array, Array] | None = None,
) -> _DeepDetector:
    return detector._replace(
        lap=lap_after(detector.lap, log_gain, log_linear_radius - detector.log_size, point)
    )


def jumped(
    launch: Launch, row: Array, length: Array, node: list[Array], offsets: Offsets, lane: Lane
) -> Lane:
    """If the orbit is at this row, take it over the run of steps that the `node` describes."""
    static = launch.static
    d, e = lane.difference, Pair(0.0, 0.0) if static.julia else offsets.point
    *parts, log_gain, log_inverse_radius, stripes = node
    kept = 1 if static.program.stepper.holomorphic else 2
    a = columns((Pair(*parts[0:2]), Pair(*parts[2:4]))[:kept])
    b = columns((Pair(*parts[4:6]), Pair(*parts[6:8]))[:kept])

    def applied(matrix: tuple[Pair, Pair], change: Pair) -> Pair:
        return matrix[0].scaled(change.x) + matrix[1].scaled(change.y)

    orbit = lane.orbit._replace(jacobian=_jacobian_after(launch, lane.orbit, lambda v: applied(a, v), b))
    if orbit.log_gain is not None:
        orbit = orbit._replace(log_gain=orbit.log_gain + float32(log_gain))
    if orbit.stretch is not None:
        # Its peak is left as it is, since no cell spreads far while its orbits stay so near the reference.
        forced = -np.inf if static.julia else log_size32(b[0])
        orbit = orbit._replace(stretch=maximum(orbit.stretch + float32(log_gain), forced))
    if orbit.stripes is not None:
        decay = exp2(maximum(float32(length) * bla.LOG_STRIPE_DECAY, -100.0))
        latest = decay * orbit.stripes.latest + float32(stripes)
        orbit = orbit._replace(stripes=Stripes(latest, orbit.stripes.before))
    after = lane._replace(
        steps=lane.steps + length,
        row=lane.row + length,
        difference=applied(a, d) + applied(b, e),
        orbit=orbit,
        detector=lane.detector and _lap_after(lane.detector, float32(log_gain), -float32(log_inverse_radius)),
    )
    return select(lane.is_at(row), after, lane)


def channels(launch: Launch, lane: Lane) -> dict[str, Array]:
    """Return the measurements of an orbit that has ended."""
    task, orbit, detector = launch.task, lane.orbit, lane.detector
    escaped = lane.status == Status.ESCAPED.value
    # The channels judge the escape by the rounded z, which may lie on the other side of the circle.
    z = orbit.z.scaled(jnp.where(orbit.z.abs2() < task.escape_abs2, 1 + 1e-9, 1.0))
    kept = select(orbit.z.abs2() < task.escape_abs2, orbit.z, Pair(0.0, 0.0))
    orbit = orbit._replace(z=select(escaped, z, kept), steps=lane.steps.astype(np.float64))
    log_scale = jnp.float32(0)
    if orbit.jacobian is not None:
        _, exponent = normalised(Pair(*map(max_norm, columns(orbit.jacobian))))
        exponent = jnp.clip(exponent, -1000, 1000).astype(np.float64)
        orbit = orbit._replace(jacobian=tuple(column.scaled(exp2(-exponent)) for column in orbit.jacobian))
        log_scale = float32(exponent) - float32(biased_exponent(launch.deep.unit) - 1023)
    cycle = Cycle(jnp.int32(0), jnp.float32(0), None)
    if detector is not None:
        rounds = jnp.where(
            lane.status == Status.CAPTURED.value, (lane.steps - detector.since) // launch.round_steps, 0
        )
        cycle = Cycle(rounds, detector.lap.log_gain, detector.lap.lowest and detector.lap.lowest[1])
    values = read_channels(launch.static.program, Outcome(task, launch.round_steps, orbit, cycle))
    if "distance" in values:
        values["distance"] -= log_scale
    return values | {GLITCHED: (lane.status == Status.GLITCHED.value).astype(np.int32)}
