"""The tables of text and annotations. Each is named for its mark, and all are timed alike."""

from dataclasses import dataclass, fields, replace
from typing import Any, get_args

from animate import limits
from animate.model import marks
from animate.model.parameters import read_colour
from animate.model.plane import Target
from animate.parsing.kinds import Choice, Custom, Flag, Kind, Number, Schema, Setting, String, array, is_list
from animate.timeline.readers import SECONDS
from animate.timeline.tables import Moving, Table
from animate.timeline.timing import TIMING

JULIA = "julia"
"""As a point: the c of the Julia set on show."""


class Spot(Target):
    """A point, a named point, or `JULIA`."""

    def read(self, value: Any, t: float | None = None) -> Any:
        return JULIA if isinstance(value, str) and value.strip().lower() == JULIA else super().read(value, t)


@dataclass(frozen=True)
class Several(Kind):
    """A list, or one value that stands for a list of one."""

    entry: Kind
    most: int

    def read(self, value: Any, t: float | None = None) -> tuple[Any, ...]:
        entries = value if is_list(value) else [value]
        limits.check_count(len(entries), self.most, "entries")
        return tuple(self.entry.read(entry, t) for entry in entries)

    def schema(self) -> Schema:
        return {"anyOf": [self.entry.schema(), array(self.entry.schema(), 0, self.most)]}


WORDS = Custom(
    lambda value: marks.parse_text(String().read(value)),
    {"type": "string", "maxLength": limits.CAPTION_LENGTH},
)

ON_PANEL = Setting("panel", String(), None, "The name of the panel that it belongs to, if not all.")
COMMON = (*TIMING, Setting("fade", SECONDS, None, "The length of each fade, if not the film's."), ON_PANEL)

_EXTRAS = Several(Choice(("height", "escape_radius", "iterations")), 3)
_COLOUR = Custom(read_colour, {"type": "string"})

# Each of these is a field of some marks, and takes its default from each.
OPTIONS = (
    Setting("text", WORDS, None, "The words, with $maths$ and {live} values.", required=True),
    Moving("point", Spot(), None, 'A point of the plane, a named point, or "julia".', required=True),
    Moving("start", Spot(), None, "The point at the arrow's tail.", required=True),
    Moving("end", Spot(), None, "The point at the arrow's tip.", required=True),
    Setting("points", Several(Spot(), limits.MARKS), (), "Points to measure, in place of the buds."),
    Setting("up_to", Number(2, 50, whole=True), None, "The highest number shown."),
    Setting("step", Number(2, 3, whole=True), None, "The step at which the satellites escape: 2 or 3."),
    Moving("steps", Number(0, 1000), None, "The number of steps drawn. A fraction draws part of the next."),
    Setting("also", _EXTRAS, (), 'More rows: "height", "escape_radius" or "iterations".'),
    Setting("brief", Flag(), False, "Leave out the factor for φ = 0, and the decimals of a whole α."),
    Setting("side", Choice(get_args(marks.Side)), None, "Where the text lies, seen from the point."),
    Setting("arrow", Flag(), False, "Point with an arrow, in place of a ring."),
    Setting("position", Choice(get_args(marks.Position)), None, "The place in the frame."),
    Setting("size", Number(0.25, 4), 1.0, "Multiplies the size of the type."),
    Setting("colour", _COLOUR, None, "A colour, if not the palette's."),
)

_DECLARED: tuple[tuple[str, type[marks.Mark], str], ...] = (
    ("readout", marks.Readout, "α, φ and the range, in place of the film's standing readout."),
    ("heading", marks.Title, "A title in large type."),
    ("caption", marks.Caption, "A line or two of text, which also goes into the subtitles."),
    ("formula", marks.Equation, "The maps, typeset with their present numbers."),
    ("dial", marks.Dial, "Each map's range of angles, on a circle."),
    ("legend", marks.Legend, "The colours of the periods or the escape steps."),
    ("scale_bar", marks.ScaleBar, "A bar of a round length."),
    ("axes", marks.Axes, "The real and imaginary axes, with numbered ticks."),
    ("wedge", marks.Wedge, "The sector from which the symmetries give the whole picture."),
    ("mirrors", marks.Mirrors, "The picture's mirror axes."),
    ("branch_cut", marks.Cut, "The points whose first step starts on the branch cut."),
    ("boundary", marks.Boundary, "The edge of the period-1 region."),
    ("planet", marks.Planet, "The edge of the planet."),
    ("satellites", marks.Satellites, "The centres of the satellites."),
    ("periods", marks.Periods, "The periods of the buds, as numbers on them."),
    ("orbit", marks.Orbit, "The first steps of a point's orbit."),
    ("arrow", marks.Arrow, "An arrow between two points."),
    ("marker", marks.Marker, 'A ring on a point. At "julia" it shows only in the plane of c.'),
    ("label", marks.Label, "Text pinned to a point."),
)


def _table(name: str, mark: type[marks.Mark], help: str) -> Table:
    own = {field.name for field in fields(mark)}
    options = [replace(each, default=getattr(mark, each.name, None)) for each in OPTIONS if each.name in own]
    if mark is marks.Marker:
        options[0] = replace(options[0], default=JULIA, required=False)
    return Table(name, help, (*options, *COMMON), most=limits.KEYS)


MARKS = {name: _table(name, mark, help) for name, mark, help in _DECLARED}
MARK_TYPES = {name: mark for name, mark, _ in _DECLARED}
