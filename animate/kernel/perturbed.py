"""One orbit of a deep zoom, which is known by its difference from a reference orbit.

An orbit takes single steps, or jumps over runs of them (see `bla`). When its power term is smaller than that
term's difference from the reference's, it is rebased: it goes on from the start of the critical orbit, to
which it is then nearer.

Cycles are found by the test of `cycles`, with the anchor at the orbit's point nearest to 0. Only there is the
room of a deep cycle more than float64's rounding. Logarithms are to base 2.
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
from animate.kernel.cycles import Lap, is_trapped, lap_after, start_lap
from animate.kernel.state import Cycle, Orbit, Program, Stripes, Task
from animate.kernel.stepping import advanced, is_given_up, start_orbit
from animate.numerics.fastmath import exp2, float32, maximum, minimum, rough_exp2
from animate.numerics.near_one import biased_exponent, extent, log_size32, normalised
from animate.numerics.pair import Pair
from animate.numerics.trees import select

ROW_WIDTH = 8
# An orbit is rebased when its power term is below this many times that term's difference. Either choice may
# lose a few bits, but far fewer than a jump does. Early in a reference, rebasing is put off, since it breaks
# up a block. Later it is done at once, since one large difference keeps a whole block from jumping.
_EARLY_REBASE, _LATE_REBASE, _EARLY_ROWS = 2.0**-12, 2.0**6, 511
_FIRST_WATCH = 16
_ROUNDING = 4 * np.finfo(np.float64).eps


class Status(IntEnum):
    """An orbit has ended if its status is above 0."""

    UNUSED = -2
    REBASED = -1
    ACTIVE = 0
    ESCAPED = 1
    TRAPPED = 2
    SPENT = 3
    GLITCHED = 4
    """It needs another reference."""


@dataclass(frozen=True)
class DeepProgram:
    """All that a compilation depends on."""

    program: Program
    whole: WholePower | None
    """None for the polar form."""
    julia: bool
    packing: Packing
    """Of the `DeepTask`."""
    capacity: int
    """The rows of the tables."""


class Tables(NamedTuple):
    """Flat arrays. Each reference orbit has a slot of the same length: first those that start at each map's
    critical value, and then, for a Julia set, that of the view."""

    rows: Any
    nodes: Any
    bounds: Any


class Addend(NamedTuple):
    value: Pair
    slope: Pair


class DeepTask(NamedTuple):
    """What is traced besides the `Task`, the tables and the points."""

    anchor: Pair
    """The reference's point, rounded."""
    addends: tuple[Addend, ...]
    log_slot: Any
    iterations: Any
    window: Any
    """The steps that a watch needs to find the point nearest to 0 of the longest cycle, and return to it."""
    unit: Any
    """Jacobians are per this length, which is a power of 2, so that they do not overflow."""


class _Watch(NamedTuple):
    """What has been learnt since an orbit left its anchor. Lengths are in units of the anchor's size."""

    anchor: Pair
    log_size: Array
    since: Array
    """The anchor's step."""
    until: Array
    """The step at which the anchor is given up."""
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
    orbit: Orbit
    watch: _Watch | None
    """None if no channel describes a cycle."""

    def is_at(self, row: Array) -> Array:
        """Whether it is active, and at this row of the tables."""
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
    def maps(self) -> int:
        return len(self.deep.addends)

    @property
    def settled(self) -> Array:
        """The step from which the Lyapunov exponent is averaged."""
        schedule = self.task.schedule
        return schedule.starts[schedule.settled] * self.maps


def offsets_of(launch: Launch, point: Pair) -> Offsets:
    """Return the offsets of a point, which is itself given from the reference's."""
    powers = () if launch.static.julia else launch.static.program.stepper.c_powers  # type: ignore[attr-defined]
    changes = (
        addend_change(launch.deep.anchor, each.value, power, point)
        for each, power in zip(launch.deep.addends, powers, strict=False)
    )
    return Offsets(point, tuple(changes))


def first_lane(launch: Launch, offsets: Offsets) -> Lane:
    """An orbit at z0."""
    static, task, deep, *_ = launch
    program = static.program
    orbit = start_orbit(program, task, program.stepper.prepare(task.formula, deep.anchor), deep.anchor)
    if orbit.jacobian is not None:
        orbit = orbit._replace(jacobian=tuple(column.scaled(deep.unit) for column in orbit.jacobian))
    slot, none = launch.maps - (not static.julia), jnp.int32(0)
    difference = offsets.point if static.julia else offsets.addends[-1]
    watch = _anchored(launch, difference, jnp.float32(0), none) if "cycle" in program.tracked else None
    return Lane(none, none, slot << deep.log_slot, difference, orbit, watch)


def _status(*cases: tuple[Array, Status], otherwise: Any) -> Array:
    """That of the first case that holds."""
    for holds, status in reversed(cases):
        otherwise = jnp.where(holds, np.int32(status), otherwise)
    return otherwise


def _of_map(index: Array, values: Any) -> Any:
    chosen = values[0]
    for other in range(1, len(values)):
        chosen = select(index == other, values[other], chosen)
    return chosen


def stepped(launch: Launch, index: Array, row: Row, offsets: Offsets, lane: Lane) -> Lane:
    """If the orbit is at the row of this index: test its point for an escape and a trap, or take a step."""
    task, deep = launch.task, launch.deep
    d, steps = lane.difference, lane.steps
    turn, term = _power_term(launch, index, row, d)
    z = row.z + d
    beyond_rim = row.beyond_rim + d.dot(z + row.z)
    outside = ~(beyond_rim < 0) & (steps > 0)
    watch, trapped, last = None, jnp.bool_(False), deep.iterations
    if lane.watch is not None:
        (watch, trapped), last = _watched(launch, lane, z, term, beyond_rim), last + deep.window
    given_up = is_given_up(launch.static.program, lane.orbit, steps, launch.stretch_limit)
    status = _status(
        (outside & (steps <= task.last_step), Status.ESCAPED),
        (trapped & ~outside, Status.TRAPPED),
        (outside | (steps >= last) | given_up, Status.SPENT),
        (term.glitched, Status.GLITCHED),
        otherwise=np.int32(Status.ACTIVE),
    )

    factor = jnp.where(launch.row_in_slot(index) < _EARLY_ROWS, _EARLY_REBASE, _LATE_REBASE)
    rebases = extent(term.w) < factor * extent(term.change)
    after = _advanced(launch, offsets, lane, turn, term, select(rebases, term.w, term.change))._replace(
        status=_status((rebases, Status.REBASED), otherwise=status),
        row=jnp.where(rebases, turn << deep.log_slot, index + 1),
        watch=watch,
    )
    moves = lane.is_at(index)
    stays = lane._replace(status=jnp.where(moves, status, lane.status))
    return select(moves & (status == Status.ACTIVE.value), after, stays)


def calmly_stepped(launch: Launch, index: Array, rows: list[Row], offsets: Offsets, lane: Lane) -> Lane:
    """If the orbit is at the row of this index: the orbit after a calm run of steps, which needs no test."""
    after = lane
    for count, row in enumerate(rows):
        turn, term = _power_term(launch, index + count, row, after.difference)
        after = _advanced(launch, offsets, after, turn, term, term.change)
    return select(lane.is_at(index), after._replace(row=index + len(rows)), lane)


def _power_term(launch: Launch, index: Array, row: Row, d: Pair) -> tuple[Array, PowerTerm]:
    """The number of the map that is applied at the row of this index, and its power term."""
    # Each slot's orbit starts after the map of its number, but a Julia view's starts with the first map.
    slot = minimum(index >> launch.deep.log_slot, launch.maps - 1)
    turn = lax.rem(slot + 1 + launch.row_in_slot(index), np.int32(launch.maps))
    f, whole = _of_map(turn, launch.task.formula.maps), launch.static.whole
    return turn, whole_term(whole, f, row, d) if whole else polar_term(f, row, d)


def _advanced(
    launch: Launch, offsets: Offsets, lane: Lane, turn: Array, term: PowerTerm, change: Pair
) -> Lane:
    """The lane after a step in which its power term differs from the reference's by `change`."""
    f, addend = _of_map(turn, launch.task.formula.maps), _of_map(turn, launch.deep.addends)
    julia, orbit = launch.static.julia, lane.orbit

    def linear(change: Pair) -> Pair:
        return term.slope * Pair(change.x, f.sign * change.y)

    if orbit.log_gain is not None:
        orbit = orbit._replace(log_gain=jnp.where(lane.steps == launch.settled, 0, orbit.log_gain))
    forcing = None if julia else (addend.slope, addend.slope.times_i())
    step = Step(term.w + addend.value, linear, forcing, term.log_gain, term.log_room, addend.value)
    after = advanced(orbit._replace(jacobian=None), step)
    return lane._replace(
        steps=lane.steps + 1,
        difference=change if julia else change + _of_map(turn, offsets.addends),
        orbit=after._replace(jacobian=_jacobian_after(launch, orbit, linear, forcing), steps=orbit.steps),
    )


def _jacobian_after(launch: Launch, orbit: Orbit, linear: Any, forcing: Any) -> Any:
    if orbit.jacobian is None:
        return None
    images = tuple(map(linear, orbit.jacobian))
    if launch.static.julia:
        return images
    return tuple(image + each.scaled(launch.deep.unit) for image, each in zip(images, forcing, strict=False))


def _anchored(launch: Launch, z: Pair, log_size: Array, steps: Array) -> _Watch:
    program = launch.static.program
    nearest = jnp.float32(np.inf) if program.seeks_period else None
    return _Watch(z, log_size, steps, steps, steps - 1, start_lap(program), nearest)


def _watched(launch: Launch, lane: Lane, z: Pair, term: PowerTerm, beyond_rim: Array) -> tuple[_Watch, Array]:
    """The lane's watch, taken past the step from z, and whether z's return shows it to be trapped."""
    task, deep = launch.task, launch.deep
    watch, steps = lane.watch, lane.steps
    assert watch is not None
    rounding = _ROUNDING * (extent(z) + extent(lane.difference))
    miss = z - watch.anchor
    mantissa, exponent = normalised(Pair(jnp.abs(miss.x) + jnp.abs(miss.y) + rounding, 0.0))
    distance = float32(mantissa.x) * rough_exp2(float32(exponent) - watch.log_size)
    rounds, crowding = lax.div(steps - watch.since, np.int32(launch.maps)), watch.lap.crowding
    returns = (rounds > 0) & (rounds * launch.maps == steps - watch.since)
    earlier = None if watch.nearest is None else (watch.nearest * crowding) ** 2
    trapped = returns & is_trapped(task, watch.lap, rounds, (distance * crowding) ** 2, earlier)
    if watch.nearest is not None:
        trapped &= steps <= watch.no_jump_until
        watch = watch._replace(nearest=jnp.where(returns, minimum(distance, watch.nearest), watch.nearest))

    # Watches double in length, as in Brent's method. The last begins when the iterations are spent.
    due, last = steps >= watch.until, steps >= deep.iterations
    until = minimum(2 * steps + _FIRST_WATCH, deep.iterations)
    until = jnp.where(due, jnp.where(last, np.iinfo(np.int32).max, until), watch.until)
    # A jump could pass over the first return, or the only one.
    no_jump_until = jnp.where(
        due & (last | launch.static.program.seeks_period), steps + deep.window, watch.no_jump_until
    )
    watch = select(
        due | (term.log_size < watch.log_size - 1), _anchored(launch, z, term.log_size, steps), watch
    )._replace(until=until, no_jump_until=no_jump_until)

    # (R² - r²)/2R is a little less than the distance R - r to the escape circle.
    to_rim = float32(biased_exponent(jnp.abs(beyond_rim)) - 1024) - task.log_radius
    log_room = jnp.where(task.escape_norm < np.inf, minimum(to_rim, term.log_room), term.log_room)
    return _lap_after(watch, term.log_gain, log_room, (term.log_size, steps)), trapped


def _lap_after(
    watch: _Watch, log_gain: Array, log_room: Array, point: tuple[Array, Array] | None = None
) -> _Watch:
    return watch._replace(lap=lap_after(watch.lap, log_gain, log_room - watch.log_size, point))


def jumped(
    launch: Launch, row: Array, length: Array, node: list[Array], offsets: Offsets, lane: Lane
) -> Lane:
    """If the orbit is at this row: the orbit after the run of steps that the `node` describes."""
    static = launch.static
    d, e = lane.difference, Pair(0.0, 0.0) if static.julia else offsets.point
    *parts, log_gain, log_crowding, stripes = node
    kept = 1 if static.program.stepper.holomorphic else 2
    a, b = (columns((Pair(*parts[k : k + 2]), Pair(*parts[k + 2 : k + 4]))[:kept]) for k in (0, 4))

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
        orbit = orbit._replace(
            stripes=Stripes(decay * orbit.stripes.latest + float32(stripes), orbit.stripes.before)
        )
    after = lane._replace(
        steps=lane.steps + length,
        row=lane.row + length,
        difference=applied(a, d) + applied(b, e),
        orbit=orbit,
        watch=lane.watch and _lap_after(lane.watch, float32(log_gain), -float32(log_crowding)),
    )
    return select(lane.is_at(row), after, lane)


def channels(launch: Launch, lane: Lane) -> dict[str, Array]:
    """The measurements of an orbit that has ended."""
    task, orbit, watch = launch.task, lane.orbit, lane.watch
    escaped = lane.status == Status.ESCAPED.value
    # The channels judge the escape by the rounded z, which may lie on the other side of the circle.
    z = orbit.z.scaled(jnp.where(orbit.z.abs2() < task.escape_norm, 1 + 1e-9, 1.0))
    kept = select(orbit.z.abs2() < task.escape_norm, orbit.z, Pair(0.0, 0.0))
    orbit = orbit._replace(z=select(escaped, z, kept), steps=lane.steps.astype(np.float64))
    log_scale = jnp.float32(0)
    if orbit.jacobian is not None:
        _, exponent = normalised(Pair(*map(extent, columns(orbit.jacobian))))
        exponent = jnp.clip(exponent, -1000, 1000).astype(np.float64)
        orbit = orbit._replace(jacobian=tuple(column.scaled(exp2(-exponent)) for column in orbit.jacobian))
        log_scale = float32(exponent) - float32(biased_exponent(launch.deep.unit) - 1023)
    cycle = Cycle(jnp.int32(0), jnp.float32(0), None)
    if watch is not None:
        rounds = jnp.where(lane.status == Status.TRAPPED.value, (lane.steps - watch.since) // launch.maps, 0)
        cycle = Cycle(rounds, watch.lap.log_gain, watch.lap.lowest and watch.lap.lowest[1])
    values = read_channels(launch.static.program, Outcome(task, launch.maps, orbit, cycle))
    if "distance" in values:
        values["distance"] -= log_scale
    return values | {GLITCHED: (lane.status == Status.GLITCHED.value).astype(np.int32)}
