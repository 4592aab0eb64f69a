"""Cross-fades: where a switch would make the picture jump, the picture after it fades in before its key."""

import math
from dataclasses import replace
from typing import Any

from animate.model.parameters import MAP_PARAMETERS, PARAMETERS
from animate.model.scene import Scene
from animate.timeline.intervals import faded
from animate.timeline.landmarks import FOLLOWED
from animate.timeline.motion import STEPWISE
from animate.timeline.stops import NO_STOPS, Stops
from animate.timeline.tracks import Tracks


def coming(tracks: Tracks, t: float, fade_s: float, stops: Stops = NO_STOPS) -> tuple[Scene, float] | None:
    """Return the scene that is fading in at `t`, and how far it has come. It keeps within its key's slide."""
    opening, stop = stops.around(t)
    key = next((at for at in tracks.switches(t, min(t + fade_s, stop)) if _jumps(tracks, at)), None)
    if key is None:
        return None
    earlier = (at for at in reversed(tracks.switches(key - fade_s, t)) if _jumps(tracks, at))
    start = max(next(earlier, key - fade_s), opening)
    amount = faded(t - start, key - start)
    if not amount:
        return None
    before, after = _either_side(tracks, key)
    # What moves smoothly through the key moves in both pictures, so that they stay in register.
    names = {name for name in PARAMETERS if not _close(getattr(before, name), getattr(after, name))}
    if len(before.maps) != len(after.maps):
        names.update(MAP_PARAMETERS)
    if names & {*FOLLOWED}:
        names.add("followed")
    return replace(tracks.at(t), **{name: getattr(after, name) for name in names}), amount


def _either_side(tracks: Tracks, key: float) -> tuple[Scene, Scene]:
    return tracks.at(math.nextafter(key, 0)), tracks.at(key)


def _jumps(tracks: Tracks, key: float) -> bool:
    before, after = map(switched_values, _either_side(tracks, key))
    return before != after


def switched_values(scene: Scene) -> list[object]:
    """Return all of `scene` that can only jump. Two scenes that differ in it have no scene between them."""
    maps, values = scene.maps, list[object]()
    for name, parameter in PARAMETERS.items():
        if name == "params":  # A name that comes or goes shows only if the map switches too.
            continue
        if parameter.between not in STEPWISE:
            values.append(getattr(scene, name) is None)
        else:
            values.append([getattr(f, name) for f in maps] if parameter.per_map else getattr(scene, name))
    return values


def _close(before: Any, after: Any) -> bool:
    if isinstance(before, tuple) and isinstance(after, tuple):
        return len(before) == len(after) and all(map(_close, before, after))
    if isinstance(before, dict) and isinstance(after, dict):
        return before.keys() == after.keys() and all(_close(before[name], after[name]) for name in before)
    if isinstance(before, float | complex) and isinstance(after, float | complex):
        return abs(after - before) <= 1e-9 * abs(after) + 1e-15
    return before == after
