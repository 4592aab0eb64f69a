"""`animate.still` and `animate.widget`: pictures for programs and notebooks."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from animate.compose import Renderer
from animate.errors import InputError
from animate.extras import require
from animate.model.frame import Frame
from animate.model.scene import Scene, Size
from animate.model.settings import read_render_settings
from animate.timeline import Timeline, load, seconds_in, vet

if TYPE_CHECKING:
    from animate.notebook import Scrubber, Sliders


def still(
    scene: Scene | Timeline | str | os.PathLike[str],
    size: Size | str | None = None,
    *,
    at: float | str = 0,
    samples: int | None = None,
    fold: bool = True,
    adaptive: bool = True,
    precision: str = "auto",
    device: str = "auto",
    plain: bool = False,
) -> np.ndarray:
    """Draw a scene, or a timeline's frame at the time `at` with its marks, as (H, W, 3) uint8 sRGB.

    By default, `size` and `samples` are 960×540 and 4 for a scene, and a timeline has its own. A transparent
    timeline gives four channels.
    """
    given: dict[str, Any] = {
        name: value for name, value in (("size", size), ("samples", samples)) if value is not None
    }
    given |= {"fold": fold, "adaptive": adaptive, "precision": precision, "device": device, "plain": plain}
    if isinstance(scene, Scene):
        return Renderer(read_render_settings(**{"size": (960, 540)} | given)).render(Frame(scene))
    timeline = _timeline_of(scene)
    video, time = timeline.video, seconds_in(timeline, at)
    own = {"size": video.size, "samples": video.samples, "transparent": video.transparent}
    settings = read_render_settings(**own | given)
    timeline = timeline.with_video(size=settings.size)  # A height of "fit" depends on the frame's shape.
    vet(timeline, [time], settings.size)
    return Renderer(settings).render(timeline.frame(time))


def widget(
    timeline: Timeline | Scene | str | os.PathLike[str],
    size: Size | str | None = None,
    *,
    sliders: "Sliders" = None,
) -> "Scrubber":
    """Return a notebook's view of a timeline, with a slider for the time and one for each of `sliders`.

    `sliders` names parameters or a typed map's params, and as a dictionary gives each its two ends.
    """
    require("ipywidgets", "notebook", "the widget")
    from animate.notebook import Scrubber

    return Scrubber(_timeline_of(timeline), size, sliders)


def _timeline_of(given: object) -> Timeline:
    if isinstance(given, Scene):
        return Timeline(given).with_video(readout=False)
    if isinstance(given, str | os.PathLike):
        return load(given)
    if not isinstance(given, Timeline):
        remedy = "Pass Scene(...), a timeline or its file."
        raise InputError(f"a {type(given).__name__} is not a scene", remedy)
    return given
