"""The values of the names that texts, graphs and marks use in their expressions."""

import importlib
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from string import ascii_lowercase
from typing import Any

from animate import limits
from animate.errors import InputError
from animate.model.marks import GraphMark, Text
from animate.model.marks.declaring import UnmeasuredOption
from animate.model.marks.live import Calculation, UnmeasuredNumber, WrittenNumber, write, write_number
from animate.model.marks.options import CurveKind
from animate.model.marks.text import fixed_text
from animate.model.marks.unmeasured import Substituted, ViewArea, citing, numeral
from animate.model.projections import PLANE
from animate.model.scene import Scene
from animate.parsing.arithmetic import FUNCTIONS, PARTS
from animate.parsing.digits import LongComplex
from animate.parsing.expression import parse
from animate.parsing.kinds import Number, Setting
from animate.parsing.spelling import shown
from animate.timeline.expressions import PER_MAP, Expression, KeyName, Name, read_expression
from animate.timeline.format import Video
from animate.timeline.graphs import Plot
from animate.timeline.intervals import MarkInterval
from animate.timeline.macros import chapters_of
from animate.timeline.resolving import named_times
from animate.timeline.schedule import span_of
from animate.timeline.source import Place
from animate.timeline.stops import slide_starts
from animate.timeline.tables import Entry, Quantified, blame
from animate.timeline.tracks import Tracks
from animate.timeline.usage import Use, params_of, uses

_STEP = Number(0, limits.ITERATIONS, whole=True)


class Quantities:
    """What the expressions of one film can use. A deck's slides share those of the whole film.

    `pictures` gives the tracks of the main picture and then those of each panel. `reveals` are the times at
    which a deck stops within lists.
    """

    def __init__(
        self,
        file: Entry,
        video: Video,
        duration: float,
        intervals: Sequence[MarkInterval],
        reveals: Sequence[float],
        pictures: Callable[[int], Tracks],
    ) -> None:
        self.video, self.duration, self.tracks_of = video, duration, pictures
        self._file, self._reveals = file, reveals
        self._graphs = [each for each in intervals if each.name == GraphMark.table]
        self.expression = cache(self._expression)
        self.plot = cache(lambda number, picture: Plot(self._graphs[number], self, picture))
        for use in uses(file):
            with blame(use.entry.place_of(use.setting)):
                self._check(use)

    def at(self, t: float, scene: Scene | None = None, picture: int = 0) -> "Moment":
        return Moment(self, t, scene or self.tracks_of(picture).at(t), picture)

    def number(self, written: str) -> Expression:
        """Read an expression that must give a number, and refuse one that could never do so."""
        expression = self.expression(written)
        if expression.uses("letter") and "letter" not in self._params:
            fault = f"in {shown(written)}, letter is a panel's letter and no number"
            raise InputError(fault, "Write {= letter} by itself, in a panel's label.")
        if expression.uses("chapter"):
            fault = f"in {shown(written)}, chapter is a title and no number"
            raise InputError(fault, "Write {= chapter} by itself, in a text.")
        for each in (
            expression,
            *(n.argument for n in expression.names() if isinstance(n, Name) and n.argument),
        ):
            trial = each.rewritten(lambda _: "(1)", lambda _: "(1)")
            try:
                parse(trial, (), FUNCTIONS | PARTS)
            except InputError as error:
                raise Substituted((), each.written).reworded(error, trial) from None
        return expression

    @cached_property
    def key_times(self) -> dict[str, float]:
        return named_times(self._file)

    @cached_property
    def slide_starts(self) -> list[float]:
        chapters = self._file.entries("chapter")
        return slide_starts(chapters, self._reveals, self.duration, self.video.fps, self.video.loop)

    def chapter_at(self, t: float) -> int:
        """Return the place of the chapter that holds `t`, or -1 before the first."""
        return bisect_right(self._file.entries("chapter"), t, key=lambda each: each.values["at"]) - 1

    def title_at(self, t: float) -> Text:
        index = self.chapter_at(t)
        return fixed_text(self._titles[index] if index >= 0 else "")

    def letter(self, picture: int, t: float) -> Text:
        """Return the letter of a panel among those on show at `t`, or when it was last on show."""
        if not picture:
            raise InputError("only a panel has a letter", "Put {= letter} in a panel's label.")
        spans = self._panel_spans
        t = min(t, math.nextafter(spans[picture - 1][1], 0))
        rounds, place = divmod(sum(at <= t < until for at, until in spans[: picture - 1]), 26)
        return fixed_text(ascii_lowercase[place] * (rounds + 1))

    @cached_property
    def _panel_spans(self) -> list[tuple[float, float]]:
        entries = self._file.entries("panel")
        return [span_of(each) for each in entries for _ in product(*each.values.get("each", ()))]

    @cached_property
    def _titles(self) -> list[str]:
        return [chapter.title for chapter in chapters_of(self._file)]

    def titles(self) -> Iterator[tuple[Text, Place]]:
        """Yield the title of each chapter with its place."""
        for title, chapter in zip(self._titles, self._file.entries("chapter"), strict=True):
            yield fixed_text(title), chapter.place_of("title")

    def worked_out(self) -> list[str]:
        """Return the expressions that the film's graphs and texts show as numbers, the graphs' first."""
        found = sorted(
            (use for use in uses(self._file) if use.where in ("axis", "text")), key=lambda use: use.where
        )
        return [use.written for use in found if not self._is_words(use.written)]

    def is_title(self, written: str) -> bool:
        """Tell whether an expression is the chapter's title."""
        return self.expression(written).parts == (Name("chapter"),)

    def is_letter(self, written: str) -> bool:
        return self.expression(written).parts == (Name("letter"),) and "letter" not in self._params

    def _is_words(self, written: str) -> bool:
        return self.is_title(written) or self.is_letter(written)

    @cached_property
    def _params(self) -> tuple[str, ...]:
        return params_of(self._file)

    def _expression(self, written: str, kept: tuple[str, ...] = ()) -> Expression:
        return read_expression(written, self.key_times, self._params, kept)

    def _check(self, use: Use) -> None:
        """Refuse an expression that is wrong at any time. An option's syntax is left to its own reader."""
        if use.where in ("curve", "option"):
            try:
                use.read(self.key_times, self._params)
            except InputError as error:
                raise InputError(f"{use.setting}: {error.fault}", error.remedy) from None
        elif use.where == "axis" or not self._is_words(use.written):
            self.number(use.written)


@dataclass(frozen=True)
class Moment:
    """The quantities of one picture at one time."""

    film: Quantities
    t: float
    scene: Scene
    picture: int

    def text(self, text: Text, place: Place) -> Text:
        """Return `text` with each `{= expression}` written out, or else waiting for its areas."""

        def calculate(calculation: Calculation) -> WrittenNumber | Text:
            if self.film.is_title(calculation.expression):
                return self.film.title_at(self.t)
            if self.film.is_letter(calculation.expression):
                return self.film.letter(self.picture, self.t)
            expression = self.film.expression(calculation.expression)
            value, format = self.substituted(expression), calculation.format or expression.format
            if any(value.areas()):
                return UnmeasuredNumber(write(0.1, format), value, format, (str(place), self.t))
            return WrittenNumber(write_number(value.value({}), format))

        return text.called(self.t).calculated(calculate)

    def plain(self, text: Text, place: Place) -> str:
        """Return `text` as it reads now, without markup. Its areas are measured, which loads JAX."""
        with citing(str(place), self.t):
            text = self.text(text, place).at(self.t).of(self.scene, self.film.tracks_of(self.picture).resting)
        if any(text.areas()):  # By name, because measuring is a layer above timelines.
            text = importlib.import_module("animate.overlay.measuring").with_numbers(text)
        return text.plain(self.scene)

    def option(self, setting: Setting, value: Quantified, place: Place) -> Any:
        """Return the value of a mark's option, or an `UnmeasuredOption` if it waits for an area."""
        kept = ("s",) if isinstance(setting.kind, CurveKind) else ()

        def filled(written: Any) -> Any:
            if isinstance(written, list):
                return tuple(map(filled, written))
            return (
                self.substituted(self.film.expression(written, kept)) if isinstance(written, str) else written
            )

        option = UnmeasuredOption(setting.name, filled(value.written), (str(place), self.t))
        return option if any(option.areas()) else setting.read(option.measured({}))

    def plotted(self, graph: GraphMark, number: int) -> GraphMark:
        """Return the film's graph of this number with its curves, drawn up to now."""
        plot = self.film.plot(number, self.picture)
        return replace(graph, traces=plot.traces, pens=plot.pens(self))

    def substituted(self, expression: Expression) -> Substituted:
        parts = (part if isinstance(part, str) else self._value(part) for part in expression.parts)
        return Substituted(tuple(parts), expression.written)

    def _value(self, part: Name | KeyName) -> str | ViewArea:
        if isinstance(part, KeyName):
            return numeral(self.film.key_times[part.name])
        if part.argument is None:
            value = self._quantity(part.name)
            return f"({value.written()})" if isinstance(value, LongComplex) else numeral(value)
        try:
            k = _STEP.read(self.substituted(part.argument).value({}))
        except InputError as error:
            raise InputError(
                f"in {part.name}({part.argument.written}), {error.fault}", error.remedy
            ) from None
        if part.name == "birth":
            return numeral(self._birth(k))
        return self._area(k) if part.name == "area" else self._newborn_area(k)

    def _newborn_area(self, k: int) -> str | ViewArea:
        from animate.theory.checks import single_map  # Late, because the theory loads NumPy.
        from animate.theory.growth import sectors_of

        sectors = sectors_of(single_map(self.scene, "the newborn's area"))
        growing = self.film.tracks_of(self.picture).growth.growing(self.t)
        own = tuple(sector for group, sector in sectors.items() if group.index in growing)
        plane = self.scene.only("orbit").with_values({"projection": PLANE})
        return replace(ViewArea.of(plane, 1, k), sectors=own) if own else numeral(0.0)

    def _area(self, k: int) -> ViewArea:
        if self.scene.projection != PLANE:
            raise InputError('area() needs projection = "plane"', "Measure before the view bends, or after.")
        video = self.film.video
        return ViewArea.of(self.scene, video.size[0] / video.size[1], k, video.fit == "shorter")

    def _birth(self, number: int) -> float:
        births = self.film.tracks_of(0).growth.births()
        if not 1 <= number <= len(births):
            fault = f"there is no birth({number}), since the film has {len(births)}"
            raise InputError(fault, "Count the births from 1. `petalreel check` lists them.")
        return births[number - 1][0]

    def _quantity(self, name: str) -> complex:
        scene, stem = self.scene, name.rstrip("0123456789")
        if name != "t" and scene.params and name in scene.params:
            return scene.params[name]
        match name:
            case "t":
                return self.t
            case "petals":
                from animate.theory.checks import one_map  # Late, because the theory loads NumPy.

                one_map(scene, "the number of petals")  # This refuses a scene that has no groups.
                return self.film.tracks_of(self.picture).growth.count(self.t)
            case "grown":
                return self.film.tracks_of(self.picture).growth.grown(self.t)
            case "slide":
                return bisect_right(self.film.slide_starts, self.t)
            case "slides":
                return len(self.film.slide_starts)
        if stem in PER_MAP:
            if (number := int(name.removeprefix(stem) or 1)) > len(scene.maps):
                fault = f"{name} names a map that the scene does not have"
                raise InputError(fault, f"Number the maps from 1 to {len(scene.maps)}.")
            return getattr(scene.maps[number - 1], stem)
        value = getattr(scene, name, None)
        if not isinstance(value, int | float | complex):
            raise InputError(f"{name} has no value in this scene", f"Set '{name}' first.")
        return value
