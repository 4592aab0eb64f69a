"""Ultra Fractal's .upr files. The imaginary axis points up, and magnification 1 shows at least 4 by 3."""

import re
from decimal import Decimal

from animate.errors import InputError
from animate.locations.entries import NamedEntry, chosen
from animate.locations.location import WIDE, Location, Settings

_SETTING = re.compile(r'(?<![^\s"])([^\s="]+)=(?:"([^"]*)"|(\S*))')
_SECTION = re.compile(r"(\w+):(?:\s|$)")
_IS_JULIA = {"mandelbrot": False, "fastmandel": False, "julia": True, "fastjulia": True}


def read_upr(text: str, wanted: str | None) -> Location:
    return chosen(text, wanted, _read_entry)


def _read_entry(entry: NamedEntry) -> Location:
    sections = _first_sections(entry)
    image, mapping, formula = (Settings(sections.get(name, ())) for name in ("fractal", "mapping", "formula"))
    is_julia = _IS_JULIA.get(formula.text("entry").lower())
    if is_julia is None:
        raise formula.other_formula("entry")
    if formula.text("filename", "standard.ufm").lower() != "standard.ufm":
        raise formula.other_formula("filename")
    power, imag_power = formula.pair("p_power", "2")
    if imag_power or any(formula.pair("p_start", "0")):
        raise formula.other_formula("p_power" if imag_power else "p_start")
    if mapping.number("transforms", "0"):
        raise mapping.other_formula("transforms")
    tallness = WIDE.divide(image.number("height", "3"), max(image.number("width", "4"), Decimal(1)))
    location = Location(
        mapping.pair("center"),
        mapping.height("magn", max(WIDE.multiply(4, tallness), Decimal(3)), mapping.number("magn")),
        formula.number("maxiter", "100"),
        mapping.number("angle", "0").copy_negate(),
        power=power,
        julia=formula.pair("p_seed", "-1.25/0") if is_julia else None,
    )
    location.note_stretch(mapping.number("stretch", "1") != 1 or mapping.number("skew", "0"))
    if image.number("layers", "1") > 1 or image.number("numlayers", "1") > 1:
        location.notes.append("of several layers, the first was taken")
    return location


def _first_sections(entry: NamedEntry) -> dict[str, list[tuple[str, str, int]]]:
    """The settings of the first section of each name, which are those of the first layer."""
    sections: dict[str, list[tuple[str, str, int]]] = {}
    rows: list[tuple[str, str, int]] = []
    for number, line in entry.lines:
        if line.startswith("::"):
            remedy = "Save it from Ultra Fractal again, with compression turned off."
            raise InputError("this parameter set is compressed", remedy, str(number))
        if found := _SECTION.match(line):
            rows = []
            sections.setdefault(found[1].lower(), rows)
        rows.extend((name, quoted or bare, number) for name, quoted, bare in _SETTING.findall(line))
    return sections
