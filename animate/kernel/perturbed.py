"""The traced program for deep zooms: orbits that are known by their differences from reference orbits.

An orbit takes single steps, or skips runs of them (see `skips`). When its power term is smaller than that
term's difference from the reference's, it is rebased: it goes on from the start of the critical orbit, to
which it is then nearer. So the orbits of a block are at different steps, and at different rows of the tables.

Cycles are found by the test of `cycles`, with the anchor at the orbit's point nearest to 0. Only there is the
room of a deep cycle more than float64's rounding. Logarithms are to base 2.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.formulas.power_perturbation import PowerTerm, Row, polar_term, whole_term
from animate.formulas.power_step import WholePower
from animate.formulas.stepper import Step, columns
from animate.kernel import skips
from animate.kernel.channels import CHANNELS, Outcome
from animate.kernel.cycles import SURE
from animate.kernel.queue import gather
from animate.kernel.state import Cycle, Orbit, Program, Stripes, Task
from animate.kernel.stepping import advanced, start_orbit
from animate.numerics.fastmath import exp2, float32, maximum, minimum, rough_exp2
from animate.numerics.fusing import elementwise, select
from animate.numerics.near_one import biased_exponent, extent, log_size32, normalised
from animate.numerics.packing import Packing, unpack
from animate.numerics.pair import Pair

ROW_WIDTH = 8
_SKIPS_PER_PASS = 4
_LEVEL_BITS = 5
# A larger difference is not worth a look at the tree of skips.
_SKIPPABLE = 64 * skips.TOLERANCE
_FIRST_WATCH = 16
_ROUNDING = 4 * np.finfo(np.float64).eps


class Status(IntEnum):
    STEPPING = 0
    SKIPPING = 1
    ESCAPED = 2
    TRAPPED = 3
    SPENT = 4
    LOST = 5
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
    """Jacobians are per this length, so that they do not overflow."""


class _Watch(NamedTuple):
    """What has been learnt since an orbit left its anchor. Lengths are in units of the anchor's size."""

    anchor: Pair
    log_size: Array
    since: Array
    """The anchor's step."""
    log_gain: Array
    crowding: Array
    nearest: Array | None
    """The least distance of an earlier return."""
    lowest: tuple[Array, Array] | None
    """The least log|z|, and its step."""


class Lane(NamedTuple):
    """One orbit. The z of `orbit` is rounded, and serves only the channels."""

    status: Array
    steps: Array
    row: Array
    difference: Pair
    orbit: Orbit
    watch: _Watch
    next_watch: Array
    """The step at which the anchor is next given up."""
    unskipped: Array
    """No step before this one is skipped."""


class Offsets(NamedTuple):
    """How a point differs from the reference's, and how each map's addend does."""

    point: Pair
    addends: tuple[Pair, ...]


class _Launch(NamedTuple):
    static: DeepProgram
    task: Task
    deep: DeepTask
    tables: Tables

    @property
    def maps(self) -> int:
        return len(self.deep.addends)

    @property
    def settled(self) -> Array:
        """The step from which the Lyapunov exponent is averaged."""
        schedule = self.task.schedule
        return schedule.starts[schedule.settled] * self.maps

    @property
    def seeks_period(self) -> bool:
        return "period" in self.static.program.tracked


def _launch(static: DeepProgram, packed: tuple[Any, Any], tables: Any) -> _Launch:
    return _Launch(
        static, unpack(static.program.packing, packed[0]), unpack(static.packing, packed[1]), tables
    )


def begin(static: DeepProgram, packed: tuple[Any, Any], offsets: Offsets) -> Lane:
    """A block of orbits at z0."""
    launch = _launch(static, packed, None)
    program, task, deep = static.program, launch.task, launch.deep

    def one(offsets: Offsets) -> Lane:
        orbit = start_orbit(program, task, program.stepper.prepare(task.formula, deep.anchor), deep.anchor)
        if orbit.jacobian is not None:
            orbit = orbit._replace(jacobian=tuple(column.scaled(deep.unit) for column in orbit.jacobian))
        slot, none = launch.maps - (not static.julia), jnp.int32(0)
        difference = offsets.point if static.julia else offsets.addends[-1]
        watch = _anchored(launch, difference, jnp.float32(0), none)
        return Lane(none, none, slot << deep.log_slot, difference, orbit, watch, none, none)

    return jax.vmap(one)(offsets)


def advance(
    static: DeepProgram, packed: tuple[Any, Any], tables: Tables, offsets: Offsets, lanes: Lane, passes: Array
) -> tuple[Lane, dict[str, Array]]:
    """A block of orbits after so many passes of skips and steps, and the channels of those that ended."""
    launch = _launch(static, packed, tables)

    def repeated(move: Any, status: Status, times: int, lanes: Lane) -> Lane:
        def twice(state: tuple[Array, Lane]) -> tuple[Array, Lane]:
            # The second writes where the first read, so that XLA has nothing to copy.
            count, lanes = state
            for _ in range(2):
                lanes = elementwise(lambda *each: move(launch, *each), offsets, lanes)
            return count + 2, lanes

        def wanted(state: tuple[Array, Lane]) -> Array:
            return (state[0] < times) & (state[1].status == status.value).any()

        return lax.while_loop(wanted, twice, (jnp.int32(0), lanes))[1]

    def one_pass(state: tuple[Array, Lane]) -> tuple[Array, Lane]:
        lanes = repeated(_skipped, Status.SKIPPING, _SKIPS_PER_PASS, state[1])
        return state[0] + 1, repeated(_stepped, Status.STEPPING, skips.SHORTEST, lanes)

    def unfinished(state: tuple[Array, Lane]) -> Array:
        return (state[0] < passes) & (state[1].status <= Status.SKIPPING.value).any()

    _, lanes = lax.while_loop(unfinished, one_pass, (jnp.int32(0), lanes))
    return lanes, jax.vmap(lambda lane: _channels(launch, lane))(lanes)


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


def _stepped(launch: _Launch, offsets: Offsets, lane: Lane) -> Lane:
    """Test an orbit's point for an escape and for a trap, and take one step if it is neither."""
    static, task, deep, tables = launch
    d, steps = lane.difference, lane.steps
    x, y, beyond_rim, from_cut, *rest = (
        gather(tables.rows, lane.row * ROW_WIDTH + k) for k in range(ROW_WIDTH)
    )
    row = Row(Pair(x, y), beyond_rim, from_cut, Pair(*rest[:2]), Pair(*rest[2:]))
    index = lax.rem(steps, np.int32(launch.maps))
    f, addend = _of_map(index, task.formula.maps), _of_map(index, deep.addends)
    term = whole_term(static.whole, f, row, d) if static.whole else polar_term(f, row, d)

    z = row.z.plus(d)
    beyond_rim += d.dot(z.plus(row.z))
    outside = ~(beyond_rim < 0) & (steps > 0)
    watched, trapped = _watched(launch, lane, z, term, beyond_rim)
    escapes = outside & (steps <= task.last_step)
    spent = outside | (steps >= deep.iterations + deep.window)

    rebases = extent(term.w) < extent(term.change)
    difference = select(rebases, term.w, term.change)
    difference = difference if static.julia else difference.plus(_of_map(index, offsets.addends))
    next_row = jnp.where(rebases, index << deep.log_slot, lane.row + 1)
    may_skip = (next_row & (skips.SHORTEST - 1) == 0) & (extent(difference) < _SKIPPABLE)
    orbit = lane.orbit
    if orbit.log_gain is not None:
        orbit = orbit._replace(log_gain=jnp.where(steps == launch.settled, 0, orbit.log_gain))
    after = watched._replace(
        status=_status((may_skip & (steps >= watched.unskipped), Status.SKIPPING), otherwise=np.int32(0)),
        steps=steps + 1,
        row=next_row,
        difference=difference,
        orbit=_advanced(launch, orbit, f, term, addend),
    )
    status = _status(
        (escapes, Status.ESCAPED),
        (trapped & ~outside, Status.TRAPPED),
        (spent, Status.SPENT),
        (term.lost, Status.LOST),
        otherwise=np.int32(0),
    )
    status = jnp.where(lane.status == 0, status, lane.status)
    return select(status == 0, after, lane._replace(status=status))


def _advanced(launch: _Launch, orbit: Orbit, f: Any, term: PowerTerm, addend: Addend) -> Orbit:
    def linear(change: Pair) -> Pair:
        return term.slope.times(Pair(change.x, f.sign * change.y))

    forcing = None if launch.static.julia else (addend.slope, addend.slope.times_i())
    step = Step(term.w.plus(addend.value), linear, forcing, term.log_gain, term.log_room, addend.value)
    after = advanced(orbit._replace(jacobian=None), step)
    return after._replace(jacobian=_jacobian_after(launch, orbit, linear, forcing), steps=orbit.steps)


def _jacobian_after(launch: _Launch, orbit: Orbit, linear: Any, forcing: Any) -> Any:
    if orbit.jacobian is None:
        return None
    images = tuple(map(linear, orbit.jacobian))
    if launch.static.julia:
        return images
    return tuple(
        image.plus(each.scaled(launch.deep.unit)) for image, each in zip(images, forcing, strict=False)
    )


def _anchored(launch: _Launch, z: Pair, log_size: Array, steps: Array) -> _Watch:
    zero = jnp.float32(0)
    nearest = zero + np.inf if launch.seeks_period else None
    lowest = (log_size, steps) if "lowest" in launch.static.program.tracked else None
    return _Watch(z, log_size, steps, zero, zero, nearest, lowest)


def _watched(launch: _Launch, lane: Lane, z: Pair, term: PowerTerm, beyond_rim: Array) -> tuple[Lane, Array]:
    """The lane with its watch taken past the step from z, and whether z's return shows it to be trapped."""
    _, task, deep, _ = launch
    watch, steps = lane.watch, lane.steps
    rounding = _ROUNDING * (extent(z) + extent(lane.difference))
    miss = z.minus(watch.anchor)
    mantissa, exponent = normalised(Pair(jnp.abs(miss.x) + jnp.abs(miss.y) + rounding, 0.0))
    distance = float32(mantissa.x) * rough_exp2(float32(exponent) - watch.log_size)
    slack = minimum(-watch.log_gain, 1.0)
    returns = (steps > watch.since) & (lax.rem(steps - watch.since, np.int32(launch.maps)) == 0)
    trapped = (
        returns & (slack > 0) & (distance * watch.crowding < minimum(task.tolerance, SURE * slack) * slack)
    )
    if watch.nearest is not None:
        # The disc holds no second point of the cycle, so an earlier return into it means a shorter period.
        trapped &= (watch.nearest * watch.crowding > 0.25 * slack) & (steps <= lane.unskipped)
        watch = watch._replace(nearest=jnp.where(returns, minimum(distance, watch.nearest), watch.nearest))
    if watch.lowest is not None:
        watch = watch._replace(
            lowest=select(term.log_size < watch.lowest[0], (term.log_size, steps), watch.lowest)
        )

    # Watches double in length, as in Brent's method. The last begins when the iterations are spent.
    due, last = steps >= lane.next_watch, steps >= deep.iterations
    next_watch = minimum(2 * steps + _FIRST_WATCH, deep.iterations)
    next_watch = jnp.where(due, jnp.where(last, np.iinfo(np.int32).max, next_watch), lane.next_watch)
    # A skip could pass over the first return, or the only one.
    unskipped = jnp.where(due & (last | launch.seeks_period), steps + deep.window, lane.unskipped)
    watch = select(
        due | (term.log_size < watch.log_size - 1), _anchored(launch, z, term.log_size, steps), watch
    )

    # (R² - r²)/2R is a little less than the distance R - r to the escape circle.
    to_rim = float32(biased_exponent(jnp.abs(beyond_rim)) - 1024) - task.log_radius
    log_room = jnp.where(task.escape_norm < np.inf, minimum(to_rim, term.log_room), term.log_room)
    watch = _lap_after(watch, term.log_gain, -log_room)
    return lane._replace(watch=watch, next_watch=next_watch, unskipped=unskipped), trapped


def _lap_after(watch: _Watch, log_gain: Array, log_crowding: Array) -> _Watch:
    crowding = watch.crowding + rough_exp2(watch.log_gain + log_crowding + watch.log_size)
    return watch._replace(log_gain=watch.log_gain + log_gain, crowding=crowding)


def _skipped(launch: _Launch, offsets: Offsets, lane: Lane) -> Lane:
    """Skip the longest run of steps that may be skipped from the orbit's row, or else go back to stepping."""
    static, _, deep, tables = launch
    d, e = lane.difference, Pair(0.0, 0.0) if static.julia else offsets.point
    sizes = biased_exponent(extent(d)), 0 if static.julia else biased_exponent(extent(e))
    # A run starts at a multiple of its length, and ends in its slot and within the iterations.
    longest = minimum(lane.row & -lane.row | (lane.row == 0) << deep.log_slot, 1 << deep.log_slot)
    stop = deep.iterations
    if lane.orbit.log_gain is not None:
        stop = jnp.where(lane.steps <= launch.settled, launch.settled, stop)
    longest = minimum(longest, maximum(stop - lane.steps, 0))
    levels = 32 - skips.LOG_SHORTEST - lax.clz(longest)
    found = jnp.int32(0)  # A binary search for the number of levels that are valid here.
    for bit in reversed(range(_LEVEL_BITS)):
        fits = found + (1 << bit) <= levels
        bound = gather(tables.bounds, skips.node_index(lane.row, jnp.where(fits, found + (1 << bit) - 1, 0)))
        found += jnp.where(
            fits & (sizes[0] < bound >> 16) & (sizes[1] < bound & 0xFFFF), np.int32(1 << bit), 0
        )

    level = maximum(found - 1, 0)
    length, first = skips.SHORTEST << level, skips.node_index(lane.row, level) * skips.NODE_WIDTH
    *parts, log_gain, log_crowding, stripes = (
        gather(tables.nodes, first + k) for k in range(skips.NODE_WIDTH)
    )
    kept = 1 if static.program.stepper.holomorphic else 2
    a, b = (columns((Pair(*parts[k : k + 2]), Pair(*parts[k + 2 : k + 4]))[:kept]) for k in (0, 4))

    def applied(matrix: tuple[Pair, Pair], change: Pair) -> Pair:
        return matrix[0].scaled(change.x).plus(matrix[1].scaled(change.y))

    orbit = lane.orbit._replace(jacobian=_jacobian_after(launch, lane.orbit, lambda v: applied(a, v), b))
    if orbit.log_gain is not None:
        orbit = orbit._replace(log_gain=orbit.log_gain + float32(log_gain))
    if orbit.stretch is not None:
        # Its peak is left as it is, since no cell spreads far while its orbits stay so near the reference.
        forced = -np.inf if static.julia else log_size32(b[0])
        orbit = orbit._replace(stretch=maximum(orbit.stretch + float32(log_gain), forced))
    if orbit.stripes is not None:
        decay = exp2(maximum(float32(length) * skips.LOG_STRIPE_DECAY, -100.0))
        orbit = orbit._replace(
            stripes=Stripes(decay * orbit.stripes.latest + float32(stripes), orbit.stripes.before)
        )
    after = lane._replace(
        steps=lane.steps + length,
        row=lane.row + length,
        difference=applied(a, d).plus(applied(b, e)),
        orbit=orbit,
        watch=_lap_after(lane.watch, float32(log_gain), float32(log_crowding)),
    )
    waits = lane.status == Status.SKIPPING.value
    return select(waits & (found > 0), after, lane._replace(status=jnp.where(waits, 0, lane.status)))


def _channels(launch: _Launch, lane: Lane) -> dict[str, Array]:
    task, orbit, watch = launch.task, lane.orbit, lane.watch
    escaped = lane.status == Status.ESCAPED.value
    # The channels judge the escape by the rounded z, which may lie on the other side of the circle.
    z = orbit.z.scaled(jnp.where(orbit.z.norm() < task.escape_norm, 1 + 1e-9, 1.0))
    orbit = orbit._replace(z=select(escaped, z, Pair(0.0, 0.0)), steps=lane.steps.astype(np.float64))
    log_scale = jnp.float32(0)
    if orbit.jacobian is not None:
        _, exponent = normalised(Pair(*map(extent, columns(orbit.jacobian))))
        exponent = jnp.clip(exponent, -1000, 1000).astype(np.float64)
        orbit = orbit._replace(jacobian=tuple(column.scaled(exp2(-exponent)) for column in orbit.jacobian))
        log_scale = float32(exponent) - log_size32(Pair(launch.deep.unit, 0.0))
    rounds = jnp.where(lane.status == Status.TRAPPED.value, (lane.steps - watch.since) // launch.maps, 0)
    cycle = Cycle(rounds, watch.log_gain, None if watch.lowest is None else watch.lowest[1])
    outcome = Outcome(task, launch.maps, orbit, cycle)
    values = {name: CHANNELS[name].read(outcome) for name in launch.static.program.channels}
    return {name: value - log_scale if name == "distance" else value for name, value in values.items()}
