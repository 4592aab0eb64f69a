"""The scene on screen as a key, to paste at the end of the file."""

import math
from typing import Any

from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.plane import ANGLE
from animate.model.scene import Scene
from animate.preview.document import Version
from animate.preview.news import Message
from animate.preview.outline import is_angle
from animate.preview.wishes import Wish, changed, written
from animate.timeline import Timeline, parse, vet
from animate.timeline.saving import toml_value

_MOVE_S = 3


def key_for(version: Version, wish: Wish) -> Message:
    """A key after all others, where it can clash with none. It names whatever would differ by then."""
    timeline, notes = version.timeline, []
    on_screen = changed(version, wish.changes)
    wanted = dict(vars(on_screen.at(wish.t)))
    if isinstance(blend := wanted["palette"], Blend):
        wanted["palette"] = blend.start if blend.amount < 0.5 else blend.end
        notes.append("A key cannot hold a blend of palettes, so this one has the nearer of the two.")
    last = max(timeline.key_times, default=0)
    at = timeline.duration if timeline.duration > last else round(last + _MOVE_S, 9)
    if timeline.video.duration is not None and at > timeline.duration:
        notes.append(f"Raise duration under [video] to {at:g}, or the film ends before this key.")

    others = _values_at(version, at)
    lines = [
        f"{name} = {toml_value(_tidy(name, value))}"
        for name, value in wanted.items()
        if name not in others or others[name] != value
    ]
    # It starts on a new line even if the file does not end with one.
    text = "\n".join(["", "[[key]]", f"at = {at:.15g}", *lines, ""])
    if _panels(_pasted(version, text, at).frame(at)) != _panels(on_screen.frame(wish.t)):
        notes.append("Panels keep their own times and keys, and by then they differ from what is on screen.")
    return {"type": "key", "text": text, "at": at, "notes": notes}


def _values_at(version: Version, t: float) -> dict[str, Any]:
    try:
        return vars(version.timeline.at(t))
    except InputError:  # An expression need not hold beyond the film's end.
        return {}


def _tidy(name: str, value: Any) -> Any:
    """The shortest form that reads back exactly."""
    if name == "branch" and isinstance(value, tuple):
        return written(name, value)
    if isinstance(value, tuple):
        return [_tidy(name, entry) for entry in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e6:
        return int(value)
    if is_angle(PARAMETERS[name]) and ANGLE.read(share := f"{value / math.pi:.4g}pi") == value:
        return {"1pi": "pi", "-1pi": "-pi"}.get(share, share)
    return value


def _panels(frame: Frame) -> list[Scene]:
    return [panel.scene for panel in frame.grid.frames] if frame.grid else []


def _pasted(version: Version, text: str, at: float) -> Timeline:
    try:
        timeline = parse(version.text + text, version.name)
        vet(timeline, [at])
        return timeline
    except InputError as error:
        raise InputError(f"this view cannot be added as a key: {error.fault}", error.remedy) from None
