"""Motion blur: the scenes that one frame sees while its shutter is open."""

from collections.abc import Callable

from animate.model.scene import Scene

_MOMENTS = 8


def moments(scene_at: Callable[[float], Scene], t: float, open_s: float, end: float) -> tuple[Scene, ...]:
    """Scenes spread evenly over `open_s` seconds about `t`, within the film; none if nothing moves."""
    scene = scene_at(t)
    times = (t + open_s * ((index + 0.5) / _MOMENTS - 0.5) for index in range(_MOMENTS))
    seen = (scene_at(min(max(time, 0), max(t, end))) for time in times)
    exposure = tuple(moment if _sort(moment) == _sort(scene) else scene for moment in seen)
    return exposure if any(moment != scene for moment in exposure) else ()


def _sort(scene: Scene) -> tuple[str, int, bool]:
    """What must be the same for two scenes to share one exposure."""
    return scene.method, len(scene.maps), scene.julia is None
