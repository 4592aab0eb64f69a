"""What `petalreel check` prints: a timeline in a few lines for people, or frame by frame for programs."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from itertools import pairwise
from typing import Any

from animate.errors import InputError
from animate.model.parameters import MAP_PARAMETERS, PARAMETERS
from animate.model.scene import Scene
from animate.timeline.format import PASSING
from animate.timeline.interface import manuscript_of, storyboard_of
from animate.timeline.motion import STEPWISE
from animate.timeline.moves import Move
from animate.timeline.schema import json_value
from animate.timeline.timeline import Timeline
from animate.timeline.vetting import found_critical_point
from animate.timeline.voices import Voice
from animate.timeline.wording import worded

_MOST_LINES = 40
_CAUSES = ("alpha", "phi", "branch")
"""The parameters whose moves can cause a birth."""


def json_lines(timeline: Timeline) -> Iterator[str]:
    """Yield the lines of one JSON object. Each frame has one, so a long film is never held in memory."""
    head = {
        "title": timeline.title,
        "duration": timeline.duration,
        "fps": json_value(timeline.video.fps),
        "size": timeline.video.size,
        "chapters": [asdict(chapter) for chapter in timeline.chapters],
        "voices": [{"name": each.name, "start": each.start, "end": each.end} for each in timeline.voices],
        "births": [{"t": t, "index": index} for t, index in _births(timeline)],
    }
    yield json.dumps(head).removesuffix("}") + ', "frames": ['
    times = timeline.times()
    for t in times:
        yield json.dumps({"t": t, **_json_scene(timeline.at(t))}) + ("," if t < times[-1] else "")
    yield "]}"


def _json_scene(scene: Scene) -> dict[str, Any]:
    values = {name: json_value(getattr(scene, name)) for name in PARAMETERS}
    values["params"] = scene.params and {name: json_value(z) for name, z in scene.params.items()}
    if len(maps := scene.maps) > 1:
        values |= {name: [getattr(each, name) for each in maps] for name in MAP_PARAMETERS}
    return values


def text_lines(timeline: Timeline) -> Iterator[str]:
    video, frames = timeline.video, len(timeline.times())
    yield timeline.title
    yield (
        f"{timeline.duration:g} s, {frames:,} frame{'s' * (frames != 1)} of {video.size[0]}x{video.size[1]} "
        f"at {float(video.fps):.5g} fps, up to {video.samples} sample{'s' * (video.samples != 1)} a pixel"
        + (", looping" if video.loop else "")
    )
    moves = storyboard_of(timeline).tracks.moves()
    first = timeline.at(0)
    always = ("alpha", "method") if first.map is None or "alpha" in first.map_names else ("method",)
    opening = [
        f"{name} = {worded(name, track[0].value)}"
        for name, track in moves.items()
        if name in always or track[0].value != PARAMETERS[name].default
    ]
    if found := found_critical_point(first):
        opening.append(f"the critical point is {found.words}")
    yield from _section("At the start", opening)
    later = [(name, *pair) for name, track in moves.items() for pair in pairwise(track)]
    later.sort(key=lambda step: step[2].start)
    yield from _section("Moves", [_move_line(*step) for step in later])
    births = enumerate(_births(timeline), 1)
    lines = [f"birth({n}) at {t:.3f} s: group {index}, {_cause(timeline, t)}" for n, (t, index) in births]
    yield from _section("Births", lines)
    chapters = [
        f"{chapter.at:g} s: {chapter.title}" + " (loops)" * chapter.loop for chapter in timeline.chapters
    ]
    yield from _section("Chapters", chapters)
    yield from _section("Voices", list(map(_voice_line, timeline.voices)))
    counts = {
        table.header: len(manuscript_of(timeline).file.entries(name)) for name, table in PASSING.items()
    }
    yield from _section("On show", [f"{header}: {count}" for header, count in counts.items() if count])


def _voice_line(voice: Voice) -> str:
    written = voice.entry.written
    source = written.get("file") or ("no recording" if written.get("text") else "a pause")
    return f"{voice.start:.2f} to {voice.end:.2f} s: " + ", ".join(filter(None, (voice.name, source)))


def _births(timeline: Timeline) -> list[tuple[float, int]]:
    try:
        return storyboard_of(timeline).births()
    except InputError:  # There are too many to list, which is no fault unless a time uses one.
        return []


def _cause(timeline: Timeline, t: float) -> str:
    """Return the values at a birth of those parameters that move in the film."""
    moves = storyboard_of(timeline).tracks.moves()
    names = [name for name in _CAUSES if len(moves[name]) > 1] or _CAUSES
    return ", ".join(
        f"{name} = {worded(name, round(storyboard_of(timeline).tracks.value(name, t), 6))}" for name in names
    )


def _section(heading: str, lines: list[str]) -> Iterator[str]:
    if lines:
        yield f"\n{heading}"
        yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  and {len(lines) - _MOST_LINES:,} more"


def _move_line(name: str, previous: Move, move: Move) -> str:
    value = worded(name, move.value)
    unset = None in (previous.value, move.value)
    if move.jumps or PARAMETERS[name].between in STEPWISE or unset:
        return f"{move.end:g} s: {name} switches to {value}"
    return f"{move.start:g} to {move.end:g} s: {name} goes to {value}, {worded('ease', move.ease)}"
