"""A panel's `each`: lists of values, with a panel for every combination of them."""

import math
import re
from typing import Any, NamedTuple

from animate import limits
from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.parsing.kinds import Custom, array, is_list
from animate.parsing.spelling import choose, shown

_REMEDY = "Give a parameter a list, as in each.alpha = [-5.2, -5.5, -5.8]."
_NUMBERED = re.compile(r"(.*?)([1-9][0-9]?)?\Z", re.DOTALL)


class Variant(NamedTuple):
    """One value from a list of `each`."""

    name: str
    map: int | None
    """The number of its map, from 1, or None if it is for all maps."""
    value: Any


def _read_each(given: Any) -> tuple[tuple[Variant, ...], ...]:
    if not isinstance(given, dict) or not given:
        raise InputError(f"{shown(given)} names no parameter", _REMEDY)
    axes = tuple(_axis(str(spelt), values) for spelt, values in given.items())
    if len({axis[0][:2] for axis in axes}) < len(axes):
        raise InputError("a parameter is given twice", "Keep one spelling of it.")
    limits.check_count(math.prod(map(len, axes)), limits.PANELS, "panels")
    return axes


def _axis(spelt: str, values: Any) -> tuple[Variant, ...]:
    word, number = _NUMBERED.findall(spelt)[0]
    parameter = PARAMETERS[choose(word, PARAMETERS, "parameter")]
    if not is_list(values) or not len(values):
        raise InputError(f"{shown(values)} is not a list of values", _REMEDY)
    limits.check_count(len(values), limits.PANELS, "panels")
    variants = tuple(Variant(parameter.name, int(number or 0) or None, parameter.read(v)) for v in values)
    if number and not parameter.per_map:
        raise InputError(f"{parameter.name} is the same for all maps", "Leave the number out.")
    if number and any(isinstance(variant.value, tuple) for variant in variants):
        raise InputError(f"{spelt} belongs to one map", "Give it single values.")
    return variants


EACH = Custom(
    _read_each, {"type": "object", "minProperties": 1, "additionalProperties": array({}, 1, limits.PANELS)}
)
