"""`follow` and `height = "fit"`, as moves of the centre and the height whose values a director finds."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from animate.errors import InputError
from animate.model.parameters import FIT
from animate.model.plane import FOLLOW
from animate.parsing.kinds import Setting
from animate.timeline.moves import Move
from animate.timeline.tables import Varying
from animate.timeline.wording import worded


@dataclass(frozen=True)
class Directed(Varying):
    """A centre or a height that the director finds at each time. `written` says what it is, for people."""

    find: Callable[[float], Any] = field(compare=False)

    def at(self, setting: Setting, t: float) -> Any:
        return self.find(t)


def is_directed(moves: dict[str, list[Move]]) -> bool:
    """Say whether anything in these moves needs a director."""
    return any(move.value for move in moves[FOLLOW.name]) or is_fitted(moves)


def is_fitted(moves: dict[str, list[Move]]) -> bool:
    return any(move.value == FIT for move in moves["height"])


@dataclass(frozen=True)
class _Held:
    """The centre stays where the move before would have it at the time `t`."""

    t: float


def directed(
    moves: dict[str, list[Move]], director: Callable[[], Any], centre_of: Callable[[int, float], complex]
) -> tuple[list[Move], list[Move]]:
    """Return the moves of the centre and of the height. `centre_of` gives the n-th value of the former.

    A fitted height also aims the centre, unless the centre is given with it or is following something.
    Then it is the height that shows the whole set round that centre.
    """
    centres = _centres(moves)
    refits = [move for move in centres[1:] if not _moves_with(move, moves["height"])]
    heights = sorted([*moves["height"], *(replace(move, value=None) for move in refits)], key=_in_time)
    kept: list[Move] = []
    for move in heights:
        if move.value is not None or kept[-1].value == FIT:
            kept.append(replace(move, value=move.value or FIT))
    spans = _fitted_spans(kept)

    def centre(index: int, move: Move) -> Any:
        value = move.value
        if isinstance(value, _Held):
            return Directed("where it is", lambda t: centre_of(index - 1, value.t))
        if value == FIT:
            span = spans[min(bisect_left(kept, _in_time(move), key=_in_time), len(kept) - 1)]
            return Directed("the middle of the set", lambda t: director().fit(t, span)[0])
        if isinstance(value, _Following):
            span = move.end, centres[index + 1].start if index + 1 < len(centres) else math.inf
            return Directed(f"follow {worded('', value.aim)}", lambda t: director().point(value.aim, t, span))
        return value

    def height(index: int, move: Move) -> Any:
        if move.value != FIT:
            return move.value
        aim = max(bisect_right(centres, (move.end, move.end), key=lambda own: (own.start, own.end)) - 1, 0)
        if centres[aim].value == FIT:
            return Directed(FIT, lambda t: director().fit(t, spans[index])[1])
        return Directed(FIT, lambda t: director().fit(t, spans[index], centre_of(aim, t))[1])

    return (
        [replace(move, value=centre(index, move)) for index, move in enumerate(centres)],
        [replace(move, value=height(index, move)) for index, move in enumerate(kept)],
    )


@dataclass(frozen=True)
class _Following:
    """The centre follows `aim`, which is a named point or the newborn."""

    aim: Any


def _centres(moves: dict[str, list[Move]]) -> list[Move]:
    """Return all that moves the centre, in order. What is implied gives way to what is written."""
    opening, *given = moves["center"]
    follows = [replace(move, value=move.value and _Following(move.value)) for move in moves[FOLLOW.name]]
    given += [move for move in follows[1:] if move.value]
    opening = follows[0] if follows[0].value else opening
    given.sort(key=_in_time)
    for first, second in pairwise(given):
        if _moves_with(second, [first]):
            fault = "center and follow both move the centre at this time"
            raise InputError(fault, "Keep one of them, or let one start after the other.", str(second.place))
    releases = [replace(move, value=_Held(move.end)) for move in follows[1:] if not move.value]
    implied = [move for move in (*releases, *moves["height"][1:]) if not _moves_with(move, given)]
    centres, written = [opening], set(map(id, given))
    # The sort is stable, so a key that lets go and fits lets go first.
    for move in sorted([*given, *implied], key=_in_time):
        last, is_given = centres[-1], id(move) in written
        if is_given:
            centres.append(move)
        elif isinstance(move.value, _Held):
            if isinstance(last.value, _Following):
                centres.append(move)
        elif move.value == FIT and isinstance(last.value, _Held) and _moves_with(move, [last]):
            centres[-1] = move
        elif move.value == FIT and not isinstance(last.value, _Following):
            centres.append(move)
        elif last.value == FIT:
            centres.append(replace(move, value=_Held(move.start)))
    return centres


def _in_time(move: Move) -> tuple[float, float]:
    return move.end, move.start


def _moves_with(move: Move, others: Sequence[Move]) -> bool:
    """Say whether a move overlaps any of the others, which stand in order and do not overlap."""
    first = bisect_left(others, move.start, key=lambda other: other.end)
    return any(
        (move.start < other.end and other.start < move.end) or _in_time(move) == _in_time(other)
        for other in others[first : bisect_right(others, move.end, key=lambda other: other.start)]
    )


def _fitted_spans(heights: Sequence[Move]) -> list[tuple[float, float]]:
    """Return for each move the time from its arrival to the start of the next that leaves the fit."""
    spans, stop = [], math.inf
    for move in reversed(heights):
        spans.append((move.end, stop))
        stop = stop if move.value == FIT else move.start
    return spans[::-1]
