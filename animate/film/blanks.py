"""Warning, before anything is drawn, of pictures that will be one flat colour."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache

from animate.compose import blank_reason
from animate.model.depth import in_camera_move
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS, Affects
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.timeline import Timeline
from animate.timeline.vetting import place_of, warn_at

_PROBED_FRAMES = 24
_CAUSES: tuple[Affects, ...] = ("orbit", "view")


def warn_of_blanks(
    timeline: Timeline, times: Sequence[float], frame_of: Callable[[int], Frame], settings: RenderSettings
) -> None:
    """Warn once of each blank stretch, at its first time. `frame_of(n)` is the frame at `times[n]`.

    Evenly spaced frames are probed, the first and last among them, so a stretch between two goes unseen.
    """
    # Of scenes that differ only in their look, the first stands for all.
    reasons: dict[Scene, str | None] = {}

    def reason_of(picture: Frame) -> str | None:
        """The probe uses the kernels that the picture will."""
        scene = in_camera_move(picture.scene, settings.size) if picture.camera else picture.scene
        if (key := scene.only(*_CAUSES)) not in reasons:
            reasons[key] = blank_reason(scene, settings)
        return reasons[key]

    @cache
    def blank_picture(number: int) -> Frame | None:
        pictures = (part.fitted(settings.size) for part in frame_of(number).parts() if not part.grid)
        # A picture that is dimmed away is blank on purpose.
        return next((each for each in pictures if each.scene.dim < 1 and reason_of(each)), None)

    probed = sorted({round(n * (len(times) - 1) / (_PROBED_FRAMES - 1)) for n in range(_PROBED_FRAMES)})
    for before, number in zip([-1, *probed], probed, strict=False):
        if not blank_picture(number) or (before >= 0 and blank_picture(before)):
            continue
        first = bisect_left(range(number), True, lo=before + 1, key=lambda n: bool(blank_picture(n)))
        picture, t = blank_picture(first), times[first]
        assert picture
        names = [name for name, each in PARAMETERS.items() if each.affects in _CAUSES]
        message = f"at t = {t:g} s the picture is one flat colour. {reason_of(picture)}"
        warn_at(place_of(timeline, t, picture.scene, *names), message)
