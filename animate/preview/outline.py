"""A whole film as the page's lanes show it: its timed tables, and a curve for each parameter that moves."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.model.parameters import PARAMETERS, Parameter
from animate.model.scene import Scene
from animate.parsing.digits import LongFloat
from animate.preview.controls import is_angle
from animate.preview.messages import Message
from animate.timeline import Timeline, manuscript_of, storyboard_of
from animate.timeline.format import FILE, VIDEO
from animate.timeline.tables import Entry

_CURVE_POINTS = 240


def outline(timeline: Timeline) -> Message:
    scenes, times = dict(_samples(timeline)), timeline.times()
    curves = {name: _curve(parameter, scenes) for name, parameter in PARAMETERS.items()}
    return {
        "type": "film",
        "title": timeline.title,
        "size": timeline.video.size,
        "fps": (timeline.video.fps.numerator, timeline.video.fps.denominator),
        "frames": len(times),
        "end": times[-1],
        "loop": timeline.video.loop,
        "settings": {
            "": _written(manuscript_of(timeline).file),
            VIDEO.name: _written(manuscript_of(timeline).file.table(VIDEO.name)),
        },
        "entries": [
            {"table": table, "index": index, "at": at, "until": until, "written": _written(entry)}
            for table, index, entry, at, until in timed_entries(timeline)
        ],
        "births": _births(timeline),
        "curves": [{"name": name, "lines": lines} for name, lines in curves.items() if lines],
    }


def _births(timeline: Timeline) -> list[float]:
    """Return the time of each birth of a group. A film that cannot have groups has none."""
    try:
        return [t for t, _ in storyboard_of(timeline).births()]
    except InputError:
        return []


class TimedEntry(NamedTuple):
    """A key, chapter, mark or panel: the one at `number`, from 0, among the file's tables called `table`."""

    table: str
    number: int
    entry: Entry
    at: float
    until: float | None
    """When it goes, which for a caption may be when the next one comes. None if it stays."""


def timed_entries(timeline: Timeline) -> Iterator[TimedEntry]:
    ends = {id(interval.entry): interval.until for interval in storyboard_of(timeline).intervals}
    for table in (each.name for each in FILE.tables if each.most):
        for index, entry in enumerate(manuscript_of(timeline).file.entries(table)):
            until = ends.get(id(entry), entry.values.get("until"))
            yield TimedEntry(
                table, index, entry, entry.values.get("at", 0.0), None if until == math.inf else until
            )


def _written(entry: Entry) -> dict[str, Any]:
    """Return the settings in the user's own form."""
    return {name: _for_json(value) for name, value in entry.written.items()}


def _for_json(value: Any) -> Any:
    """Return as text what JSON lacks: a time of day, a gap in data, or a number with many digits."""
    if isinstance(value, list):
        return [_for_json(entry) for entry in value]
    if isinstance(value, dict):
        return {name: _for_json(entry) for name, entry in value.items()}
    if isinstance(value, LongFloat) or (isinstance(value, float) and not math.isfinite(value)):
        return repr(value)
    return str(value) if isinstance(value, datetime.time) else value


def worded(parameter: Parameter, value: Any) -> str:
    """Return a value in a few characters, to be read beside its curve."""
    if isinstance(value, tuple):
        return ", ".join(worded(parameter, entry) for entry in value)
    if isinstance(value, Mapping):
        return ", ".join(
            f"{name} = {worded(parameter, z if z.imag else z.real)}" for name, z in value.items()
        )
    if isinstance(value, Blend):
        return f"{worded(parameter, value.start)} → {worded(parameter, value.end)}"
    if isinstance(value, complex):
        return f"{value.real:.4g}{value.imag:+.4g}i".replace("-", "−")
    if isinstance(value, float):
        return (f"{value / math.pi:.2f}π" if is_angle(parameter) else f"{value:.4g}").replace("-", "−")
    return str(value).lower()


def _samples(timeline: Timeline) -> Iterator[tuple[float, Scene]]:
    even = (timeline.duration * index / _CURVE_POINTS for index in range(_CURVE_POINTS + 1))
    corners = timeline.key_times if len(timeline.key_times) <= _CURVE_POINTS else ()
    for t in sorted({*even, *(t for t in corners if t <= timeline.duration)}):
        # A time that fails is reported by the check of the whole film.
        with suppress(InputError):
            yield t, timeline.at(t)


def _curve(parameter: Parameter, scenes: dict[float, Scene]) -> list[list[tuple[float, float]]]:
    """Return a line of (time, level from 0 to 1) for each map or coordinate, or none if nothing moves."""
    values = [getattr(scene, parameter.name) for scene in scenes.values()]
    if len(set(values)) < 2:
        return []
    rows = list(_coordinates(parameter, values))
    low, high = min(min(row) for row in rows if row), max(max(row) for row in rows if row)
    return [
        [
            (t, round((row[index] - low) / (high - low or 1), 4))
            for t, row in zip(scenes, rows, strict=True)
            if row[index:]
        ]
        for index in range(max(map(len, rows)))
    ]


def _coordinates(parameter: Parameter, values: Sequence[Any]) -> Iterator[tuple[float, ...]]:
    """Yield each value as the numbers that are interpolated. Other values are numbered as they appear."""
    levels: dict[Any, int] = {}

    def level(value: Any) -> int:
        return levels.setdefault(value, len(levels))

    for value in values:
        if isinstance(value, Blend):
            yield (level(value.start) * (1 - value.amount) + level(value.end) * value.amount,)
        elif value is None:
            yield ()
        elif not (numbers := tuple(_numbers(value))):
            yield (level(value),)
        else:
            yield tuple(map(math.log, numbers)) if parameter.between.startswith("geometric") else numbers


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, complex):
        yield from (value.real, value.imag)
    elif isinstance(value, int | float):
        yield value
    elif isinstance(value, tuple | Mapping):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from _numbers(entry)
