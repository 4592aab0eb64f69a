"""Each table of text or annotation, as the mark that it makes at any time."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from animate.errors import InputError
from animate.model.marks import MARK_TYPES, Equation, Font, Footer, GraphMark, Mark, Pinned, Text
from animate.model.marks.declaring import FileOption, UnmeasuredOption
from animate.model.marks.live import WrittenNumber, write
from animate.model.marks.options import COLUMNS, JULIA
from animate.model.plane import NamedPoint
from animate.model.scene import Scene
from animate.tex.preamble import Preamble
from animate.timeline.easing import eased
from animate.timeline.graph_labels import default_labels
from animate.timeline.macros import expanded, preamble_of
from animate.timeline.marking import COMMON, MARKS
from animate.timeline.schedule import span_of
from animate.timeline.source import Place
from animate.timeline.stops import NO_STOPS, Stops
from animate.timeline.tables import Entry, Quantified, Varying, blame, timed
from animate.timeline.tracks import Tracks

if TYPE_CHECKING:
    from animate.timeline.quantities import Moment
    from animate.timeline.satellite_paths import SatellitePath

HIDE = "hide"
"""An entry whose values hold this name is not drawn. No file can write it."""

_FIRST_SEEN_S = 0.001
"""A mark that fades in is first seen this long after its time, at which a satellite may be just dying."""
_STAND_IN = "1"
"""Every option that can move takes this value."""
_STOP_LEAD_S = 0.1
"""A deck stops this long before the next item of a list, so that no frame of that item shows."""
_TURN_FADES = 3
"""One step of an equation takes as long as so many fades to turn into the next."""


@dataclass(frozen=True)
class MarkInterval:
    """One table of a mark, and the time for which it shows. `name` is the table's."""

    name: str
    entry: Entry
    options: dict[str, Any]
    panel: str | None
    at: float
    until: float
    fade: float
    folder: Path
    """Where the paths of its files start."""
    number: int = 0
    """Its place among the tables of its name."""
    wait: float = 0.0
    """The seconds after `at` for which it waits, while the mark before it in the same place fades out."""
    reveals: tuple[float, ...] = ()
    """For a list that is revealed, the time at which each item starts to appear, and then the list's end."""
    deck: Stops = NO_STOPS
    """In a deck, the stops that its fades keep clear of."""
    hidden: bool = False
    """Whether it is not drawn. It still keeps its room, and a deck still stops for it."""

    @property
    def gone(self) -> float:
        return self.until + self.fade

    @property
    def text(self) -> Text | None:
        return self.options.get("text")

    @cached_property
    def texts(self) -> tuple[Text, ...]:
        """Every text of the mark, such as each item of a list or each cell of a table."""
        return tuple(text for text, _ in self.placed_texts())

    def placed_texts(self) -> Iterator[tuple[Text, Place]]:
        """Yield every text, with the place where its setting was written."""
        for name, value in self.options.items():
            yield from ((text, self.entry.place_of(name)) for text in _texts_in(value))

    @property
    def spans_frame(self) -> bool:
        return MARK_TYPES[self.name].whole_frame and self.panel is None

    @property
    def edge(self) -> str:
        """The first word of its position, such as "top", or else "footer"."""
        return self.name if self.name == Footer.table else str(self.options.get("position")).split("-")[0]

    @property
    def is_blank(self) -> bool:
        """Whether its text is empty. Such a mark draws nothing, and only ends the one before it."""
        return self.text is not None and not any(text.spans for text in self.texts)

    def stops(self, taken: Sequence[float]) -> list[float]:
        """Return for each item that is revealed a time at which it is whole and the next has not begun.

        The last item needs none if the list ends at a time when a deck stops anyway, which are `taken`.
        """
        times = self.reveals[:-1] if self.reveals and self.reveals[-1] in taken else self.reveals
        return [end - min(_STOP_LEAD_S, (end - start) / 4) for start, end in pairwise(times)]

    @property
    def in_turn(self) -> str | None:
        """The name of the option whose entries come one at a time."""
        return "steps" if self.name == Equation.table else "items" if self.options.get("reveal") else None

    @property
    def reveal_s(self) -> float:
        """The seconds that each item after the first takes to come."""
        wanted = self.fade * (_TURN_FADES if self.name == Equation.table else 1)
        return min(wanted, (self.reveals[1] - self.reveals[0]) / 2)

    def revealed(self, t: float) -> float:
        """Return the number of items on show. The first comes with the list itself."""
        return 1 + sum(faded(self.deck.elapsed(start, t), self.reveal_s) for start in self.reveals[1:-1])

    @cached_property
    def loaded(self) -> dict[str, Any]:
        """The options, with each file's contents in place of its path."""
        options = dict(self.options)
        for name, option in MARK_TYPES[self.name].options().items():
            if isinstance(option, FileOption) and options[name]:
                with blame(self.entry.place_of(name)):
                    options[name] = option.read(self.folder / options[name])
        with blame(self.entry.place):
            return MARK_TYPES[self.name].completed(options)

    def opacity(self, t: float) -> float:
        risen = faded(self.deck.elapsed(self.at, t) - self.wait, self.fade) if self.at else 1.0
        return min(risen, 1 - faded(self.deck.elapsed(self.until, t), self.fade))

    def mark(
        self,
        t: float,
        scene: Scene,
        julia: complex | None,
        font: Font | None,
        tracks: Tracks,
        moment: "Moment | None" = None,
    ) -> Mark | None:
        """Return the mark in a picture of `scene`, or None if nothing is drawn. `julia` is the c on show.

        Without a `moment`, expressions get stand-ins and a graph has no curves. That is enough to lay it out.
        """
        opacity = self.opacity(t)
        if not opacity or self.is_blank or self.hidden:
            return None
        if self.name == "marker" and self.options["point"] == JULIA and (scene.julia, julia).count(None) != 1:
            return None
        options: dict[str, Any] = {"font": font} if font else {}
        if self.reveals:
            options["revealed"] = self.revealed(t)
        for name, value in self.loaded.items():
            try:
                value = self._calculated(name, value, t, moment)
                if isinstance(value, UnmeasuredOption):
                    options["unmeasured"] = (*options.get("unmeasured", ()), value)
                    value = MARKS[self.name].setting(name).read(_STAND_IN)
                value, lost = self._followed(value, t, scene, tracks)
                options[name] = _settled(value, t, scene, julia, tracks)
                if lost:
                    options["lost"] = (
                        f"loses its satellite, which is gone at t = {t:g} s. End the mark sooner."
                    )
                    opacity *= bool(isinstance(value, tuple) and value)
            except InputError as error:
                raise timed(error, t, self.entry.place_of(name)) from None
        if self.text and self.text.spans and not any(each.spans for each in _texts_in((*options.values(),))):
            return None  # Its function gives an empty text now.
        mark = MARK_TYPES[self.name](opacity=opacity, place=self.place, **options)
        if isinstance(mark, GraphMark):
            # The curves hold all that is shown of the data.
            mark = replace(mark, file=None, data=None, since=None)
            return moment.plotted(mark, self.number) if moment else mark
        return mark

    def _calculated(self, name: str, value: Any, t: float, moment: "Moment | None") -> Any:
        """Return the value of an option at `t`, with its expressions worked out."""
        if isinstance(value, Varying):
            setting = MARKS[self.name].setting(name)
            if not isinstance(value, Quantified):
                return value.at(setting, t)
            return (
                moment.option(setting, value, self.entry.place_of(name))
                if moment
                else setting.read(_STAND_IN)
            )
        if isinstance(value, Text):
            if moment:
                return moment.text(value, self.entry.place_of(name))
            return value.called(t).calculated(lambda each: WrittenNumber(write(1, each.format or ".2f")))
        return (
            tuple(self._calculated(name, each, t, moment) for each in value)
            if isinstance(value, tuple)
            else value
        )

    @cached_property
    def place(self) -> str:
        """Where the mark was written. Only one that can be warned of has it, since it takes a search."""
        kind = MARK_TYPES[self.name]
        if kind is Equation:  # Its stand-ins must tell it from the other equations of a frame.
            return f"equation {self.number + 1}"
        return str(self.entry.place) if kind.may_rest or issubclass(kind, Pinned) else ""

    @cached_property
    def _paths(self) -> dict[tuple[NamedPoint, Tracks], "SatellitePath"]:
        return {}

    def _followed(self, value: Any, t: float, scene: Scene, tracks: Tracks) -> tuple[Any, bool]:
        """Return `value` with each named satellite at its present place, and whether any is gone."""
        if isinstance(value, tuple) and any(isinstance(entry, NamedPoint) for entry in value):
            entries = [self._followed(entry, t, scene, tracks) for entry in value]
            return tuple(entry for entry, lost in entries if not lost), any(lost for _, lost in entries)
        if not isinstance(value, NamedPoint) or value.name != "satellite":
            return value, False
        from animate.timeline.satellite_paths import SatellitePath  # Late, because the theory loads NumPy.

        if (value, tracks) not in self._paths:
            self._paths[value, tracks] = SatellitePath(value, tracks, self.at and self.at + _FIRST_SEEN_S)
        satellite = self._paths[value, tracks].at(t, scene)
        return (satellite.center, False) if satellite.exists else (0j, True)


def faded(elapsed_s: float, fade_s: float) -> float:
    """Return how far a fade has gone. It is rounded, so that the frames after its end are equal."""
    share = min(max(elapsed_s / fade_s, 0), 1) if fade_s else elapsed_s >= 0
    return round(float(eased("smooth", share)), 6)


def _texts_in(value: Any) -> Iterator[Text]:
    if isinstance(value, Text):
        yield value
    elif isinstance(value, tuple):
        for entry in value:
            yield from _texts_in(entry)


def _settled(value: Any, t: float, scene: Scene, julia: complex | None, tracks: Tracks) -> Any:
    if isinstance(value, Text):
        return value.at(t).of(scene, tracks.resting)
    if isinstance(value, NamedPoint):
        return _located(value, replace(scene, center=0, height=1, rotation=0))
    if isinstance(value, tuple):
        return tuple(_settled(entry, t, scene, julia, tracks) for entry in value)
    if value == JULIA and julia is None:
        raise InputError('the point "julia" has no Julia set to follow', "Set julia, or give a point.")
    return julia if value == JULIA else value


@lru_cache(maxsize=256)
def _located(point: NamedPoint, scene: Scene) -> complex:
    """Return the place of a named point. It is cached, since it takes a search and stays put in a zoom."""
    return point.locate(scene)


def intervals(file: Entry, fade_s: float, folder: Path = Path()) -> list[MarkInterval]:
    """Return all marks in the order of drawing. That is the file's, but in a column that of time."""
    video, preamble = file.table("video"), preamble_of(file)
    file = file.with_tables(footer=(*_standing_footer(video), *file.entries(Footer.table)))
    found = [
        _interval(name, entry, fade_s, folder, number, preamble)
        for name in MARKS
        for number, entry in enumerate(file.entries(name))
    ]
    if not video.values.get("text", True):
        found = [replace(each, hidden=each.hidden or MARK_TYPES[each.name].is_text) for each in found]
    places = defaultdict(list)
    for index, interval in enumerate(found):
        if position := interval.name if interval.name == Footer.table else interval.options.get("position"):
            places[position, interval.panel].append(index)
    for (position, _), indices in places.items():
        indices.sort(key=lambda index: found[index].at)
        for index, interval in zip(indices, _in_turn([found[index] for index in indices]), strict=True):
            found[index] = interval
        if position in COLUMNS:
            column = [index for index in indices if MARK_TYPES[found[index].name].whole_frame]
            for index, interval in zip(sorted(column), [found[index] for index in column], strict=True):
                found[index] = interval
    return found


def _standing_footer(video: Entry) -> list[Entry]:
    """Return the table [[footer]] that the setting of [video] stands for, if that is given."""
    if "footer" not in video.values:
        return []
    return [
        Entry({"text": video.values["footer"]}, {"text": video.written["footer"]}, video.place_of("footer"))
    ]


def _interval(
    name: str, entry: Entry, fade_s: float, folder: Path, number: int, preamble: Preamble | None
) -> MarkInterval:
    options = MARKS[name].filled(expanded(entry, MARKS[name], preamble))
    common = {setting.name: options.pop(setting.name) for setting in COMMON}
    fade_s = fade_s if common["fade"] is None else common["fade"]
    with blame(entry.place):
        MARK_TYPES[name].check_options(options)
    if name == GraphMark.table:
        options |= default_labels(options)
    timing, hidden = (*span_of(entry), fade_s), entry.values.get(HIDE, False)
    return MarkInterval(name, entry, options, common["panel"], *timing, folder, number, hidden=hidden)


def with_reveals(interval: MarkInterval, ends: Sequence[float]) -> MarkInterval:
    """Return a revealed list or an equation with its time shared equally among its items or steps.

    `ends` are the chapters' starts and then the film's end. With no `until`, its time ends at the next one.
    """
    if not interval.in_turn or (interval.in_turn == "steps" and len(interval.options["steps"]) == 1):
        return interval
    start, count = interval.at + interval.wait, len(interval.options[interval.in_turn])
    end = min(interval.until, ends[-1])
    if "until" not in interval.entry.values:
        end = min((t for t in ends if start < t < end), default=end)
    if end <= start:
        return interval
    starts = (round(start + (end - start) * n / count, 9) for n in range(count))
    return replace(interval, reveals=(*starts, end))


def _in_turn(sharing: list[MarkInterval]) -> Iterator[MarkInterval]:
    """Yield the marks that share a place, in order of time, with their ends and waits filled in."""
    names = {each.name for each in sharing if MARK_TYPES[each.name].until_next}
    starts = {name: [each.at for each in sharing if each.name == name] + [math.inf] for name in names}
    leaving: dict[float, float] = {}
    for interval in sharing:
        if interval.name in starts and interval.until == math.inf:
            later = starts[interval.name]
            interval = replace(interval, until=later[bisect_right(later, interval.at)])
        if not interval.is_blank:
            leaving[interval.until] = interval.fade
        yield replace(interval, wait=leaving.get(interval.at, 0.0))
