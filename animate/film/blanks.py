"""Warning, before anything is drawn, of pictures that will be one flat colour."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice

import numpy as np

from animate.model.depth import anchor_of, in_camera_move
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS, Affects
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.timeline import Timeline
from animate.timeline.vetting import place_of, warn_at

_PROBED_FRAMES = 24
_CAUSES: tuple[Affects, ...] = ("orbit", "view")
Probe = Callable[[Scene, RenderSettings], str | None]
"""A probe gives the cause and the remedy, as sentences, if a scene's picture is one flat colour."""

# The quick look follows so many points across and down, for at most so many steps.
_GRID, _QUICK_STEPS = 16, 200
_LONGEST_CYCLE, _RETURN = 12, 1e-6


def warn_of_blanks(
    timeline: Timeline,
    times: Sequence[float],
    frame_of: Callable[[int], Frame],
    settings: RenderSettings,
    probe: Probe | None = None,
) -> None:
    """Warn once of each blank stretch, at its first time. `frame_of(n)` is the frame at `times[n]`.

    Evenly spaced frames are probed, the first and last among them, so a stretch between two goes unseen.
    """
    # Of scenes that differ only in their look, the first stands for all.
    reasons: dict[Scene, str | None] = {}

    def reason_of(picture: Frame) -> str | None:
        """Say why a picture is blank, if it is. The probe uses the same kernels as the picture will."""
        scene = in_camera_move(picture.scene, settings.size) if picture.camera else picture.scene
        if (key := scene.only(*_CAUSES)) not in reasons:
            reasons[key] = (probe or blank_reason)(scene, settings)
        return reasons[key]

    @cache
    def blank_picture(number: int) -> Frame | None:
        # A picture that is still fading in lies over another, and is probed once it stands alone.
        frame = frame_of(number)
        pictures = (part.fitted(settings.size) for part in (frame.grid.frames if frame.grid else [frame]))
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


def blank_reason(scene: Scene, settings: RenderSettings) -> str | None:
    from animate import compose  # Late, because it loads JAX.

    return compose.blank_reason(scene, settings)


def quick_blank_reason(scene: Scene, settings: RenderSettings) -> str | None:
    """Give the same answer in a command that draws nothing else. Most pictures are cleared without JAX."""
    if _shows_an_edge(scene, settings.size):
        return None
    return blank_reason(scene, settings)


def _shows_an_edge(scene: Scene, size: Size) -> bool:
    """Tell whether a few orbits surely end in different ways: by escaping, or on cycles of different lengths.

    An orbit counts only if that of the next pixel ends alike, since chaos is averaged to one colour.
    """
    if anchor_of(scene, size) or not scene.view.projection.is_flat:
        return False
    shares, formula, pixel = (np.arange(_GRID) + 0.5) / _GRID - 0.5, scene.formula, scene.view.step(size)
    grid = complex(scene.center) + pixel * np.add.outer(size[0] * shares, 1j * size[1] * shares).ravel()
    points, steps = np.stack([grid, grid + pixel]), min(scene.iterations, _QUICK_STEPS)
    with np.errstate(all="ignore"):
        orbit = np.array(np.broadcast_arrays(points, *islice(formula.orbit(points), steps))[1:])
        outside = (np.abs(orbit) >= scene.escape_radius) & (scene.method == "escape" or formula.diverges)
        rounds = orbit[:: -formula.round_steps][: 1 + min(_LONGEST_CYCLE, scene.max_period)]
        returns = np.abs(rounds - rounds[0]) < _RETURN
    returns[0] = False
    # Each end is minus the count of steps to an escape, or a period, or 0 if neither is known.
    own, neighbours = np.where(outside.any(axis=0), -1 - outside.argmax(axis=0), returns.argmax(axis=0))
    ends = own[(own == neighbours) & (own != 0)]
    return len(np.unique(np.sign(ends) if scene.method == "escape" else np.maximum(ends, 0))) > 1
