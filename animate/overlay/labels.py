"""Text pinned to a point of the plane."""

from animate.model.marks import Label
from animate.model.marks.options import ALIGNMENTS
from animate.overlay.canvas import Canvas, PinnedCard, draw_on
from animate.overlay.captions import text_card

_EM = 34
_RING, _NEAR, _FAR, _EDGE = 9, 20, 110, 12
_FADE = 40


@draw_on.register
def label(mark: Label, canvas: Canvas) -> None:
    """Draw a label, whose text stays inside the safe area and fades once its point has left the picture."""
    unit, (left, top, safe) = canvas.style.unit, mark.safe_area.inside(canvas.size)
    room = complex(*safe) - 2 * _EDGE * unit * (1 + 1j)
    em, align = _EM * unit * mark.size, ALIGNMENTS[mark.align or "center"]
    text = mark.text.of(canvas.scene)
    card = text_card(text, em, mark.font, mark.colour, canvas.style, room.real / 2, align)
    point = canvas.pixel(mark.point)
    canvas.opacity *= min(1, 1 + canvas.inset(point) / _FADE)
    if canvas.opacity <= 0:
        return
    scale = min(1, room.real / card.size[0], room.imag / card.size[1])
    half, words = scale * complex(*card.size) / 2, mark.side.split("-")
    side = complex(("right" in words) - ("left" in words), ("bottom" in words) - ("top" in words))
    wanted = point + side / abs(side) * (_FAR if mark.arrow else _NEAR) * unit
    wanted += complex(side.real * half.real, side.imag * half.imag)
    centre = _clamped(wanted, complex(left, top) + complex(*safe) / 2, room / 2 - half)
    canvas.cards.append(PinnedCard(card, centre, scale, canvas.opacity))
    if mark.arrow:
        # Aimed from inside the plate's rounded corners.
        canvas.arrow(_clamped(point, centre, half - 3 * unit * (1 + 1j)), point)
    elif mark.ring:
        canvas.rings([point], _RING)


def _clamped(point: complex, centre: complex, half: complex) -> complex:
    """Return the nearest point of the rectangle that reaches `half` from its centre."""
    offset = point - centre
    x, y = min(max(offset.real, -half.real), half.real), min(max(offset.imag, -half.imag), half.imag)
    return centre + complex(x, y)
