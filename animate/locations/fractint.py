"""Fractint's .par files. The imaginary axis points up, and the height is 2/magnification."""

import decimal
import math
from contextlib import suppress
from decimal import Decimal
from pathlib import Path, PureWindowsPath

from animate.colour.palette_files import read_palette
from animate.colour.palette_files.fractint import table_of
from animate.colour.palette_files.lines import stops_of
from animate.errors import InputError
from animate.locations.entries import candidates, chosen
from animate.locations.location import ORIGIN, WIDE, Location, Settings
from animate.parsing.entries import NamedEntry
from animate.parsing.spelling import shown

# Each type's power, or None if `params` holds it after the first pair.
_POWERS = {"mandel": 2, "julia": 2, "mandel4": 4, "julia4": 4, "manzpower": None, "julzpower": None}
_SCREEN_SHAPE = 4 / 3


def read_par(text: str, wanted: str | None, folder: Path) -> Location:
    """Return the place in the wanted entry.

    Entries with no view and no type, such as notes, are passed over.
    """
    found = [(each, Settings(each._replace(closed=True).sections()[""])) for each in candidates(text)]
    places = [entry for entry, settings in found if _is_place(settings)]
    if wanted is not None or not places:
        places = [entry for entry, settings in found if _is_place(settings) or "type" in settings]
    if not places:
        raise InputError("no entry in this file is a place", "A place has a type, corners or center-mag.")
    return chosen(places, wanted, lambda entry: _read_entry(entry, folder))


def _is_place(settings: Settings) -> bool:
    """Say whether an entry shows anything but the whole Mandelbrot set, with which Fractint starts."""
    return "center-mag" in settings or "corners" in settings or _type_of(settings) != "mandel"


def _type_of(settings: Settings) -> str:
    return settings.text("type", "mandel").lower().removesuffix("fp")


def _read_entry(entry: NamedEntry, folder: Path) -> Location:
    settings = Settings(entry.sections()[""])
    kind = _type_of(settings)
    if kind not in _POWERS:
        raise settings.other_formula("type")
    is_julia = kind.startswith("jul")
    power = _POWERS[kind]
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
    location.escape_radius = WIDE.sqrt(_bailout(settings))
    if settings.text("bailoutest", "mod").lower() != "mod":
        location.notes.append("bailoutest is left out: here an orbit escapes when it leaves a circle")
    with location.reading_colours():
        _take_colours(location, settings, folder)
    return location


def _bailout(settings: Settings) -> Decimal:
    """Return the square of the escape radius. The third number of `potential` overrides it."""
    potential = settings.text("potential", "").split("/")[2:3]
    if potential and potential[0].isdecimal() and (bailout := Decimal(potential[0])):
        return bailout
    return settings.positive("bailout") if settings.number("bailout", "0") else Decimal(4)


def _take_colours(location: Location, settings: Settings, folder: Path) -> None:
    """Give the location the entry's own table of colours, or its .map file's.

    Escapes skip the first colour.
    """
    colours = settings.text("colors", f"@{settings.text('map')}" if "map" in settings else "")
    if colours.startswith("@"):
        table = read_palette(_map_in(folder, colours[1:]))
    elif colours:
        table = stops_of(table_of(colours, settings.line("colors")))
    else:
        return
    inside = settings.text("inside", "1")
    index = int(inside) if inside.isdecimal() and len(inside) < 9 else 0
    location.colours = table[1:] if len(table) > 2 else table
    location.inside = table[index % len(table)]


def _map_in(folder: Path, written: str) -> Path:
    """Find a .map file beside the entry's own file. Its name is from DOS, where capitals do not count."""
    name = PureWindowsPath(written).name.lower().removesuffix(".map") + ".map"
    with suppress(OSError, StopIteration):
        return next(path for path in sorted(folder.iterdir()) if path.name.lower() == name)
    raise InputError(f"{shown(name)} is not beside this file")


def _by_center(settings: Settings, kind: str) -> Location:
    """Read a view from center-mag, which holds x, y, the magnification, a stretch, an angle and a skew."""
    home = f"{-0.5 if kind == 'mandel' else 0}/0/0.6666667"
    x, y, magnification, *rest = settings.numbers("center-mag", home, least=3)
    x_factor, degrees, skew, *_ = *rest, *ORIGIN, Decimal(0)
    height = settings.height("center-mag", 2, magnification)
    location = Location((x, y), height, settings.number("maxiter", "150"), degrees)
    if x_factor < 0:  # A mirror from left to right is one from top to bottom, and half a turn.
        location.axis_down, location.degrees = True, WIDE.subtract(180, degrees)
    location.note_stretch(abs(float(skew)) > 0.1 or abs(abs(float(x_factor or 1)) - 1) > 0.01)
    return location


def _by_corners(settings: Settings) -> Location:
    """Read a view from its top left and bottom right corners, and the bottom left one if it is turned."""
    left, right, bottom, top, *third = settings.numbers("corners", least=4)
    x, y = third[:2] if len(third) > 1 else (left, bottom)
    with decimal.localcontext(WIDE):
        scale = abs(left - x) + abs(top - y)
        across = complex((right - x) / scale, (bottom - y) / scale)
        up = complex((left - x) / scale, (top - y) / scale)
        if not (1e-9 < abs(across.real) + abs(across.imag) < 1e9 and (shape := up / across).imag):
            raise settings.error("corners", "enclose no area", "Check that the file is whole.")
        height = scale * Decimal(abs(shape.imag * across))
        center = (left + right) / 2, (top + bottom) / 2
        location = Location(center, height, settings.number("maxiter", "150"))
    location.axis_down = shape.imag < 0
    angle = math.degrees(math.atan2(across.imag, across.real))
    location.degrees = Decimal(angle if location.axis_down else -angle)
    location.note_stretch(abs(shape.real) > 0.01 or abs(abs(shape.imag) * _SCREEN_SHAPE - 1) > 0.01)
    return location
