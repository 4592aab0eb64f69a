"""Vector shapes: the one description of a frame, which `pixels`, `pdf` and `svg` each draw.

Points are complex numbers x + iy in the frame's pixels, so y runs downwards. A shape's own points are
measured from its place `at`. Later shapes lie over earlier ones, and no back end moves any onto the pixels.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from animate.model.marks.styles import PLAIN, TextStyle
from animate.model.scene import Size
from animate.shapes.outlines import Outline

if TYPE_CHECKING:
    import uharfbuzz as hb

BLACK = "#000000"


@dataclass(frozen=True, kw_only=True, eq=False)
class Shape:
    """What all shapes have. One with no `colour`, which is written #rrggbb, takes that of its group."""

    at: complex = 0j
    colour: str | None = None
    opacity: float = 1.0

    def moved(self, offset: complex) -> "Shape":
        return replace(self, at=self.at + offset) if offset else self


class Glyph(NamedTuple):
    """A glyph's number in its font, its origin in ems, and the characters that it stands for, if any."""

    number: int
    origin: complex
    text: str


@dataclass(frozen=True)
class Glyphs(Shape):
    """Prose in one font, from left to right, with the start of its baseline at `at`. `width` is in ems."""

    font: "hb.Font"
    glyphs: tuple[Glyph, ...]
    size: float
    """The em, in pixels."""
    width: float
    text: str
    """The characters in the order of reading."""
    style: TextStyle = PLAIN


@dataclass(frozen=True)
class Fill(Shape):
    """The inside of an outline, `size` times as large. A symbol of maths knows its character as `text`."""

    outline: Outline
    size: float = 1.0
    text: str = ""


@dataclass(frozen=True, eq=False)
class Stroke(Shape):
    """Polylines with round ends, which break at NaN. A single point is a dot.

    If `filled`, they are small closed polygons, which the stroke widens.
    """

    paths: Sequence[ArrayLike]
    width: float
    filled: bool = False

    def polylines(self) -> Iterator[np.ndarray]:
        """Yield the paths as arrays of finite points."""
        for path in self.paths:
            points = np.asarray(path, complex)
            if len(points) and (finite := np.isfinite(points)).all():
                yield points
            elif len(points):
                parts = np.split(points, np.flatnonzero(np.diff(finite)) + 1)
                yield from parts[0 if finite[0] else 1 :: 2]


@dataclass(frozen=True, eq=False)
class Bitmap(Shape):
    """A picture with its top left corner on the whole pixel `at`. It is never scaled.

    `pixels` is uint8 sRGB, (H, W, 3) or with straight alpha (H, W, 4). As (H, W), it is the coverage of
    `colour`.
    """

    pixels: np.ndarray

    @property
    def size(self) -> Size:
        return self.pixels.shape[1], self.pixels.shape[0]


@dataclass(frozen=True)
class ShapeGroup(Shape):
    """Shapes that are scaled about `at`, and that fade as one, so that none shows through another."""

    shapes: tuple[Shape, ...]
    scale: float = 1.0

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A group is looked up among the sprites at each level of nesting, and in every frame."""
        return hash((self.shapes, self.scale, self.at, self.colour, self.opacity))


@dataclass(frozen=True, eq=False)
class Window(Shape):
    """A panel or a cross-fade: shapes that are cut to a rectangle of whole pixels. It is in no `ShapeGroup`.

    Its `colour`, if it has one, fills it behind them.
    """

    shapes: Sequence[Shape]
    size: Size


def inked(colour: str | None, shapes: Iterable[Shape], opacity: float = 1.0) -> ShapeGroup:
    """Return a group that gives its colour to the shapes that have none."""
    return ShapeGroup(tuple(shapes), colour=colour, opacity=opacity)


def flattened(
    shapes: Iterable[Shape],
    at: complex = 0j,
    scale: float = 1.0,
    ink: str | None = None,
    opacity: float = 1.0,
) -> Iterator[Shape]:
    """Yield what the groups hold, each with the place, size, colour and opacity that it ends up with."""
    for shape in shapes:
        place, colour, shown = at + scale * shape.at, shape.colour or ink, opacity * shape.opacity
        if isinstance(shape, ShapeGroup):
            yield from flattened(shape.shapes, place, scale * shape.scale, colour, shown)
        elif isinstance(shape, Window):
            yield from flattened(shape.shapes, place, scale, ink, shown)
        else:
            yield replace(scaled(shape, scale), at=place, colour=colour, opacity=shown)


def scaled(shape: Shape, factor: float) -> Shape:
    """Return a shape that is no group, made larger about its own place."""
    if factor != 1 and isinstance(shape, Glyphs | Fill):
        return replace(shape, size=factor * shape.size)
    if factor != 1 and isinstance(shape, Stroke):
        return replace(shape, paths=[factor * path for path in shape.polylines()], width=factor * shape.width)
    return shape


def bounds(shapes: Iterable[Shape]) -> tuple[complex, complex] | None:
    """Return the top left and the bottom right corner of the shapes' ink, or None if they have none."""
    points = np.array([shape.at + corner for shape in flattened(shapes) for corner in _corners(shape)])
    if not len(points):
        return None
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def _corners(shape: Shape) -> Iterator[complex]:
    """Yield points, measured from the shape's place, whose bounds are those of its ink."""
    match shape:
        case Glyphs(font, glyphs, size):
            for number, origin, _ in glyphs:
                if (box := font.get_glyph_extents(number)) and box.width:
                    corner = complex(box.x_bearing, -box.y_bearing)
                    for point in (corner, corner + complex(box.width, -box.height)):
                        yield size * (origin + point / font.scale[0])
        case Fill(outline, size):
            yield from (size * corner for corner in outline.corners)
        case Stroke(_, width):
            for path in shape.polylines():
                yield complex(path.real.min() - width / 2, path.imag.min() - width / 2)
                yield complex(path.real.max() + width / 2, path.imag.max() + width / 2)
        case Bitmap():
            yield from (0j, complex(*shape.size))
