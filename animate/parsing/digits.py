"""Points with more digits than float64 holds.

A plain `complex` stands for its shortest decimal, so 0.1 means one tenth at any depth of zoom.
"""

import decimal
import math
from decimal import Decimal
from typing import Any

from animate import limits

EXACT = decimal.Context(prec=limits.DIGITS, Emin=-9999, Emax=9999, traps=[decimal.InvalidOperation])
"""For arithmetic on parts. The thread's own context belongs to the host program, and has 28 digits."""


class LongFloat(float):
    """A number that was written with more digits than float64 holds. As a coordinate, it keeps them all."""

    __slots__ = ("numeral",)
    numeral: str

    def __new__(cls, numeral: str) -> "LongFloat":
        number = super().__new__(cls, numeral)
        number.numeral = numeral.replace("_", "")
        return number

    def __repr__(self) -> str:
        return self.numeral

    def __reduce__(self) -> tuple[Any, ...]:
        return LongFloat, (self.numeral,)


def read_float(numeral: str) -> float:
    """Return a plain float if that stands for the same digits, and otherwise a `LongFloat`."""
    number = LongFloat(numeral)
    return number if math.isfinite(number) and parts_of(number) != parts_of(float(number)) else float(number)


class LongComplex(complex):
    """A complex number that also keeps its exact decimal `parts`, by which it is compared and hashed.

    Its operators are those of `complex`, and round. `moved` and `difference` keep the digits.
    """

    __slots__ = ("parts",)
    parts: tuple[Decimal, Decimal]

    @classmethod
    def of(cls, real: Decimal | str, imag: Decimal | str) -> "LongComplex":
        x, y = (EXACT.normalize(EXACT.plus(Decimal(part))) for part in (real, imag))
        point = cls(float(x), float(y))
        point.parts = x, y
        return point

    def written(self) -> str:
        """Return every digit, in the form `-0.75+0.1i`."""
        real, imag = self.written_parts()
        return f"{real}{'' if imag.startswith('-') else '+'}{imag}i"

    def written_parts(self) -> tuple[str, str]:
        real, imag = (format(part, "f" if part.adjusted() > -7 else "e") for part in self.parts)
        return real, imag

    def shortened(self) -> complex:
        """Return a plain `complex` if that stands for the same digits, and otherwise this point."""
        plain = complex(self.real, self.imag)
        return plain if parts_of(plain) == self.parts else self

    def __eq__(self, other: object) -> bool:
        return self.parts == parts_of(other) if isinstance(other, complex | float | int) else NotImplemented

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        short = self.shortened()
        return hash(self.parts if short is self else short)

    def __repr__(self) -> str:
        return f"LongComplex.of{self.written_parts()}"

    def __str__(self) -> str:
        return self.written()

    def __reduce__(self) -> tuple[Any, ...]:
        return LongComplex.of, self.written_parts()


class Approach(LongComplex):
    """A view's centre on its way to a `target`. The frames on the way can share one reference orbit."""

    __slots__ = ("target",)
    target: complex

    @classmethod
    def towards(cls, target: complex, point: complex) -> "Approach":
        approach = cls(point.real, point.imag)
        approach.parts, approach.target = parts_of(point), target
        return approach

    def plain(self) -> complex:
        """Return the same point with no target."""
        return LongComplex.of(*self.parts).shortened()

    def __repr__(self) -> str:
        return f"Approach.towards({self.target!r}, {self.plain()!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Approach.towards, (self.target, self.plain())


def parts_of(point: complex) -> tuple[Decimal, Decimal]:
    """Return the real and the imaginary part that any point stands for."""
    if isinstance(point, LongComplex):
        return point.parts
    if isinstance(point, LongFloat):
        return EXACT.create_decimal(point.numeral), Decimal(0)
    return Decimal(repr(float(point.real))), Decimal(repr(float(point.imag)))


def moved(point: complex, offset: complex) -> complex:
    """Return point + offset, with every digit of both."""
    return LongComplex.of(*map(EXACT.add, parts_of(point), parts_of(offset))).shortened()


def difference(point: complex, other: complex) -> complex:
    """Return point - other, rounded only after the subtraction."""
    return complex(*map(float, map(EXACT.subtract, parts_of(point), parts_of(other))))


def part_way(start: complex, end: complex, shares: tuple[float, float]) -> complex:
    """Return the point that is these shares of the way along each axis, with every digit."""
    ends = zip(parts_of(start), parts_of(end), shares, strict=True)
    parts = (EXACT.fma(EXACT.subtract(b, a), Decimal(repr(float(share))), a) for a, b, share in ends)
    return LongComplex.of(*parts).shortened()
