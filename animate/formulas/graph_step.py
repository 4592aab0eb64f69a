"""The step of typed maps in JAX. Their derivatives come from `jax.jvp` over the real and imaginary parts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.formulas.graph import ALGEBRAIC, Graph
from animate.formulas.pair_functions import as_arrays, finite, pair_operations, turns_past_cut
from animate.formulas.stepper import LEAST_CLEARANCE, MOST_UNROLLED, Jacobian, Step, identity
from animate.formulas.typed_map import TypedMap
from animate.numerics.fastmath import float32, log2, maximum, minimum, rough_log2
from animate.numerics.pair import Pair
from animate.numerics.trees import select

# An unrolled run of a cheap map holds about this many multiplications.
_UNROLLED_COST = 24
# A critical point that is itself fixed, as a root is in Newton's method, has a radius of linearity of 0. It
# is given this many units in the last place.
_LEAST_RADIUS_ULPS = 4096
# A number that no fixed point has is given this place, whose square float32 still holds.
_NOWHERE = 1e18


class _GraphNumbers(NamedTuple):
    """The traced numbers of one graph."""

    constants: dict[int, Pair]
    """The values that are the same for every orbit, by place. NumPy has computed them."""
    branch: Any
    """The angle of the cut, in turns."""


class _TypedNumbers(NamedTuple):
    """The traced numbers of a `GraphStepper`."""

    maps: tuple[_GraphNumbers, ...]
    opening: tuple[_GraphNumbers, ...]
    julia: Pair | None
    fixed_points: tuple[Pair, ...]


@dataclass(frozen=True)
class GraphStepper:
    """A `Stepper` for graphs in their order of use."""

    graphs: tuple[Graph, ...]
    opening: tuple[Graph, ...]
    """The graphs that lead in turn from c to z0. A Julia set has none."""
    is_brief: bool

    @property
    def round_steps(self) -> int:
        return len(self.graphs)

    @property
    def holomorphic(self) -> bool:
        names = ("z", "c") if self.opening else ("z",)
        return all(graph.is_holomorphic(*names) for graph in (*self.graphs, *self.opening))

    @property
    def unrolled_rounds(self) -> int:
        cost = max(sum(graph.cost for graph in self.graphs), 1)
        return 1 if self.is_brief else max(min(_UNROLLED_COST // cost, MOST_UNROLLED // self.round_steps), 1)

    def prepare(self, numbers: _TypedNumbers, point: Pair) -> tuple[Pair, ...]:
        return (point,) if self.opening else ()

    def start(
        self, numbers: _TypedNumbers, constants: tuple[Pair, ...], point: Pair
    ) -> tuple[Pair, Jacobian]:
        if not self.opening:
            return point, identity(point.x, self.holomorphic)

        def critical_value(c: Pair) -> Pair:
            z = c
            for graph, own in zip(self.opening, numbers.opening, strict=True):
                z = _values(graph, own, z, c)[-1]
            return z

        return finite(critical_value(point)), _slopes(critical_value, point, self.holomorphic)

    def step(self, numbers: _TypedNumbers, constants: tuple[Pair, ...], index: int, z: Pair) -> Step:
        c = constants[0] if numbers.julia is None else numbers.julia
        image, slopes, forcing, log_gain, log_linear_radius = _step(
            self.graphs[index], self.holomorphic, numbers.maps[index], z, c
        )

        def linear(change: Pair) -> Pair:
            if len(slopes) == 1:
                return slopes[0] * change
            return slopes[0].scaled(change.x) + slopes[1].scaled(change.y)

        # Stripes are measured from the real axis where c gives no direction.
        bearing = c if numbers.julia is None else select(c.abs2() > 0, c, Pair.of(1, c.x.dtype.type))
        return Step(
            image, linear, forcing if numbers.julia is None else None, log_gain, log_linear_radius, bearing
        )

    def on_sheet(self, numbers: _TypedNumbers, sheet: Array) -> _TypedNumbers:
        def moved(graphs: tuple[_GraphNumbers, ...]) -> tuple[_GraphNumbers, ...]:
            return tuple(f._replace(branch=f.branch + sheet) for f in graphs)

        return numbers._replace(maps=moved(numbers.maps), opening=moved(numbers.opening))

    def fixed_point(self, numbers: _TypedNumbers, z: Pair) -> Array:
        if not numbers.fixed_points:  # The plane of c has only the one that its orbit reaches.
            return jnp.int32(1)
        # The lowest bits of each distance give way to the point's index, so that one minimum finds both.
        distances = (float32((z - point).abs2()).view(np.int32) for point in numbers.fixed_points)
        mask = (1 << (len(numbers.fixed_points) - 1).bit_length()) - 1
        return 1 + (reduce(jnp.minimum, ((bits & ~mask) | k for k, bits in enumerate(distances))) & mask)


def _values(graph: Graph, numbers: _GraphNumbers, z: Pair, c: Pair) -> list[Any]:
    """Return each primitive's value, or None for one that only serves a constant."""
    operations = pair_operations(numbers.branch)
    moving = graph.depending_on("z", "c")
    values: list[Any] = []
    for place, (operation, inputs, value) in enumerate(graph.primitives):
        if operation == "number":
            values.append(Pair(value.real, value.imag))
        elif place not in moving:
            values.append(numbers.constants.get(place))
        elif operation == "name":
            values.append(z if value == "z" else c)
        else:
            values.append(operations[operation](*(values[each] for each in inputs)))
    return [*values[:-1], as_arrays(values[-1], numbers.branch.dtype)]


def _slopes(function: Callable[[Pair], Any], at: Pair, holomorphic: bool) -> tuple[Any, ...]:
    """Return the derivative with respect to x and, unless the function is holomorphic, that to y."""
    _, by_x = jax.jvp(lambda x: function(Pair(x, at.y)), (at.x,), (jnp.ones_like(at.x),))
    if holomorphic:
        return (by_x,)
    _, by_y = jax.jvp(lambda y: function(Pair(at.x, y)), (at.y,), (jnp.ones_like(at.y),))
    return by_x, by_y


@partial(jax.jit, static_argnums=(0, 1))  # The kernel takes a step in many places, and this traces it once.
def _step(graph: Graph, holomorphic: bool, numbers: _GraphNumbers, z: Pair, c: Pair) -> tuple[Any, ...]:
    """Return f(z), its derivatives by z and by c, the log gain, and the log of the radius of linearity."""

    def image(z: Pair, c: Pair = c) -> Pair:
        return _values(graph, numbers, z, c)[-1]

    slopes = _slopes(image, z, holomorphic)
    curvatures = jax.tree.leaves(_slopes(lambda z: _slopes(image, z, holomorphic), z, holomorphic))
    log_gain = _log_root(_stretch_squared(slopes))
    # f′ changes by its own size within |f′/f″|. At an inflection that is no bound, and the size of z is.
    log_size = _rough_log_root(z.abs2())
    log_bend = _rough_log_root(sum(part * part for part in curvatures) / (len(curvatures) / 2))
    log_linear_radius = minimum(log_gain - log_bend, maximum(log_size, 0.0))
    log_linear_radius = maximum(
        log_linear_radius, log_size + math.log2(_LEAST_RADIUS_ULPS * np.finfo(z.x.dtype).eps)
    )
    log_linear_radius = reduce(minimum, _log_clearances(graph, holomorphic, numbers, z, c), log_linear_radius)
    # A polynomial overflows only beyond the escape radius, and is spared the test.
    value = image(z) if graph.operations_on("z", "c") <= ALGEBRAIC else finite(image(z))
    return value, slopes, _slopes(partial(image, z), c, holomorphic), log_gain, log_linear_radius


def _stretch_squared(slopes: Jacobian) -> Array:
    """Return the square of the most by which a derivative stretches."""
    if len(slopes) == 1:
        return slopes[0].abs2()
    along, turned = slopes[0], slopes[1].times_i()
    return 0.25 * (jnp.sqrt((along - turned).abs2()) + jnp.sqrt((along + turned).abs2())) ** 2


def _log_root(square: Any) -> Array:
    """Return log2 √square in float32. NaN, which comes of an overflow, counts as huge."""
    return 0.5 * log2(minimum(square, np.finfo(square.dtype).max), np.float32)


def _rough_log_root(square: Any) -> Array:
    """Return log2 √square within 0.05, from the bits alone."""
    return 0.5 * rough_log2(minimum(square, np.finfo(square.dtype).max))


def _log_clearances(graph: Graph, holomorphic: bool, numbers: _GraphNumbers, z: Pair, c: Pair) -> list[Array]:
    """Return the log of about how far z is from each cut, fold or jump of the map."""
    moving = graph.depending_on("z")
    broken = [
        (operation, inputs)
        for operation, inputs, _ in graph.primitives
        if operation in ("log", "pow", "principal_log", "abs", "floor", "min")
        and moving.intersection(inputs if operation == "min" else inputs[:1])
    ]

    def arguments(z: Pair) -> list[Pair]:
        values = _values(graph, numbers, z, c)
        found = (values[i[0]] - values[i[1]] if kind == "min" else values[i[0]] for kind, i in broken)
        return [as_arrays(each, z.x.dtype) for each in found]

    clearances = []
    for (operation, _), u, *slopes in zip(
        broken, arguments(z), *_slopes(arguments, z, holomorphic), strict=True
    ):
        if operation == "floor":
            square = (jnp.abs(u.x - jnp.round(u.x)) + LEAST_CLEARANCE) ** 2
        elif operation in ("abs", "min"):
            square = (u.abs2() if operation == "abs" else u.x * u.x) + LEAST_CLEARANCE**2 * z.abs2()
        else:
            turns = turns_past_cut(u, -0.5 if operation == "principal_log" else numbers.branch)
            square = u.abs2() * (math.tau * minimum(turns, 1 - turns) + LEAST_CLEARANCE) ** 2
        clearances.append(_rough_log_root(square) - _rough_log_root(sum(slope.abs2() for slope in slopes)))
    return clearances


def _graph_numbers(f: TypedMap, real: type) -> _GraphNumbers:
    primitives = f.graph.primitives
    used = {place for each in f.graph.depending_on("z", "c") for place in primitives[each].inputs}
    traced = (used | {len(primitives) - 1}) & f.constants.keys()
    largest = 2.0 ** (np.finfo(real).maxexp / 2 - 4)
    constants = {
        place: Pair.of(f.constants[place] if abs(f.constants[place]) < largest else largest, real)
        for place in sorted(traced)
        if primitives[place].operation != "number"
    }
    return _GraphNumbers(constants, real(f.branch / math.tau))


def traced_graphs(
    maps: Sequence[TypedMap],
    opening: Sequence[TypedMap],
    julia: complex | None,
    fixed_points: Sequence[complex | None],
    real: type,
    is_brief: bool,
) -> tuple[GraphStepper, _TypedNumbers]:
    """Return the stepper for these maps in their order of use, and its numbers in the type `real`."""
    stepper = GraphStepper(tuple(f.graph for f in maps), tuple(f.graph for f in opening), is_brief)
    return stepper, _TypedNumbers(
        tuple(_graph_numbers(f, real) for f in maps),
        tuple(_graph_numbers(f, real) for f in opening),
        None if julia is None else Pair.of(julia, real),
        tuple(Pair.of(_NOWHERE if point is None else point, real) for point in fixed_points),
    )
