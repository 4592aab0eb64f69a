"""Following orbits by perturbation, a block at a time.

In each *pass* an orbit makes the longest bilinear jump that is valid for it, or else takes single steps. On
a GPU every orbit looks up its own row of the reference. On a CPU the orbits of a block move in lockstep, and
share each row and each jump. There an orbit that is rebased is parked, to set out again with others.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend
from animate.backend.interface import count_of, when
from animate.backend.rows import gather
from animate.formulas.power_perturbation import Row
from animate.kernel import bla, perturbed, waves
from animate.kernel.perturbed import ROW_WIDTH, DeepProgram, Lane, Launch, Offsets, Status, Tables
from animate.kernel.waves import Queues, Wave
from animate.numerics.fastmath import float32, minimum
from animate.numerics.near_one import biased_exponent, max_norm
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# In lockstep, a wave ends once no more than this share of its orbits is active, so that few lanes idle.
_LEAST_ACTIVE = 0.6
# A wave has at most this many passes. Without lockstep, the first waves have fewer.
_MOST_PASSES, _FIRST_PASSES = 256, 32
# A turn of the loop holds this many passes, without lockstep.
_UNROLLED_PASSES = 4
# The tree of jumps has fewer than 2^this levels.
_LEVEL_BITS = 5
_NO_ROW = np.iinfo(np.int32).max


class _PerturbedState(NamedTuple):
    """What the queue holds of a deep orbit. The point is its offset from the reference's."""

    point: Pair
    lane: Lane


@dataclass(frozen=True)
class _Perturbed:
    """The follower of deep orbits."""

    backend: Backend
    launch: Launch

    last_wave: ClassVar[Any] = _NO_ROW

    def start(self, point: Pair) -> _PerturbedState:
        return _PerturbedState(
            point, perturbed.first_lane(self.launch, perturbed.offsets_of(self.launch, point))
        )

    def measurements(self, lane: Lane) -> dict[str, Array]:
        return perturbed.channels(self.launch, lane)

    def advance(self, wave: Array, states: _PerturbedState, used: Array) -> Wave:
        offsets = jax.vmap(partial(perturbed.offsets_of, self.launch))(states.point)
        lanes = states.lane._replace(status=jnp.where(used, np.int32(Status.ACTIVE), np.int32(Status.UNUSED)))
        in_lockstep = self.backend.in_lockstep
        passes, lanes = (
            self._in_lockstep(offsets, lanes) if in_lockstep else self._apart(wave, offsets, lanes)
        )
        parked = lanes.status == Status.REBASED.value if in_lockstep else None
        active = lanes.status == Status.ACTIVE.value
        return Wave(_PerturbedState(states.point, lanes), active, lanes, (passes + 1) * bla.SHORTEST, parked)

    def _apart(self, wave: Array, offsets: Offsets, lanes: Lane) -> tuple[Array, Lane]:
        """Run a wave in which each orbit finds its own jumps. Return the number of passes, and the lanes."""
        launch = self.launch

        def one(offsets: Offsets, lane: Lane) -> Lane:
            longest = _longest_jump(launch, lane)
            log_difference = biased_exponent(max_norm(lane.difference))
            levels = _levels(launch, lane.row, longest, log_difference, self._log_offset(offsets))
            jumped = perturbed.jumped(launch, lane.row, *_node(launch, lane.row, levels), offsets, lane)
            stepped = perturbed.stepped(launch, lane.row, _row(launch.tables, lane.row), offsets, lane)
            after = select(levels > 0, jumped, stepped)
            rebased = after.status == Status.REBASED.value
            return after._replace(status=jnp.where(rebased, np.int32(Status.ACTIVE), after.status))

        def one_pass(state: tuple[Array, Lane]) -> tuple[Array, Lane]:
            return state[0] + 1, self.backend.vmap(one, offsets, state[1])

        def unfinished(state: tuple[Array, Lane]) -> Array:
            most = minimum(_FIRST_PASSES * (wave + 1), _MOST_PASSES)
            return (state[0] < most) & (_count_active(state[1]) > 0)

        def some_passes(state: tuple[Array, Lane]) -> tuple[Array, Lane]:
            return self.backend.repeat(one_pass, state, state[0] + _FIRST_PASSES, _UNROLLED_PASSES)

        return lax.while_loop(unfinished, some_passes, (jnp.int32(0), lanes))

    def _in_lockstep(self, offsets: Offsets, lanes: Lane) -> tuple[Array, Lane]:
        """Run a wave in which each pass moves the hindmost orbits. It returns what `_apart` does."""
        launch, vmap = self.launch, self.backend.vmap
        fewest = (_LEAST_ACTIVE * float32(_count_active(lanes))).astype(np.int32)
        # Unused lanes hold what earlier launches left, which must not decide a jump.
        log_offset = jnp.where(lanes.status == Status.ACTIVE.value, self._log_offset(offsets), 0).max()

        def one_pass(state: tuple[Array, Lane]) -> tuple[Array, Lane]:
            passes, lanes = state
            row = jnp.where(lanes.status == Status.ACTIVE.value, lanes.row, _NO_ROW).min()
            moves = lanes.is_at(row)
            longest = jnp.where(moves, _longest_jump(launch, lanes), _NO_ROW).min()
            log_difference = jnp.where(moves, biased_exponent(max_norm(lanes.difference)), 0).max()
            sizes = longest, log_difference, log_offset
            levels = _levels(launch, row, *sizes)

            def jump(lanes: Lane) -> Lane:
                length, node = _node(launch, row, levels)
                return vmap(partial(perturbed.jumped, launch, row, length, node), offsets, lanes)

            def step_calmly(lanes: Lane) -> Lane:
                rows = [_row(launch.tables, row + k) for k in range(bla.SHORTEST)]
                return vmap(partial(perturbed.calmly_stepped, launch, row, rows), offsets, lanes)

            def step(row: Array, lanes: Lane) -> Lane:
                return vmap(partial(perturbed.stepped, launch, row, _row(launch.tables, row)), offsets, lanes)

            lanes = when(levels > 0, jump, lanes)
            taken = levels > 0
            # A calm run spares the tests, which cost much only beside a step by multiplication.
            if launch.static.whole and lanes.detector is None:
                calm = _is_valid(launch, row, 0, *sizes, calm=True)
                lanes = when(calm & ~taken, step_calmly, lanes)
                taken |= calm
            lanes = lax.fori_loop(row, row + jnp.where(taken, 0, bla.SHORTEST), step, lanes)
            return passes + 1, lanes

        def unfinished(state: tuple[Array, Lane]) -> Array:
            return (state[0] < _MOST_PASSES) & (_count_active(state[1]) > fewest)

        return lax.while_loop(unfinished, one_pass, (jnp.int32(0), lanes))

    def _log_offset(self, offsets: Offsets) -> Any:
        return 0 if self.launch.static.julia else biased_exponent(max_norm(offsets.point))


def _count_active(lanes: Lane) -> Array:
    return count_of(lanes.status == Status.ACTIVE.value)


def _row(tables: Tables, index: Array) -> Row:
    x, y, beyond_rim, from_cut, *pairs = (
        gather(tables.rows, index * ROW_WIDTH + k) for k in range(ROW_WIDTH)
    )
    return Row(Pair(x, y), beyond_rim, from_cut, Pair(*pairs[:2]), Pair(*pairs[2:]))


def _node(launch: Launch, row: Array, levels: Array) -> tuple[Array, list[Array]]:
    """Return the length and the numbers of the longest jump from a row that has this many valid levels."""
    level = jnp.maximum(levels - 1, 0)
    first = bla.node_index(row, level) * bla.NODE_WIDTH
    return bla.SHORTEST << level, [gather(launch.tables.nodes, first + k) for k in range(bla.NODE_WIDTH)]


def _longest_jump(launch: Launch, lane: Lane) -> Array:
    """Return the most steps that the orbit may jump over, however small its difference is.

    A jump starts at a multiple of its length, and ends in its slot and within the iterations.
    """
    stop = launch.deep.iterations
    marked = lane.row | (1 << launch.deep.log_slot)  # Its lowest bit is the longest run that starts here.
    if lane.orbit.trap is not None or lane.orbit.convergence is not None:  # These read every point.
        stop = jnp.zeros_like(stop)
    if lane.orbit.log_gain is not None:
        stop = jnp.where(lane.steps <= launch.settled, launch.settled, stop)
    if lane.detector is not None:
        stop = jnp.where(lane.steps <= lane.detector.no_jump_until, 0, stop)
    return minimum(stop - lane.steps, marked & -marked)


def _is_valid(
    launch: Launch,
    row: Array,
    level: Any,
    longest: Array,
    log_difference: Array,
    log_offset: Any,
    calm: bool = False,
) -> Array:
    """Tell whether orbits of these sizes may jump over a level's run or, with `calm`, step it untested."""
    bound = gather(launch.tables.bounds, 2 * bla.node_index(row, level) + calm)
    small = (log_difference < (bound >> 16)) & (log_offset < (bound & 0xFFFF))
    return small & (longest >> bla.LOG_SHORTEST >> level > 0)


def _levels(launch: Launch, row: Array, *sizes: Any) -> Array:
    """Count the levels that have a valid jump from a row, by bisection. The valid ones are the lowest."""
    levels = jnp.int32(0)
    for bit in reversed(range(_LEVEL_BITS)):
        levels += jnp.where(_is_valid(launch, row, levels + (1 << bit) - 1, *sizes), np.int32(1 << bit), 0)
    return levels


def _size_of(state: _PerturbedState) -> Array:
    """Return the key by which parked orbits are sorted. Differences of one size can make the same jumps."""
    return biased_exponent(max_norm(state.lane.difference))


def empty_queues(backend: Backend, static: DeepProgram, packed: tuple[Any, Any]) -> Queues:
    """Make the queues of `step`."""
    launch = Launch.unpacked(static, packed, None, jnp.float32(0))
    state = _Perturbed(backend, launch).start(launch.deep.anchor)
    return waves.empty_queues(backend, state, parks=backend.in_lockstep)


def step(
    backend: Backend,
    static: DeepProgram,
    packed: tuple[Any, Any],
    tables: Tables,
    grid: Array,
    listed: Any,
    stretch_limit: Array,
    progress: Array,
    scratch: tuple[Queues, dict[str, Array]],
) -> Any:
    """Follow the orbits of the listed cells, whose grid gives offsets from the reference's point."""

    def body(packed: Any, tables: Tables, grid: Array, listed: Any, stretch_limit: Array, *state: Any) -> Any:
        follower = _Perturbed(backend, Launch.unpacked(static, packed, tables, stretch_limit))
        source = waves.start_at_cells(backend, follower.start, grid, static.program.polar, listed)
        sort_key = _size_of if backend.in_lockstep else None
        progress, queues, results = state
        return waves.follow(backend, follower, source, progress, queues, results, sort_key)

    return backend.fused(body, packed, tables, grid, listed, stretch_limit, progress, state=scratch)
