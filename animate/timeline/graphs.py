"""A graph's curves through a film, and how far they are drawn at each time."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple, Protocol

from animate.errors import InputError
from animate.model.marks.columns import Columns, Numbers
from animate.model.marks.plot import Coordinate, Pen, Trace, coordinate
from animate.model.marks.unmeasured import Substituted
from animate.model.parameters import PARAMETERS
from animate.parsing.spelling import shown
from animate.timeline.expressions import Expression
from animate.timeline.intervals import MarkInterval
from animate.timeline.tables import blame, timed

if TYPE_CHECKING:
    from animate.timeline.quantities import Moment, Quantities

_POINTS = 600
"""A curve of plain arithmetic is worked out at so many even times, which is about one for each pixel."""
_MEASURED_POINTS, _MEASURED_A_SECOND = (32, 300), 6
"""A curve that needs areas has points at this rate, but no fewer and no more than these."""
_MOST_KEYS = 200
"""Up to so many starts and ends of moves are points of a curve too, so that its corners are sharp."""
_BEFORE_A_CUT_S = 1e-7
_TRIED_TIMES = 16
CLOCK = "t"
"""The column that gives the time of each row of a file."""


class _Curve(Protocol):
    trace: Trace

    def pen(self, now: "Moment") -> Pen: ...


class Plot:
    """The curves of one graph in one picture."""

    def __init__(self, graph: MarkInterval, film: "Quantities", picture: int) -> None:
        options = graph.loaded
        start = graph.at if options["since"] is None else options["since"]
        stop = max(min(graph.until, film.duration), graph.at)
        if start > stop:
            fault = f"the curves start at {start:g} s, after the graph ends at {stop:g} s"
            raise InputError(fault, "Make 'since' earlier.", str(graph.entry.place_of("since")))
        self._curves: Sequence[_Curve]
        if columns_of(graph):
            self._curves = _from_rows(graph, start, stop, lambda t: film.at(t, None, picture))
        else:
            self._curves = [_Computed(graph, y, film, picture, start, stop) for y in options["y"]]
        self.traces = tuple(curve.trace for curve in self._curves)

    def pens(self, now: "Moment") -> tuple[Pen, ...]:
        return tuple(curve.pen(now) for curve in self._curves)


def columns_of(graph: MarkInterval) -> dict[str, Numbers]:
    """Return the columns that a graph uses of its file or its data. It may have neither."""
    options = graph.loaded
    source: Columns | None = options["file"] or options["data"]
    with blame(graph.entry.place_of("y")):
        return source.numbers([options["x"], *options["y"]], [CLOCK]) if source else {}


class _Computed:
    """A curve of two expressions, as the time runs from `start` to `stop`."""

    def __init__(
        self, graph: MarkInterval, y: str, film: "Quantities", picture: int, start: float, stop: float
    ) -> None:
        self._graph = graph
        self._expressions = {"x": film.number(graph.options["x"]), "y": film.number(y)}
        self._is_measured = any(each.is_measured for each in self._expressions.values())
        self._times = self._sample_times(film, picture, start, stop)
        # A point that is repeated counts once, so the frames of a hold are equal and are drawn once.
        points: list[tuple[Coordinate, ...]] = []
        self._indices: list[int] = []
        for t in self._times:
            point = self._point(film.at(t, None, picture))
            if points[-1:] != [point]:
                points.append(point)
            self._indices.append(len(points) - 1)
        self.trace = Trace(*zip(*points, strict=True))
        for (name, expression), axis in zip(
            self._expressions.items(), (self.trace.xs, self.trace.ys), strict=True
        ):
            if all(value is math.nan for value in axis):
                fault = f"{shown(expression.written)} has no real value while the graph shows"
                remedy = "For a point, graph its re(), im(), abs() or arg()."
                raise InputError(fault, remedy, str(graph.entry.place_of(name)))

    def pen(self, now: "Moment") -> Pen:
        k = bisect_right(self._times, now.t) - 1
        if k < 0 or k == len(self._times) - 1 or self._indices[k] == self._indices[k + 1]:
            return Pen(self._indices[max(k, 0)])
        index, share = self._indices[k], (now.t - self._times[k]) / (self._times[k + 1] - self._times[k])
        (x, y), (before, after) = self._point(now), self.trace.xs[index : index + 2]
        if isinstance(x, float) and isinstance(y, float):
            return Pen(index, (x, y))
        # Between two measured points, the dot keeps to the present x under any ease.
        if (
            isinstance(x, float)
            and isinstance(before, float)
            and isinstance(after, float)
            and before != after
        ):
            share = along if 0 <= (along := (x - before) / (after - before)) <= 1 else share
        return Pen(index + share)

    def _point(self, moment: "Moment") -> tuple[Coordinate, ...]:
        return tuple(self._coordinate(name, each, moment) for name, each in self._expressions.items())

    def _coordinate(self, name: str, expression: Expression, moment: "Moment") -> Coordinate:
        try:
            value: Substituted = moment.substituted(expression)
        except InputError as error:
            raise timed(error, moment.t, self._graph.entry.place_of(name)) from None
        return value if any(value.areas()) else coordinate(value, {})

    def _sample_times(self, film: "Quantities", picture: int, start: float, stop: float) -> list[float]:
        fewest, most = _MEASURED_POINTS
        rate = min(max(round(_MEASURED_A_SECOND * (stop - start)), fewest), most)
        count, tracks = rate if self._is_measured else _POINTS, film.tracks_of(picture)
        keys = [t for t in tracks.changes(PARAMETERS) if start < t < stop]
        jumps = {move.end for moves in tracks.moves().values() for move in moves if move.jumps}
        cuts = [t - _BEFORE_A_CUT_S for t in (*jumps, *tracks.switches(start, stop)) if start < t <= stop]
        corners = [*keys, *cuts] if len(keys) <= _MOST_KEYS else []
        # A graph that goes at a cut does not show what comes after it.
        last = stop - _BEFORE_A_CUT_S if stop < film.duration and start < stop else stop
        even = (start + (stop - start) * k / count for k in range(count))
        return sorted({*even, *(t for t in corners if t < last), last})


class _Rows:
    """A curve of two columns. `reached` gives the row, with a fraction, that the film has come to."""

    def __init__(self, xs: Numbers, ys: Numbers, reached: Callable[["Moment"], float]) -> None:
        self.trace, self._reached = Trace(xs, ys), reached

    def pen(self, now: "Moment") -> Pen:
        return Pen(self._reached(now))


def _from_rows(
    graph: MarkInterval, start: float, stop: float, at: Callable[[float], "Moment"]
) -> list[_Rows]:
    """Return a graph's curves from its columns. They keep in step with the film in the first way that fits.

    That is by x, if its name is an expression that moves in the film; or by a column of times; or else evenly
    from `start` to `stop`.
    """
    columns, x = columns_of(graph), graph.options["x"]
    kept = [n for n, value in enumerate(columns[x]) if not math.isnan(value)]
    if not kept:
        raise InputError(f"{shown(x)} holds no number", "Fill it in.", str(graph.entry.place_of("x")))
    columns = {name: tuple(column[n] for n in kept) for name, column in columns.items()}
    moments = [at(start + (stop - start) * k / _TRIED_TIMES) for k in range(_TRIED_TIMES + 1)]
    leads = (_Lead.of(name, columns[name], moments) for name in (x, CLOCK) if name in columns)
    lead = next(filter(None, leads), None)

    def reached(now: "Moment") -> float:
        t = min(max(now.t, start), stop)
        if lead:
            return lead.row_at(now if t == now.t else at(t))
        return (len(kept) - 1) * ((t - start) / (stop - start) if stop > start else 1)

    step = lead.step if lead else 1
    return [_Rows(columns[x][::step], columns[y][::step], reached) for y in graph.options["y"]]


class _Lead(NamedTuple):
    """A column whose name is an expression too, so that the film's value of it picks the row."""

    name: str
    sign: float
    """It is -1 if the film's value falls at first, and otherwise 1."""
    step: int
    """It is -1 if the film meets the rows from the last to the first, and otherwise 1."""
    rising: list[float]
    """The column in the film's order, times `sign`."""

    @classmethod
    def of(cls, name: str, column: Numbers, moments: Sequence["Moment"]) -> "_Lead | None":
        """Return None unless the column runs one way, and the film moves through some of it."""
        values = [_value_of(name, moment) for moment in moments]
        known = [value for value in column if not math.isnan(value)]
        if not known or any(map(math.isnan, values)) or known not in (sorted(known), sorted(known)[::-1]):
            return None
        if max(min(known), min(values)) >= min(max(known), max(values)):
            return None
        sign = math.copysign(1, next(b - a for a, b in pairwise(values) if a != b))
        step = 1 if sign * known[0] < sign * known[-1] else -1
        # A row with no value comes with the row before it.
        rising = accumulate(
            (sign * value for value in column[::step]), max, initial=min(sign * n for n in known)
        )
        return cls(name, sign, step, list(rising)[1:])

    def row_at(self, moment: "Moment") -> float:
        present = self.sign * _value_of(self.name, moment)
        row = bisect_right(self.rising, present)
        if row in (0, len(self.rising)):
            return max(row - 1, 0)
        return row - (self.rising[row] - present) / (self.rising[row] - self.rising[row - 1])


def _value_of(name: str, moment: "Moment") -> float:
    """Return the value of a column's name as an expression, or NaN if it has none without measuring."""
    with suppress(InputError):
        if not (expression := moment.film.number(name)).is_measured:
            return coordinate(moment.substituted(expression), {})
    return math.nan
