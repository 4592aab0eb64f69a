"""Looking inside pictures."""

import math

import numpy as np

from animate.backend import find_backend
from animate.compose import Renderer
from animate.kernel import Cells, Engine, Grid
from animate.kernel.cells import corner_of
from animate.model.frame import Frame
from animate.model.settings import RenderSettings
from animate.sampling.centres import measure_channels
from animate.sampling.precision import float32_reach
from animate.shading.look import style_of


def as_in_pictures(scene, size):
    """Return the channels at the pixel centres, measured as for a picture and in its precision."""
    double = abs(scene.center) >= float32_reach(scene, "auto", scene.height / size[1], scene.height)
    settings = RenderSettings(size, samples=1, precision="double" if double else "single")
    return measure_channels(scene, settings, style_of(scene, transparent=False).channels)


def drawn(scene, size, *without, **settings):
    """Return a still with some shortcuts left out."""
    return Renderer(RenderSettings(size, without=without, **settings)).render(Frame(scene))


def measured(job, origin, step, size, stretch_limit=math.inf, engine=None):
    """Return the job's channels as flat arrays, on a grid of this size about the origin.

    It must fit a tile.
    """
    engine = engine or Engine(find_backend("auto"))
    width, height = size
    grid = Grid([origin], [complex(-width, height) / 2], step)
    cells = Cells.in_corner(engine.backend, np.ones((height, width), bool))
    found = engine.measure(job, grid, cells, engine.blank(job), stretch_limit)
    return {name: corner_of(row, (height, width)).flatten() for name, row in found.items()}
