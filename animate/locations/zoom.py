"""The timeline that zooms from the whole set to a location."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.locations.location import WIDE, Location, Pair
from animate.model.parameters import PARAMETERS
from animate.parsing.digits import LongComplex
from animate.timeline.saving import toml_value

_PLACES = 400
"""The decimal places that are kept, which is far more than the deepest view shows."""

_WHOLE_HEIGHT = 3.0
_HALVINGS_PER_S, _MIN_ZOOM_S, _HOLD_S = 1.5, 4, 2
_MIN_ITERATIONS, _ITERATIONS_GROWTH = 1000, 50
_TITLE_LENGTH = 100


def zoom_to(location: Location, name: str) -> str:
    """Adds to the location's notes. `name` is the title if the location has none."""
    if location.height < Decimal(repr(limits.LEAST_HEIGHT)):
        fault = f"the height {location.height:.2e} is a deeper zoom than the limit of {limits.LEAST_HEIGHT:g}"
        raise InputError(fault, "Save the place with a lower magnification.")
    if location.iterations > limits.REFERENCE_STEPS:
        location.notes.append(f"the iterations are lowered to {limits.REFERENCE_STEPS:,}")
    iterations = _checked("iterations", float(min(location.iterations, Decimal(limits.REFERENCE_STEPS))))
    height, alpha = _checked("height", float(location.height)), _checked("alpha", float(location.power))
    degrees = (_checked("rotation", float(location.degrees)) + 180) % 360 - 180
    seconds = max(_MIN_ZOOM_S, round((math.log2(_WHOLE_HEIGHT) - math.log2(height)) / _HALVINGS_PER_S))
    title = "".join(filter(str.isprintable, location.title or name))[:_TITLE_LENGTH]
    is_classic = alpha == 2 and not location.conjugate and location.julia is None
    start = {
        "alpha": alpha if alpha % 1 else int(alpha),
        "conjugate": location.conjugate,
        "julia": location.julia and _point(location.julia, location.axis_down),
        "center": -0.6 if is_classic else 0,
        "height": _WHOLE_HEIGHT,
        "iterations": min(iterations, max(_MIN_ITERATIONS, iterations // _ITERATIONS_GROWTH)),
    }
    end = {
        "at": 1 + seconds,
        "center": _point(location.center, location.axis_down),
        "height": height,
        "rotation": degrees and f"{degrees:.10g}deg",
        "iterations": iterations,
    }
    mirrored = (
        "# The file's imaginary axis points down. The centre is conjugated here, to give the same picture.\n"
    )
    tables = ("[scene]", start), ("[[key]]", {"at": 1}), ("[[key]]", end), ("[[key]]", {"takes": _HOLD_S})
    head = f"{mirrored * location.axis_down}title = {toml_value(title)}\n"
    return "\n".join([head, *(_table(*table) for table in tables)])


def _table(header: str, values: Mapping[str, Any]) -> str:
    """Leaves out the values that are 0, false or None, which are the defaults."""
    lines = (f"{name} = {toml_value(value)}" for name, value in values.items() if value)
    return "\n".join([header, *lines, ""])


def _checked(name: str, value: complex) -> Any:
    return PARAMETERS[name].read(value)


def _point(pair: Pair, conjugated: bool) -> str:
    _checked("center", complex(*map(float, pair)))
    real, imag = (part.quantize(Decimal(f"1e-{_PLACES}"), context=WIDE) for part in pair)
    return LongComplex.of(real, imag.copy_negate() if conjugated else imag).written()
