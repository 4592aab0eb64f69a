"""A dry run of a film, so that no fault waits until hours into a render."""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from animate.errors import InputError, RenderWarning
from animate.formulas.typed import TypedFormula
from animate.model.frame import Frame, check_depth
from animate.model.scene import Scene, Size
from animate.timeline.interface import storyboard_of
from animate.timeline.map_checks import doubts_about, unused_parameters
from animate.timeline.passages import is_hold
from animate.timeline.proofreading import check_texts
from animate.timeline.source import Place
from animate.timeline.tables import timed
from animate.timeline.timeline import Timeline

if TYPE_CHECKING:
    from animate.formulas.critical import CriticalPoint


def vet(timeline: Timeline, times: Iterable[float] | None = None, size: Size | None = None) -> None:
    """Refuse bad text, and the first of the frames at `times` (all, by default) that cannot be drawn."""
    vetter = Vetter(timeline, size)
    for t in timeline.times() if times is None else times:
        vetter.frame(timeline, t)


class Vetter:
    """It checks a timeline's text at once, and its frames when asked. It gives each warning once."""

    def __init__(self, timeline: Timeline, size: Size | None = None) -> None:
        check_texts(storyboard_of(timeline))
        for place, message in unused_parameters(storyboard_of(timeline), timeline.duration):
            warn_at(place, message)
        self._size = size or timeline.video.size
        self.has_warned = False
        self._typed_maps: set[object] = set()

    def frame(self, timeline: Timeline, t: float) -> Frame:
        """Check the frame at `t`, and return it. `timeline` may be a slide's variant with the same text."""
        frame = timeline.frame(t)
        for scene in (s for part in frame.parts() if not part.grid for s in (part.scene, *part.exposure)):
            if scene.map is not None:
                self._check_map(timeline, t, scene)
            try:
                check_depth(scene, self._size)
            except InputError as error:
                raise timed(error, t, place_of(timeline, t, scene, "height")) from None
            if not self.has_warned and _lacks_critical_orbit(scene):
                self.has_warned = True
                warn_at(
                    place_of(timeline, t, scene, "alpha"),
                    f"alpha is between 0 and 1 at t = {t:g} s, where the map has no usable critical orbit. "
                    "The picture is drawn, but it is no Mandelbrot set.",
                )
        return frame

    def frames(self, timeline: Timeline, times: Sequence[float]) -> list[Frame]:
        """Check the frames at these rising times, and return them. Those of a hold are one object."""
        first = self.frame(timeline, times[0])
        with suppress(InputError):  # The earliest frame at fault is to report it.
            if is_hold(timeline, times) and timeline.frame(times[-1]) == first:
                return [first] * len(times)
        return [first, *(self.frame(timeline, t) for t in times[1:])]

    def _check_map(self, timeline: Timeline, t: float, scene: Scene) -> None:
        """Refuse a typed map whose critical point cannot be found, and warn of a doubtful choice."""
        try:
            found_critical_point(scene)
        except InputError as error:
            raise timed(error, t, place_of(timeline, t, scene, "map")) from None
        is_julia = scene.julia is not None
        kind = scene.map, scene.critical, is_julia, is_julia and scene.method == "basin"
        if kind not in self._typed_maps:
            self._typed_maps.add(kind)
            for doubt in doubts_about(scene):
                warn_at(place_of(timeline, t, scene, "map"), doubt)


def found_critical_point(scene: Scene) -> "CriticalPoint | None":
    """Return what `critical = "auto"` stands for, if the scene needs it."""
    formula = scene.formula
    if not isinstance(formula, TypedFormula) or formula.critical or scene.julia is not None:
        return None
    return formula.found_critical


def place_of(timeline: Timeline, t: float, scene: Scene, *names: str) -> Place:
    """Return the place of the latest change to these parameters in the picture that shows `scene` at `t`."""
    every = storyboard_of(timeline).tracks_at(t)
    showing = (each for each in every if all(each.value(name, t) == getattr(scene, name) for name in names))
    return next(showing, every[0]).place(t, *names)


def warn_at(place: Place, message: str) -> None:
    """Warn of something written at `place`. A timeline built in Python has no places."""
    warnings.warn(f"{place}: {message}" if str(place) else message, RenderWarning, stacklevel=3)


def _lacks_critical_orbit(scene: Scene) -> bool:
    alphas = scene.alpha if isinstance(scene.alpha, tuple) else (scene.alpha,)
    return scene.map is None and any(0 <= alpha <= 1 for alpha in alphas)
