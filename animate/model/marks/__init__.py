"""Text and annotations as plain values. A mark and a scene together decide the mark's pixels.

`size` multiplies the size of a mark's type, which otherwise follows the frame. A `colour` is `#rrggbb`;
None leaves it to the palette.
"""

from dataclasses import dataclass
from typing import Literal

from animate.model.marks.font import Font
from animate.model.marks.text import Text, parse_text

__all__ = ["Font", "Text", "parse_text"]

Position = Literal[
    "top-left", "top", "top-right", "left", "center", "right", "bottom-left", "bottom", "bottom-right"
]
Side = Literal["top-left", "top", "top-right", "left", "right", "bottom-left", "bottom", "bottom-right"]


@dataclass(frozen=True, kw_only=True)
class _Mark:
    opacity: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Readout(_Mark):
    """α, φ and the range of each map, c for a Julia set, and the parameters named in `also`."""

    also: tuple[Literal["height", "escape_radius", "iterations"], ...] = ()
    position: Position = "top-left"
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Title(_Mark):
    text: Text
    position: Position = "top"
    size: float = 1.0
    colour: str | None = None
    font: Font | None = None


@dataclass(frozen=True, kw_only=True)
class Caption(_Mark):
    text: Text
    position: Position = "bottom"
    size: float = 1.0
    colour: str | None = None
    font: Font | None = None


@dataclass(frozen=True, kw_only=True)
class Equation(_Mark):
    """The maps, typeset with their present numbers."""

    brief: bool = False
    """Leave out the factor for φ = 0 and a whole α's decimals. The formula then jumps if either moves."""
    position: Position = "top-right"
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Dial(_Mark):
    """Each map's range of angles, on a circle."""

    position: Position = "bottom-right"
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Legend(_Mark):
    """The colours of the periods or escape steps from 1 to `up_to`; for α > 0, of that many doublings."""

    up_to: int = 8
    position: Position = "right"
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class ScaleBar(_Mark):
    position: Position = "bottom-left"
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Axes(_Mark):
    """The real and imaginary axes, with numbered ticks."""

    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Cut(_Mark):
    """The points whose first step starts on the branch cut."""

    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Mirrors(_Mark):
    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Wedge(_Mark):
    """The sector from which the symmetries give the whole picture."""

    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Boundary(_Mark):
    """The edge of the period-1 region."""

    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Planet(_Mark):
    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Satellites(_Mark):
    """The centres of the satellites that escape at `step`."""

    step: int = 2
    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Periods(_Mark):
    """Period numbers: measured at `points` if there are any, else on the buds of periods to `up_to`."""

    up_to: int = 6
    points: tuple[complex, ...] = ()
    size: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Label(_Mark):
    """Text to one `side` of a point of the plane, with a ring on the point or an arrow to it."""

    text: Text
    point: complex
    side: Side = "top-right"
    arrow: bool = False
    size: float = 1.0
    colour: str | None = None
    font: Font | None = None


@dataclass(frozen=True, kw_only=True)
class Arrow(_Mark):
    start: complex
    end: complex
    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Orbit(_Mark):
    """The first steps from the pixel at `point`. A fraction of a step draws that much of the next leg."""

    point: complex
    steps: float = 12
    colour: str | None = None


@dataclass(frozen=True, kw_only=True)
class Marker(_Mark):
    point: complex
    colour: str | None = None


Placed = Readout | Title | Caption | Equation | Dial | Legend | ScaleBar
"""Marks with a position in the frame."""

Pinned = (
    Axes | Cut | Mirrors | Wedge | Boundary | Planet | Satellites | Periods | Label | Arrow | Orbit | Marker
)
"""Marks that move with the plane."""

Mark = Placed | Pinned
