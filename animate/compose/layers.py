"""A frame put together from its pictures, diagrams, marks and cross-fades."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from PIL import Image

from animate.colour.srgb import blend, channels
from animate.compose.panes import Pane, panes
from animate.model.frame import Frame
from animate.model.scene import Scene, Size
from animate.overlay import draw_marks
from animate.overlay.captions import bare_text
from animate.overlay.card import Style, paste
from animate.overlay.layout import style_of


class Fractal(NamedTuple):
    scene: Scene
    moments: tuple[Scene, ...]
    size: Size


class Diagram(NamedTuple):
    """Lined up under a picture of `scene` in which a pixel is `pixel` wide."""

    scene: Scene
    pixel: float
    span: float
    size: Size
    frame_size: Size


Bare = Fractal | Diagram
"""The costly parts of a frame, which can be made ahead and shared with other frames."""


def needs(frame: Frame, size: Size) -> Iterator[Bare]:
    frame = frame.fitted(size)
    if frame.grid is None:
        yield Fractal(frame.scene, frame.exposure, size)
    for pane in panes(frame.grid, size) if frame.grid else ():
        yield from needs(pane.frame, pane.picture.size)
        if diagram := _diagram(pane, size):
            yield diagram
    for dissolve in frame.dissolves:
        yield from needs(dissolve.frame, size)


def compose(frame: Frame, size: Size, made: Mapping[Bare, np.ndarray], frame_size: Size) -> np.ndarray:
    """A new array. `made` holds all that the frame `needs`."""
    frame = frame.fitted(size)
    if frame.grid is None:
        picture = made[Fractal(frame.scene, frame.exposure, size)].copy()
    else:
        picture = _panelled(panes(frame.grid, size), size, made, style_of(frame.scene, size))
    draw_marks(picture, frame.scene, frame.marks, frame_size=frame_size, banded=frame.grid is not None)
    for dissolve in frame.dissolves:
        # Mixed as encoded: in linear light, a bright picture would swamp a dark one early in the fade.
        pair = (Image.fromarray(each) for each in (picture, compose(dissolve.frame, size, made, frame_size)))
        picture = np.array(Image.blend(next(pair), next(pair), dissolve.amount))
    return picture


def _panelled(shown: list[Pane], size: Size, made: Mapping[Bare, np.ndarray], style: Style) -> np.ndarray:
    mount = blend(style.palette.ground, style.palette.ink, 0.09)
    picture = np.empty((size[1], size[0], 3), np.uint8)
    picture[:] = np.tile(np.array(channels(mount), np.uint8), (size[0], 1))
    for pane in shown:
        picture[pane.picture.slices] = compose(pane.frame, pane.picture.size, made, size)
        if pane.diagram and (diagram := _diagram(pane, size)):
            picture[pane.diagram.slices] = made[diagram]
        if pane.label:
            label = bare_text(pane.label, pane.label_em, pane.strip.size, style)
            paste(picture, label, pane.strip.left, pane.strip.top)
    return picture


def _diagram(pane: Pane, frame_size: Size) -> Diagram | None:
    scene, span = pane.frame.scene, pane.frame.bifurcation
    if pane.diagram is None or span is None:
        return None
    return Diagram(scene, scene.height / pane.picture.size[1], span, pane.diagram.size, frame_size)
