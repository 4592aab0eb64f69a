"""What the theory asks of its arguments."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Protocol

from animate.errors import InputError
from animate.formulas.power_map import Map


class Dynamics(Protocol):
    """The part of a `Scene` that the theory reads. Scenes import the theory, for their named points."""

    @property
    def maps(self) -> tuple[Map, ...]: ...

    @property
    def julia(self) -> complex | None: ...

    @property
    def escape_radius(self) -> float: ...


def check_built_in(scene: object, subject: str) -> None:
    """Refuse a scene with a typed map. The message begins with `subject`, such as "a bud"."""
    if getattr(scene, "map", None) is not None:
        fault = f"{subject} needs the built-in family, and this scene has a map of its own"
        raise InputError(fault, 'Leave map out, or set map = "none".')


def single_map(scene: Dynamics, subject: str) -> Map:
    """Return the one map z^α + c whose plane of c the scene shows, or refuse as `check_built_in` does."""
    check_built_in(scene, subject)
    maps = scene.maps
    if scene.julia is not None:
        raise InputError(f"{subject} belongs to the plane of c, not to a Julia set", "Leave julia out.")
    if len(maps) > 1:
        raise InputError(f"{subject} needs one map, and this scene has {len(maps)}", "Give alpha one value.")
    if maps[0].c_power != 1:
        raise InputError(f"{subject} needs a map that adds c, not c^{maps[0].c_power}", "Set c_power = 1.")
    return maps[0]


@dataclass(frozen=True)
class _ParameterPlane:
    scene: Dynamics
    julia: None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.scene, name)


def parameter_plane(scene: Dynamics) -> Dynamics:
    """Return the plane of c that belongs to a scene, also when the scene shows a Julia set."""
    return _ParameterPlane(scene)


def one_map(scene: Dynamics, subject: str) -> Map:
    """Return what `single_map` does, but accept a scene that shows a Julia set too."""
    return single_map(parameter_plane(scene), subject)


def whole(value: float, name: str, least: int, most: int) -> int:
    """Return `value` as an int within the bounds.

    A whole float passes, as a timeline's numbers are floats.
    """
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= value <= most or value % 1:
        shown = f"{value:.15g}" if isinstance(value, float) else repr(value)
        raise InputError(f"{name} is {shown}", f"Give a whole number from {least} to {most}.")
    return int(value)
