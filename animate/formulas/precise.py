"""A scene's points and angles as gmpy2's numbers, in the precision of the current context."""

import math
from typing import Any

import gmpy2

from animate.parsing.digits import parts_of


def from_point(point: complex) -> Any:
    return gmpy2.mpc(*(gmpy2.mpfr(str(part)) for part in parts_of(point)))


def from_angle(radians: float) -> tuple[Any, Any]:
    """The angle that a float stands for, and e^(i·angle). A rounded multiple of π/2 is that multiple."""
    quarters = round(radians / (math.pi / 2))
    exact = quarters * gmpy2.const_pi() / 2
    if radians in (quarters * (math.pi / 2), float(exact)):
        return exact, gmpy2.mpc((1, 1j, -1, -1j)[quarters % 4])
    return gmpy2.mpfr(radians), gmpy2.exp(gmpy2.mpc(0, radians))
