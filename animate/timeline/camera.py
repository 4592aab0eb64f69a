"""Recognising camera moves: runs of frames that show the same orbits through a changing view."""

import math
from collections.abc import Callable
from dataclasses import replace

from animate.errors import InputError
from animate.model.frame import CameraMove
from animate.model.scene import Scene

# The shared samples cost as much as about nine frames, so they pay only in a move of at least so many frames,
# during which the view moves by less than its height and zooms by less than this many octaves.
_FRAMES, _OCTAVES = 10, 0.6


def camera_move(
    scene_at: Callable[[float], Scene], scene: Scene, t: float, frame_s: float, end: float
) -> CameraMove | None:
    """The move that `scene`, which is shown at `t` in a film that ends at `end`, is part of."""
    here = scene.unturned()
    for side in (-1, 1):
        if not 0 <= t + side * _FRAMES * frame_s <= end:
            continue
        try:
            near = scene_at(t + side * frame_s).unturned()
            if near.view == here.view:  # The frames of a hold must all be equal.
                return None
            if _orbits(near) != _orbits(here):
                continue
            far = scene_at(t + side * _FRAMES * frame_s).unturned()
        except InputError:  # That frame will report it, if it is drawn.
            continue
        slow = (
            abs(far.center - here.center) < here.height
            and abs(math.log2(far.height / here.height)) < _OCTAVES
        )
        if slow and _orbits(far) == _orbits(here):
            recolours = far.only("shading") != here.only("shading")
            return CameraMove(near.height != here.height, recolours, far.iterations != here.iterations)
    return None


def _orbits(scene: Scene) -> Scene:
    """An orbit that is run for more steps also answers for fewer, so `iterations` is left out."""
    return replace(scene.only("orbit"), iterations=1)
