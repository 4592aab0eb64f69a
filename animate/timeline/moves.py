"""A move: the part of a key that concerns one parameter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from animate.timeline.clock import elapsed
from animate.timeline.easing import Ease
from animate.timeline.source import Place


@dataclass(frozen=True)
class Move:
    """One parameter's way to `value`, between two times."""

    start: float
    end: float
    value: Any
    ease: Ease
    place: Place

    @cached_property
    def seconds(self) -> float:
        return elapsed(self.start, self.end)

    def share(self, t: float) -> float:
        """Return how much of the move's time has passed at `t`."""
        return min(elapsed(self.start, t) / self.seconds, 1.0)

    @property
    def jumps(self) -> bool:
        return self.ease == "step" or not self.seconds
