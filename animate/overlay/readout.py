"""The readout: a row for each value that moves or matters.

A value at rest is written as briefly as is exact. One that moves has a fixed number of digits, which hang
from the decimal point in a column with room for a sign, so that neither they nor the plate jitter.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from animate.formulas.typed import TypedFormula
from animate.model.marks import READOUT_ROWS, Font, Readout
from animate.model.marks.live import Live, write, write_complex
from animate.model.marks.resting import resting
from animate.model.marks.styles import TextStyle
from animate.model.parameters import MAP_PARAMETERS
from animate.model.scene import Scene
from animate.overlay.card import Card, CardSpace, Style, card, make_card
from animate.overlay.ticks import power_of_ten
from animate.shapes import Shape, inked
from animate.typesetting.runs import ASCENT, DESCENT, Run, gap, join, prose, tabular

_EM = 34
_PITCH = 1.36
_HEAD = re.compile(r"\[?−?\d*")
"""All that comes before the first decimal point."""
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class _Row(NamedTuple):
    symbol: str
    format: str
    widest: str
    """A moving value that needs as much room as any."""
    relation: str = "="


_ROWS = {
    "alpha": _Row("α", ".2f", "−0.00"),
    "phi": _Row("φ", ".2pi", "−0.00π"),
    "range": _Row("θ", ".2pi", "[−0.00π, −0.00π)", "∈"),
    "julia": _Row("c", ".4f", "−0.0000 + 0.0000i"),
    "height": _Row("height", ".2e", "0.00 × 10⁻⁰⁰⁰"),
    "escape_radius": _Row("R", ".1f", "000.0"),
    "iterations": _Row("N", "d", "000000"),
}
_PARAM, _MOST_PARAMS = "params.", 8
_PARAM_ROW = _Row("", ".3f", "−0.000")


@make_card.register
def readout(mark: Readout, scene: Scene, style: Style, room: CardSpace) -> Card:
    return _card(mark, scene.only("orbit", "view"), style)


@lru_cache(maxsize=16)
def _card(mark: Readout, scene: Scene, style: Style) -> Card:
    em = _EM * mark.size * style.unit
    grid = _grid(mark, scene)
    if not grid:
        return Card([], (1, 1), (0, 0), 0, style.palette, False)
    symbols: list[Shape] = []
    values: list[Shape] = []
    x = 0.0
    for column in range(max(map(len, grid), default=0)):
        cells = [(index, row[column]) for index, row in enumerate(grid) if column < len(row)]
        names = [_symbol(live, len(scene.maps) > 1, em, mark.font) for _, live in cells]
        relation_x = round(x + max(name.width for name in names) + 0.3 * em)
        for (index, live), name in zip(cells, names, strict=True):
            y, value = round((ASCENT + index * _PITCH) * em), _value(live, mark, scene, em)
            symbols += name.at(round(relation_x - 0.3 * em - name.width), y)
            symbols += prose(_row(live).relation, em, mark.font).at(relation_x, y)
            values += value.at(round(relation_x + 1.15 * em), y)
            x = max(x, relation_x + 2.15 * em + value.width)
    height = (ASCENT + (len(grid) - 1) * _PITCH + DESCENT) * em
    layers = [inked(style.palette.accent, symbols), inked(style.palette.ink, values)]
    return card(layers, x - em, height, style.times(mark.size))


def _grid(mark: Readout, scene: Scene) -> list[list[Live]]:
    """Return the values in rows. Each map of a system has one row, and any other value has its own."""
    names = [name for name in READOUT_ROWS if name in (*mark.rows, *mark.also)]
    names = [name for name in names if name != "julia" or scene.julia is not None] or ["alpha"]
    if isinstance(formula := scene.formula, TypedFormula):
        names = _typed_rows(names, scene, formula)
    count = len(scene.maps)
    across = [name for name in names if count > 1 and _is_per_map(name)]
    maps = [[Live(name, _ROWS[name].format, number + 1) for name in across] for number in range(count)]
    return [*filter(None, maps), *([Live(name, _format(name))] for name in names if name not in across)]


def _typed_rows(names: list[str], scene: Scene, formula: TypedFormula) -> list[str]:
    """Return the params that a typed map uses, and those of `names` that mean something for it."""
    used = scene.map_names
    params = [_PARAM + name for name in scene.params or () if name in used]
    matters = {"range": any(f.graph.has_branch for f in formula.maps), "julia": "c" in used}
    others = [name for name in names if name not in ("alpha", "phi") and matters.get(name, True)]
    return [*(name for name in ("alpha", "phi") if name in used), *params[:_MOST_PARAMS], *others]


def _format(name: str) -> str:
    return _ROWS.get(name, _PARAM_ROW).format


def _row(live: Live) -> _Row:
    return _ROWS.get(live.name) or _PARAM_ROW._replace(symbol=live.name.removeprefix(_PARAM))


def _is_per_map(name: str) -> bool:
    return name == "range" or name in MAP_PARAMETERS


def _symbol(live: Live, in_system: bool, em: float, font: Font) -> Run:
    symbol = _row(live).symbol
    number = str(live.map).translate(_SUBSCRIPTS) if in_system and _is_per_map(live.name) else ""
    # An italic α without serifs would pass for an a.
    return prose(symbol + number, em, font, TextStyle(italic=len(symbol) == 1 and not font.sans))


def _value(live: Live, mark: Readout, scene: Scene, em: float) -> Run:
    if live.name.startswith(_PARAM):
        return _param_value(live, mark, scene, em)
    brief = None if live.name in mark.moving else resting(live, scene)
    written, widest = brief or _with_power_of_ten(live.of(scene).written), _ROWS[live.name].widest
    run = tabular(written, em, mark.font)
    # α keeps its place when it comes to rest. A short angle, such as π/2, has no digits to line up.
    if live.name == "alpha" or ("−" in widest and live.name in mark.varying and not brief):
        heads = (_HEAD.findall(text)[0] for text in (written, widest))
        head, widest_head = (tabular(each, em, mark.font).width for each in heads)
        run = join([gap(max(widest_head - head, -em / 4)), run])
    if live.name not in mark.varying:
        return run
    return _with_room_for(widest, run, em, mark.font)


def _param_value(live: Live, mark: Readout, scene: Scene, em: float) -> Run:
    assert scene.params is not None
    value, moving = scene.params[_row(live).symbol], live.name in mark.moving or _row(live).symbol == "t"
    brief = None if moving else resting(Live("julia", live.format), scene.with_values({"julia": value}))
    form = live.format if not value or abs(value) >= 0.01 or live.name in mark.varying else ".2e"
    written = brief or (write_complex(value, form) if value.imag else write(value.real, form))
    run = tabular(written, em, mark.font)
    if live.name not in mark.varying:
        return run
    widest = _PARAM_ROW.widest + " + 0.000i" * bool(value.imag)
    return _with_room_for(widest, run, em, mark.font)


def _with_room_for(widest: str, run: Run, em: float, font: Font) -> Run:
    """Return the run with the width of the text `widest`, and a little more since signs differ in width."""
    return run._replace(width=max(run.width, tabular(widest, em, font).width + 0.1 * em))


def _with_power_of_ten(written: str) -> str:
    digits, _, exponent = written.replace("−", "-").partition("e")
    return f"{digits} × {power_of_ten(int(exponent))}" if exponent else written
