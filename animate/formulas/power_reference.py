"""Reference orbits of the built-in maps: followed in high precision, and kept in float64."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from animate.formulas.power_map import Map
from animate.formulas.precise import from_angle, from_point

LOG_INFINITY = 500
"""log2 of the size that stands for ∞. Its square is finite in float64."""
# Within this share of the escape radius, float64 cannot be trusted with the distance to the circle.
_RIM = 1e-3


class ReferencePoints(NamedTuple):
    """Successive points Z of a reference orbit, with what float64 could not work out from them."""

    z: np.ndarray
    from_cut: np.ndarray
    """The angle from the cut of the map that is applied next, in turns from -1/2 to 1/2."""
    beyond_rim: np.ndarray
    """|Z|² - R² where Z is near the escape circle, and NaN elsewhere."""

    def joined(self, *later: "ReferencePoints") -> "ReferencePoints":
        return ReferencePoints(*map(np.concatenate, zip(self, *later, strict=True)))


@dataclass(frozen=True)
class Reference:
    """All that decides a reference orbit."""

    maps: tuple[Map, ...]
    """The maps in their order of use."""
    c: complex
    start: complex | None
    """The first point, or None for the last map's critical value."""
    bits: int
    escape_radius: float
    diverges: bool
    """Whether the orbit ends on reaching ∞."""

    def follow(self, taken: int, state: bytes | None, count: int) -> tuple[ReferencePoints, bytes]:
        """Return up to `count` more points after the first `taken`, and the state from which to go on.

        The state is None at the start, and empty once the orbit has ended.
        """
        with gmpy2.context(precision=self.bits):
            addends = [_addend(from_point(self.c), f.c_power) for f in self.maps]
            powers = [_power(f) for f in self.maps]
            z = addends[-1] if self.start is None else from_point(self.start)
            z = gmpy2.from_binary(state) if state else z
            radius = self.escape_radius
            infinity = 2.0**LOG_INFINITY
            points = []
            from_cut, beyond_rim = np.zeros(count), np.full(count, np.nan)
            for row in range(count):
                points.append(complex(z))
                size = abs(points[-1])
                index = (taken + row) % len(powers)
                if abs(size - radius) < _RIM * radius:
                    beyond_rim[row] = gmpy2.norm(z) - gmpy2.mpfr(radius) ** 2
                if size >= infinity:
                    z *= infinity / abs(z)
                    points[-1] = complex(z)
                    if self.diverges:
                        return ReferencePoints(
                            np.array(points), from_cut[: row + 1], beyond_rim[: row + 1]
                        ), b""
                w, from_cut[row] = powers[index](z)
                z = w + addends[index]
            return ReferencePoints(np.array(points), from_cut, beyond_rim), gmpy2.to_binary(z)


def _addend(c: Any, power: int) -> Any:
    return gmpy2.mpc(2.0**LOG_INFINITY) if c == 0 and power < 0 else c**power


def _power(f: Map) -> Callable[[Any], tuple[Any, float]]:
    """Return a function from z to the map's power term, and to z's angle from the cut in turns."""
    phi, phase = from_angle(f.phi)
    branch, cut = from_angle(f.branch)
    alpha, exponent = gmpy2.mpfr(f.alpha), int(f.alpha)
    turn = 2 * gmpy2.const_pi()
    back = cut.conjugate()
    turned = phase != 1
    at_zero = gmpy2.mpc(0 if f.alpha > 0 else 2.0**LOG_INFINITY if f.alpha < 0 else phase)

    def whole(z: Any) -> tuple[Any, float]:
        z = z.conjugate() if f.conjugate else z
        w = gmpy2.square(z) if exponent == 2 else z**exponent if z != 0 else at_zero
        return w * phase if turned else w, 0.0

    def fractional(z: Any) -> tuple[Any, float]:
        if z == 0:
            return at_zero, 0.0
        angle = gmpy2.phase(z * back)
        theta = branch + (angle if angle >= 0 else angle + turn)
        sin, cos = gmpy2.sin_cos(phi + f.sign * alpha * theta)
        w = gmpy2.exp(alpha / 2 * gmpy2.log(gmpy2.norm(z))) * gmpy2.mpc(cos, sin)
        # The sign must survive underflow, since it says on which side of the cut z lies.
        return w, float(angle / turn) if angle >= 0 else min(float(angle / turn), -3e-308)

    return whole if f.alpha.is_integer() else fractional
