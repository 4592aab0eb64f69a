"""Type that has been set: shapes, and where they stand on a baseline."""

from collections.abc import Iterable
from typing import NamedTuple

from PIL import ImageColor

from animate.errors import InputError
from animate.shapes import Shape

# The room that a line takes above and below its baseline, in ems, whatever its letters.
ASCENT, DESCENT = 0.88, 0.26


class Run(NamedTuple):
    """Shapes placed from the left end of the baseline, with y downwards."""

    shapes: tuple[Shape, ...]
    width: float
    ascent: float
    descent: float

    def at(self, x: float, y: float) -> tuple[Shape, ...]:
        return tuple(shape.moved(complex(x, y)) for shape in self.shapes)


def gap(width: float) -> Run:
    return Run((), width, 0, 0)


def join(runs: Iterable[Run]) -> Run:
    shapes: list[Shape] = []
    width = ascent = descent = 0.0
    for run in runs:
        shapes += run.at(width, 0)
        width, ascent, descent = width + run.width, max(ascent, run.ascent), max(descent, run.descent)
    return Run(tuple(shapes), width, ascent, descent)


def colour_of(written: str | None) -> str | None:
    """Return a colour of CSS as #rrggbb."""
    try:
        return written and "#" + bytes(min(level, 255) for level in ImageColor.getrgb(written)[:3]).hex()
    except ValueError:
        raise InputError(f"unknown colour '{written}'", "Use a name such as orange, or #rrggbb.") from None
