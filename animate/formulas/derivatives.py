"""The first two derivatives of a holomorphic typed map by z, from the chain rule over its graph."""

from typing import Any

import numpy as np

from animate.formulas.graph import numpy_operations
from animate.formulas.typed_map import TypedMap

Jet = tuple[Any, Any, Any]
"""A value with its first and second derivative."""


def derivatives(f: TypedMap, z: Any, c: complex) -> tuple[Any, Any]:
    """Return f′ and f″ at an array of points. Unlike differences, they keep their digits where f is flat."""
    moving = f.graph.depending_on("z")
    log = numpy_operations(f.branch)["log"]
    jets: list[Jet] = []
    with np.errstate(all="ignore"):
        for place, value in enumerate(f.values(z, c)):
            operation, inputs, _ = f.graph.primitives[place]
            given = [jets[each] for each in inputs]
            if place not in moving or not given:  # It is a constant, or z itself.
                jet = value, int(place in moving), 0
            elif operation in ("add", "sub"):
                sign = 1 if operation == "add" else -1
                jet = value, given[0][1] + sign * given[1][1], given[0][2] + sign * given[1][2]
            elif operation == "mul":
                jet = _product(*given)
            elif operation == "pow":
                jet = _chained("exp", value, _product(given[1], _chained("log", log(given[0][0]), given[0])))
            else:
                jet = _chained(operation, value, given[0])
            jets.append(jet)
    return jets[-1][1] + np.zeros_like(z), jets[-1][2] + np.zeros_like(z)


def _product(a: Jet, b: Jet) -> Jet:
    return a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + 2 * a[1] * b[1] + a[0] * b[2]


def _chained(operation: str, value: Any, inner: Jet) -> Jet:
    """Return the jet of a function of `inner`, given the function's value there."""
    u = inner[0]
    match operation:
        case "square":
            first, second = 2 * u, 2
        case "inverse":
            first, second = -(value**2), 2 * value**3
        case "exp":
            first, second = value, value
        case "sin":
            first, second = np.cos(u), -value
        case "cos":
            first, second = -np.sin(u), -value
        case _:  # A logarithm, on any branch.
            first, second = 1 / u, -1 / u**2
    return value, first * inner[1], second * inner[1] ** 2 + first * inner[2]
