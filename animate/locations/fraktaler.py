"""Kalles Fraktaler's .kfr files and Fraktaler 3's .f3.toml files. In both, the height is 4/zoom."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from animate.colour.palette_files.kalles_fraktaler import keys_of, ring_of
from animate.colour.palette_files.lines import hexadecimal, stops_of
from animate.errors import InputError
from animate.locations.location import WIDE, Location, Settings
from animate.parsing.spelling import plain_signs

_MANDELBROT, _MANDELBAR = 0, 4
# One line that is repeated for ever, with one term: the flags abs x, abs y, neg x and neg y, then the power.
_PLAIN_HYBRID = re.compile(r"0/1\|0,0,0,([01]),([0-9]{1,3}),1,0;0,0,0,0,0,0,0;0")
_F3_FORMULA = {"abs_x": "False", "abs_y": "False", "name": "Mandelbrot"}
_MOST_OPCODES = 100
_RADIUS_2, _RADIUS_LOW, _RADIUS_CUSTOM = 1, 2, 3


def read_kfr(text: str) -> Location:
    """Return the place in a .kfr file. Its imaginary axis points down unless ImagPointsUp is set."""
    lines = enumerate((line.partition(":") for line in text.split("\n")), 1)
    settings = Settings((name.strip(), value.strip(), number) for number, (name, _, value) in lines)
    location = Location(
        (settings.number("Re"), settings.number("Im")),
        settings.height("Zoom", 4, settings.number("Zoom")),
        settings.number("Iterations", "1000"),
        settings.number("RotateAngle", "0"),
        axis_down=not settings.number("ImagPointsUp", "0"),
        power=settings.number("Power", "2"),
        conjugate=settings.number("FractalType", "0") == _MANDELBAR,
    )
    if settings.number("UseHybridFormula", "0"):
        if not (plain := _PLAIN_HYBRID.fullmatch(settings.text("HybridFormula"))):
            raise settings.other_formula("HybridFormula")
        location.conjugate, location.power = plain[1] == "1", Decimal(plain[2])
    elif settings.number("FractalType", "0") not in (_MANDELBROT, _MANDELBAR):
        raise settings.other_formula("FractalType")
    for seed in ("SeedR", "SeedI"):
        if settings.number(seed, "0"):
            raise settings.other_formula(seed)
    location.note_stretch(
        abs(float(settings.number("StretchAmount", "0"))) > 1e-6 or settings.number("Ratio", "360") != 360
    )
    if settings.number("Rotate", "0"):
        location.notes.append("Rotate, which only old versions of Kalles Fraktaler read, is left out")
    location.escape_radius = _kfr_radius(settings, location.power)
    with location.reading_colours():
        if settings.text("Colors", ""):
            location.colours = stops_of(ring_of(keys_of(settings.text("Colors"), settings.line("Colors"))))
            location.inside = hexadecimal(keys_of(settings.text("InteriorColor", "") or "0,0,0", 0)[0])
    return location


def _kfr_radius(settings: Settings, power: Decimal) -> Decimal | None:
    """Return the escape radius, or None for the usual preset, "high". Old files choose with SmoothMethod."""
    name = "BailoutRadiusPreset" if "BailoutRadiusPreset" in settings else "SmoothMethod"
    preset = settings.number(name, "0")
    if preset == _RADIUS_LOW and power >= 2:
        return WIDE.power(2, WIDE.divide(1, WIDE.subtract(power, 1)))
    if preset == _RADIUS_CUSTOM:
        return settings.positive("BailoutRadiusCustom", "2")
    return Decimal(2) if preset == _RADIUS_2 else None


def read_f3(text: str) -> Location:
    """Return the place in a .f3.toml file, which leaves out every default.

    Its imaginary axis points up unless transform.reflect is set.
    """
    try:
        tables = tomllib.loads(plain_signs(text), parse_float=str)
    except (ValueError, RecursionError) as error:
        reason = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise InputError(f"this is not TOML ({reason})", "Check that the file is whole.") from None
    if "location" not in tables and tables.get("program") != "fraktaler-3":
        raise InputError("there is no location in this file", "Check that Fraktaler 3 wrote it.")
    formulas = tables.pop("formula", None) or [{}]
    formulas = formulas if isinstance(formulas, list) else [formulas]
    maps = {_f3_map(_flattened({"formula": each})) for each in formulas}
    if len(maps) > 1:
        raise InputError(
            "a hybrid of several formulas cannot be imported", "Only z^n + c and its conjugate can."
        )
    power, conjugate, negated = maps.pop()
    settings = _flattened(tables)
    location = Location(
        (settings.number("location.real", "0"), settings.number("location.imag", "0")),
        settings.height("location.zoom", 4, settings.number("location.zoom", "1")),
        settings.number("bailout.iterations", "1024"),
        settings.number("transform.rotate", "0").copy_negate(),
        axis_down=settings.text("transform.reflect", "") == "True",
        power=power,
        conjugate=conjugate,
        negated=negated,
    )
    if "bailout.escape_radius" in settings:
        location.escape_radius = settings.positive("bailout.escape_radius")
    location.note_stretch(abs(float(settings.number("transform.stretch_amount", "0"))) > 1e-4)
    return location


def _f3_map(settings: Settings) -> tuple[Decimal, bool, bool]:
    """Return a formula's power, and whether it is conjugate and negated."""
    if settings.text("formula.opcodes", ""):
        return _from_opcodes(settings)
    for name, plain in _F3_FORMULA.items():
        if settings.text(f"formula.{name}", plain) != plain:
            raise settings.other_formula(f"formula.{name}")
    power = settings.number("formula.power", "2")
    neg_x, neg_y = (settings.text(f"formula.{name}", "") == "True" for name in ("neg_x", "neg_y"))
    return power, neg_x != neg_y, neg_x and WIDE.remainder(power, 2) == 1


def _from_opcodes(settings: Settings) -> tuple[Decimal, bool, bool]:
    """Follow the opcodes on the term sign * z^plain * conj(z)^barred. The last of them adds c."""
    *opcodes, last = settings.text("formula.opcodes").split() or [""]
    if last != "add" or len(opcodes) > _MOST_OPCODES:
        raise settings.other_formula("formula.opcodes")
    sign, plain, barred = stored = 1, 1, 0
    for opcode in opcodes:
        if opcode == "store":
            stored = sign, plain, barred
        elif opcode in ("sqr", "mul"):
            factor = stored if opcode == "mul" else (sign, plain, barred)
            sign, plain, barred = sign * factor[0], plain + factor[1], barred + factor[2]
        elif opcode in ("negx", "negy"):
            sign, plain, barred = -sign if opcode == "negx" else sign, barred, plain
        else:
            raise settings.other_formula("formula.opcodes")
    if plain and barred:
        raise settings.other_formula("formula.opcodes")
    return Decimal(plain + barred), barred > 0, sign < 0


def _flattened(tables: dict[str, Any]) -> Settings:
    return Settings(
        (f"{table}.{name}", _as_text(value), None)
        for table, values in tables.items()
        if isinstance(values, dict)
        for name, value in values.items()
    )


def _as_text(value: Any) -> str:
    is_huge = isinstance(value, int) and value.bit_length() > 4096
    return "..." if isinstance(value, list | dict) or is_huge else str(value)
