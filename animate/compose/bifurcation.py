"""The bifurcation diagram: above each real c, the points that its orbit settles on."""

import math

import numpy as np
from PIL import Image, ImageFilter

from animate import theory
from animate.colour.srgb import blend, channels
from animate.compose.layers import Diagram
from animate.overlay.card import Style, glide, pill
from animate.overlay.layout import style_of
from animate.overlay.rulers import round_below

_ORBITS_PER_COLUMN = 3
_FEWEST_STEPS, _MOST_STEPS = 200, 2000
_STRIP = 640  # Columns at a time, which bounds the memory.
_TICK_EM = 24


def draw_diagram(diagram: Diagram) -> np.ndarray:
    """(H, W, 3) uint8, with x = 0 across the middle."""
    style = style_of(diagram.scene, diagram.frame_size)
    palette, (width, height) = style.palette, diagram.size
    ticks = _ticks(diagram, style)
    paper = Image.new("RGB", diagram.size, palette.ground)
    rule, thickness = channels(blend(palette.ground, palette.ink, 0.16)), max(1, round(style.unit))
    for x in ticks:
        paper.paste(rule, (int(x), 0, int(x) + thickness, height))
    for y in (0, height // 2):
        paper.paste(rule, (0, y, width, y + thickness))
    strips = [range(width)[left : left + _STRIP] for left in range(0, width, _STRIP)]
    density = np.hstack([_density(diagram, columns) for columns in strips])
    paper.paste(palette.ink, mask=_coverage(density, style.unit))
    picture, em = np.array(paper), max(1, round(_TICK_EM * style.unit))
    for x, text in ticks.items():
        card = pill(text, em, palette)
        opacity = min(1, (min(x, width - x) - card.size[0] / 2) / em)
        if opacity > 0:
            glide(picture, card, complex(x, height - em), 1, opacity)
    zero = pill("x = 0", em, palette)
    glide(picture, zero, complex(zero.size[0] / 2 + em / 2, height / 2), 1, 1)
    return picture


def _density(diagram: Diagram, columns: range) -> np.ndarray:
    """In each column, the points in view, as a multiple of what an even spread would give."""
    scene, width, height = diagram.scene, len(columns), diagram.size[1]
    across = columns.start + (np.arange(width * _ORBITS_PER_COLUMN) + 0.5) / _ORBITS_PER_COLUMN
    steps = min(max(scene.iterations, _FEWEST_STEPS), _MOST_STEPS)
    mu = scene.center.real + diagram.pixel * (across - diagram.size[0] / 2)
    x = theory.bifurcation(mu, int(scene.maps[0].alpha), settle=2 * steps, keep=steps)
    rows = height / 2 * (1 - np.clip(x, -diagram.span, diagram.span) / diagram.span)
    orbit, step = np.nonzero((rows >= 0.5) & (rows < height - 0.5))
    # Shared between the two nearest rows, so that a branch is smooth and does not step as it moves.
    upper, share = np.divmod(rows[orbit, step] - 0.5, 1)
    cells = upper.astype(int) * width + orbit // _ORBITS_PER_COLUMN
    hits = np.bincount(cells, 1 - share, width * height) + np.bincount(cells + width, share, width * height)
    hits = hits.reshape(height, width)
    # A few strays in an otherwise empty column must not pass for a cycle.
    return hits * height / np.maximum(hits.sum(axis=0), steps / 8)


def _coverage(density: np.ndarray, unit: float) -> Image.Image:
    """Branches are thickened to be seen from afar, and a chaotic band is a haze."""
    haze = Image.fromarray((255 * (1 - np.exp(-0.22 * density))).astype(np.uint8))
    return haze.filter(ImageFilter.GaussianBlur(0.9 * unit)).point(lambda level: min(255, level * 3 // 2))


def _ticks(diagram: Diagram, style: Style) -> dict[float, str]:
    """Round values of c, by their distance from the left edge."""
    centre, reach = diagram.scene.center.real, diagram.pixel * diagram.size[0] / 2
    spacing = round_below(420 * style.unit * diagram.pixel)
    first, last = ((centre + side * reach) / float(spacing) for side in (-1, 1))
    values = (count * spacing for count in range(math.ceil(first), math.floor(last) + 1))
    return {(float(c) - centre + reach) / diagram.pixel: f"{c:f}".replace("-", "−") for c in values}
