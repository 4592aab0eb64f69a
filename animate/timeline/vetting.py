"""A dry run of a film, so that no fault waits until hours into a render."""

import warnings
from collections.abc import Iterable

from animate.errors import InputError, RenderWarning
from animate.model.frame import check_depth
from animate.model.scene import Scene, Size
from animate.timeline.proofreading import check_texts
from animate.timeline.source import Place
from animate.timeline.storyboard import Storyboard
from animate.timeline.timeline import Timeline
from animate.timeline.tracks import timed


def vet(timeline: Timeline, times: Iterable[float] | None = None, size: Size | None = None) -> None:
    """Refuse bad text, and the first of the frames at `times` (all, by default) that cannot be drawn."""
    storyboard, warned = timeline._storyboard, False
    check_texts(storyboard)
    for t in timeline.times() if times is None else times:
        frame = timeline.frame(t)
        for scene in (s for part in frame.parts() if not part.grid for s in (part.scene, *part.exposure)):
            try:
                check_depth(scene, size or timeline.video.size)
            except InputError as error:
                raise timed(error, t, _place(storyboard, t, scene, "height")) from None
            if not warned and _lacks_critical_orbit(scene):
                warned = True
                _warn_of_alpha(t, str(_place(storyboard, t, scene, "alpha")))


def _place(storyboard: Storyboard, t: float, scene: Scene, name: str) -> Place:
    """Where the picture that shows `scene` got this parameter."""
    every = storyboard.tracks_at(t)
    return next((each for each in every if each.value(name, t) == getattr(scene, name)), every[0]).place(
        t, name
    )


def _lacks_critical_orbit(scene: Scene) -> bool:
    alphas = scene.alpha if isinstance(scene.alpha, tuple) else (scene.alpha,)
    return any(0 <= alpha <= 1 for alpha in alphas)


def _warn_of_alpha(t: float, place: str) -> None:
    message = (
        f"alpha is between 0 and 1 at t = {t:g} s, where the map has no usable critical orbit. "
        "The picture is drawn, but it is no Mandelbrot set."
    )
    warnings.warn(f"{place}: {message}" if place else message, RenderWarning, stacklevel=3)
