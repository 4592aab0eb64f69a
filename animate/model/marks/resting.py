"""A value at rest, written as on a blackboard: −5, π/2 and [0, 2π)."""

import math
from fractions import Fraction

from animate.model.marks.live import Live
from animate.model.scene import Scene

_MAX_DENOMINATOR = 12
_MAX_PLACES = 4


def resting(live: Live, scene: Scene) -> str | None:
    """Return the value's short and exact form, or None if it has none."""
    f = scene.maps[live.map - 1]
    if live.name == "range":
        low, high = _angle(f.branch), _angle(f.branch + math.tau)
        return low and high and f"[{low}, {high})"
    if live.name == "phi":
        return _angle(f.phi)
    value = f.alpha if live.name == "alpha" else getattr(scene, live.name)
    return _complex(value) if live.name == "julia" else _decimal(value)


def _angle(radians: float) -> str | None:
    share = Fraction(radians / math.pi).limit_denominator(_MAX_DENOMINATOR)
    if not math.isclose(share * math.pi, radians, abs_tol=1e-12):
        return None
    multiple = {0: "0", 1: "π", -1: "−π"}.get(share.numerator, f"{share.numerator}π".replace("-", "−"))
    return f"{multiple}/{share.denominator}".removesuffix("/1")


def _decimal(value: float) -> str | None:
    written = f"{value:z.{_MAX_PLACES}f}"
    exact = math.isclose(float(written), value, rel_tol=1e-12)
    return written.rstrip("0").rstrip(".").replace("-", "−") if exact else None


def _complex(value: complex) -> str | None:
    real, size = _decimal(value.real), _decimal(abs(value.imag))
    if real is None or size is None:
        return None
    imaginary, sign = "i" if size == "1" else f"{size}i", "−" if value.imag < 0 else "+"
    if size == "0":
        return real
    return f"{sign}{imaginary}".removeprefix("+") if real == "0" else f"{real} {sign} {imaginary}"
