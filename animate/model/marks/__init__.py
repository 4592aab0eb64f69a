"""Every mark, as a plain value. Its class here is all that the timeline format needs to know of it.

A function in `animate.overlay` draws it: a `Placed` mark with `@make_card.register`, and a `Pinned` mark
with `@draw_on.register`.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, ClassVar, cast

from animate import limits
from animate.errors import InputError
from animate.model.marks.columns import DATA, Columns, read_columns
from animate.model.marks.declaring import MARK_TYPES, FileOption, Mark, Option, TimeOption, declare
from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.marks.image import SVG_TEXT, ImageData, read_image
from animate.model.marks.options import (
    ALIGNMENT,
    COLOUR,
    DRAWN,
    JULIA,
    MAX_COLUMNS,
    MAX_ITEMS,
    POSITIONS,
    ROWS,
    STEP,
    WORDS,
    Align,
    Colour,
    CurveExpression,
    CurveKind,
    Drawn,
    ExternalAngle,
    MarkPoint,
    PlanePoint,
    Position,
    Several,
    Thickness,
    TypeSize,
    UpTo,
    Width,
    Words,
)
from animate.model.marks.plot import EXPRESSION, MAX_CURVES, RANGE, Pen, Trace
from animate.model.marks.plotted import Column, PointFile, check_points, with_points_read
from animate.model.marks.points import Points, PointsKind
from animate.model.marks.text import Text, parse_text
from animate.parsing.kinds import Choice, Flag, Number

__all__ = ["MARK_TYPES", "Font", "Mark", "Text", "parse_text"]

READOUT_ROWS = ("alpha", "phi", "range", "julia", "height", "escape_radius", "iterations")
_SIDE = Choice(tuple(position for position in POSITIONS if position != "center"))


@dataclass(frozen=True, kw_only=True)
class Placed(Mark):
    """A mark with a position in the frame. Each declares `position` again, with its own default."""

    position: str | tuple[float, float] = "center"


@dataclass(frozen=True, kw_only=True)
class Pinned(Mark):
    """A mark that moves with the plane."""

    accented: ClassVar[bool] = False
    """Features of the map take the palette's accent, and the scaffolding round them takes its ink."""


@declare("image", "A PNG, JPEG or SVG picture, such as a logo or a diagram.")
class ImageMark(Placed):
    whole_frame = True
    file: Annotated[
        ImageData | None, FileOption(read_image, "The picture's file, relative to the timeline.")
    ] = None
    svg: Annotated[ImageData | None, Option(SVG_TEXT, "An SVG drawing written out, in place of a file.")] = (
        None
    )
    width: Annotated[float, Option(Number(0.01, 1), "Its width, as a share of the frame's.")] = 0.4
    position: Position = "center"
    font: Font | None = None

    @classmethod
    def check_options(cls, options: dict[str, Any]) -> None:
        if not options["file"] and not options["svg"]:
            raise InputError("this [[image]] has no 'file'", 'Add one, such as file = "logo.png".')
        if options["file"] and options["svg"]:
            raise InputError("this [[image]] has both 'file' and 'svg'", "Keep one of them.")


@declare("readout", "The values that move or matter, in place of the film's standing readout.")
class Readout(Placed):
    also: Annotated[
        tuple[str, ...],
        Option(Several(Choice(READOUT_ROWS), len(READOUT_ROWS)), 'More rows, such as "phi" or "iterations".'),
    ] = ()
    position: Position = "top-left"
    size: TypeSize = 1.0
    font: Font = DEFAULT_FONT
    rows: tuple[str, ...] = ("alpha",)
    """The `READOUT_ROWS` that move or matter in this film."""
    varying: tuple[str, ...] = ()
    """Those that change at some time in the film, and so need room for any value."""
    moving: tuple[str, ...] = ()
    """Those that are changing now, and so keep a fixed number of digits."""


@declare("heading", "A title in large type.")
class Title(Placed):
    whole_frame = until_next = is_text = True
    text: Words
    position: Position = "top"
    width: Width = None
    align: Align = None
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None


@declare("caption", "A line or two of text, which also goes into the subtitles.")
class Caption(Placed):
    whole_frame = until_next = is_text = True
    text: Words
    position: Position = "bottom"
    width: Width = None
    align: Align = None
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None


@declare("footer", "A small line along the bottom, such as the speaker and the slide's number.")
class Footer(Placed):
    whole_frame = until_next = is_text = True
    text: Words
    position: str | tuple[float, float] = "bottom"
    colour: Colour = None
    font: Font | None = None


@declare("text", "A paragraph, or a block such as a theorem.")
class Paragraph(Placed):
    whole_frame = until_next = is_text = True
    text: Words
    block: Annotated[Text | None, Option(WORDS, 'The title of a block, such as "Theorem 1".')] = None
    position: Position = "center"
    width: Width = None
    align: Align = "left"
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None


@declare("equation", "Steps of maths, each of which turns into the next. A deck stops at each.")
class Equation(Placed):
    whole_frame = until_next = is_text = True
    steps: Annotated[
        tuple[Text, ...], Option(Several(STEP, MAX_ITEMS, 1), "For an equation, a list of formulas.")
    ]
    keep: Annotated[bool, Option(Flag(), "Leave earlier steps above, aligned at their & or =.")] = False
    position: Position = "center"
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None
    revealed: float = MAX_ITEMS
    """The number of the step on show, from 1. Its fraction is how far that has turned into the next."""


@declare("bullets", "A list of points.")
class Bullets(Placed):
    whole_frame = until_next = is_text = True
    items: Annotated[tuple[Text, ...], Option(Several(WORDS, MAX_ITEMS, 1), "A list of texts, one a bullet.")]
    reveal: Annotated[bool, Option(Flag(), "Show the items one at a time. A deck stops at each.")] = False
    position: Position = "center"
    width: Width = None
    align: Align = "left"
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None
    revealed: float = MAX_ITEMS
    """The number of items on show. Its fraction is the opacity of the one that is fading in."""


@declare("table", "Text in rows and columns.")
class TableMark(Placed):
    whole_frame = until_next = is_text = True
    rows: Annotated[tuple[tuple[Text, ...], ...], Option(ROWS, "A list of rows, each a list of texts.")]
    header: Annotated[bool, Option(Flag(), "Set the first row apart, as the columns' names.")] = True
    position: Position = "center"
    align: Annotated[
        tuple[str, ...],
        Option(Several(ALIGNMENT, MAX_COLUMNS, 1), "In a table it may be a list, with one for each column."),
    ] = ("center",)
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None

    @classmethod
    def check_options(cls, options: dict[str, Any]) -> None:
        count, columns = len(options["align"]), len(options["rows"][0])
        if count not in (1, columns):
            fault = f"align has {count} entries, but the table has {columns} column{'s' * (columns > 1)}"
            raise InputError(fault, "Give one for all columns, or one for each.")


@declare("formula", "The maps, typeset with their present numbers.")
class FormulaMark(Placed):
    brief: Annotated[
        bool, Option(Flag(), "Write a right angle φ as a factor such as i, and a whole α with no decimals.")
    ] = False
    position: Position = "top-right"
    size: TypeSize = 1.0
    moving: tuple[str, ...] = ()
    """Which of "alpha" and "phi" are changing now, and so keep their digits even if `brief`."""
    constant: tuple[tuple[str, int], ...] = ()
    """The maps of a system in which one of those never changes, each as that name and the map's index."""


@declare("dial", "Each map's range of angles, on a circle.")
class Dial(Placed):
    may_rest = True
    position: Position = "bottom-right"
    size: TypeSize = 1.0
    font: Font = DEFAULT_FONT
    moving: bool = False
    """Whether a range is changing now, so that its ends keep a fixed number of digits."""


@declare("legend", "The colours of the periods or the escape steps.")
class Legend(Placed):
    may_rest = True
    up_to: UpTo = 8
    position: Position = "right"
    size: TypeSize = 1.0
    font: Font = DEFAULT_FONT


@declare("scale_bar", "A bar of a round length.")
class ScaleBar(Placed):
    may_rest = True
    position: Position = "bottom-left"
    size: TypeSize = 1.0
    font: Font = DEFAULT_FONT


@declare("graph", "Curves that are drawn up to the present frame, of expressions or of a file's columns.")
class GraphMark(Placed):
    y: Annotated[
        tuple[str, ...],
        Option(Several(EXPRESSION, MAX_CURVES, 1), 'What goes up, such as "area(2)", or a list of curves.'),
    ]
    x: Annotated[str, Option(EXPRESSION, 'What goes across, such as "alpha".')] = "t"
    file: Annotated[
        Columns | None, FileOption(read_columns, "For a graph, a CSV file whose columns `x` and `y` name.")
    ] = None
    data: Annotated[Columns | None, Option(DATA, "Lists of numbers by name, in place of a file.")] = None
    since: Annotated[float | None, TimeOption("The time at which a graph's curves start, if not `at`.")] = (
        None
    )
    drawn: Annotated[float | None, DRAWN] = None
    x_label: Annotated[Text | None, Option(WORDS, "The text under the x axis, if not `x` itself.")] = None
    y_label: Annotated[Text | None, Option(WORDS, "The text over the y axis.")] = None
    labels: Annotated[
        tuple[Text, ...], Option(Several(WORDS, MAX_CURVES), "A text for each curve, if not its `y`.")
    ] = ()
    x_range: Annotated[
        tuple[float, float] | None, Option(RANGE, "The values at the left and the right end of the x axis.")
    ] = None
    y_range: Annotated[
        tuple[float, float] | None, Option(RANGE, "The values at the bottom and the top of the y axis.")
    ] = None
    colours: Annotated[
        tuple[str, ...], Option(Several(COLOUR, MAX_CURVES), "A colour for each curve, if not the palette's.")
    ] = ()
    position: Position = "right"
    size: TypeSize = 1.0
    font: Font | None = None
    traces: tuple[Trace, ...] = ()
    """Each curve from its start to its end, which gives the axes their ranges."""
    pens: tuple[Pen, ...] = ()
    """How far each is drawn now."""

    @classmethod
    def check_options(cls, options: dict[str, Any]) -> None:
        if options["file"] and options["data"]:
            raise InputError("this [[graph]] has both 'file' and 'data'", "Keep one of them.")
        for name in ("labels", "colours"):
            if (count := len(options[name])) not in (0, curves := len(options["y"])):
                raise InputError(
                    f"the graph has {curves} in 'y', but {count} in '{name}'", "Give one a curve."
                )


@declare("axes", "The real and imaginary axes, with numbered ticks.")
class Axes(Pinned):
    colour: Colour = None
    font: Font = DEFAULT_FONT


@declare("wedge", "The sector from which the symmetries give the whole picture.")
class Wedge(Pinned):
    accented = may_rest = True
    colour: Colour = None


@declare("mirrors", "The picture's mirror axes.")
class Mirrors(Pinned):
    may_rest = True
    colour: Colour = None


@declare("branch_cut", "The points whose first step starts on the branch cut.")
class Cut(Pinned):
    accented = may_rest = True
    colour: Colour = None


@declare("boundary", "The edge of the period-1 region.")
class Boundary(Pinned):
    accented = may_rest = True
    colour: Colour = None


@declare("planet", "The edge of the planet.")
class Planet(Pinned):
    accented = may_rest = True
    colour: Colour = None


@declare("satellites", "The centres of the satellites.")
class Satellites(Pinned):
    accented = may_rest = True
    step: Annotated[
        int, Option(Number(2, 3, whole=True), "The step at which the satellites escape: 2 or 3.")
    ] = 2
    colour: Colour = None


@declare("groups", "The groups, outlined and numbered. Those that are growing stand out.")
class Groups(Pinned):
    accented = may_rest = True
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font = DEFAULT_FONT
    growing: tuple[int, ...] = ()
    """The indices of the groups that make the newborn."""
    numbers: tuple[tuple[int, int], ...] = ()
    """The index and the number of each group on show that is born in the film, or was before it."""


@declare("periods", "The periods of the buds, as numbers on them.")
class Periods(Pinned):
    may_rest = True
    points: Annotated[
        tuple[complex, ...],
        Option(Several(MarkPoint(), limits.MARKS), "Points to measure, in place of the buds."),
    ] = ()
    up_to: UpTo = 6
    size: TypeSize = 1.0
    font: Font = DEFAULT_FONT


@declare("equipotential", "A curve of constant potential round the set of z^n + c, or round its Julia set.")
class Equipotential(Pinned):
    may_rest = True
    level: Annotated[
        float,
        Option(Number(1e-4, 16), "The potential, which is log r far away and 0 on the set.", moves=True),
    ]
    drawn: Drawn = 1.0
    thickness: Thickness = 1.0
    colour: Colour = None


@declare("ray", "An external ray of z^n + c, in the plane of c or in a Julia set.")
class Ray(Pinned):
    accented = may_rest = True
    angle: Annotated[
        Fraction, Option(ExternalAngle(), 'The external angle in turns, such as "1/7".', moves=True)
    ]
    show_angle: Annotated[bool, Option(Flag(), "Write the angle on the ray.")] = False
    drawn: Drawn = 1.0
    thickness: Thickness = 1.0
    colour: Colour = None
    font: Font = DEFAULT_FONT


@dataclass(frozen=True, kw_only=True)
class Plotted(Pinned):
    """A mark of the user's own points, which are given or are read from a file."""

    accented = True

    @classmethod
    def check_options(cls, options: dict[str, Any]) -> None:
        check_points(cls.table, options)

    @classmethod
    def completed(cls, options: dict[str, Any]) -> dict[str, Any]:
        return with_points_read(options)


@declare("curve", "Any curve in the plane.")
class Curve(Plotted):
    may_rest = True
    points: Annotated[
        CurveExpression | Points | None,
        Option(CurveKind(), "For a curve, an expression in `s` from 0 to 1, or points to join.", moves=True),
    ] = None
    file: PointFile = None
    x: Column = None
    y: Column = None
    drawn: Drawn = 1.0
    thickness: Thickness = 1.0
    colour: Colour = None


@declare("dots", "A dot on each of any number of points.")
class Dots(Plotted):
    points: Annotated[Points | None, Option(PointsKind(), "For dots, a list of points.", moves=True)] = None
    file: PointFile = None
    x: Column = None
    y: Column = None
    drawn: Drawn = 1.0
    radius: Annotated[
        float | None,
        Option(Number(0.1, 50), "A dot's radius in pixels at 1080p, if not by their number.", moves=True),
    ] = None
    colour: Colour = None


@declare("orbit", "The first steps of a point's orbit.")
class Orbit(Pinned):
    point: PlanePoint
    steps: Annotated[
        float,
        Option(Number(0, 1000), "The number of steps drawn. A fraction draws part of the next.", moves=True),
    ] = 12
    colour: Colour = None


@declare("arrow", "An arrow between two points.")
class Arrow(Pinned):
    start: Annotated[complex, Option(MarkPoint(), "The point at the arrow's tail.", moves=True)]
    end: Annotated[complex, Option(MarkPoint(), "The point at the arrow's tip.", moves=True)]
    colour: Colour = None


@declare("marker", 'A ring on a point. At "julia" it shows only in the plane of c.')
class Marker(Pinned):
    point: PlanePoint = cast(complex, JULIA)  # The timeline puts the point itself in its place.
    colour: Colour = None


@declare("label", "Text pinned to a point.")
class Label(Pinned):
    text: Words
    point: PlanePoint
    side: Annotated[str, Option(_SIDE, "Where the text lies, seen from the point.")] = "top-right"
    arrow: Annotated[bool, Option(Flag(), "Point with an arrow, in place of a ring.")] = False
    ring: Annotated[bool, Option(Flag(), "Draw a ring round the label's point.")] = True
    align: Align = None
    size: TypeSize = 1.0
    colour: Colour = None
    font: Font | None = None
