"""All that decides a frame's pixels, as plain immutable values: what it shows.

Equal values give equal pictures and have the same `repr` in every process, so they can be hashed to name
cached work and pickled to a worker.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from animate.model.depth import check_depth
from animate.model.marks import Caption, Mark
from animate.model.scene import Scene, Size

__all__ = ["CameraMove", "Dissolve", "Frame", "PanelGrid", "check_depth"]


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
    pans: bool = True
    """Whether the centre moves. While it rests, the symmetries that leave it in place last too."""


@dataclass(frozen=True)
class Dissolve:
    frame: Frame
    amount: float
