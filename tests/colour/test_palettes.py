"""What every palette must keep apart."""

import itertools

import numpy as np
import pytest

from animate import InputError, Scene
from animate.colour import oklab, srgb
from animate.colour.palettes import PALETTES, Blend, colour_map_names, colours

# Complete dichromacy in linear RGB, from Machado, Oliveira and Fernandes (2009).
DICHROMATS = {
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}


@pytest.mark.parametrize("name", [*PALETTES, "magma", "twilight", "viridis"])
def test_a_period_differs_from_its_double(name):
    palette = colours(name)
    assert min(oklab.distance(palette.period(p), palette.period(2 * p)) for p in range(1, 2000)) > 0.1


@pytest.mark.parametrize("vision", DICHROMATS)
def test_colorblind_keeps_periods_apart_for_dichromats(vision):
    def seen(period):
        return srgb.from_light(np.dot(DICHROMATS[vision], srgb.light(colours("colorblind").period(period))))

    assert min(oklab.distance(seen(p), seen(q)) for p, q in itertools.combinations(range(1, 9), 2)) > 0.06
    assert min(oklab.distance(seen(p), seen(2 * p)) for p in range(1, 50)) > 0.1


def test_every_colour_map_makes_a_palette_with_readable_text():
    assert {"magma", "twilight", "viridis_r"} <= set(colour_map_names())
    assert min(oklab.distance(colours(name).ink, colours(name).ground) for name in colour_map_names()) > 0.6


def test_text_stays_readable_between_a_dark_palette_and_a_light_one():
    blends = [colours(Blend("night", "day", amount)) for amount in np.linspace(0.01, 0.99, 25).tolist()]
    assert min(oklab.distance(each.ink, each.ground) for each in blends) > 0.33


def test_a_shadow_keeps_its_saturation():
    for colour in PALETTES["night"].periods:
        before, after = (oklab.from_colour(each) for each in (colour, oklab.shadow(colour, 1)))
        assert after[0] < 0.75 * before[0] and np.hypot(*after[1:]) > 0.58 * np.hypot(*before[1:])


def test_an_unknown_palette_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'magma'"):
        Scene(palette="magmo")
