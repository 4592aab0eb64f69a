"""The rotations and mirrors of a picture, all from one argument.

Move the pixel by a rotation z → e^{iψ}·z or a mirror z → e^{iψ}·z̄. The picture is unchanged if every point
of the orbit moves by a motion of the same kind, since no measure can tell such orbits apart. A point is
a power plus c^p, so it must move as c^p does. Each map must then carry the motion of its argument to the
motion of its value, which asks for one or two congruences k·ψ ≡ a. The symmetries are their solutions.

Angles here are in turns, so that those which users type, such as π/2, are exact.
"""

import cmath
import math
import sys
from collections.abc import Iterator
from typing import NamedTuple

from animate.formulas.formula import Symmetry
from animate.formulas.power_map import Map

_ROUNDING = 4 * sys.float_info.epsilon
# The rounding of a huge angle must not pass for agreement.
_LARGEST_SLACK = 1e-12


class _Angle(NamedTuple):
    """The angle multiple·ψ + offset. `scale` sums the sizes of the terms in `offset`, to bound its rounding.

    Only mirrors have offsets: for a rotation, read every offset as 0.
    """

    multiple: int
    offset: float = 0.0
    scale: float = 0.0

    def minus(self, other: "_Angle", times: int = 1) -> "_Angle":
        return _Angle(
            self.multiple - times * other.multiple,
            self.offset - times * other.offset,
            self.scale + abs(times) * other.scale,
        )

    def vanishes(self, psi: float, psi_scale: float) -> bool:
        """Tell whether this angle is a whole number of turns at ψ, to within its rounding."""
        slack = _ROUNDING * (self.scale + abs(self.multiple) * psi_scale)
        return abs(math.remainder(self.multiple * psi + self.offset, 1)) <= min(slack, _LARGEST_SLACK)


# A picture that depends on the radius alone has every symmetry. These are the ones a pixel grid shares.
_ROUND = Symmetry(4, tuple(k * math.pi / 4 for k in range(4)))


def symmetry_of(maps: tuple[Map, ...], julia: complex | None) -> Symmetry:
    """Return the exact symmetry of the plane of c, or of the Julia set at `julia`.

    A picture with every rotation is reported as order 4 with four mirrors.
    """
    if julia == 0 and all(f.c_power > 0 for f in maps):
        return _ROUND  # Nothing is added, so nothing constrains how the orbit's points move.
    conditions = [angle for step in _steps(maps, julia) for angle in _conditions(*step)]
    order = math.gcd(*(angle.multiple for angle in conditions))
    if order == 0:
        return _ROUND
    psi = None if _may_rest_on_a_cut(maps) else _first_mirror(conditions, order)
    if psi is None:
        return Symmetry(order, ())
    return Symmetry(order, tuple(math.pi * (psi + k / order) for k in range(order)))


def _fixed(radians: float) -> _Angle:
    return _Angle(0, radians / math.tau, abs(radians) / math.tau)


def _steps(maps: tuple[Map, ...], julia: complex | None) -> Iterator[tuple[Map, _Angle, _Angle]]:
    """Yield each kind of step in an orbit, as the map and the motions of its argument and its value."""
    if julia is None:
        motions = [_Angle(f.c_power) for f in maps]
    else:
        # c stays where it is, so c^p allows no rotation, and only the mirror through itself.
        motions = [_fixed(2 * f.c_power * cmath.phase(julia)) for f in maps]
        yield maps[0], _Angle(1), motions[0]
    for j, f in enumerate(maps):
        yield f, motions[j - 1], motions[j]


def _conditions(f: Map, before: _Angle, after: _Angle) -> list[_Angle]:
    """Return the angles that must be whole turns for f's power to carry the motion `before` to `after`."""
    wanted = after.minus(_fixed(2 * f.phi))
    if f.alpha == round(f.alpha):
        return [wanted.minus(before, times=f.sign * round(f.alpha))]
    # A fractional power jumps at the cut, so the cut must stay put: a mirror sends θ to 2·branch + 2π - θ.
    ends = _fixed(2 * f.branch)
    swept = _Angle(0, f.sign * f.alpha * (ends.offset + 1), abs(f.alpha) * (ends.scale + 1))
    return [before.minus(ends), wanted.minus(swept)]


def _may_rest_on_a_cut(maps: tuple[Map, ...]) -> bool:
    """Tell whether c^0 can put a point of every orbit on a cut, where it has no mirror image in the range."""
    return any(maps[j - 1].c_power == 0 and f.alpha != round(f.alpha) for j, f in enumerate(maps))


def _first_mirror(conditions: list[_Angle], order: int) -> float | None:
    """Return the least ψ ≥ 0 that meets every condition, if any. The others follow at steps of 1/order."""
    simplest = min((angle for angle in conditions if angle.multiple), key=lambda angle: abs(angle.multiple))
    count = abs(simplest.multiple)
    psi_scale = 1 + simplest.scale / count
    # Zero is tried first, so that rounding cannot report the real axis as an angle just short of π.
    if all(angle.vanishes(0.0, 0.0) for angle in conditions):
        return 0.0
    least = (-simplest.offset / simplest.multiple) % (1 / count)
    for k in range(count // order):
        psi = least + k / count
        if all(angle.vanishes(psi, psi_scale) for angle in conditions):
            return psi
    return None
