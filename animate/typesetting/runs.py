"""Type on one baseline, as cached masks."""

import itertools
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, ImageDraw

from animate.model.marks.live import FIGURE_SPACE
from animate.typesetting.fonts import Face, bundled, face_for, sized

DIGITS = "0123456789"

# The room that a line takes above and below its baseline, in ems, whatever its letters.
ASCENT, DESCENT = 0.88, 0.26


class Stamp(NamedTuple):
    """Coverage, and where its top left corner goes."""

    mask: Image.Image
    x: float
    y: float


class Run(NamedTuple):
    """Stamps placed from the left end of the baseline, with y downwards."""

    stamps: tuple[Stamp, ...]
    width: float
    ascent: float
    descent: float

    def at(self, x: float, y: float) -> tuple[Stamp, ...]:
        return tuple(Stamp(stamp.mask, stamp.x + x, stamp.y + y) for stamp in self.stamps)


def gap(width: float) -> Run:
    return Run((), width, 0, 0)


def join(runs: Iterable[Run]) -> Run:
    stamps: list[Stamp] = []
    width = ascent = descent = 0.0
    for run in runs:
        stamps += run.at(width, 0)
        width, ascent, descent = width + run.width, max(ascent, run.ascent), max(descent, run.descent)
    return Run(tuple(stamps), width, ascent, descent)


@lru_cache(maxsize=1024)
def glyphs(text: str, em: float, face: Face) -> Run:
    font = sized(face, em)
    left, top, right, bottom = map(int, font.getbbox(text, anchor="ls"))
    mask = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(mask).text((-left, -top), text, fill=255, font=font, anchor="ls")
    return Run((Stamp(mask, left, top),), font.getlength(text), ASCENT * em, DESCENT * em)


def prose(text: str, em: float, face: Face | None = None) -> Run:
    stretches = itertools.groupby(text, lambda character: face_for(character, face))
    return join(glyphs("".join(characters), em, found) for found, characters in stretches)


def italic(text: str, em: float) -> Run:
    return prose(text, em, bundled("DejaVuSans-Oblique"))


def tabular(text: str, em: float, face: Face | None = None) -> Run:
    """Without kerning and with digits of one width, so that changing one moves nothing."""
    return join(_cell(character, em, face) for character in text)


@lru_cache(maxsize=1024)
def _cell(character: str, em: float, face: Face | None) -> Run:
    if character not in DIGITS + FIGURE_SPACE:
        return prose(character, em, face)
    width = max(prose(digit, em, face).width for digit in DIGITS)
    if character == FIGURE_SPACE:
        return gap(width)
    run = prose(character, em, face)
    return run._replace(stamps=run.at((width - run.width) // 2, 0), width=width)
