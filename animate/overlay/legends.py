"""Cards that explain the picture: the dial of the range and the legend."""

import cmath
import math
from functools import lru_cache

import numpy as np

from animate.errors import InputError
from animate.formulas.typed import TypedFormula
from animate.model.marks import Dial, Font, Legend
from animate.model.marks.live import Live
from animate.model.marks.resting import resting
from animate.model.scene import Scene
from animate.overlay.card import Card, CardSpace, Style, card, contrasting, make_card
from animate.shapes import Fill, Shape, Stroke, inked
from animate.shapes.outlines import arrowhead, box, circle
from animate.typesetting.runs import prose, tabular

_LEGEND_METHODS = ("escape", "period", "basin")
_NO_PERIOD = "none"
_EM = 28
_DIAL = 84
_ROW, _SWATCH, _ROWS = 40, 28, 13


@make_card.register
def dial(mark: Dial, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return a dial for each map, with an arrow once round from the cut. It turns with the picture."""
    if isinstance(formula := scene.formula, TypedFormula) and not any(
        f.graph.has_branch for f in formula.maps
    ):
        raise InputError(
            "the map has no fractional power, root or logarithm, and so no range", "Leave the dial out."
        )
    style = style.times(mark.size)
    unit, em = style.unit, 26 * style.unit
    lives = [Live("range", ".2pi", n + 1) for n in range(len(scene.maps))]
    briefs = [None if mark.moving else resting(live, scene) for live in lives]
    texts = [brief or live.of(scene).written for live, brief in zip(lives, briefs, strict=True)]
    ranges = [tabular(text, em, mark.font) for text in texts]
    width = max(run.width for run in [tabular("[−0.00π, 0.00π)", em, mark.font), *ranges])
    radius = _DIAL * unit
    layers: list[Shape] = []
    for index, (f, text) in enumerate(zip(scene.maps, ranges, strict=True)):
        left = index * (width + em)
        layers += _face(complex(left + width / 2, radius + 12 * unit), f.branch, scene.rotation, style)
        # Decimals are flush right, so that a sign that comes or goes moves no digit.
        x = left + (width - text.width) * (0.5 if briefs[index] else 1)
        layers.append(inked(style.palette.ink, text.at(x, round(2 * radius + 54 * unit))))
    return card(layers, len(ranges) * (width + em) - em, 2 * radius + 62 * unit, style)


@lru_cache(maxsize=8)
def _face(centre: complex, branch: float, rotation: float, style: Style) -> list[Shape]:
    unit, radius = style.unit, _DIAL * style.unit
    zero, cut = cmath.rect(1, -rotation), cmath.rect(1, -rotation - branch)
    ticks = [
        centre + zero * 1j ** (k / 2) * radius * np.array([0.93 if k % 2 else 0.86, 1]) for k in range(8)
    ]
    # A spiral, so that the range's two ends can be told apart.
    share = np.linspace(0, 0.955, 72)
    sweep = centre + cut * radius * (0.42 + 0.24 * share) * np.exp(-1j * math.tau * share)
    tip = centre + cut * radius * 0.66 * cmath.rect(1, 0.06)
    head = arrowhead(tip, (tip - sweep[-2]) / abs(tip - sweep[-2]), 20 * unit)
    needle = [centre, centre + cut * (radius + 8 * unit)]
    return [
        inked(style.muted, [Stroke([circle(centre, radius), *ticks], 2 * unit)]),
        inked(style.palette.ink, [Stroke([sweep], 3 * unit), Stroke([head], 0, filled=True)]),
        inked(style.palette.accent, [Stroke([needle, circle(centre, 2.5 * unit)], 5 * unit)]),
    ]


@make_card.register
def legend(mark: Legend, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return the legend. Where orbits diverge, `up_to` counts doublings of the escape step."""
    style = style.times(mark.size)
    palette, numbers = style.palette, range(1, mark.up_to + 1)
    if scene.method not in _LEGEND_METHODS:
        raise InputError(f"the {scene.method} method has no legend", "Use the method 'period' or 'escape'.")
    if scene.method != "escape":
        entries = [(str(p), palette.period(p)) for p in numbers if p <= scene.max_period]
        heading = "period" if scene.method == "period" else "period + basin − 1"
        return _legend(heading, (*entries, (_NO_PERIOD, palette.chaos)), style, mark.font)
    # Round a set that orbits diverge from, it takes a doubling of the step to change the colour.
    diverging = scene.formula.diverges
    steps = [step for n in numbers if (step := 2 ** (n - 1) if diverging else n) <= scene.iterations]
    shifts = scene.palette_scale, scene.palette_offset
    entries = [(str(step), palette.escape_step(step, diverging, *shifts)) for step in steps]
    if len(entries) > 1 and len({colour for _, colour in entries}) == 1:
        entries = [("any", entries[0][1])]
    return _legend("escape step", (*entries, ("never", palette.ground)), style, mark.font)


@lru_cache(maxsize=8)
def _legend(heading: str, entries: tuple[tuple[str, str], ...], style: Style, font: Font) -> Card:
    unit, em = style.unit, _EM * style.unit
    title, names = prose(heading, em, font), [prose(name, em, font) for name, _ in entries]
    columns = math.ceil(len(entries) / _ROWS)
    rows = math.ceil(len(entries) / columns)
    pitch = (_SWATCH + 14) * unit + max(name.width for name in names) + em
    side = max(1, round(_SWATCH * unit))
    layers: list[Shape] = [inked(style.muted, title.at(0, round(em)))]
    for index, ((word, colour), name) in enumerate(zip(entries, names, strict=True)):
        x, y = index // rows * pitch, (index % rows * _ROW + 48) * unit
        x, y = round(x), round(y)
        # Without a rim, the ground's own colour could not be seen.
        for shade, inset in ((style.muted, 0), (colour, side / 24)):
            layers.append(Fill(box(side * (1 + 1j), side / 4, inset), at=complex(x, y), colour=shade))
        if word == _NO_PERIOD:  # Struck through, since a palette may give it nearly the colour of period 1.
            stroke = complex(x, y) + _SWATCH * unit * np.array([0.2 + 0.8j, 0.8 + 0.2j])
            layers.append(inked(contrasting(colour), [Stroke([stroke], 2 * unit)]))
        layers.append(inked(style.palette.ink, name.at(x + (_SWATCH + 14) * unit, y + round(24 * unit))))
    return card(layers, max(title.width, columns * pitch - em), (rows * _ROW + 42) * unit, style)
