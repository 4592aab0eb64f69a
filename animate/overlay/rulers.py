"""The axes and the scale bar."""

import cmath
import math
import re
from dataclasses import replace
from decimal import Decimal

import numpy as np

from animate.errors import InputError
from animate.model.marks import Axes, ScaleBar
from animate.model.scene import Scene
from animate.model.view import View
from animate.overlay import clipping, straight
from animate.overlay.canvas import Canvas, draw_on
from animate.overlay.card import PILL_EM, Card, CardSpace, Style, card, make_card, pill
from animate.overlay.ticks import power_of_ten, round_below
from animate.parsing.digits import EXACT, parts_of
from animate.shapes import Stroke, inked
from animate.typesetting.runs import tabular

_TICK_EM, _TICK, _EDGE, _MARGIN = 24, 9, 20, 16
_BAR = 220
_LONGEST = 20


@make_card.register
def scale_bar(mark: ScaleBar, scene: Scene, style: Style, room: CardSpace) -> Card:
    """Return a bar of a round length in the plane. Its card keeps one size while it grows and shrinks."""
    style, pixel = style.times(mark.size), _plane_per_view(scene.view) * scene.height / room.picture[1]
    unit, width = style.unit, _BAR * style.unit
    length = round_below(width * pixel)
    digit, power = length.as_tuple().digits[0], length.adjusted()
    text = f"{length:f}" if abs(power) < 4 else f"{digit} × {power_of_ten(power)}"
    label = tabular(text, 28 * unit, mark.font)
    left, right = ((width + side * float(length) / pixel) / 2 + 46j * unit for side in (-1, 1))
    tick = np.array([-7j, 7j]) * unit
    bar = Stroke([[left, right], left + tick, right + tick], 3 * unit)
    shapes = [bar, *label.at((width - label.width) / 2, round(26 * unit))]
    return card([inked(style.palette.ink, shapes)], width, 56 * unit, style)


def _plane_per_view(view: View) -> float:
    """Return the length in the plane of a unit of the view, across the middle of the picture."""
    if view.projection.is_flat:
        return 1.0
    # The step is small for the view, and still hundreds of times what rounding can change.
    step = max(1e-4 * view.height, 1e-13 * max(abs(view.center), 1))
    across = cmath.rect(step, -view.rotation) * np.array([-1, 0, 1])
    with np.errstate(all="ignore"):
        left, middle, right = view.projection.to_plane(view.center + across)
        scale, bend = np.abs([right - left, right - 2 * middle + left]) / (2 * step)
    # At ∞ rounding leaves a huge but finite point, which then lies far from the line between its neighbours.
    if not (bend < 0.1 * scale and 1e-280 < scale < 1e280):
        fault = "the plane has no finite scale at the middle of this view"
        raise InputError(fault, "Move the centre, or leave the scale bar out.")
    return float(scale)


@draw_on.register
def axes(mark: Axes, canvas: Canvas) -> None:
    """Draw the axes. One that leaves the picture leaves its ticks behind, along the edge."""
    if straight.is_bent(canvas):
        straight.bent_axes(canvas, _TICK_EM * canvas.style.unit)
        return
    pixel = canvas.scene.height / canvas.size[1]
    # Deep in a zoom the numbers are long, and need more room.
    digits = math.log10(max(abs(canvas.scene.center), 1) / (200 * canvas.style.unit * pixel))
    extra = max(50 * min(digits, _LONGEST - 6) - 160, 0) * canvas.style.unit
    # Even a small panel gets a tick on each side of its middle.
    spacing = round_below((min(330 * canvas.style.unit, 0.36 * min(canvas.size)) + extra) * pixel)
    # The frame's shorter side is 1080 units. In a much smaller picture, the numbers and ticks shrink too.
    scale = min(max(min(canvas.size) / canvas.style.unit / 700, 0.6), 1)
    canvas = replace(canvas, style=canvas.style.times(scale))
    _axis(canvas, 1, spacing, "", 2 / scale)
    _axis(canvas, 1j, spacing, "i", 2 / scale)


def _elided(value: Decimal) -> str:
    """Return a long number's first and last digits. Neighbouring ticks differ only in the last."""
    text = f"{value:f}"
    return text if len(text) <= _LONGEST else f"{text[:7]}…{text[-8:]}"


def _axis(canvas: Canvas, along: complex, spacing: Decimal, suffix: str, weight: float) -> None:
    unit, (width, height) = canvas.style.unit, canvas.size
    pixel = canvas.scene.height / height
    direction = canvas.direction(0) * along.conjugate()
    middle, centre = complex(width, height) / 2, canvas.scene.center / along
    # `across` points from the middle of the picture to the axis, `distance` pixels away.
    across, distance = 1j * direction * math.copysign(1, centre.imag), abs(centre.imag) / pixel
    reach = 0.5 / max(abs(across.real) / width, abs(across.imag) / height) - _EDGE * unit
    foot = middle + across * min(distance, reach)
    # The axis stops short of the edge, so that it does not seem to run on into the next panel.
    canvas.lines(clipping.chord(middle + across * distance, direction, canvas.size, _MARGIN * unit), weight)
    # Numbers go below or to the left, and cross over as the edge comes near on that side.
    side = 1j * direction * (1 if along == 1 else -1)
    room = reach - distance if (side / across).real > 0 else math.inf
    coordinate = parts_of(canvas.scene.center)[along != 1]
    ends = (EXACT.add(coordinate, Decimal(end * abs(middle) * pixel)) for end in (-1, 1))
    first, last = (EXACT.divide(end, spacing) for end in ends)
    ticks = []
    for count in range(math.ceil(first), math.floor(last) + 1):
        value = EXACT.multiply(count, spacing)
        at = foot + direction * float(EXACT.subtract(value, coordinate)) / pixel
        if (count == 0 and distance < reach) or canvas.inset(at) < _MARGIN:
            continue
        ticks.append(at + side * _TICK * unit * np.array([-1, 1]))
        text = re.sub("^(−?)1i", r"\1i", f"{_elided(value)}{suffix}".replace("-", "−"))
        number = pill(text, canvas.style.palette, canvas.font)
        card_width, card_height = (n * _TICK_EM * unit / PILL_EM for n in number.size)
        clearance = (abs(side.real) * card_width + abs(side.imag) * card_height) / 2 + (_TICK + 6) * unit
        crowded = min(1, max(0, (2 * clearance - room) / (20 * unit)))
        canvas.number(text, at + side * clearance * (1 - 2 * crowded), _TICK_EM * unit)
    canvas.lines(ticks, weight)
