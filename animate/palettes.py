"""The named palettes, as sRGB colours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Palette:
    ground: str
    """Orbits that stay bounded, and period 1."""
    glow: str
    """The ground where it is about to lose its stability."""
    chaos: str
    """Orbits with no period."""
    escape: tuple[str, ...]
    """From the first step to the late ones."""
    periods: tuple[str, ...]
    """Periods 2, 3, ..., repeating."""
    ink: str
    """Text and lines."""
    accent: str
    """Annotations that must stand out from the ink."""


_NIGHT = Palette(
    ground="#060c1a",
    glow="#1d4585",
    chaos="#0a0a10",
    escape=("#ffeab0", "#ffb070", "#f4626a", "#b8348c", "#5c2a8c"),
    periods=("#f5a73b", "#ec5a3c", "#25b9ad", "#a26be0", "#93c83e", "#f0699f", "#4aa3f0", "#f2dc5d"),
    ink="#f2f4f8",
    accent="#6fe3ff",
)

PALETTES = dict.fromkeys(["night", "day", "colorblind", "paper", "paper-inverted"], _NIGHT)
