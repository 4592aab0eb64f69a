"""The bifurcation diagram: above each real c, the points that its orbit settles on."""

import math
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter

from animate import theory
from animate.colour.srgb import blend
from animate.model.marks import Font
from animate.model.scene import Scene, Size
from animate.overlay.card import PILL_EM, Style, pill
from animate.overlay.layout import style_of
from animate.overlay.ticks import round_below
from animate.shapes import Bitmap, Fill, Shape, Window
from animate.shapes.outlines import box

_ORBITS_PER_COLUMN = 3
_FEWEST_STEPS, _MOST_STEPS = 200, 2000
_STRIP = 640  # Columns at a time, which bounds the memory.
_TICK_EM = 24


class Diagram(NamedTuple):
    """Lined up under a picture of `scene` in which a pixel is `pixel` wide."""

    scene: Scene
    pixel: float
    span: float
    size: Size
    frame_size: Size


def orbit_coverage(diagram: Diagram) -> np.ndarray:
    """Return how much ink the orbits leave, as (H, W) uint8, with x = 0 across the middle."""
    columns = range(diagram.size[0])
    density = np.hstack([_density(diagram, columns[left : left + _STRIP]) for left in columns[::_STRIP]])
    return np.asarray(_coverage(density, style_of(diagram.scene, diagram.frame_size).unit))


def diagram_shapes(diagram: Diagram, coverage: np.ndarray, font: Font) -> list[Shape]:
    """Return the diagram with its rules and numbers, given its `orbit_coverage`."""
    style = style_of(diagram.scene, diagram.frame_size)
    palette, (width, height), ticks = style.palette, diagram.size, _ticks(diagram, style)
    rule = blend(palette.ground, palette.ink, 0.16)
    thickness, em = max(1, round(style.unit)), _TICK_EM * style.unit
    shapes: list[Shape] = [
        Window([], diagram.size, colour=palette.ground),
        *(Fill(box(complex(thickness, height)), at=int(x), colour=rule) for x in ticks),
        *(Fill(box(complex(width, thickness)), at=1j * y, colour=rule) for y in (0, height // 2)),
        Bitmap(coverage, colour=palette.ink),
    ]
    scale, zero = em / PILL_EM, pill("x = 0", palette, font)
    for x, text in ticks.items():
        card = pill(text, palette, font)
        if (opacity := min(1, (min(x, width - x) - scale * card.size[0] / 2) / em)) > 0:
            shapes.append(card.centred(complex(x, height - em), opacity, scale))
    return [*shapes, zero.centred(complex(scale * zero.size[0] / 2 + em / 2, height / 2), 1, scale)]


def _density(diagram: Diagram, columns: range) -> np.ndarray:
    """Return each pixel's count of orbit points, as a multiple of an even spread down its column."""
    scene, width, height = diagram.scene, len(columns), diagram.size[1]
    across = columns.start + (np.arange(width * _ORBITS_PER_COLUMN) + 0.5) / _ORBITS_PER_COLUMN
    steps = min(max(scene.iterations, _FEWEST_STEPS), _MOST_STEPS)
    mu = scene.center.real + diagram.pixel * (across - diagram.size[0] / 2)
    x = theory.bifurcation(mu, int(scene.maps[0].alpha), settle=2 * steps, keep=steps)
    # Points beyond the span go to spare rows above and below the diagram.
    rows = np.clip(x.T * (-height / 2 / diagram.span) + (height / 2 + 0.5), 0, height + 1)
    upper, length = rows.astype(np.intp), height + 2
    rows -= upper
    upper += np.arange(len(mu)) // _ORBITS_PER_COLUMN * length
    counts, lower = (
        np.bincount(upper.ravel(), weights, width * length).reshape(width, length).T
        for weights in (None, rows.ravel())
    )
    # A point is shared between the two nearest rows, so that a branch does not step as it moves.
    hits = (counts - lower)[1:-1] + lower[:-2]
    # A few strays in an otherwise empty column must not pass for a cycle.
    return hits * height / np.maximum(hits.sum(axis=0), steps / 8)


def _coverage(density: np.ndarray, unit: float) -> Image.Image:
    """Turn densities into ink. Branches are thickened to be seen from afar, and chaos is a haze."""
    haze = Image.fromarray((255 * (1 - np.exp(-0.22 * density))).astype(np.uint8))
    return haze.filter(ImageFilter.GaussianBlur(0.9 * unit)).point(lambda level: min(255, level * 3 // 2))


def _ticks(diagram: Diagram, style: Style) -> dict[float, str]:
    """Return round values of c, by their distance from the left edge."""
    centre, reach = diagram.scene.center.real, diagram.pixel * diagram.size[0] / 2
    spacing = round_below(420 * style.unit * diagram.pixel)
    first, last = ((centre + side * reach) / float(spacing) for side in (-1, 1))
    values = (count * spacing for count in range(math.ceil(first), math.floor(last) + 1))
    return {(float(c) - centre + reach) / diagram.pixel: f"{c:f}".replace("-", "−") for c in values}
