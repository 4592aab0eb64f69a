"""A frame put together from its pictures, diagrams, marks and cross-fades."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from animate.backend.memory import copied, zeros
from animate.colour.srgb import blend
from animate.compose.bifurcation import Diagram, diagram_shapes
from animate.compose.panes import Pane, PrintedGrid, panes
from animate.compose.planning import Fractal
from animate.compose.printing import WHITE, furnishings
from animate.model.frame import Frame, PanelGrid
from animate.model.scene import Size
from animate.model.settings import RenderSettings
from animate.overlay import shapes_of
from animate.overlay.captions import bare_text
from animate.overlay.card import Style
from animate.overlay.layout import style_of
from animate.sampling.plan import may_interpolate
from animate.shapes import Bitmap, Shape, Window
from animate.shapes.pixels import blended, draw, straight

Layer = Fractal | Diagram
"""The costly parts of a frame, which can be made ahead and shared with other frames."""


def layers_of(frame: Frame, size: Size, settings: RenderSettings) -> Iterator[Layer]:
    frame = frame.fitted(size)
    if frame.grid is None:
        yield from _fractals(frame, size, settings)
    for pane in panes(frame.grid, size) if frame.grid else ():
        yield from layers_of(pane.frame, pane.picture.size, settings)
        if diagram := _diagram(pane, size):
            yield diagram
    for dissolve in frame.dissolves:
        yield from layers_of(dissolve.frame, size, settings)


def _fractals(frame: Frame, size: Size, settings: RenderSettings) -> dict[Fractal, float]:
    """Return a fitted frame's picture and then those that fade from it, each with its opacity."""
    shares = settings.uses("sharing") and not frame.exposure and may_interpolate(replace(settings, size=size))
    if not (shares and frame.camera):
        return {Fractal(frame.scene, frame.exposure, size, symmetry=frame.symmetry): 1.0}
    rests = {
        Fractal(scene, (), size, symmetry=symmetry): amount for scene, symmetry, amount in frame.camera.rests
    }
    return {Fractal(frame.scene, (), size, replace(frame.camera, rests=())): 1.0} | rests


def compose(
    frame: Frame, settings: RenderSettings, made: Mapping[Layer, np.ndarray], spare: bool
) -> np.ndarray:
    """Return a frame's pixels, given all its layers in `made`.

    The result may be one of those layers. Marks are drawn straight on it only if they are `spare`.
    """
    (width, height), shapes = settings.size, frame_shapes(frame, settings.size, settings, made)
    if not settings.transparent and isinstance(ground := shapes[0], Bitmap):
        del shapes[0]
        picture = copied(ground.pixels) if shapes and (frame.dissolves or not spare) else ground.pixels
    else:
        picture = zeros((height, width, 4 if settings.transparent else 3), np.uint8)
    draw(picture, shapes)
    return straight(picture) if settings.transparent else picture


def frame_shapes(
    frame: Frame, size: Size, settings: RenderSettings, made: Mapping[Layer, np.ndarray]
) -> list[Shape]:
    """Return all that a frame or a panel shows, for any back end to draw."""
    frame = frame.fitted(size)
    shapes: list[Shape]
    if frame.grid is None:
        (own, _), *rests = _fractals(frame, size, settings).items()
        picture = made[own]
        for rest, amount in rests:
            picture = blended(picture, made[rest], amount)
        shapes = [Bitmap(picture)]
    else:
        shapes = [*_panelled(frame.grid, size, settings, made, style_of(frame.scene, size))]
    shapes += shapes_of(frame.marks, frame.scene, size, settings.size, banded=frame.grid is not None)
    for dissolve in frame.dissolves:
        shapes.append(
            Window(frame_shapes(dissolve.frame, size, settings, made), size, opacity=dissolve.amount)
        )
    return shapes


def _panelled(
    grid: PanelGrid, size: Size, settings: RenderSettings, made: Mapping[Layer, np.ndarray], style: Style
) -> Iterator[Shape]:
    shown, mount = panes(grid, size), blend(style.palette.ground, style.palette.ink, 0.09)
    if not settings.transparent:
        yield Window([], size, colour=WHITE if isinstance(grid, PrintedGrid) else mount)
    for pane in shown:
        inside = frame_shapes(pane.frame, pane.picture.size, settings, made)
        yield Window(inside, pane.picture.size, at=pane.picture.corner)
        if pane.diagram and (diagram := _diagram(pane, size)):
            orbits = diagram_shapes(diagram, made[diagram], grid.font)
            yield Window(orbits, diagram.size, at=pane.diagram.corner)
        if pane.label and not isinstance(grid, PrintedGrid):
            yield bare_text(pane.label, pane.label_em, pane.strip.size, style).moved(pane.strip.corner)
    if isinstance(grid, PrintedGrid):
        yield from furnishings(grid, shown, size)


def _diagram(pane: Pane, frame_size: Size) -> Diagram | None:
    scene, span = pane.frame.scene, pane.frame.bifurcation
    if pane.diagram is None or span is None:
        return None
    return Diagram(scene, scene.height / pane.picture.size[1], span, pane.diagram.size, frame_size)
