"""What can be read off a typed map's graph: its growth near ∞, and the symmetries that it is sure to have."""

import math
from functools import lru_cache

from animate.formulas.graph import Graph
from animate.formulas.typed_map import TypedMap


def growth(f: TypedMap) -> float:
    """Return the d for which |f(z)| is about |z|^d near ∞. It is inf for e^z or sin z, and 0 if unknown."""
    orders: list[float] = []
    moving = f.graph.depending_on("z")
    for place, (operation, inputs, _) in enumerate(f.graph.primitives):
        given = [orders[each] for each in inputs]
        if place not in moving:
            order = -math.inf if f.constants.get(place) == 0 else 0.0
        elif operation == "pow" and inputs[1] in f.constants:
            order = given[0] * f.constants[inputs[1]].real
        elif operation == "pow":  # An exponent that holds c has no one degree, so it counts as a square.
            order = math.inf if given[1] > 0 else 2 * given[0]
        elif operation in ("exp", "sin", "cos"):
            order = math.inf if given[0] > 0 else given[0] if operation == "sin" else 0.0
        elif operation == "mul":
            order = sum(given)
        else:
            factor = {"square": 2, "inverse": -1, "log": 0, "principal_log": 0}.get(operation, 1)
            order = factor * max(given, default=1.0)
        orders.append(0.0 if math.isnan(order) else order)
    return orders[-1]


def commutes_with_mirror(f: TypedMap, julia: complex | None) -> bool:
    """Tell whether f(z̄, c̄) is sure to be the conjugate of f(z, c). A fixed c is not mirrored.

    Each primitive gets the sign s for which mirroring turns its value u into s·ū, or 0 if there is none.
    """
    moving = f.graph.depending_on("z", "c") if julia is None else f.graph.depending_on("z")
    signs: list[int] = []
    for place, value in enumerate(f.values(1, julia or 0)):
        operation, inputs, _ = f.graph.primitives[place]
        given = [signs[each] for each in inputs]
        if place not in moving:
            sign = 1 if value.imag == 0 else -1 if value.real == 0 else 0
        elif operation in ("log", "pow"):
            # A point on the cut has no mirror image in the range. Only z itself is sure to be off it.
            of_z = f.graph.primitives[inputs[0]].value == "z" and f.graph.is_holomorphic("z", "c")
            sign = int(of_z and f.branch == -math.pi and min(given) == 1)
        elif operation in ("add", "sub"):
            zeros = [f.constants.get(each) == 0 for each in inputs]
            sign = given[1] if zeros[0] else given[0] if zeros[1] or given[0] == given[1] else 0
        elif operation in ("name", "mul", "inverse", "conj", "re", "sin", "im"):
            sign = math.prod(given) * (-1 if operation == "im" else 1)
        elif operation in ("square", "abs", "cos"):
            sign = abs(given[0])
        else:
            sign = int(operation != "principal_log" and min(given) == 1)
        signs.append(sign)
    return signs[-1] == 1


@lru_cache(maxsize=4096)
def winding(graph: Graph, order: int, of_c: int) -> int | None:
    """Return the k for which f(ωz, ω^of_c·c) = ω^k·f(z, c), where ω^order = 1, or None if none is sure."""
    windings: list[int | None] = []
    for operation, inputs, value in graph.primitives:
        given = [k for each in inputs if (k := windings[each]) is not None]
        k = None
        if not inputs:
            k = {"z": 1, "c": of_c}.get(value, 0)
        elif len(given) < len(inputs):
            pass
        elif not any(given) or operation == "abs":
            k = 0
        elif operation in ("add", "sub"):
            k = given[0] if given[0] == given[1] else None
        elif operation in ("mul", "square", "inverse", "conj"):
            k = sum(given) * {"mul": 1, "square": 2}.get(operation, -1)
        elif 2 * given[0] == order:  # The value changes sign.
            k = {"sin": given[0], "re": given[0], "im": given[0], "cos": 0}.get(operation)
        windings.append(None if k is None else k % order)
    return windings[-1]
