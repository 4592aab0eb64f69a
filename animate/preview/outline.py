"""A whole film as the page shows it: keys, chapters, sliders, and a curve for each parameter that moves."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.model.parameters import PARAMETERS, Parameter
from animate.model.plane import ANGLE, Branch, PerMap
from animate.model.scene import Scene
from animate.preview.news import Message
from animate.timeline import Timeline

_CURVE_POINTS = 240


def outline(timeline: Timeline) -> Message:
    scenes = dict(_samples(timeline))
    curves = {name: _curve(parameter, scenes) for name, parameter in PARAMETERS.items()}
    return {
        "type": "film",
        "title": timeline.title,
        "size": timeline.video.size,
        "fps": (timeline.video.fps.numerator, timeline.video.fps.denominator),
        "frames": len(timeline.times()),
        "loop": timeline.video.loop,
        "keys": [t for t in timeline.key_times if t <= timeline.duration],
        "chapters": [{"at": chapter.at, "title": chapter.title} for chapter in timeline.chapters],
        "curves": [{"name": name, "lines": lines} for name, lines in curves.items() if lines],
        "sliders": [
            {"name": name, "help": each.help, "span": each.slider, "angle": is_angle(each)}
            for name, each in PARAMETERS.items()
            if each.slider
        ],
    }


def is_angle(parameter: Parameter) -> bool:
    kind = parameter.kind.entry if isinstance(parameter.kind, PerMap) else parameter.kind
    return kind is ANGLE or isinstance(kind, Branch)


def worded(parameter: Parameter, value: Any) -> str:
    """A value in a few characters, to read beside its curve."""
    if isinstance(value, tuple):
        return ", ".join(worded(parameter, entry) for entry in value)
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
    """Lines of (time, level from 0 to 1): one for each map or coordinate, and none if nothing moves."""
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
    """Numbers as they are interpolated. Names and lists of colours take levels in order of appearance."""
    levels: dict[Any, int] = {}

    def level(value: Any) -> int:
        return levels.setdefault(value, len(levels))

    for value in values:
        if isinstance(value, Blend):
            yield (level(value.start) * (1 - value.amount) + level(value.end) * value.amount,)
        elif isinstance(value, str) or parameter.between == "blends":
            yield (level(value),)
        elif isinstance(value, complex):
            yield value.real, value.imag
        elif parameter.between.startswith("geometric"):
            yield (math.log(value),)
        else:
            yield value if isinstance(value, tuple) else () if value is None else (value,)
