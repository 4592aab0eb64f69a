"""Telling, before a render, that a picture will be one flat colour, and why."""

import math
import threading
from dataclasses import replace

import numpy as np

from animate.compose.pictures import Fractal, Pictures
from animate.model.parameters import automatic_iterations
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.sampling.measuring import measure_channels

# The pixels of each probe. The first is enough to clear most scenes.
_PROBES = 200, 8000
# A picture whose colours differ by no more than this many levels of 255 looks flat.
_FLAT_LEVELS = 4


def blank_reason(scene: Scene, settings: RenderSettings) -> str | None:
    """The cause and the remedy, as sentences, if a small picture of the scene is all one colour."""
    for pixels in _PROBES:
        share = min(math.sqrt(pixels / math.prod(settings.size)), 1)
        width, height = (max(round(share * side), 1) for side in settings.size)
        miniature = Fractal(replace(scene, dim=0), (), (width, height), miniature_of=settings.size)
        [picture], _ = Pictures(replace(settings, transparent=False), threading.Event()).draw([miniature])
        if np.ptp(picture, axis=(0, 1)).max() > _FLAT_LEVELS:
            return None
    if min(width, height) < 8:
        return None
    settings = replace(settings, size=(width, height), samples=1)
    found = measure_channels(scene, settings, ("step",) if scene.method == "escape" else ("step", "period"))
    if found["step"].any() or found.get("period", np.zeros(1)).any():
        return "The view holds no edge of the set. Aim center nearer to one, or raise height."
    more = (
        'Set iterations = "auto"'
        if scene.iterations < automatic_iterations(scene.height)
        else "Raise iterations"
    )
    outcome = "escapes" if scene.method == "escape" else "settles"
    remedy = f"{more}, or aim center nearer to the set's edge."
    return f"No orbit {outcome} within {scene.iterations:,} steps. {remedy}"
