"""A count of the work that went into pictures."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Stats:
    pictures: int = 0
    surveys: int = 0
    """Pictures whose orbits were followed. The others took them from the picture before."""
    plain_orbits: int = 0
    """What those would take with every sample in every pixel."""
    orbits: int = 0
    """What they took."""
    plain_first_orbits: int = 0
    first_orbits: int = 0
    """The same for the first look at each pixel, where folding alone makes the difference."""
    orbits_s: float = 0.0
    sampling_s: float = 0.0
    colour_s: float = 0.0
    marks_s: float = 0.0
    """These four are summed over threads."""

    def __add__(self, other: "Stats") -> "Stats":
        return Stats(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def lines(self) -> list[str]:
        if not self.surveys:
            return []
        folded = max(1 - self.first_orbits / self.plain_first_orbits, 0)
        spared = max(1 - self.orbits / self.plain_orbits, 0)
        return [
            f"time on all cores: orbits {self.orbits_s:.1f} s, folding and sampling {self.sampling_s:.1f} s,"
            f" colours {self.colour_s:.1f} s, text and annotations {self.marks_s:.1f} s",
            f"folding saved {folded:.0%} of the orbits; with adaptive sampling, {spared:.0%}",
            f"{self.pictures - self.surveys} of {self.pictures} pictures reused the orbits of the one before",
        ]
