"""The groups of a picture through a film: when each is born, and which is the newborn at any time."""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

from animate import limits
from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.growth import ON_CUT, born, end_ranks, groups_of, order, reaches
from animate.timeline.stretches import Stretch

_STEPS_PER_MOVE, _FORMULA_STEP_S, _MOST_STEPS = 32, 1 / 30, 20_000
_MOST_BIRTHS = 10_000
# The times of births are rounded to this.
_SAME_TIME_S = 1e-9


class _Step(NamedTuple):
    """A time so short that each end of the range only gains or only loses groups, with its two maps."""

    start: float
    stop: float
    before: Map
    after: Map


class _Part(NamedTuple):
    """One of the groups that make the newborn."""

    group: int
    share: float
    middle: float
    """The way from the cut to the middle of what is visible of it, in sectors counter-clockwise."""
    pace: float
    """How fast its end of the range grows, as a share of the faster end."""


class Growth:
    """The births and the growing groups of one picture.

    `map_at` gives the map at a time, and raises `InputError` where the scene has no groups.
    `shots` are the picture's start and the times at which its map jumps.
    """

    def __init__(
        self, map_at: Callable[[float], Map], stretches: Sequence[Stretch], shots: Sequence[float]
    ) -> None:
        self._map_at, self._stretches, self._shots = map_at, stretches, shots
        self._numbered = cache(self._number_shot)

    def births(self) -> tuple[tuple[float, int], ...]:
        """Return the time and the group's index of each birth, in order of time. A cut has no births."""
        return self._births

    def births_between(self, start: float, stop: float) -> list[float]:
        """Return the times of the births in a move, and refuse one in which there are no groups."""
        self._map_at((start + stop) / 2)
        return [t for t, _ in self._births if start <= t <= stop]

    def check_defined(self) -> None:
        """Refuse a film that has groups at no time."""
        if not any(self._defined_at(stretch.start) for stretch in self._stretches):
            self._map_at(0.0)

    def count(self, t: float) -> int:
        """Return how many centres are in the range. At the time of its birth, one on the cut counts."""
        f = self._map_at(t)
        # At a whole α, the centres at the two ends of the range are one point, and count once.
        if abs(f.alpha - round(f.alpha)) < 1e-9:
            return round(abs(order(f)))
        if all(abs(rank - round(rank)) > 1e-6 for rank in end_ranks(f)):
            return len(born(f))
        return len({*born(f), *(index for time, index in self._births if abs(time - t) <= _SAME_TIME_S)})

    def grown(self, t: float) -> float:
        """Return the newborn's share. Of two groups that grow, it is that of the faster."""
        return max((part.pace, part.share) for part in self._newborn(t))[1]

    def growing(self, t: float) -> tuple[int, ...]:
        """Return the indices of the one or two groups that make the newborn."""
        return tuple(part.group for part in self._newborn(t))

    def numbers(self, t: float) -> tuple[tuple[int, int], ...]:
        """Return the index of each group on show, with its number from 1 in order of birth."""
        numbered = self._numbered(max(bisect_right(self._shots, t) - 1, 0))
        indices = (group.index for group in groups_of(self._map_at(t)))
        return tuple((index, numbered[index]) for index in indices if index in numbered)

    def _number_shot(self, shot: int) -> dict[int, int]:
        """Number the groups that are there at the start of a shot by angle, and then those that are born."""
        start, stop = (*self._shots[shot : shot + 2], math.inf)[:2]
        indices = [*born(self._map_at(start)), *(index for t, index in self._births if start <= t <= stop)]
        return {index: number for number, index in enumerate(dict.fromkeys(indices), 1)}

    def newborn_angle(self, t: float) -> float:
        """Return the angle from the cut to the middle of what is visible of the newborn."""
        parts = self._newborn(t)
        middle = sum(part.pace * part.middle for part in parts) / sum(part.pace for part in parts)
        return math.tau / max(abs(order(self._map_at(t))), 1) * middle

    def _newborn(self, t: float) -> list[_Part]:
        """Return the group at each end of the range that is growing."""
        f, step, parts = self._map_at(t), self._step_at(t), []
        gains = _gains(step) if step and t > step.start else (0.0, 0.0)
        for side, rank, reach, pace, gain in zip(
            (1, -1), end_ranks(f), reaches(f), self._paces(t), gains, strict=True
        ):
            # A group that has just become whole still counts.
            share = float(gain > 0) if abs(reach - round(reach)) < ON_CUT else reach % 1
            inwards = side * (1 if order(f) >= 0 else -1)
            index, seen = round(rank + inwards * (share - 0.5)), min(share, abs(order(f)))
            if share < 0.5 - ON_CUT and self._stays_newborn(index + inwards, index, t):
                parts.append(_Part(index + inwards, 1.0, side * (share + 0.5), pace))
            else:
                parts.append(_Part(index, seen, side * seen / 2, pace))
        return [part for part in parts if part.pace]

    def _stays_newborn(self, index: int, following: int, t: float) -> bool:
        """Say whether a whole group was born in the film, and the one that follows it never will be."""
        first = self._birthdays.get(index, [math.inf])[0]
        last = self._birthdays.get(following, [-math.inf])[-1]
        return first <= t and last < t - 1e-6

    @cached_property
    def _birthdays(self) -> dict[int, list[float]]:
        times: dict[int, list[float]] = {}
        for t, index in self._births:
            times.setdefault(index, []).append(t)
        # A centre that comes to rest on the upper end is not born, but its group has grown like one that is.
        for step in self._steps:
            if abs((rank := end_ranks(step.after)[1]) - round(rank)) <= ON_CUT and _gains(step)[1] > 0:
                insort(times.setdefault(round(rank), []), step.stop)
        return times

    def _paces(self, t: float) -> tuple[float, float]:
        """Return how fast each end gains groups, as a share of the faster. If neither gains, losses count."""
        if step := self._step_at(t):
            gains = _gains(step)
        else:  # Nothing ever moves, so we take the ends that would gain if |q| rose.
            branch = self._map_at(t).branch
            gains = (-branch, branch + math.tau)
        fastest = max(gains) if max(gains) > ON_CUT else min(gains)
        lower, upper = (max(round(gain / fastest, 6), 0.0) for gain in gains)
        return lower, upper

    def _step_at(self, t: float) -> _Step | None:
        """Return the step that is under way, or else the last one finished, or else the first."""
        if not self._steps:
            return None
        return self._steps[max(bisect_left(self._steps, t, key=lambda step: step.start) - 1, 0)]

    @cached_property
    def _steps(self) -> list[_Step]:
        """The steps in which an end of the range gains or loses anything."""
        steps = (step for stretch in self._stretches if stretch.moves for step in self._steps_in(stretch))
        return [step for step in steps if max(map(abs, _gains(step))) > ON_CUT or _newcomers(step)]

    def _steps_in(self, stretch: Stretch) -> Iterator[_Step]:
        start, stop = stretch.start, stretch.stop
        count = math.ceil((stop - start) / _FORMULA_STEP_S) if stretch.has_formula else 0
        count = min(max(count, _STEPS_PER_MOVE), _MOST_STEPS)
        times = [*(start + (stop - start) * k / count for k in range(count)), stop]
        # The last map is the one on arriving, before any cut.
        maps = [self._defined_at(t) for t in (*times[:-1], math.nextafter(stop, start))]
        for (early, before), (late, after) in pairwise(zip(times, maps, strict=True)):
            if before and after:
                yield _Step(early, late, before, after)

    def _defined_at(self, t: float) -> Map | None:
        try:
            return self._map_at(t)
        except InputError:
            return None

    @cached_property
    def _births(self) -> tuple[tuple[float, int], ...]:
        count = sum(len(part) for step in self._steps for part in _newcomers(step))
        limits.check_count(count, _MOST_BIRTHS, "births", "Sweep over fewer groups.")
        indices = ((step, index) for step in self._steps for part in _newcomers(step) for index in part)
        return tuple(sorted((self._time_of(index, step), index) for step, index in indices))

    def _time_of(self, index: int, step: _Step) -> float:
        """Find by bisection when the centre of this group reaches the cut."""

        def depth(f: Map) -> float:
            low, high = sorted(end_ranks(f))
            return min(index - low, high - index)

        early, late = step.start, step.stop
        if abs(depth(step.after)) <= ON_CUT or abs(depth(step.before)) <= ON_CUT:
            return late if abs(depth(step.after)) <= ON_CUT else early
        while late - early > max(1e-10, 4 * math.ulp(late)):
            middle = (early + late) / 2
            early, late = (early, middle) if depth(self._map_at(middle)) >= 0 else (middle, late)
        return round(late, 9)


def _gains(step: _Step) -> tuple[float, float]:
    """Return how much of a group each end of the range gains."""
    if order(step.before) * order(step.after) <= 0:  # The ends change places, where there are no groups.
        gain = (abs(order(step.after)) - abs(order(step.before))) / 2
        return gain, gain
    (lower, upper), (later_lower, later_upper) = reaches(step.before), reaches(step.after)
    return later_lower - lower, later_upper - upper


def _newcomers(step: _Step) -> list[range]:
    """Return the indices of the groups that are born in a step, as a run for each end."""
    old, new = (run if run.step > 0 else run[::-1] for run in (born(step.before), born(step.after)))
    below, above = range(new.start, min(new.stop, old.start)), range(max(new.start, old.stop), new.stop)
    return [run for run in ((below, above) if old else (new,)) if run]
