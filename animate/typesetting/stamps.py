"""Type that has been drawn: masks, and where they stand on a baseline."""

from collections.abc import Iterable
from typing import NamedTuple

from PIL import Image, ImageColor

from animate.errors import InputError

# The room that a line takes above and below its baseline, in ems, whatever its letters.
ASCENT, DESCENT = 0.88, 0.26

_MAXIMUM_PIXELS = 2**26


class Stamp(NamedTuple):
    """A mask, and where its top left corner goes.

    A mask of mode "L" takes the mark's ink. One of mode "RGBA", with straight alpha, has its own colours.
    """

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


def coloured(mask: Image.Image, colour: str | None) -> Image.Image:
    """`mask` in a colour of CSS, or as it is for None."""
    if colour is None:
        return mask
    try:
        image = Image.new("RGB", mask.size, ImageColor.getrgb(colour)[:3])
    except ValueError:
        raise InputError(f"unknown colour '{colour}'", "Use a name such as orange, or #rrggbb.") from None
    image.putalpha(mask)
    return image


def check_mask_size(width: int, height: int) -> None:
    if width * height > _MAXIMUM_PIXELS:
        raise InputError(f"a word or formula would be {width} by {height} pixels", "Make it smaller.")
