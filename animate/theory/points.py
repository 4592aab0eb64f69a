"""The points that a timeline can name in place of digits, such as `bud(5)` or `satellite(0)`."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.bulbs import MAX_PERIOD, budding_map, fibonacci_run, turn
from animate.theory.cascades import cascade
from animate.theory.checks import Dynamics, check_built_in, parameter_plane, whole
from animate.theory.landmarks import Satellite, map_with_pole, satellite_centres
from animate.theory.nesting import HALF, internal_angle, nested_center
from animate.theory.targets import NAMED_POINTS as ZOOM_TARGETS

# Further doublings are closer together than float64 can tell.
_MAX_DOUBLINGS = 16


def _bud(scene: Dynamics, first: float, *further: float) -> complex:
    """Return the centre of the bud that the numbers of `bud(...)` name.

    A fraction is an internal angle. A whole number is a period if it comes first, and else a count of
    doublings.
    """
    f = budding_map(scene)
    if _is_angle(first):
        angles = [internal_angle(first)]
    else:
        angles = [Fraction(1, whole(first, "the bud's period", 2, MAX_PERIOD))]
    for number in further:
        if _is_angle(number):
            angles.append(internal_angle(number))
        else:
            angles += [HALF] * whole(number, "the number of doublings", 0, _MAX_DOUBLINGS)
    if f.alpha == -2 and angles[0].numerator == 1 and set(angles[1:]) <= {HALF}:
        # The real cascades are known to far higher periods.
        doublings = whole(len(angles) - 1, "the number of doublings", 0, _MAX_DOUBLINGS)
        return _real_bud(angles[0].denominator, doublings) * turn(f)
    return nested_center(scene, angles)


def _is_angle(number: complex) -> bool:
    return isinstance(number, float) and 0 < number < 1


@lru_cache(maxsize=256)
def _real_bud(period: int, doublings: int) -> float:
    return float(cascade(period, doublings)[-1].c)


def _between(scene: Dynamics, p: int, q: int) -> complex:
    return fibonacci_run(scene, p, q, 3)[-1].center


def _satellite(scene: Dynamics, index: int, step: int = 2) -> complex:
    return numbered_satellite(scene, index, step).center


def satellite_map(scene: Dynamics) -> Map:
    """Return the map whose satellites a scene's named points mean, also if it shows a Julia set."""
    return map_with_pole(parameter_plane(scene), "a satellite")


def numbered_satellite(scene: Dynamics, index: Any, step: Any = 2) -> Satellite:
    """Return the satellite that `satellite(index, step)` names."""
    count = len(satellite_centres(parameter_plane(scene), step))
    if not count:
        fault = f"this map has no satellite of step {step:g} in its range"
        raise InputError(fault, "Make alpha more negative.")
    number = whole(index, "the satellite's number", 0, count - 1)
    return Satellite.numbered(satellite_map(scene), int(step), number)


def _named(find: Callable[..., complex], counts: range, usage: str) -> Callable[..., complex]:
    """Return `find` with checks of the scene, and of how many numbers it is given."""

    def point(scene: Dynamics, *numbers: float) -> complex:
        if len(numbers) not in counts:
            wanted = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
            raise InputError(f"this point takes {wanted} numbers, not {len(numbers)}", f"Write {usage}.")
        check_built_in(scene, "this named point")
        # A Julia set takes its c from the parameter plane of the same map.
        return find(parameter_plane(scene), *numbers)

    return point


NAMED_POINTS: dict[str, Callable[..., complex]] = {
    "bud": _named(_bud, range(1, 11), "bud(period), bud(period, doublings), bud(2/5) or bud(2/5, 1/3)"),
    "between": _named(_between, range(2, 3), "between(p, q), with the periods of two neighbouring buds"),
    "satellite": _named(_satellite, range(1, 3), "satellite(number) or satellite(number, step)"),
    **ZOOM_TARGETS,
}
