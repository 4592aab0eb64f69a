"""The times `birth(n)`, which come from the very keys whose times may use them."""

from collections.abc import Callable, Mapping
from functools import cached_property

from animate.errors import InputError
from animate.timeline.relative import birth_number
from animate.timeline.tracks import Tracks


class Times(dict[str, float]):
    """The time of each named key. That of a name such as "birth(2)" comes from the film's `tracks`."""

    def __init__(self, names: Mapping[str, float], tracks: Callable[[], Tracks]) -> None:
        super().__init__(names)
        self._find_tracks = tracks

    @cached_property
    def _tracks(self) -> Tracks:
        return self._find_tracks()

    def __missing__(self, name: str) -> float:
        if (number := birth_number(name)) is None:
            raise KeyError(name)
        return birth_time(self._tracks, number)


def birth_time(tracks: Tracks, number: int) -> float:
    """Return the time of `birth(number)`, and refuse a birth that the film does not have."""
    births = tracks.growth.births()
    if number > len(births):
        tracks.growth.check_defined()
        count = f"only {len(births)}" if births else "none"
        remedy = "A group is born when a move of alpha, phi or branch brings its centre into the range."
        raise InputError(f"there is no birth({number}), since the film has {count}", remedy)
    return births[number - 1][0]
