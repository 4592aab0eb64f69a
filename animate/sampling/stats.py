"""A count of the work that went into pictures."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Stats:
    pictures: int = 0
    measured: int = 0
    """The pictures for which any orbit was followed. The others reused the samples of the one before."""
    plain_orbits: int = 0
    """The orbits that all pictures would take with every sample in every pixel."""
    orbits: int = 0
    """The orbits that they took."""
    orbits_s: float = 0.0
    texels_s: float = 0.0
    pixels_s: float = 0.0
    marks_s: float = 0.0
    """These four times are in seconds, summed over the threads."""

    def __add__(self, other: "Stats") -> "Stats":
        return Stats(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def lines(self) -> list[str]:
        if not self.measured:
            return []
        spared = max(1 - self.orbits / self.plain_orbits, 0)
        return [
            f"time on all cores: orbits {self.orbits_s:.1f} s, sampling and colours {self.texels_s:.1f} s,"
            f" pixels {self.pixels_s:.1f} s, text and annotations {self.marks_s:.1f} s",
            f"folding, adaptive sampling and reuse saved {spared:.0%} of the orbits",
            f"{self.pictures - self.measured} of {self.pictures} pictures followed no orbit of their own",
        ]
