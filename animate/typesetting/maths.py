"""Maths as shapes, with a `Fill` for each symbol.

A formula is laid out once, with zeros for its live digits, and each frame only adds those digits.
That also keeps everything else in the formula still.
"""

import itertools
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.marks.live import WrittenNumber
from animate.model.marks.text import Span
from animate.shapes import Fill, Shape, ShapeGroup
from animate.typesetting.baseline import ASCENT, DESCENT, Run, colour_of
from animate.typesetting.layout import FormulaPart, Layout, lay_out
from animate.typesetting.runs import prose

_SLOT = "\0"  # Stands for a live digit; text holds no control characters.
SIDE_BEARING = 0.04  # In ems. TeX's boxes are tighter than those of prose.


class _Template(NamedTuple):
    """A formula whose live digits are slots."""

    tex: str
    display: bool
    colour: str | None
    font: Font

    def filled(self, digits: str) -> Layout:
        """Lay the formula out with these digits, and with zeros in the slots that are left."""
        supply = iter(digits)
        return lay_out(re.sub(_SLOT, lambda _: next(supply, "0"), self.tex), *self[1:])


def typeset(span: Span, em: float, font: Font = DEFAULT_FONT) -> Run:
    """Set a span of maths whose live values are written out. `font` is tried first for its words."""
    template = _Template("".join(map(_tex, span.pieces)), span.display, span.style.colour, font)
    numbers = "".join(piece.written for piece in span.pieces if isinstance(piece, WrittenNumber))
    digits = re.findall("[0-9]", numbers)
    (_, width, ascent, descent), stretches = template.filled(""), _stretches(template, em)
    # The shapes keep the formula's order, in which a vector page is searched.
    shapes: list[Shape] = [stretches[0]]
    for (index, slots), after in zip(sorted(_slots(template).items()), stretches[1:], strict=True):
        shapes += _live(template, index, tuple((offset, digits[slot]) for offset, slot in slots.items()), em)
        if after.shapes:
            shapes.append(after)
    return Run(
        tuple(shapes), (width + 2 * SIDE_BEARING) * em, max(ascent, ASCENT) * em, max(descent, DESCENT) * em
    )


def _tex(piece: object) -> str:
    return re.sub("[0-9]", _SLOT, piece.tex) if isinstance(piece, WrittenNumber) else str(piece)


@lru_cache(maxsize=256)
def _slots(template: _Template) -> dict[int, dict[int, int]]:
    """Return for each part that shows live digits which slot is at which offset in its text."""
    slots: dict[int, dict[int, int]] = {}
    zeros = template.filled("").parts
    # Parts do not come in the order of the source, so slots are traced, nine at a time, by their digit.
    for first in range(0, template.tex.count(_SLOT), 9):
        probe = template.filled("0" * first + "123456789").parts
        for index, (zero, part) in enumerate(zip(zeros, probe, strict=False)):
            for offset, (before, after) in enumerate(zip(zero.text, part.text, strict=False)):
                if before != after and after.isdigit():
                    slots.setdefault(index, {})[offset] = first + unicodedata.digit(after) - 1
    return slots


@lru_cache(maxsize=256)
def _stretches(template: _Template, em: float) -> list[ShapeGroup]:
    """Return what stands before, between and after the parts with live digits."""
    parts = template.filled("").parts
    return [
        ShapeGroup(
            tuple(shape for part in parts[start + 1 : stop] for shape in _shapes(part, em, template.font))
        )
        for start, stop in itertools.pairwise([-1, *sorted(_slots(template)), len(parts)])
    ]


@lru_cache(maxsize=4096)
def _live(
    template: _Template, index: int, digits: tuple[tuple[int, str], ...], em: float
) -> tuple[Shape, ...]:
    """Return one part with these digits at these offsets, in the place that it has with zeros."""
    part = template.filled("").parts[index]
    if part.outline is None:
        part = part._replace(text="".join(dict(digits).get(n, c) for n, c in enumerate(part.text)))
    else:
        digit = template.filled(digits[0][1] * template.tex.count(_SLOT)).parts[index]
        part = part._replace(outline=digit.outline, text=digit.text)
    return _shapes(part, em, template.font)


def _shapes(part: FormulaPart, em: float, font: Font) -> tuple[Shape, ...]:
    at = complex(part.x + SIDE_BEARING, part.y) * em
    if part.outline is None:
        return prose(part.text, part.size * em, font, part.style).at(at.real, at.imag)
    colour = colour_of(part.style.colour)
    return (Fill(part.outline, part.size * em, part.text.strip(), at=at, colour=colour),)
