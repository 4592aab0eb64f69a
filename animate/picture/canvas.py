"""A canvas from the arguments of a Python call."""

from typing import Any

from animate.frame import Canvas
from animate.kinds import Choice, Flag, Kind, Setting
from animate.timeline.readers import SAMPLES, SIZE

_KINDS: dict[str, Kind] = {
    "size": SIZE,
    "samples": SAMPLES,
    "fold": Flag(),
    "adaptive": Flag(),
    "precision": Choice(("auto", "single", "double")),
    "device": Choice(("auto", "cpu", "gpu")),
}


def read_canvas(**arguments: Any) -> Canvas:
    """Each argument may take any form that a file or a flag takes."""
    return Canvas(
        **{name: Setting(name, _KINDS[name], None, "").read(value) for name, value in arguments.items()}
    )
