"""Text pinned to a point of the plane."""

from animate.model.marks import Label
from animate.overlay.captions import text_card
from animate.overlay.chart import Chart, Tag

_EM = 34
_RING, _NEAR, _FAR, _EDGE = 9, 20, 110, 12
_FADE = 40


def label(chart: Chart, mark: Label) -> None:
    """The text stays inside the picture, and fades once its point has left."""
    unit, size = chart.style.unit, complex(*chart.size)
    room = size - 2 * _EDGE * unit * (1 + 1j)
    em = _EM * unit * mark.size
    card = text_card(mark.text.of(chart.scene), em, mark.font, mark.colour, chart.style, room.real / 2, 0.5)
    point = chart.pixel(mark.point)
    chart.opacity *= min(1, 1 + chart.inset(point) / _FADE)
    if chart.opacity <= 0:
        return
    scale = min(1, room.real / card.size[0], room.imag / card.size[1])
    half, words = scale * complex(*card.size) / 2, mark.side.split("-")
    side = complex(("right" in words) - ("left" in words), ("bottom" in words) - ("top" in words))
    wanted = point + side / abs(side) * (_FAR if mark.arrow else _NEAR) * unit
    wanted += complex(side.real * half.real, side.imag * half.imag)
    centre = _clamped(wanted, size / 2, room / 2 - half)
    chart.tags.append(Tag(card, centre, scale, chart.opacity))
    if mark.arrow:
        # Aimed from inside the plate's rounded corners.
        chart.arrow(_clamped(point, centre, half - 3 * unit * (1 + 1j)), point)
    else:
        chart.lines(chart.circles([point], _RING), 3)


def _clamped(point: complex, centre: complex, half: complex) -> complex:
    """The nearest point of a rectangle."""
    offset = point - centre
    x, y = min(max(offset.real, -half.real), half.real), min(max(offset.imag, -half.imag), half.imag)
    return centre + complex(x, y)
