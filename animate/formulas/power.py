"""The built-in formula: maps z ← e^{iφ}·z^α + c^p, applied in turn."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from animate.formulas.formula import FLOAT32_LOG_SIZE, Symmetry
from animate.formulas.power_map import Map
from animate.formulas.power_symmetry import symmetry_of

if TYPE_CHECKING:
    from animate.formulas.stepper import Stepper

# The polar step's rounding error grows with |α|.
_FLOAT32_ALPHA = 16
# An orbit that has not brought lost detail back into view by now seldom will.
_FOLLOWED_STEPS = 400

# A step by multiplication pays for its compilation from about this many points times steps.
_SPECIALISED_WORK = 1e8


@dataclass(frozen=True)
class PowerFormula:
    """A `Formula`. Its critical point is 0, or ∞ for a negative α, and either is mapped to c^p."""

    maps: tuple[Map, ...]
    julia: complex | None

    @property
    def round_steps(self) -> int:
        return len(self.maps)

    @property
    def diverges(self) -> bool:
        return all(f.alpha > 0 for f in self.maps) and self.degree > 1

    @property
    def final_radius(self) -> float:
        # Beyond 2 and |c|, |z|² - |c| exceeds |z|. In the plane of c, z0 itself is as large as c.
        if any(f.alpha < 2 or f.c_power != 1 for f in self.maps):
            return math.inf
        return max(2, abs(self.julia or 0))

    @property
    def degree(self) -> float:
        return math.prod(abs(f.alpha) for f in self.maps) ** (1 / len(self.maps))

    @property
    def symmetry(self) -> Symmetry:
        return symmetry_of(self.maps, self.julia)

    def orbit(self, point: Any) -> Iterator[Any]:
        c = point if self.julia is None else self.julia
        z = self.maps[0].addend(c) if self.julia is None else point
        for f in itertools.cycle(self.in_order_of_use()):
            yield z
            z = f.power(z) + f.addend(c)

    def unturned(self) -> tuple[dict[str, Any], float]:
        # At a whole α, the picture for φ is that for 0 turned by φ/q, where q = 1 ∓ α.
        f = self.maps[0]
        q = 1 - f.sign * f.alpha
        if len(self.maps) > 1 or self.julia is not None or f.c_power != 1 or f.alpha % 1 or not q:
            return {}, 0.0
        return {"phi": 0.0, "branch": -math.pi}, f.phi / q

    def suits_float32(self, escape_radius: float) -> bool:
        largest = max(abs(f.alpha) for f in self.maps)
        # An orbit may overshoot the escape radius R as far as R^α.
        overshoot = max(1, *(f.alpha for f in self.maps)) * math.log2(escape_radius)
        # In the plane of c, an error in a step is as good as a change of c. In a Julia set it is not.
        plain = self.julia is None and all(f.c_power == 1 for f in self.maps)
        return plain and largest <= _FLOAT32_ALPHA and overshoot <= FLOAT32_LOG_SIZE

    def blurs(self, center: complex, radius: float, smallest: float, steps: int) -> bool:
        """Follow the disc's image. Near a critical point it shrinks, until adding c rounds its detail away.

        That matters only if later steps spread the disc out again. In the plane of c it never shrinks, since
        every step adds the point anew.
        """
        if self.julia is None:
            return False
        detail = smallest / radius
        lost = False
        pairs = zip(itertools.pairwise(self.orbit(center)), itertools.cycle(self.maps), strict=False)
        for (z, image), f in itertools.islice(pairs, min(steps, _FOLLOWED_STEPS)):
            size = abs(z)
            if radius > (0.1 * max(size, 1) if f.alpha > 0 else 0.5 * size):
                return lost
            if self.diverges and size > 1e10:
                break
            log_gain = (f.alpha - 1) * math.log(max(size, radius))
            radius = max(radius * abs(f.alpha) * math.exp(min(log_gain, 600)), 1e-300)
            lost |= radius * detail < math.ulp(abs(image))
        return False

    def traced(self, real: type, work: float) -> tuple["Stepper", Any]:
        from animate.formulas.power_step import traced_maps

        return traced_maps(self.in_order_of_use(), self.julia, real, work >= _SPECIALISED_WORK)

    def in_order_of_use(self) -> tuple[Map, ...]:
        """Return the maps as they are applied from z0 on. In the plane of c, the first has made z0."""
        return self.maps if self.julia is not None else self.maps[1:] + self.maps[:1]
