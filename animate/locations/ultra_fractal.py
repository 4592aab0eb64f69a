"""Ultra Fractal's .upr files. The imaginary axis points up, and magnification 1 shows at least 4 by 3."""

from decimal import Decimal

from animate.colour.palette_files.lines import hexadecimal, stops_of
from animate.colour.palette_files.ultra_fractal import gradient_of, levels_of
from animate.locations.entries import candidates, chosen
from animate.locations.location import WIDE, Location, Settings
from animate.parsing.entries import Inflater, NamedEntry

_IS_JULIA = {"mandelbrot": False, "fastmandel": False, "julia": True, "fastjulia": True}


def read_upr(text: str, wanted: str | None) -> Location:
    """Return the place in the wanted entry, or else in the first that can be imported."""
    inflater = Inflater()
    return chosen(candidates(text), wanted, lambda entry: _read_entry(inflater.inflated(entry)))


def _read_entry(entry: NamedEntry) -> Location:
    sections = entry.sections()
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
        # The bailout is the square of the radius.
        escape_radius=WIDE.sqrt(formula.positive("p_bailout")) if "p_bailout" in formula else None,
    )
    location.note_stretch(mapping.number("stretch", "1") != 1 or mapping.number("skew", "0"))
    if image.number("layers", "1") > 1 or image.number("numlayers", "1") > 1:
        location.notes.append("of several layers, the first was taken")
    with location.reading_colours():
        if gradient := gradient_of(sections.get("gradient", [])):
            solid = Settings(sections.get("inside", ())).number("solid", "0")
            location.colours = stops_of(gradient)
            location.inside = hexadecimal(levels_of(int(solid) if solid.copy_abs() < 2**32 else 0))
    return location
