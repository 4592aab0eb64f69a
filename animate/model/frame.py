"""All that decides a frame's pixels, as plain immutable values: what it shows.

Equal values give equal pictures and have the same `repr` in every process, so they can be hashed to name
cached work and pickled to a worker.
"""

import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from animate.errors import InputError
from animate.model.marks import Caption, Mark
from animate.model.scene import Scene, Size

# A pixel narrower than this many float64 steps would show rounding as blocks.
_STEPS_PER_PIXEL = 16


@dataclass(frozen=True)
class Frame:
    """What a timeline shows at one time. The time itself is left out, so the frames of a hold are equal."""

    scene: Scene
    exposure: tuple[Scene, ...] = ()
    """The scene at even times while the shutter is open; empty when it is shut or nothing moves."""
    marks: tuple[Mark, ...] = ()
    """Text and annotations, drawn over the picture in order."""
    bifurcation: float | None = None
    """If the diagram is drawn under the picture, the largest |x| that it shows."""
    grid: "PanelGrid | None" = None
    """Panels, which take the place of the scene's own picture."""
    dissolves: tuple["Dissolve", ...] = ()
    """Other frames, laid over the finished one in order."""
    camera: "CameraMove | None" = None
    fit: Literal["height", "shorter"] = "height"
    """Which side of the picture the scene's `height` measures."""

    def fitted(self, size: Size) -> "Frame":
        """This frame for a picture of `size`, with heights that measure the picture from top to bottom."""
        if self.fit == "height" or size[0] >= size[1]:
            return self
        scene, *exposure = (
            replace(s, height=s.height * size[1] / size[0]) for s in (self.scene, *self.exposure)
        )
        return replace(self, scene=scene, exposure=tuple(exposure), fit="height")

    def parts(self) -> Iterator["Frame"]:
        """This frame and all those within it."""
        yield self
        for inner in (*(self.grid.frames if self.grid else ()), *(each.frame for each in self.dissolves)):
            yield from inner.parts()


@dataclass(frozen=True)
class PanelGrid:
    """Frames in reading order, each under its label."""

    frames: tuple[Frame, ...]
    labels: tuple[Caption | None, ...]
    columns: int | None = None
    """None leaves the choice to the shape of the frame."""
    room_above: bool = False
    room_below: bool = False
    """Whether to keep a band free for a heading or a caption."""


@dataclass(frozen=True)
class CameraMove:
    """Says that the frames near this one show the same orbits through another view, so samples can serve
    all."""

    zooms: bool
    recolours: bool
    """Whether a shading parameter moves as well."""
    deepens: bool
    """Whether `iterations` moves as well."""


@dataclass(frozen=True)
class Dissolve:
    frame: Frame
    amount: float


def check_depth(scene: Scene, size: Size) -> None:
    """Refuse a zoom whose pixels float64 cannot tell apart."""
    least = _STEPS_PER_PIXEL * math.ulp(max(abs(scene.center), sys.float_info.min**0.25)) * size[1]
    if scene.height < least:
        raise InputError(
            f"height {scene.height:.3g} is a deeper zoom than float64 can draw in {size[1]} rows",
            f"Keep the height above {1.01 * least:.3g}, or use a smaller frame.",
        )
    pixel, reach = scene.height / size[1], scene.height * math.hypot(*size) / size[1] / 2
    if scene.formula.blurs(scene.center, reach, pixel / _STEPS_PER_PIXEL, scene.iterations):
        raise InputError(
            f"at height {scene.height:.3g}, float64 loses the detail as orbits pass a critical point",
            "Zoom less deeply here, or aim further from 0 and the points that are mapped to it.",
        )
