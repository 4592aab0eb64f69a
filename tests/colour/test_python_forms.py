"""matplotlib's colour maps and RGB triples serve as palettes."""

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.colors import ListedColormap

from animate import InputError, Scene, Timeline
from animate.colour.palettes import colours
from animate.timeline import parse

HEX = ("#000000", "#ff8000", "#0000ff")


def test_a_colour_map_has_the_colours_of_its_name():
    assert colours(Scene(palette=colormaps["magma"]).palette) == colours("magma")


@pytest.mark.parametrize("listed", [HEX, HEX[1:2]])
def test_a_colour_map_is_known_by_its_colours_and_not_by_its_name(listed):
    assert set(Scene(palette=ListedColormap(listed, name="magma")).palette.stops) == set(listed)


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 0, 0), (1, 0.5, 0), (0, 0, 1)],
        [[0, 0, 0], [255, 128, 0], [0, 0, 255]],
        ["black", (1, 0.5, 0), "#00f"],
        np.array([[0, 0, 0], [255, 128, 0], [0, 0, 255]], np.uint8),
        np.array([[0, 0, 0, 1], [1, 0.5, 0, 1], [0, 0, 1, 0.5]], np.float32),
    ],
)
def test_triples_are_a_list_of_colours(rows):
    timeline = Timeline(palette=rows)
    assert Scene(palette=rows).palette == timeline.at(0).palette == HEX
    assert parse(timeline.to_toml()) == timeline


def test_a_colour_map_blends_is_saved_and_may_come_from_a_function():
    mine = ListedColormap(HEX, name="mine")
    timeline = Timeline(palette=mine).move(2, palette="day").panel(each={"palette": [mine, "night"]})
    assert timeline.at(1).palette.start.stops == HEX
    assert parse(timeline.to_toml()) == timeline
    assert Timeline(palette=lambda t: mine).at(0).palette.stops == HEX


@pytest.mark.parametrize("row", [(0, 0), (0, -1, 0), (0, 0, 256), (0, 1.5, 0), (0, np.nan, 0), ("r", 0, 0)])
def test_a_bad_triple_is_refused(row):
    with pytest.raises(InputError, match="from 0 to 255"):
        Scene(palette=[(0, 0, 0), row])
