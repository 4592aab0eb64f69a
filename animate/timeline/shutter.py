"""Motion blur: the scenes that one frame sees while its shutter is open."""

from collections.abc import Callable

from animate.model.scene import Scene
from animate.timeline.switches import switched_values

MOST_SHUTTER_TIMES = 8


def exposure_of(
    scene_at: Callable[[float], Scene], t: float, open_s: float, end: float, samples: int = MOST_SHUTTER_TIMES
) -> tuple[Scene, ...]:
    """Return the scenes at the shutter's times, which keep within the film, or none if nothing moves.

    The exposure is not blurred across a switch: times on its other side show the frame's own scene.
    """
    scene = scene_at(t)
    seen = (scene_at(min(max(time, 0), max(t, end))) for time in shutter_times(t, open_s, samples))
    exposure = tuple(other if switched_values(other) == switched_values(scene) else scene for other in seen)
    return exposure if any(other != scene for other in exposure) else ()


def shutter_times(t: float, open_s: float, samples: int) -> list[float]:
    """Return the middles of equal parts of `open_s` seconds about `t`, one a sample up to the limit."""
    count = min(samples, MOST_SHUTTER_TIMES)
    return [t + open_s * ((index + 0.5) / count - 0.5) for index in range(count)]
