"""A count of the work that went into pictures."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Tally:
    pictures: int = 0
    surveys: int = 0
    """Pictures whose orbits were followed; the others repeated them."""
    uniform_samples: int = 0
    """What those would have taken with neither folding nor adaptive sampling."""
    folded_samples: int = 0
    """What they would have taken with folding alone."""
    orbits: int = 0
    """What they took."""
    orbits_s: float = 0.0
    colour_s: float = 0.0
    marks_s: float = 0.0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def lines(self) -> list[str]:
        return [f"orbits {self.orbits_s:.1f} s"]
