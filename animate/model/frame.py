"""All that decides a frame's pixels, as plain immutable values: what it shows.

Equal values give equal pictures and have the same `repr` in every process, so they can be hashed to name
cached work and pickled to a worker.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from animate.formulas.formula import Symmetry
from animate.model.depth import check_depth
from animate.model.marks import Caption, Mark
from animate.model.marks.declaring import NO_MARGINS, Margins
from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene, Size

__all__ = ["CameraMove", "Dissolve", "Frame", "PanelGrid", "Rest", "ZoomLevel", "check_depth", "with_look_of"]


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
    symmetry: Symmetry | None = None
    """If the picture may be folded by only some of its symmetries, those."""
    fit: Literal["height", "shorter"] = "height"
    """Which side of the picture the scene's `height` measures."""

    def fitted(self, size: Size) -> "Frame":
        """Return this frame for a picture of `size`, with heights that measure it from top to bottom."""
        if self.fit == "height" or size[0] >= size[1]:
            return self

        def taller(scene: Scene) -> Scene:
            return replace(scene, height=scene.height * size[1] / size[0])

        camera = self.camera and replace(
            self.camera,
            levels=tuple(
                each._replace(height=each.height * size[1] / size[0]) for each in self.camera.levels
            ),
            rests=tuple(each._replace(scene=taller(each.scene)) for each in self.camera.rests),
        )
        exposure = tuple(map(taller, self.exposure))
        return replace(self, scene=taller(self.scene), exposure=exposure, camera=camera, fit="height")

    def kept_out_of(self, margins: Margins) -> "Frame":
        """Return this frame with its text and its panels inside a safe area."""
        if margins == NO_MARGINS:
            return self
        return replace(
            self,
            marks=tuple(replace(mark, safe_area=margins) for mark in self.marks),
            grid=self.grid and replace(self.grid, safe_area=margins),
            dissolves=tuple(replace(each, frame=each.frame.kept_out_of(margins)) for each in self.dissolves),
        )

    def parts(self) -> Iterator["Frame"]:
        """Yield this frame and all those within it."""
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
    footer: bool = False
    """Whether to keep a line free for a footer, below that."""
    safe_area: Margins = NO_MARGINS
    font: Font = DEFAULT_FONT
    """The font of the numbers on diagrams, and of a figure's letters and axes."""


class ZoomLevel(NamedTuple):
    """One of the two pictures between which a zoom cross-fades. Many frames show it."""

    height: float
    iterations: int
    weight: float


class Rest(NamedTuple):
    """The picture just before or after a move, which fades as the move leaves it."""

    scene: Scene
    symmetry: Symmetry | None
    amount: float


@dataclass(frozen=True)
class CameraMove:
    """The frames near this one show the same orbits through another view, so samples can serve them all."""

    levels: tuple[ZoomLevel, ...] = ()
    """Empty unless the move zooms."""
    recolours: bool = False
    """Whether a shading parameter moves as well."""
    pans: bool = True
    """Whether the centre moves. While it rests, the symmetries that leave it in place last too."""
    target: complex | None = None
    """In a fast dive, the point that it zooms on. Its levels then give only deeper frames' iterations."""
    rests: tuple[Rest, ...] = ()
    """Their samples differ from the move's, so without a fade the grain of a chaotic zone would jump."""


@dataclass(frozen=True)
class Dissolve:
    frame: Frame
    amount: float


def with_look_of(scene: Scene, other: Scene) -> Scene:
    """Return the scene's orbits and view in the colours and the light of the other."""
    return scene.with_values(
        {
            name: getattr(other, name)
            for name, each in PARAMETERS.items()
            if each.affects not in ("orbit", "view")
        }
    )
