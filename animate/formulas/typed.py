"""A formula that a user typed: maps of z and c, applied in turn."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from animate.formulas.formula import NO_SYMMETRY, Symmetry
from animate.formulas.graph import ALGEBRAIC
from animate.formulas.graph_facts import commutes_with_mirror, growth, winding
from animate.formulas.typed_map import TypedMap

if TYPE_CHECKING:
    from animate.formulas.critical import CriticalPoint
    from animate.formulas.stepper import Stepper

FIXED_POINTS = 16
"""The most attracting fixed points whose basins are told apart."""
# Just outside the default escape radius of 20, e^z multiplies log|z| by about this: 20 / ln 20.
_EXPONENTIAL_DEGREE = 6.7
# An orbit may overshoot the escape radius R as far as R^degree. In float32 that must stay below 2^this.
_LOG_OVERSHOOT = 48
_HIGHEST_ORDER = 64
# The detail of a disc that is larger than this survives a fifth power in float64.
_SAFE_RADIUS, _FOLLOWED_STEPS = 1e-2, 200

# Unrolled loops pay for their compilation from about this many points times steps.
_UNROLLED_WORK = 1e9


@dataclass(frozen=True)
class TypedFormula:
    """A `Formula`. In the plane of c, an orbit starts at the first map's image of its critical point."""

    maps: tuple[TypedMap, ...]
    julia: complex | None
    critical: TypedMap | None
    """The critical point as a function of c, or None to have it found."""
    by_basin: bool
    """Whether the basins of a Julia set's fixed points are to be told apart."""
    followed: tuple[complex | None, ...] = ()
    """The `landmarks` of a moment ago in a film, whose numbers the nearest ones now keep."""

    @property
    def round_steps(self) -> int:
        return len(self.maps)

    @property
    def diverges(self) -> bool:
        return all(growth(f) > 0 for f in self.maps) and self.degree > 1

    @property
    def final_radius(self) -> float:
        return math.inf

    @property
    def degree(self) -> float:
        degrees = (abs(growth(f)) for f in self.maps)
        return math.prod(d if d < math.inf else _EXPONENTIAL_DEGREE for d in degrees) ** (1 / len(self.maps))

    @property
    def symmetry(self) -> Symmetry:
        if len(self._fixed_points) > 1:  # A symmetry may exchange their basins.
            return NO_SYMMETRY
        order = next((n for n in range(_HIGHEST_ORDER, 1, -1) if self._has_rotation(n)), 1)
        mirrored = all(commutes_with_mirror(f, self.julia) for f in self.maps) and self._starts_mirrored()
        return Symmetry(order, tuple(math.pi * k / order for k in range(order)) if mirrored else ())

    def orbit(self, point: Any) -> Iterator[Any]:
        c = point if self.julia is None else self.julia
        z = self.maps[0](self._critical(0, c), c) if self.julia is None else point
        for f in itertools.cycle(self.in_order_of_use()):
            yield z
            z = f(z, c)

    def unturned(self) -> tuple[dict[str, Any], float]:
        return {}, 0.0

    def suits_float32(self, escape_radius: float) -> bool:
        # Where each step ends by adding c, an error in it is as good as a change of c.
        plain = all(_adds_c(f) and f.graph.operations_on("z", "c") <= {*ALGEBRAIC, "pow"} for f in self.maps)
        overshoot = max(map(growth, self.maps)) * math.log2(max(escape_radius, 8))
        return plain and self.julia is None and self.diverges and overshoot <= _LOG_OVERSHOOT

    def blurs(self, center: complex, radius: float, smallest: float, steps: int) -> bool:
        """Follow the disc's image, to see if its detail is rounded away before it is spread out again."""
        if self.julia is None or radius > _SAFE_RADIUS:
            return False
        import numpy as np

        z = center
        detail = smallest / radius
        lost = False
        for f in itertools.islice(itertools.cycle(self.maps), min(steps, _FOLLOWED_STEPS)):
            if radius > 0.1 * max(abs(z), 1):
                return lost
            if abs(z) > 1e10:
                break
            z, *rim = f(z + radius * np.array([0, 1, 1j]), self.julia)
            radius = max(abs(each - z) for each in rim)
            lost |= radius * detail < math.ulp(abs(z))
            radius = max(radius, 1024 * math.ulp(abs(z)))  # A smaller disc could not be followed.
        return False

    def traced(self, real: type, work: float) -> tuple["Stepper", Any]:
        from animate.formulas.graph_step import traced_graphs

        # Every number has a place, so that one compilation serves any count of them.
        places = dict(enumerate(self._fixed_points))
        points = [places.get(k) for k in range(FIXED_POINTS if self.by_basin else 0)]
        is_brief = work < _UNROLLED_WORK
        return traced_graphs(self.in_order_of_use(), self._opening(), self.julia, points, real, is_brief)

    def _opening(self) -> tuple[TypedMap, ...]:
        """Return the maps that lead from c to z0. What does not depend on c is left to NumPy."""
        if self.julia is not None:
            return ()
        fixed = self._fixed_critical()
        return (self._critical, self.maps[0]) if fixed is None else (self.maps[0].at(fixed),)

    @property
    def landmarks(self) -> tuple[complex | None, ...]:
        """The points that were chosen or numbered automatically, and that a film must follow as they move.

        They are the attracting fixed points by number, or else the critical point unless it is 0.
        """
        from animate.formulas.critical import free_critical_point

        if self.julia is not None or self.critical or not self.maps[0].graph.is_holomorphic("z"):
            return self._fixed_points
        point = free_critical_point(self.maps[0], self.maps[1:], self.followed[0] if self.followed else None)
        return (point,) if point else ()

    @property
    def found_critical(self) -> "CriticalPoint":
        """What `critical = "auto"` stands for."""
        from animate.formulas.critical import critical_point

        return critical_point(self.maps[0], self.maps[1:], *self.followed[:1])

    @property
    def _critical(self) -> TypedMap:
        return self.critical or self.found_critical.point

    @property
    def _fixed_points(self) -> tuple[complex | None, ...]:
        from animate.formulas.fixed_points import attracting_fixed_points, numbered

        if self.julia is None or not self.by_basin:
            return ()
        found = attracting_fixed_points(self.maps, self.julia, FIXED_POINTS)
        return numbered(found[:FIXED_POINTS], self.followed)

    def _has_rotation(self, order: int) -> bool:
        """Tell whether the picture is sure to have a rotation of this order.

        A Julia set has it if the first map ignores the rotation, and the plane of c if whole orbits rotate.
        """
        if self.julia is not None:
            return winding(self.maps[0].graph, order, 0) == 0
        if any(winding(f.graph, order, 1) != 1 for f in self.maps):
            return False
        return winding(self._critical.graph, order, 1) == 1 or self._fixed_critical() == 0

    def _starts_mirrored(self) -> bool:
        """Tell whether the orbits of two mirrored points start at mirrored points."""
        if self.julia is not None:
            return True
        # A critical point that stays on a cut would start every orbit on the same side of it.
        fixed = self._fixed_critical()
        has_cut = any(f.graph.has_branch for f in self.maps)
        off_cuts = not has_cut or (fixed is not None and fixed.real >= 0)
        return off_cuts and commutes_with_mirror(self._critical, None)

    def _fixed_critical(self) -> complex | None:
        """Return the critical point, or None if it depends on c."""
        return None if "c" in self._critical.graph.names else complex(self._critical(0, 0))

    def in_order_of_use(self) -> tuple[TypedMap, ...]:
        """Return the maps as they are applied from z0 on. In the plane of c, the first has made z0."""
        return self.maps if self.julia is not None else self.maps[1:] + self.maps[:1]


def _adds_c(f: TypedMap) -> bool:
    *earlier, last = f.graph.primitives
    return last.operation == "add" and any(earlier[place].value == "c" for place in last.inputs)
