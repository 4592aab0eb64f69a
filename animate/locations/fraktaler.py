"""Kalles Fraktaler's .kfr files and Fraktaler 3's .f3.toml files. In both, the height is 4/zoom."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from animate.errors import InputError
from animate.locations.location import Location, Settings

_MANDELBROT, _MANDELBAR = 0, 4
# One line that is repeated for ever, with one term: the flags abs x, abs y, neg x and neg y, then the power.
_PLAIN_HYBRID = re.compile(r"0/1\|0,0,0,([01]),([0-9]{1,3}),1,0;0,0,0,0,0,0,0;0")
_F3_FORMULA = {"abs_x": "False", "abs_y": "False", "neg_x": "False", "name": "Mandelbrot", "opcodes": ""}


def read_kfr(text: str) -> Location:
    """The imaginary axis points down unless ImagPointsUp is set."""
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
    return location


def read_f3(text: str) -> Location:
    """The imaginary axis points up unless transform.reflect is set. A file leaves out every default."""
    try:
        tables = tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        reason = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise InputError(f"this is not TOML ({reason})", "Check that the file is whole.") from None
    if "location" not in tables and tables.get("program") != "fraktaler-3":
        raise InputError("there is no location in this file", "Check that Fraktaler 3 wrote it.")
    formulas = tables.get("formula") or [{}]
    if isinstance(formulas, list):
        if any(each != formulas[0] for each in formulas):
            raise InputError(
                "a hybrid of several formulas cannot be imported", "Only z^n + c and its conjugate can."
            )
        tables["formula"] = formulas[0]
    settings = Settings(
        (f"{table}.{name}", _as_text(value), None)
        for table, values in tables.items()
        if isinstance(values, dict)
        for name, value in values.items()
    )
    for name, plain in _F3_FORMULA.items():
        if settings.text(f"formula.{name}", plain) != plain:
            raise settings.other_formula(f"formula.{name}")
    location = Location(
        (settings.number("location.real", "0"), settings.number("location.imag", "0")),
        settings.height("location.zoom", 4, settings.number("location.zoom", "1")),
        settings.number("bailout.iterations", "1024"),
        settings.number("transform.rotate", "0").copy_negate(),
        axis_down=settings.text("transform.reflect", "") == "True",
        power=settings.number("formula.power", "2"),
        conjugate=settings.text("formula.neg_y", "") == "True",
    )
    location.note_stretch(abs(float(settings.number("transform.stretch_amount", "0"))) > 1e-4)
    return location


def _as_text(value: Any) -> str:
    is_huge = isinstance(value, int) and value.bit_length() > 4096
    return "..." if isinstance(value, list | dict) or is_huge else str(value)
