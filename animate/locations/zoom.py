"""The timeline that zooms from the whole set to a location."""

import math
import textwrap
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.locations.location import WIDE, DecimalPoint, Location
from animate.model.depth import check_depth
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.parsing.digits import LongComplex
from animate.timeline.saving import toml_value

_PLACES = 400
"""The decimal places that are kept, which is far more than the deepest view shows."""
_LARGEST_FRAME = 3840, 2160
"""The zoom stops where it could no longer be drawn at this size."""

_WHOLE_HEIGHT = 3.0
_HALVINGS_PER_S, _MIN_ZOOM_S = 1.5, 4
_OPENING_S, _PAN_S, _HOLD_S = 0.5, 1.5, 2
_WHOLE_ITERATIONS = 1000
_LARGEST_RADIUS = Decimal("1e30")
_TITLE_LENGTH = 100
_MIRRORED = (
    "# The file's imaginary axis points down. The centre is conjugated here, to give the same picture.\n"
)


def zoom_to(location: Location, name: str) -> str:
    """Return a timeline that pans to the place, and then zooms. This adds to the location's notes.

    `name` is the title if the location has none.
    """
    formula = _formula(location)
    center = _point(location.center, location.axis_down)
    iterations = _iterations(location)
    height = _height(location, {**formula, "center": center, "iterations": iterations})
    degrees = (_checked("rotation", float(location.degrees)) + 180) % 360 - 180
    halvings = math.log2(_WHOLE_HEIGHT) - math.log2(height)
    start = _OPENING_S + _PAN_S
    seconds = max(_MIN_ZOOM_S, round(halvings / _HALVINGS_PER_S))
    is_classic = formula["alpha"] == 2 and not (location.conjugate or location.negated or location.julia)
    opening = {
        **formula,
        "center": -0.6 if is_classic else 0,
        "height": _WHOLE_HEIGHT,
        "iterations": min(iterations, _WHOLE_ITERATIONS),
    }
    keys: list[dict[str, Any]] = [{"at": _OPENING_S}, {"at": start, "center": center}]
    if iterations > _WHOLE_ITERATIONS:
        # An orbit takes about pi/d steps to pass a neck of width d, so the steps must double with each
        # halving of the height. They do so from the start, and so stay ahead of the zoom as it gathers speed.
        doublings = math.log2(iterations / _WHOLE_ITERATIONS)
        ready = start + min(math.ceil(doublings / _HALVINGS_PER_S), seconds // 2)
        keys.append({"at": ready, "iterations": iterations, "ease": "linear"})
    rotation = degrees and f"{degrees:.10g}deg"
    keys += [
        {"at": start + seconds, "from": start, "height": height, "rotation": rotation},
        {"takes": _HOLD_S},
    ]
    title = toml_value("".join(filter(str.isprintable, location.title or name))[:_TITLE_LENGTH])
    head = f"{_MIRRORED * location.axis_down}title = {title}\n"
    scene = _table("[scene]", opening) + _palette(location, title)
    return "\n".join([head, scene, *(_table("[[key]]", key) for key in keys)])


def _formula(location: Location) -> dict[str, Any]:
    """Return the parameters that decide the orbits, and leave out those that are our defaults."""
    alpha = _checked("alpha", float(location.power))
    radius = location.escape_radius
    formula = {
        "alpha": alpha if alpha % 1 else int(alpha) or "0",
        "phi": location.negated and "pi",
        "conjugate": location.conjugate,
        "julia": location.julia and _point(location.julia, location.axis_down),
        "escape_radius": radius and _checked("escape_radius", float(min(radius, _LARGEST_RADIUS))),
    }
    return {name: value for name, value in formula.items() if value}


def _iterations(location: Location) -> int:
    most = limits.REFERENCE_STEPS // (2 if location.julia else 1)  # A Julia set has two reference orbits.
    if location.iterations > most:
        location.notes.append(f"the iterations are lowered to {most:,}")
    return _checked("iterations", float(min(location.iterations, Decimal(most))))


def _height(location: Location, values: Mapping[str, Any]) -> float:
    """Return the place's own height, or else the least power of ten at which it can be drawn."""
    height = _checked("height", max(float(location.height), limits.LEAST_HEIGHT))
    powers = (float(f"1e{power}") for power in range(math.floor(math.log10(height)) + 1, 1))
    height = next((each for each in (height, *powers) if _can_draw(Scene(**values, height=each))), height)
    if height > float(location.height):
        location.notes.append(
            f"the place is at the height {location.height:.2e}, which is deeper than petalreel can draw it."
            f" The zoom stops at {height:g}"
        )
    return height


def _can_draw(scene: Scene) -> bool:
    try:
        check_depth(scene, _LARGEST_FRAME)
    except InputError:
        return False
    return True


def _palette(location: Location, title: str) -> str:
    """Return the lines that give the file's own colours, if it has any."""
    if not location.colours:
        return ""
    stops = textwrap.indent(textwrap.fill(", ".join(map(toml_value, location.colours)), 100), "    ")
    return f'palette = {{ name = {title}, ground = "{location.inside}", gradient = [\n{stops},\n] }}\n'


def _table(header: str, values: Mapping[str, Any]) -> str:
    """Return a TOML table without the values that are 0, false or None, which are the defaults."""
    lines = (f"{name} = {toml_value(value)}" for name, value in values.items() if value)
    return "\n".join([header, *lines, ""])


def _checked(name: str, value: complex) -> Any:
    return PARAMETERS[name].read(value)


def _point(pair: DecimalPoint, conjugated: bool) -> str:
    _checked("center", complex(*map(float, pair)))
    real, imag = (part.quantize(Decimal(f"1e-{_PLACES}"), context=WIDE) for part in pair)
    return LongComplex.of(real, imag.copy_negate() if conjugated else imag).written()
