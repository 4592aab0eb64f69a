"""A palette: which colour stands for which escape step and period. Nothing here depends on a frame."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from animate.colour import oklab
from animate.colour.srgb import blend, contrast

# A period and its double touch, so their colours are kept at least this far apart in OKLab where possible.
_DISTINCT = 0.2
_LEAST_CONTRAST = 3.0  # WCAG asks this of large type and of graphics.


def island_phase(step: Any, log2: Any = math.log2) -> Any:
    """Return how far `Palette.escape` has run at a step or an array of them, where 1 is there and back.

    The first dozen steps take it nearly to its far end. After that it runs on slowly, so that the late steps
    of a deep zoom still differ.
    """
    doublings = log2(step)
    return 0.5 * doublings / (doublings + 1.9) + (step - 1) / 200


def diverging_phase(step: Any, log2: Any = math.log2) -> Any:
    """Return how many times `Palette.diverge` has run through at a step or an array of them.

    Steps crowd together near a set's edge, and a square root and a logarithm slow the colours down there.
    """
    return 0.055 * (step**0.5 - 1) + 0.085 * log2(step)


@dataclass(frozen=True)
class Palette:
    """Colours as `#rrggbb`."""

    ground: str
    """Orbits that stay bounded, and period 1."""
    glow: str
    """The ground where it is about to lose its stability."""
    chaos: str
    """Orbits with no period."""
    escape: tuple[str, ...]
    """For a map with a pole, whose escapes are islands: from the first step to the late ones."""
    diverge: tuple[str, ...]
    """For a map whose orbits diverge: a cycle of colours from early escapes on, whose last is its first."""
    edge: str
    """The edge of a set from which orbits diverge, and its filaments."""
    periods: tuple[str, ...]
    """Periods 2, 3, and so on."""
    ink: str
    """Text and lines."""
    accent: str
    """Annotations that must stand out from the ink."""
    depth: float = 1.0
    """How strongly islands and buds are shaded from centre to rim; 0 is flat."""
    haze: float = 0.0
    """How much the colours of `diverge` fade to the ground far from the set."""

    def period(self, period: int) -> str:
        """Return the colour of a period at the centre of its bud. 0 stands for none."""
        if period < 2:
            return self.ground if period else self.chaos
        return self.periods[_period_index(self.periods, period)]

    def legible(self, colour: str) -> str:
        """Return a colour mixed with as much ink as it needs to show on the ground."""
        shades = (blend(colour, self.ink, tenths / 10) for tenths in range(11))
        return next((each for each in shades if contrast(each, self.ground) >= _LEAST_CONTRAST), self.ink)

    def escape_step(self, step: float, diverging: bool = False, scale: float = 1, offset: float = 0) -> str:
        """Return the colour of an escape at `step`, under a `palette_scale` and a `palette_offset`."""
        phase = (scale * (diverging_phase(step) if diverging else island_phase(step)) + offset) % 1
        return oklab.gradient(self.diverge if diverging else there_and_back(self.escape), phase)


def there_and_back(stops: tuple[str, ...]) -> tuple[str, ...]:
    """Return a gradient made into a cycle."""
    return (*stops, *stops[-2::-1])


@lru_cache(maxsize=65_536)
def _period_index(colours: tuple[str, ...], period: int) -> int:
    """Return the place of a period's colour. They repeat, but one too like half the period's is skipped."""
    count = len(colours)
    if period - 2 < count or period % 2:
        return (period - 2) % count
    half = colours[_period_index(colours, period // 2)]
    in_turn = ((period - 2 + skipped) % count for skipped in range(min(count, 12)))
    return max(in_turn, key=lambda index: min(_distance(colours[index], half), _DISTINCT))


@lru_cache(maxsize=4096)
def _distance(first: str, second: str) -> float:
    """Return the distance in OKLab, with little weight on red against green, which many cannot see."""
    lightness, a, b = (
        x - y for x, y in zip(oklab.from_colour(first), oklab.from_colour(second), strict=True)
    )
    return math.hypot(lightness, 0.25 * a, b)
