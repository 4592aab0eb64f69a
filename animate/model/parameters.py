"""Every parameter of a scene, declared once. Scenes, files, `--set`, the schema and the docs follow."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from animate import limits
from animate.colour.palettes import Blend, Colours
from animate.model.palette_kind import PaletteKind
from animate.model.plane import ANGLE, Branch, PerMap, Point, Target
from animate.model.projections import PLANE, ProjectionKind
from animate.model.shaders import OwnShader, ShadingKind
from animate.model.typed_maps import CriticalKind, MapKind, Params, ParamsKind
from animate.parsing.kinds import Choice, Flag, Number, Setting

Between = Literal[
    "linear", "geometric", "geometric, rounded", "switches", "cross-fades", "zoom path", "blends"
]
Affects = Literal["orbit", "view", "shading", "lighting"]
"""What a change makes stale: the samples, which of them a pixel shows, their colours, or only the pixels."""

AUTO, FIT = "auto", "fit"


class Iterations(Number):
    """A number of steps, or `AUTO`."""

    def read(self, value: Any, t: float | None = None) -> Any:
        return AUTO if isinstance(value, str) and value.strip().lower() == AUTO else super().read(value, t)


class Height(Number):
    """A height in the plane, or `FIT`."""

    def read(self, value: Any, t: float | None = None) -> Any:
        is_fit = t is None and isinstance(value, str) and value.strip().lower() == FIT
        return FIT if is_fit else super().read(value, t)


def automatic_iterations(height: float) -> int:
    """Return enough steps for a typical view: 200 for the whole set, and more for each octave of zoom."""
    octaves = max(math.log2(4 / height), 0)
    return round(200 + octaves * min(40 + 8 * octaves, 1600))


@dataclass(frozen=True, kw_only=True)
class Parameter(Setting):
    affects: Affects
    between: Between
    """How it goes from one key to the next."""
    slider: tuple[float, float] | None = None
    """The span that is worth exploring by hand."""

    @property
    def per_map(self) -> bool:
        return isinstance(self.kind, PerMap)


_DECLARED = (
    Parameter(
        "alpha",
        PerMap(Number(-1000, 1000)),
        2.0,
        "The real exponent α.",
        affects="orbit",
        between="linear",
        slider=(-10, 10),
    ),
    Parameter(
        "phi",
        PerMap(ANGLE),
        0.0,
        "The phase φ, in radians. It is never wrapped, so 0 to 4pi is two turns.",
        affects="orbit",
        between="linear",
        slider=(-math.tau, math.tau),
    ),
    Parameter(
        "branch",
        PerMap(Branch()),
        -math.pi,
        'The lower end b of the range of angles [b, b+2pi), or the range as text: "[0, 2pi)".',
        affects="orbit",
        between="linear",
        slider=(-math.tau, math.pi),
    ),
    Parameter(
        "conjugate",
        PerMap(Flag()),
        False,
        "Iterate on the conjugate of z.",
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "c_power",
        PerMap(Number(-64, 64, whole=True)),
        1,
        "The map adds c to this power.",
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "map",
        MapKind(),
        None,
        'A map of your own, such as "c z (1 - z)", or a list. "none" returns to the built-in family.',
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "params",
        ParamsKind(),
        None,
        'Complex values for the names in `map`: { w = "2+0.1i" }. Those that a key does not name hold.',
        affects="orbit",
        between="linear",
    ),
    Parameter(
        "critical",
        CriticalKind(),
        AUTO,
        "The critical point of `map`, in terms of c and the params. Orbits start at its image.",
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "julia",
        Target(optional=True),
        None,
        'A fixed c; the picture is then the plane of z0. "none" returns to the plane of c.',
        affects="orbit",
        between="linear",
    ),
    Parameter(
        "method",
        Choice(("escape", "period", "basin", "lyapunov")),
        "escape",
        'What is measured: "escape", "period", "basin" or "lyapunov".',
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "escape_radius",
        Number(0, 1e30, above=True),
        20.0,
        "The radius R at which an orbit has escaped.",
        affects="orbit",
        between="geometric",
    ),
    Parameter(
        "iterations",
        Iterations(1, limits.ITERATIONS, whole=True),
        200,
        'The most steps N, or the budget for settling on a cycle. "auto" follows the zoom.',
        affects="orbit",
        between="geometric, rounded",
    ),
    Parameter(
        "max_period",
        Number(1, limits.MAX_PERIOD, whole=True),
        100,
        "Longer cycles count as none.",
        affects="orbit",
        between="switches",
    ),
    Parameter(
        "trap",
        Point(),
        0j,
        'The point whose least distance from the orbit colours shading = "trap".',
        affects="orbit",
        between="linear",
    ),
    Parameter(
        "projection",
        ProjectionKind((PLANE, "inverse", "strip", "sphere")),
        PLANE,
        'How the view shows the plane: "plane", "inverse", "strip" or "sphere". A key bends the view.',
        affects="orbit",
        between="blends",
    ),
    Parameter(
        "tilt",
        ANGLE,
        0.0,
        "Turns the sphere about the real axis, in radians. At 0 it faces 0, and at pi it faces ∞.",
        affects="orbit",
        between="linear",
        slider=(-math.pi, math.pi),
    ),
    Parameter(
        "center",
        Target(),
        0j,
        'The middle of the frame: "-0.75+0.1i", [-0.75, 0.1] or a named point.',
        affects="view",
        between="zoom path",
    ),
    Parameter(
        "height",
        Height(0, 1e12, above=True),
        4.0,
        'The frame\'s height in the plane. Pixels are square. "fit" frames the whole set.',
        affects="view",
        between="geometric",
    ),
    Parameter(
        "rotation",
        ANGLE,
        0.0,
        "Turns the picture counter-clockwise, in radians.",
        affects="view",
        between="linear",
    ),
    Parameter(
        "palette",
        PaletteKind(),
        "night",
        "A palette's name, or a list of colours.",
        affects="shading",
        between="blends",
    ),
    Parameter(
        "palette_scale",
        Number(1e-6, 1e6),
        1.0,
        "How fast the colours run with the escape step.",
        affects="shading",
        between="geometric",
        slider=(0.1, 10),
    ),
    Parameter(
        "palette_offset",
        Number(-1e6, 1e6),
        0.0,
        "Shifts the colours, in whole runs of the palette: 1 looks like 0.",
        affects="shading",
        between="linear",
        slider=(-1, 1),
    ),
    Parameter(
        "shading",
        ShadingKind(("auto", "flat", "smooth", "relief", "stripes", "trap", "convergence")),
        "auto",
        'How orbits become colours: "auto", "flat", "smooth", "relief", "stripes", "trap" or "convergence".',
        affects="shading",
        between="cross-fades",
    ),
    Parameter(
        "light",
        ANGLE,
        3 * math.pi / 4,
        "The angle from which a relief or the sphere is lit, counter-clockwise from the frame's right.",
        affects="lighting",
        between="linear",
        slider=(-math.tau, math.tau),
    ),
    Parameter(
        "dim",
        Number(0, 1),
        0.0,
        "Fades the picture towards the ground, under the marks. 1 is a blank slide.",
        affects="lighting",
        between="linear",
        slider=(0, 1),
    ),
)
PARAMETERS = {parameter.name: parameter for parameter in _DECLARED}
MAP_PARAMETERS = tuple(parameter.name for parameter in _DECLARED if parameter.per_map)
TARGETS = tuple(parameter.name for parameter in _DECLARED if isinstance(parameter.kind, Target))
"""The parameters that can be aimed at a named point, in the order in which they are found."""


@dataclass(frozen=True, init=False)
class ParameterValues:
    """The type in which a scene holds each of the parameters above."""

    alpha: float | tuple[float, ...]
    phi: float | tuple[float, ...]
    branch: float | tuple[float, ...]
    conjugate: bool | tuple[bool, ...]
    c_power: int | tuple[int, ...]
    map: str | tuple[str, ...] | None
    params: Params | None
    critical: str
    julia: complex | None
    method: str
    escape_radius: float
    iterations: int
    max_period: int
    trap: complex
    projection: str | Blend
    tilt: float
    center: complex
    height: float
    rotation: float
    palette: Colours | Blend
    palette_scale: float
    palette_offset: float
    shading: str | OwnShader
    light: float
    dim: float
