"""The marks that move with the plane, and the order in which their parts are drawn."""

from collections.abc import Iterable

import numpy as np

from animate.errors import InputError
from animate.model.marks import Pinned
from animate.model.marks.font import DEFAULT_FONT
from animate.model.scene import Scene, Size
from animate.overlay.canvas import Canvas, PinnedCard, draw_on
from animate.overlay.card import Style
from animate.overlay.layout import PlacedCard
from animate.shapes import Shape

_FADE = 8


def pinned_shapes(
    size: Size, scene: Scene, marks: Iterable[Pinned], style: Style, placed: Iterable[PlacedCard]
) -> list[Shape]:
    """Return the marks' lines and then their cards, so that no line crosses text. `placed` lies on top."""
    canvases = []
    for mark in marks:
        try:
            canvases.append(canvas_of(mark, scene, size, style))
        except InputError:
            if not mark.may_rest:
                raise
    cards = _uncrowded([pinned for canvas in reversed(canvases) for pinned in canvas.cards], placed, style)
    return [
        *(tint for canvas in canvases for tint in canvas.tints),
        *(stroke for canvas in canvases for stroke in canvas.halos + canvas.strokes),
        *(each.card.centred(each.centre, each.opacity, each.scale) for each in cards),
    ]


def _uncrowded(cards: list[PinnedCard], placed: Iterable[PlacedCard], style: Style) -> list[PinnedCard]:
    """Return the cards, with each number faded as it nears a placed card, a label or an earlier number."""
    taken = [
        PinnedCard(b.card, complex(b.left + b.right, b.top + b.bottom) / 2, 1, b.opacity) for b in placed
    ]
    first = len(taken)
    for pinned in sorted(cards, key=lambda pinned: pinned.yields):
        opacity = pinned.opacity
        for other in taken if pinned.yields else ():
            offset, reach = pinned.centre - other.centre, pinned.half + other.half
            apart = max(abs(offset.real) - reach.real, abs(offset.imag) - reach.imag)
            opacity *= 1 - other.opacity * min(1, max(0, -apart / (_FADE * style.unit)))
        if opacity > 0:
            taken.append(pinned._replace(opacity=opacity))
    return taken[first:]


def canvas_of(mark: Pinned, scene: Scene, size: Size, style: Style) -> Canvas:
    """Return what a mark draws. Raise InputError if it does not apply to the scene."""
    colour = getattr(mark, "colour", None) or (style.palette.accent if mark.accented else style.palette.ink)
    style = style if mark.plate else style._replace(plate=0)
    font = getattr(mark, "font", None) or DEFAULT_FONT
    canvas = Canvas(scene, size, style, colour, mark.opacity, mark.plate, font)
    with np.errstate(all="ignore"):  # In a deep view, a far point's pixel can overflow.
        draw_on(mark, canvas)
    return canvas
