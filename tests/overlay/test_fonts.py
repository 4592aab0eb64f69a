"""The film's font reaches every word and number."""

import numpy as np
import pytest

from animate import Timeline
from animate.compose.layers import frame_shapes, layers_of
from animate.compose.printing import printed
from animate.model.settings import RenderSettings
from animate.shapes import Glyphs, flattened

SETTINGS = RenderSettings((960, 540))
FILM = Timeline(method="period").with_video(font="sans", readout=False, duration=1)
FAMILY = 1  # The number of this name in a font.


def families(frame):
    """Return the families of the fonts that set a frame's letters and digits."""
    made = dict.fromkeys(layers_of(frame, SETTINGS.size, SETTINGS), np.zeros((1, 1, 3), np.uint8))
    words = [
        s for s in flattened(frame_shapes(frame, SETTINGS.size, SETTINGS, made)) if isinstance(s, Glyphs)
    ]
    return {each.font.face.get_name(FAMILY) for each in words if any(map(str.isalnum, each.text))}


@pytest.mark.parametrize(
    "film",
    [
        *map(FILM.show, ["readout", "legend", "axes", "dial", "scale_bar", "periods", "bifurcation"]),
        FILM.with_video(readout=True),
        FILM.show("ray", angle="1/3", show_angle=True),
        FILM.show("graph", y="t"),
    ],
)
def test_sans_reaches_the_numbers_of_every_mark(film):
    assert families(film.frame(0.5)) == {"Noto Sans"}


def test_sans_reaches_the_axes_and_the_letters_of_a_figure():
    for film in (FILM.show("axes"), FILM.show("panel", each={"alpha": [2, 3]})):
        assert families(printed(film.frame(0.5), SETTINGS.size, 480)) == {"Noto Sans"}
