"""The plane as one picture shows it, and the strokes and cards that a pinned mark puts there."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from animate.model.marks import Pinned
from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.scene import Scene, Size
from animate.overlay import clipping
from animate.overlay.card import PILL_EM, Card, Style, contrasting, pill
from animate.shapes import Fill, Shape, Stroke
from animate.shapes.outlines import arrowhead, circle, polygons

LINE = 3.5
HALO, HALO_OPACITY = 2.0, 0.8
_ARROWHEAD = 24


class PinnedCard(NamedTuple):
    """A card that moves with the plane, centred between pixels."""

    card: Card
    centre: complex
    scale: float
    opacity: float
    yields: bool = False
    """Whether it fades where other text needs the room."""

    @property
    def half(self) -> complex:
        return self.scale * complex(*self.card.size) / 2


@dataclass
class Canvas:
    """Collects what one mark draws. Points are x + iy in frame coordinates, and sizes are in style units."""

    scene: Scene
    size: Size
    style: Style
    colour: str
    opacity: float
    plated: bool = True
    """Whether numbers stand on pills."""
    font: Font = DEFAULT_FONT
    tints: list[Fill] = field(default_factory=list)
    halos: list[Shape] = field(default_factory=list)
    strokes: list[Shape] = field(default_factory=list)
    cards: list[PinnedCard] = field(default_factory=list)

    def pixel(self, point: Any) -> Any:
        """Return where a point of the plane, or an array of them, is. Nothing is drawn at NaN."""
        x, y = self.scene.view.to_frame(self.size, point)
        return x + 1j * y

    def scale_at(self, point: complex) -> float:
        """Return about how many pixels a unit of the plane covers near a point, or 0 if that is hidden."""
        view, change = self.scene.view, 1e-7 * abs(point) or 1e-7
        here, *near = (view.projection.to_view(point + each) for each in (0, change, 1j * change))
        growth = 1 if view.projection.is_flat else min(abs(each - here) for each in near) / change
        return growth * self.size[1] / view.height if growth > 0 else 0.0

    def direction(self, angle: float) -> complex:
        """Return the direction in the frame of an angle of the plane."""
        return cmath.rect(1, -angle - self.scene.rotation)

    def inset(self, at: complex) -> float:
        """Return how far inside the picture a point is, in style units. It is negative outside."""
        if not cmath.isfinite(at):
            return -math.inf
        return min(at.real, at.imag, self.size[0] - at.real, self.size[1] - at.imag) / self.style.unit

    def lines(
        self, paths: Sequence[ArrayLike], width: float = LINE, *, filled: bool = False, halo: float = HALO
    ) -> None:
        """Draw polylines over a halo of the ground colour, so that they show on any picture."""
        if paths:
            unit, ground = self.style.unit, self.style.palette.ground
            halo_width, halo_opacity = (width + 2 * halo) * unit, HALO_OPACITY * self.opacity
            self.halos.append(Stroke(paths, halo_width, filled, colour=ground, opacity=halo_opacity))
            self.strokes.append(Stroke(paths, width * unit, filled, colour=self.colour, opacity=self.opacity))

    def dots(self, centres: Sequence[complex], radius: float) -> None:
        self.lines([[at] for at in centres if self.inset(at) > -2 * radius], 2 * radius)

    def rings(self, centres: Sequence[complex], radius: float, width: float = 3) -> None:
        visible = (at for at in centres if self.inset(at) > -2 * radius)
        self.lines([circle(at, radius * self.style.unit) for at in visible], width)

    def tint(self, corners: ArrayLike, opacity: float) -> None:
        self.tints.append(Fill(polygons([corners]), colour=self.colour, opacity=opacity * self.opacity))

    def arrow(self, tail: complex, tip: complex) -> None:
        if tail == tip or not cmath.isfinite(tip - tail):
            return
        direction = (tip - tail) / abs(tip - tail)
        head = min(_ARROWHEAD * self.style.unit, abs(tip - tail))
        self.lines(clipping.segment(tail, tip - 0.7 * head * direction, self.size))
        if self.inset(tip) > -2 * _ARROWHEAD:
            self.lines([arrowhead(tip, direction, head)], 0, filled=True)

    def bent_arrow(self, paths: Sequence[np.ndarray], tip: complex) -> None:
        """Draw the visible parts of an arrow's shaft, and its head if the last of them reaches the tip."""
        if paths and abs(paths[-1][-1] - tip) < 1:
            # The last stretch, as long as the head, is drawn straight.
            shaft = paths[-1][: max((abs(paths[-1] - tip) > _ARROWHEAD * self.style.unit).sum(), 1)]
            paths = [*paths[:-1], shaft]
            self.arrow(complex(shaft[-1]), tip)
        self.lines(paths)

    def number(self, text: str, at: complex, em: float, opacity: float = 1.0, ground: str = "") -> None:
        """Write a number on a pill, which fades before the picture's edge cuts it. `em` is in pixels."""
        palette = self.style.palette
        if ground:
            palette = replace(palette, ground=ground, ink=contrasting(ground))
        card, scale = pill(text, palette, self.font), em / PILL_EM
        if not self.plated:
            card = replace(card, plate=0)
        half = scale * complex(*card.size) / 2
        opacity *= min(1, self.inset(at - half) / 12, self.inset(at + half) / 12)
        if opacity > 0:
            self.cards.append(PinnedCard(card, at, scale, opacity * self.opacity, yields=True))


@singledispatch
def draw_on(mark: Pinned, canvas: Canvas) -> None:
    """Draw a pinned mark. Each type of mark has a function under `@draw_on.register`.

    It raises InputError for a scene that the mark does not apply to.
    """
    raise NotImplementedError(f"no function draws {type(mark).__name__}")


@singledispatch
def shortfall(mark: Pinned, scene: Scene, size: Size) -> str | None:
    """Say how a limit of ours keeps the mark from being drawn whole, in words that follow its table's name.

    It is asked of every frame, so it must be quick wherever no limit is near.
    """
    return None
