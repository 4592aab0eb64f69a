"""A dry run of a film, so that no fault waits until hours into a render."""

import warnings
from collections.abc import Iterable

from animate.errors import InputError, RenderWarning
from animate.frame import check_depth
from animate.scene import Scene, Size
from animate.timeline.timeline import Timeline
from animate.timeline.tracks import timed


def vet(timeline: Timeline, times: Iterable[float] | None = None, size: Size | None = None) -> None:
    """Evaluate the frames at `times` (all, by default), and refuse the first that cannot be drawn."""
    tracks, warned = timeline._tracks, False
    for t in timeline.times() if times is None else times:
        frame = timeline.frame(t)
        try:
            for scene in (frame.scene, *frame.moments):
                check_depth(scene, size or timeline.video.size)
        except InputError as error:
            raise timed(error, t, tracks.place(max(t, 0), "height")) from None
        if not warned and _lacks_critical_orbit(frame.scene):
            warned = True
            place = str(tracks.place(max(t, 0), "alpha"))
            message = (
                f"alpha is between 0 and 1 at t = {t:g} s, where the map has no usable critical orbit. "
                "The picture is drawn, but it is no Mandelbrot set."
            )
            warnings.warn(f"{place}: {message}" if place else message, RenderWarning, stacklevel=2)


def _lacks_critical_orbit(scene: Scene) -> bool:
    alphas = scene.alpha if isinstance(scene.alpha, tuple) else (scene.alpha,)
    return any(0 <= alpha <= 1 for alpha in alphas)
