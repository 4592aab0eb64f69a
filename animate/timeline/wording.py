"""A parameter's value in a few characters, for summaries and the labels of panels."""

from fractions import Fraction
from math import isclose, pi
from typing import Any

from animate.colour.palettes import Blend, Gradient
from animate.model.parameters import PARAMETERS
from animate.model.plane import ANGLE, Branch, NamedPoint, PerMap
from animate.timeline.tables import Varying


def worded(name: str, value: Any) -> str:
    if isinstance(value, Varying):
        return worded(name, value.written)
    if isinstance(value, NamedPoint):
        numbers = (worded(name, n) if isinstance(n, complex) else str(n) for n in value.numbers)
        return f"{value.name}({', '.join(numbers)})"
    if isinstance(value, Gradient):
        return value.name
    if isinstance(value, Blend):
        return f"{worded(name, value.start)} blended with {worded(name, value.end)}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(worded(name, entry) for entry in value)}]"
    if isinstance(value, dict):
        plain = {key: z.real if isinstance(z, complex) and not z.imag else z for key, z in value.items()}
        return "{ " + ", ".join(f"{key} = {worded(name, entry)}" for key, entry in plain.items()) + " }"
    if isinstance(value, complex):
        return f"{value.real:.12g}{value.imag:+.12g}i"
    if isinstance(value, float):
        return _angle(value) if _is_angle(name) else f"{value:.8g}"
    return value if isinstance(value, str) else str(value).lower()


def _is_angle(name: str) -> bool:
    kind = PARAMETERS[name].kind if name in PARAMETERS else None
    kind = kind.entry if isinstance(kind, PerMap) else kind
    return kind is ANGLE or isinstance(kind, Branch)


def _angle(radians: float) -> str:
    share = Fraction(radians / pi).limit_denominator(12)
    if not share or not isclose(share * pi, radians, rel_tol=1e-12):
        return f"{radians:.8g}"
    multiple = {1: "", -1: "-"}.get(share.numerator, str(share.numerator))
    return f"{multiple}pi/{share.denominator}".removesuffix("/1")
