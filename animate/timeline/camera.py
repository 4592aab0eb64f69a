"""Recognising camera moves: runs of frames that show the same orbits through a changing view."""

import math
from collections.abc import Callable

from animate.errors import InputError
from animate.model.frame import CameraMove
from animate.model.scene import Scene
from animate.parsing.digits import difference

# The shared samples cost as much as about nine frames, so they pay only in a move of at least so many frames,
# during which the view moves by less than its height and zooms by less than this many octaves.
_FRAMES, _OCTAVES = 10, 0.6


def camera_move(
    scene_at: Callable[[float], Scene], scene: Scene, t: float, frame_s: float, end: float
) -> CameraMove | None:
    """The move that `scene`, which is shown at `t` in a film that ends at `end`, is part of."""
    here, last = scene.unturned(), None
    try:
        for side in (-1, 1):
            near = scene_at(min(max(t + side * frame_s, 0), end)).unturned()
            if near.view == here.view and 0 < t + side * frame_s / 2 < end:
                return None  # The frames of a hold must all be equal.
            if 0 <= (later := t + side * _FRAMES * frame_s) <= end and _orbits(near) == _orbits(here):
                last = _move(here, near, scene_at(later).unturned()) or last
    except InputError:  # The frame at fault will report it, if it is drawn.
        return None
    return last


def _move(here: Scene, near: Scene, far: Scene) -> CameraMove | None:
    """The move from a frame through its neighbour to one that is `_FRAMES` away, if it is slow enough."""
    slow = (
        abs(difference(far.center, here.center)) < here.height
        and abs(math.log2(far.height / here.height)) < _OCTAVES
    )
    if not slow or _orbits(far) != _orbits(here):
        return None
    recolours = far.only("shading") != here.only("shading")
    pans = not here.center == near.center == far.center
    return CameraMove(near.height != here.height, recolours, far.iterations != here.iterations, pans)


def _orbits(scene: Scene) -> Scene:
    """An orbit that is run for more steps also answers for fewer, so `iterations` is left out."""
    return scene.only("orbit")._with({"iterations": 1})
