"""The Dive button: from the view on screen to a small copy or satellite in it."""

from animate import limits
from animate.errors import InputError
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.preview.controls import to_written
from animate.preview.messages import Message
from animate.theory.targets import nearest_copy

# The view's height in sizes of the copy. The whole set has size 1, and fits a height of 4 about its nucleus.
_FRAMING = 4
# A step of a small copy takes a whole period, so its edge needs this many periods to show.
_PERIODS = 200


def dive(scene: Scene) -> Message:
    """Return the changes that frame the nearest copy, and words that say what it is."""
    if scene.julia is not None:
        raise InputError("small copies lie in the plane of c, not in a Julia set", "Set julia to none.")
    if not scene.view.projection.is_flat:
        raise InputError("a dive needs the flat plane", "Set projection to plane.")
    copy = nearest_copy(scene, scene.center, scene.height, scene.iterations)
    changes = {
        "center": to_written(PARAMETERS["center"], copy.center),
        "height": max(float(f"{_FRAMING * copy.size:.3g}"), limits.LEAST_HEIGHT),
    }
    is_satellite = scene.maps[0].alpha < 0
    needed = min(copy.period + _PERIODS if is_satellite else copy.period * _PERIODS, limits.REFERENCE_STEPS)
    if scene.iterations < needed:
        changes["iterations"] = needed
    found = (
        f"A satellite of step {copy.period - 1:,}"
        if is_satellite
        else f"A small copy of period {copy.period:,}"
    )
    return {"type": "dive", "changes": changes, "text": f"{found}."}
