"""The scene on screen as a key: at the playhead, or as text to paste at the end of the file."""

from collections.abc import Callable
from typing import Any

from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.preview.controls import to_written
from animate.preview.document import Version
from animate.preview.messages import Message
from animate.preview.requests import PictureRequest
from animate.timeline import Timeline, parse, vet
from animate.timeline.saving import toml_value

_MOVE_S = 3


def values_for(scene: Scene, scene_with: Callable[[dict[str, Any]], Scene], given: dict[str, Any]) -> Message:
    """Return `given`, and whatever else a key must name so that `scene_with` those values is `scene`.

    The view comes first, since other parameters may follow it by themselves, as `iterations = "auto"` does.
    """
    values, found = dict(given), scene_with(given)
    for name in sorted(PARAMETERS, key=lambda name: PARAMETERS[name].affects != "view"):
        if name not in values and getattr(found, name) != getattr(scene, name):
            values[name] = to_written(PARAMETERS[name], getattr(scene, name))
            found = scene_with(values)
    return {name: values[name] for name in PARAMETERS if name in values}


def key_to_paste(version: Version, request: PictureRequest) -> Message:
    """Write a key after all others, where it can clash with none. It names whatever would differ by then."""
    timeline, notes = version.timeline, []
    on_screen = request.timeline(version)
    scene = on_screen.at(request.t)
    if isinstance(scene.palette, Blend):
        notes.append("A key cannot hold a blend of palettes, so this one has the nearer of the two.")
    last = max(timeline.key_times, default=0)
    at = timeline.duration if timeline.duration > last else round(last + _MOVE_S, 9)
    if timeline.video.duration is not None and at > timeline.duration:
        notes.append(f"Raise duration under [video] to {at:g}, or the film ends before this key.")

    others = _values_at(version, at)
    lines = [
        f"{name} = {toml_value(to_written(PARAMETERS[name], value))}"
        for name, value in ((name, getattr(scene, name)) for name in PARAMETERS)
        if name not in others or others[name] != value
    ]
    # It starts on a new line even if the file does not end with one.
    text = "\n".join(["", "[[key]]", f"at = {at:.15g}", *lines, ""])
    if _panels(_pasted(version, text, at).frame(at)) != _panels(on_screen.frame(request.t)):
        notes.append("Panels keep their own times and keys, and by then they differ from what is on screen.")
    return {"type": "key", "text": text, "at": at, "notes": notes}


def _values_at(version: Version, t: float) -> dict[str, Any]:
    try:
        return vars(version.timeline.at(t))
    except InputError:  # An expression need not hold beyond the film's end.
        return {}


def _panels(frame: Frame) -> list[Scene]:
    return [panel.scene for panel in frame.grid.frames] if frame.grid else []


def _pasted(version: Version, text: str, at: float) -> Timeline:
    try:
        timeline = parse(version.text + text, version.name)
        vet(timeline, [at])
        return timeline
    except InputError as error:
        raise InputError(f"this view cannot be added as a key: {error.fault}", error.remedy) from None
