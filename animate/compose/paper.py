"""The text of a whole figure, recoloured so that it can be read on the white page."""

import re
from dataclasses import replace
from typing import Any

from animate.colour import oklab
from animate.colour.palettes import PALETTES
from animate.errors import InputError
from animate.model.marks import Caption, Mark, Placed, Text, Title
from animate.model.marks.styles import PLAIN, in_colour
from animate.model.marks.text import Span
from animate.typesetting.baseline import colour_of

PAPER = "paper"
"""The name of the palette of all that belongs to the whole figure."""

_COLOUR_IN_MATHS = re.compile(r"(\\(?:text|math)?color)\s*(?:\[(\w+)\])?\s*\{([^{}]*)\}")


def on_paper(mark: Mark, film_ink: str) -> Mark:
    """Return a mark that spans the panels as a figure shows it. `film_ink` is its usual colour in the film.

    Text at the top or the bottom stands on the page, and other text on its white plate. Without a plate it
    lies on the pictures, and keeps the film's colours.
    """
    if not (isinstance(mark, Placed) and mark.is_text):
        return mark
    is_banded = str(mark.position).startswith(("top", "bottom"))
    colour = getattr(mark, "colour", None)
    changes: dict[str, Any] = {"colour": colour or film_ink}
    if is_banded or mark.plate:
        changes = {name: _recoloured(getattr(mark, name)) for name in mark.options()}
        changes["colour"] = colour and _legible(colour)
    if is_banded and isinstance(mark, Title | Caption):
        changes["plate"] = False
    return replace(mark, **changes)


def legible_text(text: Text) -> Text:
    """Return a text in which the colours of its markup show on the page."""
    return replace(text, spans=tuple(map(_legible_span, text.spans)))


def _recoloured(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_recoloured, value))
    return legible_text(value) if isinstance(value, Text) else value


def _legible_span(span: Span) -> Span:
    if colour := colour_of(span.style.colour):
        span = replace(span, style=replace(span.style, colour=_legible(colour)))
    # Maths in a coloured box does not stand on the page.
    if not span.maths or "colorbox" in Text((span,)).characters:
        return span
    pieces = (_COLOUR_IN_MATHS.sub(_legible_command, p) if isinstance(p, str) else p for p in span.pieces)
    return replace(span, pieces=tuple(pieces))


def _legible_command(found: re.Match[str]) -> str:
    command, model, written = found.groups()
    try:
        colour = colour_of(in_colour(PLAIN, model, written).colour)
    except InputError:  # The formula defines this name itself.
        return found[0]
    return f"{command}{{{_legible(colour)}}}" if colour else found[0]


def _legible(colour: str) -> str:
    """Return black for white or a pale grey, a darker shade of any other pale colour, and else the colour."""
    palette = PALETTES[PAPER]
    shade = palette.legible(colour)
    return palette.ink if shade != colour and oklab.is_grey(colour) else shade
