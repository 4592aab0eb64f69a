"""Computing the value of an expression's tree, in floats or in any other kind of number."""

import cmath
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from animate.parsing.tree import Call, Constant, Node, Numeral, Operation, Variable

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": operator.pow,
}


@dataclass(frozen=True)
class Arithmetic:
    """What the numerals, constants, functions and operators of a tree mean in one kind of number."""

    numeral: Callable[[str], Any]
    constants: Mapping[str, Any]
    functions: Mapping[str, Callable[..., Any]]
    operators: Mapping[str, Callable[[Any, Any], Any]] = field(default_factory=OPERATORS.copy)
    is_finite: Callable[[Any], bool] = cmath.isfinite

    def compute(self, tree: Node, values: Mapping[str, Any]) -> Any:
        """Return the value of `tree`, given those of its variables. It raises what the number type raises."""
        match tree:
            case Numeral():
                return self.numeral(tree.digits)
            case Variable():
                return values[tree.name]
            case Constant():
                return self.constants[tree.name]
            case Operation():
                value = self.compute(tree.first, values)
                for sign, operand in tree.rest:
                    value = self.operators[sign](value, self.compute(operand, values))
                return value
            case Call():
                return self.functions[tree.function](*(self.compute(each, values) for each in tree.arguments))


def _real_or_complex(name: str) -> Callable[[complex], complex]:
    return lambda x: getattr(cmath if isinstance(x, complex) else math, name)(x)


_ANALYTIC = (
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "log",
    "log10",
    "sqrt",
)
CONSTANTS = {"pi": math.pi, "tau": math.tau, "e": math.e, "deg": math.pi / 180, "i": 1j, "j": 1j}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _real_or_complex(name) for name in _ANALYTIC},
    "ln": _real_or_complex("log"),
    "log2": math.log2,
    "cbrt": math.cbrt,
    "atan2": math.atan2,
    "hypot": math.hypot,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda x: float(math.floor(x)),
    "ceil": lambda x: float(math.ceil(x)),
    "round": lambda x: float(math.floor(x + 0.5)),
    "clamp": lambda x, low, high: min(max(x, low), high),
}
ARGUMENTS = {
    "atan2": (2, 2),
    "clamp": (3, 3),
    "hypot": (1, math.inf),
    "min": (2, math.inf),
    "max": (2, math.inf),
}
"""The fewest and the most arguments of each function that does not take exactly one."""

FLOATS = Arithmetic(float, CONSTANTS, FUNCTIONS)
"""Python's floats and complex numbers, in which no expression can take long or grow large."""

PARTS: dict[str, Callable[..., Any]] = {
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "arg": cmath.phase,
    "conj": lambda z: z.conjugate(),
}
"""The further functions of live values and graphs, which may be of points."""


def arbitrary_precision(digits: int) -> Arithmetic:
    """Return the arithmetic of mpmath's numbers, with `digits` significant digits.

    They never overflow, so `9^9^9^9` would not end: compute a user's expression in `FLOATS` first.
    """
    import mpmath  # Late, because it is slow to load and most films never need it.

    mp = mpmath.MPContext()
    mp.dps = digits
    constants = {"pi": +mp.pi, "tau": 2 * mp.pi, "e": +mp.e, "deg": mp.pi / 180, "i": mp.j, "j": mp.j}
    functions: dict[str, Callable[..., Any]] = {
        **FUNCTIONS,
        **{name: getattr(mp, name) for name in (*_ANALYTIC, "atan2", "floor", "ceil")},
        "ln": mp.log,
        "log2": lambda x: mp.log(x, 2),
        "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
        "hypot": lambda *sides: mp.norm(sides),
        "round": lambda x: mp.floor(x + 0.5),
    }
    return Arithmetic(mp.mpf, constants, functions, is_finite=mp.isfinite)
