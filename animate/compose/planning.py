"""Choosing the route by which a picture is drawn, and the tiles that it reads. Nothing here is measured."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from animate.compose.keys import TileKey, tile_keys
from animate.compose.rings import Dive, dive_of
from animate.formulas.formula import Symmetry
from animate.model.depth import check_depth
from animate.model.frame import CameraMove
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.sampling.plan import Plan, plan_camera, plan_frame
from animate.sampling.strip import plan_strip
from animate.shading.look import ShaderStyle, style_of

# Samples are kept for the next frame, in case only its colours differ, while they need no more than this.
_KEPT_BYTES = 1.2e9
# At worst, a camera move has this many times the samples of a still.
_SAMPLES_IN_A_MOVE = 4.5
# A strip's samples lie less evenly in a pixel than its own would, so it takes this many times as many.
_LOOK_UPS = 1.75


class Fractal(NamedTuple):
    """A picture of a scene, with no marks. The fields are those of a `Frame`."""

    scene: Scene
    exposure: tuple[Scene, ...]
    size: Size
    camera: CameraMove | None = None
    symmetry: Symmetry | None = None
    miniature_of: Size | None = None
    """The size of a picture whose kernels this one should share."""


class Drawing(NamedTuple):
    """How one picture is drawn."""

    fractal: Fractal
    style: ShaderStyle
    plan: Plan
    keys: list[dict[tuple[int, int], TileKey]]
    """For each level, the keys of its tiles by row and column."""
    keeps_samples: bool
    dive: Dive | None


def plan_drawing(fractal: Fractal, settings: RenderSettings, coming: Sequence[Fractal] | None) -> Drawing:
    """Plan a picture. `coming` are those of the next frame, if they are known. They change no picture."""
    scene, exposure, size, camera, symmetry, miniature_of = fractal
    check_depth(scene, size)
    style = style_of(scene, settings.transparent)
    dive = None
    # The panels of a frame share the memory, so each is judged by the size of the whole.
    pixels = max(math.prod(settings.size), math.prod(size))
    stills_that_fit = _KEPT_BYTES / (4 * len(style.channels) * settings.samples * pixels)
    settings = replace(settings, size=size, adaptive=settings.adaptive and style.is_predictable)
    if camera and camera.target is not None and settings.uses("strip"):
        strip = plan_strip(scene.view, size, settings.samples, camera.target)
        dive = dive_of(scene, camera, strip, size, style.channels)
        plan = plan_frame(
            [scene], replace(settings, fold=False, samples=math.ceil(_LOOK_UPS * settings.samples))
        )
        keeps = False
    elif camera and camera.target is None and (not camera.recolours or stills_that_fit > _SAMPLES_IN_A_MOVE):
        plan = plan_camera(scene, camera, settings)
        keeps = camera.recolours
    else:
        plan = plan_frame(exposure or [scene], settings, symmetry)
        seen_next = (each.scene.only("orbit", "view") for each in coming or ())
        keeps = stills_that_fit > 1 and (coming is None or scene.only("orbit", "view") in seen_next)
    points = math.prod(miniature_of or size)
    keys = [tile_keys(scene, style, plan, level, settings, points, dive) for level in plan.levels]
    return Drawing(fractal, style, plan, keys, keeps and settings.uses("kept samples"), dive)
