"""The palettes: which colour stands for which escape step and period. Nothing here depends on a frame."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from animate.colour.srgb import blend, brightness, gradient

HUES = 55
"""Periods this far apart have the same colour in every palette."""

Colours = str | tuple[str, ...]
"""A palette's name, or a gradient of `#rrggbb` colours."""


@dataclass(frozen=True)
class Blend:
    """A palette on its way from `start` (amount 0) to `end` (amount 1)."""

    start: Colours
    end: Colours
    amount: float


def island_place(step: float) -> float:
    """Where a step lies in `Palette.escape`. Late steps are many and tiny, so they share its dim end."""
    return 1 - math.exp(-math.log2(step) / 2.6)


def diverging_place(step: float) -> float:
    """Where a step lies in `Palette.diverge`. It swings to and fro, and leaves the end to the edges."""
    swing = math.log2(step) / 5
    return 0.56 * (swing if swing < 1 else 1 - 0.75 * abs((1.8 * swing - 0.8) % 2 - 1))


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
    """For α < 0, where escapes are islands: from the first step to the late ones."""
    diverge: tuple[str, ...]
    """For α > 0, where escapes surround the set: from far away to its edge."""
    periods: tuple[str, ...]
    """Periods 2, 3, ..., repeating. With an odd number of them, a period and its double differ."""
    ink: str
    """Text and lines."""
    accent: str
    """Annotations that must stand out from the ink."""
    relief: float = 1.0
    """How strongly stability shades a period's colour; 0 is flat."""

    def period(self, period: int) -> str:
        if period < 2:
            return self.ground if period else self.chaos
        return self.periods[(period - 2) % HUES % len(self.periods)]

    def escape_step(self, step: float, diverging: bool = False) -> str:
        """The colour of an orbit that escapes at `step`, which may be fractional."""
        if diverging:
            return gradient(self.diverge, diverging_place(step))
        return gradient(self.escape, island_place(step))


_PAPER = Palette(
    ground="#ffffff",
    glow="#ffffff",
    chaos="#000000",
    escape=("#000000",),
    diverge=("#000000",),
    periods=("#bdbdbd", "#525252", "#e0e0e0", "#858585", "#303030"),
    ink="#000000",
    accent="#707070",
    relief=0.0,
)

PALETTES = {
    "night": Palette(
        ground="#060c1a",
        glow="#1f4c94",
        chaos="#0b0a14",
        escape=("#fff0bd", "#ffb36b", "#f9656a", "#cc3a90", "#7a34a8", "#3b2a80"),
        diverge=("#060c1a", "#0b1a3c", "#28358a", "#a83a98", "#fb7c62", "#fff0bd"),
        periods=(
            "#f7a938",
            "#ee5a3c",
            "#22bdb0",
            "#a56de6",
            "#96cc3c",
            "#f56aa3",
            "#48a5f5",
            "#f5e05c",
            "#3fd08a",
            "#d94fd0",
            "#c9d4ff",
        ),
        ink="#f2f4f8",
        accent="#6fe3ff",
    ),
    "day": Palette(
        ground="#fbf9f4",
        glow="#a9cbee",
        chaos="#2a2838",
        escape=("#f29a1f", "#e0482f", "#b01f62", "#62238c", "#232c7a", "#141a45"),
        diverge=("#fbf9f4", "#f1eee6", "#b5d2ee", "#e9894a", "#a81f62", "#1a1c54"),
        periods=(
            "#f5a623",
            "#dd4327",
            "#0fa398",
            "#8a4fd6",
            "#77b320",
            "#e84f92",
            "#2484dc",
            "#dcc020",
            "#1f8f55",
            "#b82fb0",
            "#6f7fb8",
        ),
        ink="#16192b",
        accent="#00729e",
        relief=0.6,
    ),
    # Periods take the colours of Okabe and Ito's Color Universal Design; escapes vary from yellow to blue.
    "colorblind": Palette(
        ground="#070b14",
        glow="#27405f",
        chaos="#000000",
        escape=("#fff3b0", "#f0c93c", "#b3a369", "#5f86b5", "#2a5599", "#182f66"),
        diverge=("#070b14", "#0e1c38", "#22498a", "#6f8fb5", "#e6c245", "#fff8d0"),
        periods=("#e69f00", "#56b4e9", "#d55e00", "#f0e442", "#0072b2", "#cc79a7", "#009e73"),
        ink="#f5f5f5",
        accent="#8fd4ff",
        relief=0.6,
    ),
    "paper": _PAPER,
    "paper-inverted": replace(
        _PAPER,
        ground="#000000",
        glow="#000000",
        chaos="#ffffff",
        escape=("#ffffff",),
        diverge=("#ffffff",),
        ink="#ffffff",
        accent="#a0a0a0",
    ),
}


def _from_list(listed: tuple[str, ...]) -> Palette:
    """The first colour is the ground; the others run through the escape steps and the periods."""
    ground, rest = listed[0], listed[1:] or listed
    like = PALETTES["day" if brightness(ground) > 0.3 else "night"]
    return replace(
        like,
        ground=ground,
        glow=blend(ground, rest[-1], 0.3),
        chaos=blend(ground, "#000000", 0.5),
        escape=rest,
        diverge=(ground, *reversed(rest)),
        periods=rest,
    )


@lru_cache(maxsize=64)
def colours(palette: Colours | Blend) -> Palette:
    """The colours of a scene's `palette`."""
    if isinstance(palette, str):
        return PALETTES[palette]
    if isinstance(palette, tuple):
        return _from_list(palette)
    start, end, amount = colours(palette.start), colours(palette.end), palette.amount

    def mixed(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
        stops = math.lcm(max(len(first) - 1, 1), max(len(second) - 1, 1))
        places = [stop / stops for stop in range(stops + 1)]
        return tuple(blend(gradient(first, place), gradient(second, place), amount) for place in places)

    periods = range(2, 2 + HUES)
    return Palette(
        ground=blend(start.ground, end.ground, amount),
        glow=blend(start.glow, end.glow, amount),
        chaos=blend(start.chaos, end.chaos, amount),
        escape=mixed(start.escape, end.escape),
        diverge=mixed(start.diverge, end.diverge),
        periods=tuple(blend(start.period(p), end.period(p), amount) for p in periods),
        ink=blend(start.ink, end.ink, amount),
        accent=blend(start.accent, end.accent, amount),
        relief=start.relief + amount * (end.relief - start.relief),
    )
