"""The points that a timeline can name in place of digits, such as `bud(5)` or `satellite(0)`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.bulbs import bud, fibonacci_run, turn
from animate.theory.cascades import cascade
from animate.theory.checks import Dynamics, whole
from animate.theory.landmarks import satellites

# Further doublings are closer together than float64 can tell.
_MAX_DOUBLINGS = 16


@dataclass(frozen=True)
class _ParameterPlane:
    maps: tuple[Map, ...]
    escape_radius: float
    julia: None = None


def _bud(scene: Dynamics, period: int, doublings: int = 0) -> complex:
    center = bud(scene, period).center
    doublings = whole(doublings, "the number of doublings", 0, _MAX_DOUBLINGS)
    f = scene.maps[0]
    if f.alpha == -2:
        return _real_bud(int(period), doublings) * turn(f)
    if doublings:
        raise InputError("doublings of a bud are known only at alpha = -2", f"Write bud({period:g}).")
    return center


@lru_cache(maxsize=256)
def _real_bud(period: int, doublings: int) -> float:
    return float(cascade(period, doublings)[-1].c)


def _between(scene: Dynamics, p: int, q: int) -> complex:
    return fibonacci_run(scene, p, q, 3)[-1].center


def _satellite(scene: Dynamics, index: int, step: int = 2) -> complex:
    centers = satellites(scene, step)
    if not centers:
        raise InputError(
            f"this map has no satellite of step {step:g} in its range", "Make alpha more negative."
        )
    return centers[whole(index, "the satellite's number", 0, len(centers) - 1)]


def _named(find: Callable[..., complex], counts: tuple[int, ...], usage: str) -> Callable[..., complex]:
    def point(scene: Dynamics, *numbers: float) -> complex:
        if len(numbers) not in counts:
            wanted = " or ".join(map(str, counts))
            raise InputError(f"this point takes {wanted} numbers, not {len(numbers)}", f"Write {usage}.")
        # A Julia set takes its c from the parameter plane of the same map.
        return find(_ParameterPlane(scene.maps, scene.escape_radius), *numbers)

    return point


NAMED_POINTS: dict[str, Callable[..., complex]] = {
    "bud": _named(_bud, (1, 2), "bud(period) or bud(period, doublings)"),
    "between": _named(_between, (2,), "between(p, q), with the periods of two neighbouring buds"),
    "satellite": _named(_satellite, (1, 2), "satellite(number) or satellite(number, step)"),
}
