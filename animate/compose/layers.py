"""A frame put together from its pictures, diagrams, marks and cross-fades."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from PIL import Image

from animate.colour.srgb import blend, channels
from animate.compose.panes import Pane, panes
from animate.compose.pictures import Fractal
from animate.model.frame import Frame
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.numerics.compiling import copied, empty
from animate.overlay import draw_marks
from animate.overlay.captions import bare_text
from animate.overlay.card import Style, paste
from animate.overlay.layout import style_of


class Diagram(NamedTuple):
    """Lined up under a picture of `scene` in which a pixel is `pixel` wide."""

    scene: Scene
    pixel: float
    span: float
    size: Size
    frame_size: Size


Layer = Fractal | Diagram
"""The costly parts of a frame, which can be made ahead and shared with other frames."""


def layers_of(frame: Frame, size: Size) -> Iterator[Layer]:
    frame = frame.fitted(size)
    if frame.grid is None:
        yield Fractal(frame.scene, frame.exposure, size, frame.camera)
    for pane in panes(frame.grid, size) if frame.grid else ():
        yield from layers_of(pane.frame, pane.picture.size)
        if diagram := _diagram(pane, size):
            yield diagram
    for dissolve in frame.dissolves:
        yield from layers_of(dissolve.frame, size)


def compose(
    frame: Frame, settings: RenderSettings, made: Mapping[Layer, np.ndarray], spare: bool
) -> np.ndarray:
    """`made` holds all the frame's layers, and the result may be one of them. Only if they are `spare` may
    marks be drawn on it."""
    size = settings.size
    if not settings.transparent:
        return _composed(frame, size, made, size, None, in_place=spare and not frame.dissolves)
    # Marks are drawn on opaque pictures. The frame over black and over white shows how much of each is seen.
    dark, bright = (_composed(frame, size, made, size, level).astype(np.int16) for level in (0, 255))
    alpha = (255 - (bright - dark).sum(axis=2, keepdims=True) // 3).clip(0, 255)
    colour = np.minimum(dark * (255 / np.maximum(alpha, 1, dtype=np.float32)) + 0.5, 255)
    return np.concatenate([colour, alpha], axis=2).astype(np.uint8)


def _composed(
    frame: Frame,
    size: Size,
    made: Mapping[Layer, np.ndarray],
    frame_size: Size,
    backdrop: int | None,
    in_place: bool = False,
) -> np.ndarray:
    """A frame or a panel as RGB. Transparent pictures are laid over the grey level `backdrop`."""
    frame = frame.fitted(size)
    if frame.grid is None:
        picture = made[Fractal(frame.scene, frame.exposure, size, frame.camera)]
        if backdrop is not None:
            picture = _over(picture, backdrop)
        elif frame.marks and not in_place:
            picture = copied(picture)
    else:
        picture = _panelled(panes(frame.grid, size), size, made, style_of(frame.scene, size), backdrop)
    draw_marks(picture, frame.scene, frame.marks, frame_size=frame_size, banded=frame.grid is not None)
    for dissolve in frame.dissolves:
        # Mixed as encoded: in linear light, a bright picture would swamp a dark one early in the fade.
        coming = _composed(dissolve.frame, size, made, frame_size, backdrop)
        picture = np.array(Image.blend(Image.fromarray(picture), Image.fromarray(coming), dissolve.amount))
    return picture


def _over(picture: np.ndarray, backdrop: int) -> np.ndarray:
    image, under = Image.fromarray(picture), Image.new("RGB", picture.shape[1::-1], (backdrop,) * 3)
    under.paste(image, mask=image)
    return np.array(under)


def _panelled(
    shown: list[Pane], size: Size, made: Mapping[Layer, np.ndarray], style: Style, backdrop: int | None
) -> np.ndarray:
    mount = blend(style.palette.ground, style.palette.ink, 0.09)
    picture = empty((size[1], size[0], 3), np.uint8)
    picture[:] = np.tile(
        np.array(channels(mount) if backdrop is None else (backdrop,) * 3, np.uint8), (size[0], 1)
    )
    for pane in shown:
        picture[pane.picture.slices] = _composed(pane.frame, pane.picture.size, made, size, backdrop)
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
