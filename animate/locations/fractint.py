"""Fractint's .par files. The imaginary axis points up, and the height is 2/magnification."""

import decimal
import math
from decimal import Decimal

from animate.locations.entries import NamedEntry, chosen
from animate.locations.location import ORIGIN, WIDE, Location, Settings

# Each type's power, or None if `params` holds it after the first pair.
_POWERS = {"mandel": 2, "julia": 2, "mandel4": 4, "julia4": 4, "manzpower": None, "julzpower": None}
_SCREEN_SHAPE = 4 / 3


def read_par(text: str, wanted: str | None) -> Location:
    return chosen(text, wanted, _read_entry)


def _read_entry(entry: NamedEntry) -> Location:
    words = ((word.partition("="), number) for number, line in entry.lines for word in line.split())
    settings = Settings((name, value, number) for (name, _, value), number in words)
    kind = settings.text("type", "mandel").lower().removesuffix("fp")
    if kind not in _POWERS:
        raise settings.other_formula("type")
    is_julia, power = kind.startswith("jul"), _POWERS[kind]
    given = settings.numbers("params", "0")
    defaults = ("0.3", "0.6") if kind in ("julia", "julzpower") else ("0.6", "0.55") if is_julia else ORIGIN
    x, y, real_power, imag_power, *_ = *given, *ORIGIN, *ORIGIN
    seed = (x, y) if "params" in settings else (Decimal(defaults[0]), Decimal(defaults[1]))
    if (not is_julia and any(seed)) or (power is None and imag_power):
        raise settings.other_formula("params")
    if "invert" in settings and settings.numbers("invert")[0]:
        raise settings.other_formula("invert")
    location = _by_corners(settings) if "corners" in settings else _by_center(settings, kind)
    location.power = Decimal(power or (real_power if len(given) > 2 else 2))
    location.julia = seed if is_julia else None
    return location


def _by_center(settings: Settings, kind: str) -> Location:
    home = f"{-0.5 if kind == 'mandel' else 0}/0/0.6666667"
    x, y, magnification, *rest = settings.numbers("center-mag", home, least=3)
    x_factor, degrees, skew, *_ = *rest, *ORIGIN, Decimal(0)
    height = settings.height("center-mag", 2, magnification)
    location = Location((x, y), height, settings.number("maxiter", "150"), degrees)
    if x_factor < 0:  # Mirrored left to right, which is top to bottom and half a turn.
        location.axis_down, location.degrees = True, WIDE.subtract(180, degrees)
    location.note_stretch(abs(float(skew)) > 0.1 or abs(abs(float(x_factor or 1)) - 1) > 0.01)
    return location


def _by_corners(settings: Settings) -> Location:
    """The top left and the bottom right corner, and the bottom left one if the view is turned."""
    left, right, bottom, top, *third = settings.numbers("corners", least=4)
    x, y = third[:2] if len(third) > 1 else (left, bottom)
    with decimal.localcontext(WIDE):
        scale = abs(left - x) + abs(top - y)
        across = complex((right - x) / scale, (bottom - y) / scale)
        up = complex((left - x) / scale, (top - y) / scale)
        if not (1e-9 < abs(across.real) + abs(across.imag) < 1e9 and (shape := up / across).imag):
            raise settings.error("corners", "enclose no area", "Check that the file is whole.")
        height = scale * Decimal(abs(shape.imag * across))
        location = Location(
            ((left + right) / 2, (top + bottom) / 2), height, settings.number("maxiter", "150")
        )
    location.axis_down = shape.imag < 0
    angle = math.degrees(math.atan2(across.imag, across.real))
    location.degrees = Decimal(angle if location.axis_down else -angle)
    location.note_stretch(abs(shape.real) > 0.01 or abs(abs(shape.imag) * _SCREEN_SHAPE - 1) > 0.01)
    return location
