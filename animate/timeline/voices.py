"""A timeline's voices, whose lengths come from their sound."""

from dataclasses import dataclass

from animate.timeline.tables import Entry


@dataclass(frozen=True)
class Voice:
    """A [[voice]] with its times in seconds. `entry` is its table."""

    name: str | None
    start: float
    end: float
    entry: Entry
