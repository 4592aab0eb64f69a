"""The critical orbit of one map in arbitrary precision, and Newton's method on equations between its points.

Use everything here inside `with digits(...)`. The numbers are gmpy2's.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import gmpy2

from animate.formulas.power_map import Map
from animate.formulas.precise import from_angle
from animate.parsing.digits import LongComplex

_GUARD_DIGITS = 20
_NEWTON_STEPS = 80
_ESCAPED = 1e100


class Term(NamedTuple):
    """A function of c at one point, with its derivatives by c and by the conjugate of c."""

    value: Any
    by_c: Any
    by_conjugate: Any

    def minus(self, other: "Term") -> "Term":
        return Term(*(a - b for a, b in zip(self, other, strict=True)))

    @property
    def stretch(self) -> Any:
        """The most that the value moves for each unit that c moves."""
        return abs(self.by_c) + abs(self.by_conjugate)

    @property
    def root_distance(self) -> Any:
        """About how far c must move to make the value 0."""
        return abs(self.value) / self.stretch if self.value else 0


Factors = Sequence[tuple[Term, int]]
"""A product of terms, each to a power. The first has the root, and the others divide out false roots."""


def digits(places: int) -> Any:
    """Return a context of gmpy2 in which c is right to this many decimal places."""
    return gmpy2.context(precision=math.ceil((places + _GUARD_DIGITS) * math.log2(10)))


def to_point(c: Any, places: int) -> complex:
    """Return one of gmpy2's numbers as a scene's point, rounded to this many decimal places."""
    real, imag = (Decimal(f"{int(gmpy2.rint(part * 10**places))}e-{places}") for part in (c.real, c.imag))
    return LongComplex.of(real, imag).shortened()


def orbit(f: Map, c: Any) -> Iterator[Term]:
    """Yield z0 = c, z1, ... until the orbit has left for good, or lies on the pole."""
    phi, _ = from_angle(f.phi)
    branch, _ = from_angle(f.branch)
    turn = 2 * gmpy2.const_pi()
    alpha = gmpy2.mpfr(f.alpha)
    phase = gmpy2.rect(gmpy2.mpfr(1), phi)
    z, by_c, by_conjugate = c, gmpy2.mpc(1), gmpy2.mpc(0)
    while True:
        yield Term(z, by_c, by_conjugate)
        if not gmpy2.is_finite(z) or (f.alpha > 0 and gmpy2.norm(z) > _ESCAPED**2) or (f.alpha < 1 and not z):
            return
        base = z.conjugate() if f.conjugate else z
        if f.conjugate:
            by_c, by_conjugate = by_conjugate.conjugate(), by_c.conjugate()
        if f.alpha % 1 and z:
            theta = gmpy2.phase(z)
            theta -= turn * gmpy2.floor((theta - branch) / turn)
            ratio = gmpy2.rect(abs(z) ** alpha, phi + f.sign * alpha * theta) / base
        else:
            ratio = base if f.alpha == 2 or (f.alpha > 1 and not z) else base ** int(f.alpha - 1)
            ratio = ratio * phase if f.phi else ratio
        slope = alpha * ratio
        z, by_c, by_conjugate = ratio * base + c, slope * by_c + 1, slope * by_conjugate


def newton(equation: Callable[[Any], Factors | None], c: Any, places: int) -> Any:
    """Return a root near c, or None. Where `equation` has no value it gives None, and the step is halved."""
    tolerance = gmpy2.mpfr(10) ** -(places + 2)
    step = None
    for _ in range(_NEWTON_STEPS):
        factors = equation(c)
        if factors is None and step is not None:
            step /= 2
            c -= step
            continue
        if factors is None:
            return None
        if factors[0][0].root_distance < tolerance:
            return c
        if not all(term.value for term, _ in factors):
            return None
        # The product's logarithm moves by a·step + b·conj(step), and Newton's step makes that -1.
        a = sum(power * term.by_c / term.value for term, power in factors)
        b = sum(power * term.by_conjugate / term.value for term, power in factors)
        step = (b - a.conjugate()) / (gmpy2.norm(a) - gmpy2.norm(b))
        if not gmpy2.is_finite(step):
            return None
        c += step
    return None
