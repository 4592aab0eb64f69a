"""The readout. Every number hangs from its decimal point, in a column with room for a sign."""

from typing import NamedTuple

from animate.model.marks import Readout
from animate.model.marks.live import Live
from animate.model.scene import Scene
from animate.overlay.card import Card, Style, card
from animate.typesetting.runs import ASCENT, DESCENT, Stamp, italic, tabular

_EM = 30
_PITCH = 1.36
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class _Field(NamedTuple):
    label: str
    format: str
    widest_tail: str
    """Room kept from the decimal point on, so that the plate keeps its size."""


_FIELDS = {
    "alpha": _Field("α", ".2f", ".00"),
    "phi": _Field("φ", ".2pi", ".00π"),
    "range": _Field("θ", ".2pi", ".00π, 0.00π)"),
    "julia": _Field("c", ".4f", ".0000 + 0.0000i"),
    "height": _Field("h", ".3g", ".00e−00"),
    "escape_radius": _Field("R", ".1f", ".0"),
    "iterations": _Field("N", "d", "000000"),
}


def readout(mark: Readout, scene: Scene, style: Style) -> Card:
    em = _EM * style.unit
    rows = _rows(mark, scene)
    head_room = tabular("[−0", em).width
    labels: list[Stamp] = []
    numbers: list[Stamp] = []
    width = 0.0
    for index, row in enumerate(rows):
        x, y = 0.0, round((ASCENT + index * _PITCH) * em)
        for label, live in row:
            head, tail = (tabular(part, em) for part in _split(live, scene))
            labels += italic(label, em).at(x, y)
            point = round(x + (1.55 if len(scene.maps) > 1 else 1.15) * em) + max(
                head_room, head.width - em // 3
            )
            numbers += head.at(point - head.width, y) + tail.at(point, y)
            x = point + max(tail.width, tabular(_FIELDS[live.name].widest_tail, em).width)
            width, x = max(width, x), round(x + em)
    height = (ASCENT + (len(rows) - 1) * _PITCH + DESCENT) * em
    return card([(style.palette.accent, labels), (style.palette.ink, numbers)], width, height, style)


def _rows(mark: Readout, scene: Scene) -> list[list[tuple[str, Live]]]:
    """A system has a row for each map. One map's values go one under another, which suits a corner."""

    def entry(name: str, number: int = 0) -> tuple[str, Live]:
        label, format, _ = _FIELDS[name]
        return label + str(number or "").translate(_SUBSCRIPTS), Live(name, format, number or 1)

    of_a_map, count = ("alpha", "phi", "range"), len(scene.maps)
    if count == 1:
        rows = [[entry(name)] for name in of_a_map]
    else:
        rows = [[entry(name, number) for name in of_a_map] for number in range(1, count + 1)]
    return rows + [[entry(name)] for name in (*(() if scene.julia is None else ("julia",)), *mark.also)]


def _split(live: Live, scene: Scene) -> tuple[str, str]:
    """Before and from the decimal point; a whole number hangs from its first digit."""
    written = live.of(scene).written
    cut = written.index(".") if "." in written else 1
    return written[:cut], written[cut:]
