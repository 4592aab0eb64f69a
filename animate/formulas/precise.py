"""A scene's points and angles as gmpy2's numbers, in the precision of the current context."""

import itertools
import math
from functools import lru_cache
from typing import Any

import gmpy2

from animate.formulas.formula import INFINITY
from animate.formulas.power_map import Map
from animate.parsing.digits import parts_of

# The deepest view needs about 1,000 bits, and the longest orbit that is drawn loses about as many.
_ORBIT_BITS = 2200


def from_point(point: complex) -> Any:
    """Return a point with all the digits that it was written with."""
    return gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in parts_of(point)))


def from_angle(radians: float) -> tuple[Any, Any]:
    """Return the angle that a float stands for, and e^(i·angle). A rounded multiple of π/2 is made exact."""
    quarters = round(radians / (math.pi / 2))
    exact = quarters * gmpy2.const_pi() / 2
    if radians in (quarters * (math.pi / 2), float(exact)):
        return exact, gmpy2.mpc((1, 1j, -1, -1j)[quarters % 4])
    return gmpy2.mpfr(radians), gmpy2.exp(gmpy2.mpc(0, radians))


@lru_cache(maxsize=64)
def precise_orbit(maps: tuple[Map, ...], julia: complex | None, point: complex, count: int) -> list[Any]:
    """Return the first points of `PowerFormula.orbit`, with the digits that any view needs."""
    with gmpy2.context(precision=_ORBIT_BITS):
        c = from_point(point if julia is None else julia)
        addends = [_power(Map(f.c_power, 0.0, 0.0, False, 1), c) for f in maps]
        orbit = [addends[0] if julia is None else from_point(point)]
        steps = itertools.cycle(zip(maps, addends, strict=True))
        first = 1 if julia is None else 0  # In the plane of c, the first map has made z0.
        for f, addend in itertools.islice(steps, first, first + count - 1):
            orbit.append(_power(f, orbit[-1]) + addend)
        return orbit


def _power(f: Map, z: Any) -> Any:
    """Return `Map.power` in the current precision."""
    if not z:
        image = gmpy2.mpc(INFINITY if f.alpha < 0 else int(f.alpha == 0))
    elif f.alpha % 1:
        log = gmpy2.log(z)
        tau = 2 * gmpy2.const_pi()
        theta = log.imag - tau * gmpy2.floor((log.imag - from_angle(f.branch)[0]) / tau)
        image = gmpy2.exp(gmpy2.mpfr(repr(f.alpha)) * gmpy2.mpc(log.real, f.sign * theta))
    else:
        image = (z.conjugate() if f.conjugate else z) ** int(f.alpha)
    # Parts of very different sizes would make every later step slow.
    tiny = gmpy2.exp2(-2 * _ORBIT_BITS)
    parts = (part if abs(part) > abs(image) * tiny else 0 for part in (image.real, image.imag))
    image = gmpy2.mpc(*parts) if abs(image) > tiny else gmpy2.mpc(0)
    return from_angle(f.phi)[1] * image / max(abs(image) / INFINITY, 1)
