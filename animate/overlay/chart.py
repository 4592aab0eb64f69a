"""The plane as one picture shows it, and the strokes and tags that a mark puts there."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from animate.colour.palettes import Palette
from animate.colour.srgb import brightness
from animate.model.scene import Scene, Size
from animate.overlay import clipping
from animate.overlay.card import Card, Style
from animate.overlay.pen import Stroke, Tint, arrowhead, circle
from animate.typesetting.runs import tabular

LINE = 3.5
_HALO, _HALO_OPACITY = 2.0, 0.8
_ARROWHEAD = 24


class Tag(NamedTuple):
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
class Chart:
    """Points are x + iy in frame coordinates; widths and radii are in the style's units."""

    scene: Scene
    size: Size
    style: Style
    colour: str
    opacity: float
    tints: list[Tint] = field(default_factory=list)
    halos: list[Stroke] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    tags: list[Tag] = field(default_factory=list)

    def pixel(self, point: Any) -> Any:
        """Where a point of the plane, or an array of them, is."""
        x, y = self.scene.view.to_frame(self.size, point)
        return x + 1j * y

    def direction(self, angle: float) -> complex:
        """Which way an angle of the plane points."""
        return cmath.rect(1, -angle - self.scene.rotation)

    def inset(self, at: complex) -> float:
        """How far inside the picture a point is, in units; negative outside."""
        return min(at.real, at.imag, self.size[0] - at.real, self.size[1] - at.imag) / self.style.unit

    def lines(self, paths: Sequence[np.ndarray], width: float = LINE) -> None:
        """Over a halo of the ground colour, so that they show on any picture."""
        self._halo(paths, width)
        self._add(self.strokes, paths, self.colour, width, 1)

    def shapes(self, outlines: Sequence[np.ndarray]) -> None:
        self._halo(outlines, 0)
        self._add(self.strokes, outlines, self.colour, 0, 1)

    def tint(self, spans: Sequence[tuple[int, int, int]], opacity: float) -> None:
        self.tints.append(Tint(spans, self.colour, opacity * self.opacity))

    def circles(self, centres: Sequence[complex], radius: float) -> list[np.ndarray]:
        return [circle(at, radius * self.style.unit) for at in centres if self.inset(at) > -2 * radius]

    def arrow(self, tail: complex, tip: complex) -> None:
        if tail == tip:
            return
        direction = (tip - tail) / abs(tip - tail)
        head = min(_ARROWHEAD * self.style.unit, abs(tip - tail))
        self.lines(clipping.segment(tail, tip - 0.7 * head * direction, self.size))
        if self.inset(tip) > -2 * _ARROWHEAD:
            self.shapes([arrowhead(tip, direction, head)])

    def number(self, text: str, at: complex, em: float, opacity: float = 1.0, ground: str = "") -> None:
        """On a pill, which fades as it nears the picture's edge and so is never cut. `em` is in pixels."""
        drawn_em = 2 * math.ceil(em / 2)  # A few sizes are drawn, and scaled to those between.
        palette = self.style.palette
        if ground:
            palette = replace(
                palette, ground=ground, ink="#000000" if brightness(ground) > 0.18 else "#ffffff"
            )
        card, scale = pill(text, drawn_em, palette), em / drawn_em
        half = scale * complex(*card.size) / 2
        opacity *= min(1, self.inset(at - half) / 12, self.inset(at + half) / 12)
        if opacity > 0:
            self.tags.append(Tag(card, at, scale, opacity * self.opacity, yields=True))

    def _halo(self, paths: Sequence[np.ndarray], width: float) -> None:
        self._add(self.halos, paths, self.style.palette.ground, width + 2 * _HALO, _HALO_OPACITY)

    def _add(
        self, strokes: list[Stroke], paths: Sequence[np.ndarray], colour: str, width: float, opacity: float
    ) -> None:
        if paths:
            strokes.append(Stroke(paths, colour, width * self.style.unit, opacity * self.opacity))


@lru_cache(maxsize=256)
def pill(text: str, em: int, palette: Palette) -> Card:
    run, height = tabular(text, em), 2 * round(0.7 * em)
    width = max(height, math.ceil(run.width + 0.6 * em))
    stamps = run.at((width - run.width) / 2, height / 2 + 0.365 * em)  # Digits are 0.73 em tall.
    return Card([(palette.ink, stamps)], (width, height), (0, 0), height / 2, palette, rim=0)
