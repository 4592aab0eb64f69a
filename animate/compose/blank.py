"""Telling, before a render, that a picture will be one flat colour, and why."""

import math
import threading
from dataclasses import replace

import numpy as np

from animate.backend import find_backend
from animate.compose.devices import checked
from animate.compose.pictures import Pictures
from animate.compose.planning import Fractal
from animate.kernel import Cells, Engine, Grid, make_job
from animate.kernel.cells import corner_of
from animate.model.depth import anchor_of
from animate.model.parameters import automatic_iterations
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.sampling.centres import measure_channels
from animate.sampling.contrast import Contrast
from animate.sampling.precision import float32_reach
from animate.shading.look import style_of

# The pixels of each probe. The first is enough to clear most scenes.
_PROBES = 200, 8000
# A picture whose colours differ by no more than this many levels of 255 looks flat.
_FLAT_LEVELS = 4


def blank_reason(scene: Scene, settings: RenderSettings) -> str | None:
    """Return the cause and the remedy as sentences, if a small picture of the scene is all one colour."""
    settings = checked(settings)
    if _holds_an_edge(scene, settings):
        return None
    for pixels in _PROBES:
        width, height = _shrunk(settings.size, pixels)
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
    is_below_auto = scene.iterations < automatic_iterations(scene.height)
    more = 'Set iterations = "auto"' if is_below_auto else "Raise iterations"
    outcome = "escapes" if scene.method == "escape" else "settles"
    remedy = f"{more}, or aim center nearer to the set's edge."
    return f"No orbit {outcome} within {scene.iterations:,} steps. {remedy}"


def _shrunk(size: Size, pixels: int) -> Size:
    share = min(math.sqrt(pixels / math.prod(size)), 1)
    return max(round(share * size[0]), 1), max(round(share * size[1]), 1)


def _holds_an_edge(scene: Scene, settings: RenderSettings) -> bool:
    """Tell whether a few orbits that are not chaotic end in different ways. It is quicker than a picture."""
    if anchor_of(scene, settings.size):
        return False
    width, height = _shrunk(settings.size, _PROBES[0])
    pixel = scene.height / settings.size[1]
    double = abs(scene.center) >= float32_reach(scene, settings.precision, pixel, scene.height)
    style = style_of(scene, False)
    job = make_job(scene, style.channels, double=double, points=math.prod(settings.size)).without_clearance
    engine = Engine(find_backend(settings.device))
    grid = Grid([scene.center], [-complex(width - 1, 1 - height) / 2], scene.view.step((width, height)))
    cells = Cells.in_corner(engine.backend, np.ones((height, width), bool))
    samples = engine.measure(job, grid, cells, engine.blank(job))
    found = {name: corner_of(row, (height, width)) for name, row in samples.items()}
    ends = np.where(found["step"] > 0, -1, found.get("period", 0))
    return len(np.unique(ends[~Contrast(math.log2(pixel), style.bands).unresolved(found)])) > 1
