"""Cards: type and small figures on a plate of the ground colour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, singledispatch
from typing import NamedTuple

from animate.colour.palettes import Palette
from animate.colour.srgb import blend, brightness
from animate.model.marks import Placed
from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.scene import Scene, Size
from animate.shapes import Fill, Shape, ShapeGroup, inked
from animate.shapes.outlines import box, rim
from animate.typesetting.runs import Run, tabular

_PLATE_OPACITY = 0.92
_RIM_OPACITY, _RIM_WIDTH = 0.13, 1.5
PILL_EM = 100


class Style(NamedTuple):
    palette: Palette
    unit: float
    """The size in pixels of what would be one pixel at 1080p."""
    plate: float = 1.0
    """How strongly plates show. Over a dimmed picture, text needs none."""

    @property
    def muted(self) -> str:
        return blend(self.palette.ink, self.palette.ground, 0.3)

    def times(self, factor: float) -> "Style":
        return self._replace(unit=self.unit * factor)


class CardSpace(NamedTuple):
    """The space that a card may take, in pixels."""

    width: float
    height: float
    picture: Size
    """The size of the picture that it goes on."""
    scale: float = 1.0
    """Less than 1 when all cards must shrink to fit. The style's `unit` already has this factor."""


@dataclass(frozen=True, eq=False)
class Card:
    """Shapes placed from the corner of the content."""

    shapes: Sequence[Shape]
    content: tuple[float, float]
    padding: tuple[float, float]
    radius: float
    palette: Palette
    plate: float = 1.0
    rim: float = _RIM_OPACITY

    @property
    def size(self) -> tuple[int, int]:
        (width, height), (x, y) = self.content, self.padding
        return math.ceil(width) + 2 * round(x), math.ceil(height) + 2 * round(y)

    @cached_property
    def backing(self) -> tuple[Shape, ...]:
        """The plate and its rim, from the card's top left corner."""
        size, width = complex(*self.size), min(self.radius / 8, _RIM_WIDTH)
        plate = Fill(box(size, self.radius), colour=self.palette.ground, opacity=_PLATE_OPACITY)
        edge = Fill(rim(size, self.radius, width), colour=self.palette.ink, opacity=self.rim)
        return (
            (ShapeGroup((plate, edge) if self.rim else (plate,), opacity=self.plate),) if self.plate else ()
        )

    def at(self, corner: complex, opacity: float = 1.0, scale: float = 1.0) -> ShapeGroup:
        """Return the whole card with its top left corner at this place."""
        content = ShapeGroup(tuple(self.shapes), at=complex(*map(round, self.padding)))
        return ShapeGroup((*self.backing, content), scale, at=corner, opacity=opacity)

    def centred(self, centre: complex, opacity: float = 1.0, scale: float = 1.0) -> ShapeGroup:
        return self.at(centre - scale * complex(*self.size) / 2, opacity, scale)


@singledispatch
def make_card(mark: Placed, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return the card of a placed mark. Each type of mark has a function under `@make_card.register`."""
    raise NotImplementedError(f"no function makes the card of {type(mark).__name__}")


def card(shapes: Sequence[Shape], width: float, height: float, style: Style) -> Card:
    """Return a card with the usual padding and corners."""
    padding = (22 * style.unit, 14 * style.unit)
    return Card(shapes, (width, height), padding, 12 * style.unit, style.palette, style.plate)


@lru_cache(maxsize=256)
def pill(text: str, palette: Palette, font: Font = DEFAULT_FONT) -> Card:
    """Return a number on a plate with round ends, in type of `PILL_EM`. The caller scales it."""
    run, height = tabular(text, PILL_EM, font), 1.4 * PILL_EM
    width = max(height, run.width + 0.6 * PILL_EM)
    shapes = run.at((width - run.width) / 2, height / 2 + 0.365 * PILL_EM)  # Digits are 0.73 em tall.
    return Card([inked(palette.ink, shapes)], (width, height), (0, 0), height / 2, palette, rim=0)


def contrasting(colour: str) -> str:
    """Return black or white, whichever shows better on `colour`."""
    return "#000000" if brightness(colour) > 0.18 else "#ffffff"


def stacked(rows: Sequence[Run], leading: float, align: float) -> tuple[list[Shape], float, float]:
    """Return the shapes, width and height of rows set flush left (`align` 0), centred (0.5) or right (1)."""
    width = max(row.width for row in rows)
    shapes: list[Shape] = []
    y = 0.0
    for row in rows:
        shapes += row.at(round(align * (width - row.width)), round(y + row.ascent))
        y += row.ascent + row.descent + leading
    return shapes, width, y - leading
