"""Each table of text or annotation, as the mark that it makes at any time."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from animate.errors import InputError
from animate.model.marks import Font, Mark, Text
from animate.model.plane import NamedPoint
from animate.model.scene import Scene
from animate.timeline.easing import eased
from animate.timeline.marking import COMMON, JULIA, MARK_TYPES, MARKS
from animate.timeline.schedule import span_of
from animate.timeline.source import Place
from animate.timeline.tables import Entry, Varying
from animate.timeline.tracks import timed

SPOKEN = ("heading", "caption")
"""These belong to the whole frame, and each lasts until the next in its place."""


@dataclass(frozen=True)
class MarkInterval:
    name: str
    entry: Entry
    options: dict[str, Any]
    panel: str | None
    at: float
    until: float
    fade: float
    wait: float = 0.0
    """From `at`, while the mark before it in the same place fades out."""

    @property
    def gone(self) -> float:
        return self.until + self.fade

    @property
    def text(self) -> Text | None:
        return self.options.get("text")

    @property
    def texts(self) -> tuple[Text, ...]:
        """Every text of the mark, such as each item of a list or each cell of a table."""
        return tuple(text for text, _ in self.placed_texts())

    def placed_texts(self) -> Iterator[tuple[Text, Place]]:
        """Every text, with the place where its setting was written."""
        for name, value in self.options.items():
            yield from ((text, self.entry.place_of(name)) for text in _texts_in(value))

    @property
    def spans_frame(self) -> bool:
        return self.name in SPOKEN and self.panel is None

    def opacity(self, t: float) -> float:
        risen = faded(t - self.at - self.wait, self.fade) if self.at else 1.0
        return min(risen, 1 - faded(t - self.until, self.fade))

    def mark(self, t: float, scene: Scene, julia: complex | None, font: Font | None) -> Mark | None:
        """The mark in a picture of `scene`; `julia` is the c on show. None if there is nothing to draw."""
        opacity = self.opacity(t)
        if not opacity or (self.text and not self.text.spans):
            return None
        if self.name == "marker" and self.options["point"] == JULIA and (scene.julia, julia).count(None) != 1:
            return None
        options = {"font": font} if self.text else {}
        for name, value in self.options.items():
            try:
                if isinstance(value, Varying):
                    value = value.at(MARKS[self.name].setting(name), t)
                options[name] = _settled(value, t, scene, julia)
            except InputError as error:
                raise timed(error, t, self.entry.place_of(name)) from None
        return MARK_TYPES[self.name](opacity=opacity, **options)  # type: ignore[arg-type]


def faded(elapsed_s: float, fade_s: float) -> float:
    """How far a fade has gone. Rounded, so that it ends exactly and the frames after it are equal."""
    share = min(max(elapsed_s / fade_s, 0), 1) if fade_s else elapsed_s >= 0
    return round(float(eased("smooth", share)), 6)


def _texts_in(value: Any) -> Iterator[Text]:
    if isinstance(value, Text):
        yield value
    elif isinstance(value, tuple):
        for entry in value:
            yield from _texts_in(entry)


def _settled(value: Any, t: float, scene: Scene, julia: complex | None) -> Any:
    if isinstance(value, Text):
        return value.at(t).of(scene)
    if isinstance(value, NamedPoint):
        return _located(value, replace(scene, center=0, height=1, rotation=0))
    if isinstance(value, tuple):
        return tuple(_settled(entry, t, scene, julia) for entry in value)
    if value == JULIA and julia is None:
        raise InputError('the point "julia" has no Julia set to follow', "Set julia, or give a point.")
    return julia if value == JULIA else value


@lru_cache(maxsize=256)
def _located(point: NamedPoint, scene: Scene) -> complex:
    """Kept, since a bud takes a search and stays put during a zoom."""
    return point.locate(scene)


def intervals(file: Entry, fade_s: float) -> list[MarkInterval]:
    """In the order of drawing, which within a table is the file's."""
    found = [_interval(name, entry, fade_s) for name in MARKS for entry in file.entries(name)]
    places = defaultdict(list)
    for index, interval in enumerate(found):
        if position := interval.options.get("position"):
            places[position, interval.panel].append(index)
    for indices in places.values():
        indices.sort(key=lambda index: found[index].at)
        for index, interval in zip(indices, _in_turn([found[index] for index in indices]), strict=True):
            found[index] = interval
    return found


def _interval(name: str, entry: Entry, fade_s: float) -> MarkInterval:
    options = MARKS[name].filled(entry)
    common = {setting.name: options.pop(setting.name) for setting in COMMON}
    fade_s = fade_s if common["fade"] is None else common["fade"]
    return MarkInterval(name, entry, options, common["panel"], *span_of(entry), fade_s)


def _in_turn(sharing: list[MarkInterval]) -> Iterator[MarkInterval]:
    """Marks that share a place, in order of time, with their ends and waits."""
    starts = {name: [each.at for each in sharing if each.name == name] + [math.inf] for name in SPOKEN}
    leaving: dict[float, float] = {}
    for interval in sharing:
        if interval.name in SPOKEN and interval.until == math.inf:
            later = starts[interval.name]
            interval = replace(interval, until=later[bisect_right(later, interval.at)])
        if interval.text is None or interval.text.spans:
            leaving[interval.until] = interval.fade
        yield replace(interval, wait=leaving.get(interval.at, 0.0))
