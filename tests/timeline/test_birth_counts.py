"""A frame at the time of a birth already counts the newborn."""

from pathlib import Path

import animate
from animate import theory
from animate.timeline import storyboard_of


def test_the_count_has_risen_at_each_birth():
    film = animate.load(Path(__file__).parents[2] / "timelines" / "births.toml")
    counts = [storyboard_of(film).tracks.growth.count(birth.t) for birth in theory.births(film)]
    assert counts == [2, 3, 4, 5, 6, 7, 8]
