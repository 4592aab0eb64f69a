"""What is on show at each time, found without looking at all the rest, and the rules for those times."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from animate import limits
from animate.errors import InputError
from animate.timeline.format import CHAPTER, PASSING
from animate.timeline.tables import Entry, blame


class Timed(Protocol):
    """Something that is present from the time `at` until the time `gone`."""

    @property
    def entry(self) -> Entry: ...

    @property
    def at(self) -> float: ...

    @property
    def gone(self) -> float: ...


T = TypeVar("T", bound=Timed)


class Schedule(Generic[T]):
    """Time cut into stretches, in each of which the same items are present, in the order given."""

    def __init__(self, items: Sequence[T], most: int, things: str) -> None:
        changes: defaultdict[float, set[int]] = defaultdict(set, {0.0: set()})
        for index, item in enumerate(items):
            changes[item.at] ^= {index}
            changes[item.gone] ^= {index}
        self.starts = sorted(changes.keys() - {math.inf})
        self.present: list[tuple[T, ...]] = []
        now: set[int] = set()
        for start in self.starts:
            now ^= changes[start]
            if len(now) > most:
                with blame(items[max(now)].entry.place):
                    limits.check_count(len(now), most, f"{things} at once")
            self.present.append(tuple(items[index] for index in sorted(now)))

    def stretch(self, t: float) -> int:
        return max(bisect_right(self.starts, t) - 1, 0)

    def span(self, stretch: int) -> tuple[float, float]:
        following = self.starts[stretch + 1 : stretch + 2] or [math.inf]
        return self.starts[stretch], following[0]

    def at(self, t: float) -> tuple[T, ...]:
        return self.present[self.stretch(t)]

    def during(self, start: float, stop: float) -> Iterator[T]:
        """Yield the items that are present between two times. One may come more than once."""
        for present in self.present[self.stretch(start) : bisect_left(self.starts, stop)]:
            yield from present


def span_of(entry: Entry) -> tuple[float, float]:
    """Return the `at` and `until` of a table that comes and goes."""
    at, until = entry.values.get("at", 0.0), entry.values.get("until", math.inf)
    if until <= at:
        fault = f"this goes at {until:g} s, but only comes at {at:g} s"
        raise InputError(fault, "Make 'until' later than 'at'.", str(entry.place_of("until")))
    return at, until


def check_starts(file: Entry, end: float) -> None:
    for name in (CHAPTER.name, *PASSING):
        for entry in file.entries(name):
            if (at := entry.values.get("at", 0)) > end:
                fault = f"the {name} at {at:g} s starts after the film ends at {end:g} s"
                raise InputError(fault, "Start it earlier, or add a later key.", str(entry.place_of("at")))


def check_chapter_order(chapters: tuple[Entry, ...]) -> None:
    for first, second in pairwise(chapters):
        if second.values["at"] <= first.values["at"]:
            raise InputError(
                f"the chapter at {second.values['at']:g} s follows one at {first.values['at']:g} s",
                "Give each chapter a later time than the one before it.",
                str(second.place_of("at")),
            )
