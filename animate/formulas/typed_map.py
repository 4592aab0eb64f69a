"""One expression that a user typed, with the values of its names."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from animate.formulas.formula import INFINITY
from animate.formulas.graph import Graph, GraphPrimitive


@dataclass(frozen=True)
class TypedMap:
    """A function of z and c."""

    graph: Graph
    numbers: tuple[tuple[str, complex], ...]
    """The value of each other name in the graph."""
    branch: float

    @classmethod
    def of(cls, graph: Graph, names: Mapping[str, complex], branch: float) -> "TypedMap":
        """Make a map with only the names that the graph uses, so that no other can make two maps differ."""
        used = sorted(graph.names - {"z", "c"})
        return cls(graph, tuple((name, complex(names[name])) for name in used), branch)

    def __call__(self, z: Any, c: Any) -> Any:
        """Return the image in float64, for numbers or NumPy arrays. What overflows becomes INFINITY."""
        import numpy as np

        image = self.values(z, c)[-1] + np.zeros(np.broadcast(z, c).shape)
        with np.errstate(all="ignore"):
            return np.where(np.abs(image) < INFINITY, image, INFINITY)[()]

    def at(self, z: complex) -> "TypedMap":
        """Return the function of c alone that is left for this z."""
        moving, fixed = GraphPrimitive("name", value="z"), GraphPrimitive("name", value="fixed z")
        graph = Graph(tuple(fixed if each == moving else each for each in self.graph.primitives))
        return TypedMap.of(graph, {**dict(self.numbers), fixed.value: z}, self.branch)

    def cuts(self, *names: str) -> list[tuple[int, float]]:
        """Return each cut that these variables can cross, as its argument's place and the cut's angle."""
        moving = self.graph.depending_on(*names)
        primitives = self.graph.primitives
        angles = {"log": self.branch, "pow": self.branch, "principal_log": -math.pi}
        found = ((each.inputs[0], angles[each.operation]) for each in primitives if each.operation in angles)
        return [
            (place, angle)
            for place, angle in dict.fromkeys(found)
            if place in moving and primitives[place].operation != "abs"
        ]

    def values(self, z: Any, c: Any) -> list[Any]:
        return self.graph.values({"z": z, "c": c, **dict(self.numbers)}, self.branch)

    @cached_property
    def constants(self) -> dict[int, complex]:
        """The values of the primitives that depend on neither z nor c, by place."""
        moving = self.graph.depending_on("z", "c")
        return {place: complex(value) for place, value in enumerate(self.values(1, 1)) if place not in moving}
