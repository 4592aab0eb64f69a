"""A typed map as a list of a few primitive operations, in which equal subexpressions appear once.

Whole powers become multiplications, and arithmetic on plain numbers is done at once. NumPy computes a graph
here and JAX in `graph_step`; `graph_facts` reads its growth and symmetry.
"""

import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

from animate.errors import InputError
from animate.formulas.formula import INFINITY, LARGEST_WHOLE
from animate.parsing.arithmetic import CONSTANTS, FUNCTIONS, Arithmetic
from animate.parsing.grammar import parse
from animate.parsing.spelling import shown
from animate.parsing.tree import Node

COMPLEX_FUNCTIONS = ("conj", "re", "im", "arg")
_RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}
MAP_FUNCTIONS = (*FUNCTIONS, *COMPLEX_FUNCTIONS, *_RECIPROCALS, "acot", "asinh", "acosh", "atanh")
ALGEBRAIC = frozenset({"name", "number", "add", "sub", "mul", "square", "conj", "re", "im", "abs"})
"""The primitives that have no pole, cut or jump, and are cheap."""
_NOT_HOLOMORPHIC = frozenset({"conj", "re", "im", "abs", "floor", "min"})
_BRANCHED = frozenset({"log", "pow"})
# Roughly how much code each primitive makes, in multiplications. The rest count as one.
_COSTS = {"name": 0, "number": 0, "inverse": 3, "exp": 8, "log": 10, "principal_log": 10, "pow": 18}
_COSTS |= {"sin": 12, "cos": 12}


class GraphPrimitive(NamedTuple):
    """One operation of a graph. Its *place* is its index there."""

    operation: str
    inputs: tuple[int, ...] = ()
    """The places of earlier primitives."""
    value: Any = None
    """A name's text, or a number."""


class Graph(NamedTuple):
    """Primitives in the order in which they are computed. The last one gives the result."""

    primitives: tuple[GraphPrimitive, ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset(each.value for each in self.primitives if each.operation == "name")

    @property
    def has_branch(self) -> bool:
        return any(each.operation in _BRANCHED for each in self.primitives)

    @property
    def cost(self) -> int:
        """The size of the code that is compiled for it, in multiplications."""
        moving = self.depending_on("z", "c")
        return sum(_COSTS.get(self.primitives[place].operation, 1) for place in moving)

    def depending_on(self, *names: str) -> frozenset[int]:
        """Return the places of the primitives whose values change with these names."""
        found: set[int] = set()
        for place, (operation, inputs, value) in enumerate(self.primitives):
            if (operation == "name" and value in names) or found.intersection(inputs):
                found.add(place)
        return frozenset(found)

    def operations_on(self, *names: str) -> frozenset[str]:
        """Return the operations of the primitives whose values change with these names."""
        return frozenset(self.primitives[place].operation for place in self.depending_on(*names))

    def is_holomorphic(self, *names: str) -> bool:
        return not self.operations_on(*names) & _NOT_HOLOMORPHIC

    def values(self, names: Mapping[str, Any], branch: float) -> list[Any]:
        """Return every primitive's value in float64, for numbers or NumPy arrays."""
        import numpy as np

        operations = numpy_operations(branch)
        values: list[Any] = []
        with np.errstate(all="ignore"):
            for operation, inputs, value in self.primitives:
                if inputs:
                    values.append(operations[operation](*(values[place] for place in inputs)))
                else:
                    values.append(np.asarray(names[value] if operation == "name" else value, complex)[()])
        return values


_PLAIN: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "square": lambda z: z * z,
    "conj": lambda z: z.conjugate(),
    "re": lambda z: z.real + 0j,
    "im": lambda z: z.imag + 0j,
}


@lru_cache(maxsize=64)
def numpy_operations(branch: float) -> dict[str, Callable[..., Any]]:
    """Return the operations by name, with the cut of `log` and `pow` at the angle `branch`, in radians."""
    import numpy as np

    log_infinity = math.log(INFINITY)

    def principal_log(z: Any) -> Any:
        return np.log(np.maximum(np.abs(z), 1e-300)) + 1j * np.angle(z + 0.0)

    def log(z: Any) -> Any:
        w = principal_log(z)
        return w - 1j * math.tau * np.floor((w.imag - branch) / math.tau)

    def exp(z: Any) -> Any:
        return np.exp(np.minimum(z.real, log_infinity) + 1j * z.imag)

    def within_range(z: Any) -> Any:
        return z.real + 1j * np.clip(z.imag, -log_infinity, log_infinity)

    return _PLAIN | {
        "inverse": lambda z: 1 / np.where(np.abs(z) < 1 / INFINITY, 1 / INFINITY, z)[()],
        "abs": lambda z: np.abs(z) + 0j,
        "floor": lambda z: np.floor(z.real) + 0j,
        "min": lambda a, b: np.minimum(a.real, b.real) + 0j,
        "exp": exp,
        "log": log,
        "principal_log": principal_log,
        "pow": lambda z, w: exp(w * log(z)),
        "sin": lambda z: np.sin(within_range(z)),
        "cos": lambda z: np.cos(within_range(z)),
    }


@lru_cache(maxsize=256)
def tree_of(text: str, variables: tuple[str, ...]) -> Node:
    return parse(text, variables, MAP_FUNCTIONS)


@lru_cache(maxsize=256)
def graph_of(text: str, variables: tuple[str, ...]) -> Graph:
    """Return the graph of an expression in these variables, or raise an InputError that names the column."""
    builder = _Builder()
    names = {name: builder.put(GraphPrimitive("name", value=name)) for name in variables}
    try:
        return builder.graph(builder.arithmetic().compute(tree_of(text, variables), names))
    except ZeroDivisionError:
        raise InputError(f"{shown(text)} divides by zero", "Change the divisor.") from None
    except OverflowError:
        raise InputError(f"a number in {shown(text)} is too large", "Keep it below 1e100.") from None


class _Builder:
    """A graph under construction. Each method takes and returns places in its list of primitives."""

    def __init__(self) -> None:
        self._primitives: list[GraphPrimitive] = []
        self._places: dict[GraphPrimitive, int] = {}

    def put(self, primitive: GraphPrimitive) -> int:
        if primitive not in self._places:
            self._places[primitive] = len(self._primitives)
            self._primitives.append(primitive)
        return self._places[primitive]

    def graph(self, result: int) -> Graph:
        """Return the graph of the primitives that `result` needs."""
        needed = {result}
        for place in range(result, -1, -1):
            needed.update(self._primitives[place].inputs if place in needed else ())
        renumbered = {place: index for index, place in enumerate(sorted(needed))}
        kept = (self._primitives[place] for place in renumbered)
        return Graph(tuple(each._replace(inputs=tuple(renumbered[i] for i in each.inputs)) for each in kept))

    def number(self, value: complex) -> int:
        if not abs(value) <= INFINITY:
            raise OverflowError
        return self.put(GraphPrimitive("number", value=complex(value) + 0j))

    def known(self, place: int) -> complex | None:
        """Return the value at a place if it is a plain number, and otherwise None."""
        primitive = self._primitives[place]
        return primitive.value if primitive.operation == "number" else None

    def apply(self, operation: str, *inputs: int) -> int:
        numbers = [self.known(place) for place in inputs]
        if None not in numbers and operation in _PLAIN:
            return self.number(_PLAIN[operation](*numbers))
        if operation == "mul" and inputs[0] == inputs[1]:
            return self.apply("square", inputs[0])
        commutes = operation in ("add", "mul")
        return self.put(GraphPrimitive(operation, tuple(sorted(inputs)) if commutes else inputs))

    def times(self, factor: complex, x: int) -> int:
        return self.apply("mul", self.number(factor), x)

    def inverse(self, x: int) -> int:
        number = self.known(x)
        return self.apply("inverse", x) if number is None else self.number(1 / number)

    def reciprocal(self, function: Callable[[int], int], x: int) -> int:
        return self.inverse(function(x))

    def divide(self, x: int, y: int) -> int:
        return self.inverse(y) if self.known(x) == 1 else self.apply("mul", x, self.inverse(y))

    def power(self, base: int, exponent: int) -> int:
        n = self.known(exponent)
        if n is not None and abs(n) <= LARGEST_WHOLE and n == round(n.real):
            return self.whole_power(base, round(n.real))
        if self.known(base) == math.e:
            return self.apply("exp", exponent)
        return self.apply("pow", base, exponent)

    def whole_power(self, x: int, n: int) -> int:
        if n < 0:
            return self.inverse(self.whole_power(x, -n))
        if n < 2:
            return x if n else self.number(1)
        even = self.apply("square", self.whole_power(x, n // 2))
        return self.apply("mul", even, x) if n % 2 else even

    def arithmetic(self) -> Arithmetic:
        """Return every function and operator of a map, in terms of the primitives."""
        number, times, divide = self.number, self.times, self.divide
        direct = (*_PLAIN, "abs", "floor", "exp", "log", "sin", "cos")
        f: dict[str, Callable[..., int]] = {name: partial(self.apply, name) for name in direct}
        add, sub = f["add"], f["sub"]
        log = partial(self.apply, "principal_log")
        one = number(1)

        def root(x: int, n: int) -> int:
            return f["exp"](times(1 / n, log(x)))

        def asin(x: int) -> int:
            return times(-1j, log(add(times(1j, x), root(sub(one, f["square"](x)), 2))))

        def hypot(*sides: int) -> int:
            return reduce(lambda a, b: f["abs"](add(a, times(1j, f["abs"](b)))), sides, number(0))

        f |= {
            "tan": lambda x: divide(f["sin"](x), f["cos"](x)),
            "sinh": lambda x: times(-1j, f["sin"](times(1j, x))),
            "cosh": lambda x: f["cos"](times(1j, x)),
            "tanh": lambda x: divide(f["sinh"](x), f["cosh"](x)),
            "asin": asin,
            "acos": lambda x: sub(number(math.pi / 2), asin(x)),
            "atan": lambda x: times(0.5j, sub(log(sub(one, times(1j, x))), log(add(one, times(1j, x))))),
            "acot": lambda x: f["atan"](self.inverse(x)),
            "asinh": lambda x: times(-1j, asin(times(1j, x))),
            "acosh": lambda x: log(add(x, f["mul"](root(add(x, one), 2), root(sub(x, one), 2)))),
            "atanh": lambda x: times(-1j, f["atan"](times(1j, x))),
            "ln": f["log"],
            "log2": lambda x: times(1 / math.log(2), f["log"](x)),
            "log10": lambda x: times(1 / math.log(10), f["log"](x)),
            "sqrt": lambda x: self.power(x, number(1 / 2)),
            "cbrt": lambda x: self.power(x, number(1 / 3)),
            "arg": lambda x: f["im"](f["log"](x)),
            "atan2": lambda y, x: f["im"](log(add(f["re"](x), times(1j, f["re"](y))))),
            "hypot": hypot,
            "min": lambda *xs: reduce(partial(self.apply, "min"), xs),
            "max": lambda *xs: times(-1, f["min"](*(times(-1, x) for x in xs))),
            "ceil": lambda x: times(-1, f["floor"](times(-1, x))),
            "round": lambda x: f["floor"](add(x, number(0.5))),
            "clamp": lambda x, low, high: f["min"](f["max"](x, low), high),
        }
        f |= {name: partial(self.reciprocal, f[other]) for name, other in _RECIPROCALS.items()}
        operators: dict[str, Callable[[Any, Any], Any]] = {
            "+": add,
            "-": sub,
            "*": f["mul"],
            "/": divide,
            "^": self.power,
            "%": lambda x, m: sub(x, f["mul"](m, f["floor"](divide(x, m)))),
        }
        constants = {name: number(value) for name, value in CONSTANTS.items()}
        return Arithmetic(lambda digits: number(float(digits)), constants, f, operators)
