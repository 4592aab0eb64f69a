"""Text that is pinned to the plane is as sharp as a caption wherever it lies, and glides evenly."""

import numpy as np
import pytest

from animate.colour.palettes import colours
from animate.model.marks import Caption, Label, parse_text
from animate.model.scene import Scene
from animate.overlay import draw_marks
from animate.overlay.card import PILL_EM, pill
from animate.shapes.pixels import draw

TEXT = parse_text(r"newborn satellite $c=\infty$")
SHIFTS = np.arange(8) / 8


def drawn(mark, height):
    """Return the ink above the picture's middle, which leaves out a label's ring."""
    picture = np.zeros((height, height, 3), np.uint8)
    draw_marks(picture, Scene(dim=1), [mark])
    return picture[: int(0.485 * height), :, 1].astype(float)


def labels(height):
    return [
        drawn(Label(text=TEXT, point=shift * (1 + 1j) * 4 / height, side="top"), height) for shift in SHIFTS
    ]


def sharpness(ink):
    return sum((np.diff(ink, axis=axis) ** 2).sum() for axis in (0, 1)) / ink.sum()


@pytest.mark.parametrize("height", [360, 720])
def test_a_label_is_as_sharp_as_a_caption_at_every_fraction_of_a_pixel(height):
    caption = sharpness(drawn(Caption(text=TEXT, position=(0.5, 0.3), size=34 / 42), height))
    assert min(map(sharpness, labels(height))) > 0.85 * caption


def test_a_moving_label_keeps_its_pace_and_its_weight():
    inks = labels(360)
    rows, columns = np.indices(inks[0].shape)
    centres = np.array([((columns - 1j * rows) * ink).sum() / ink.sum() for ink in inks])
    assert np.abs(centres - centres[0] - SHIFTS * (1 + 1j)).max() < 0.03
    assert np.ptp([ink.sum() for ink in inks]) < 0.01 * inks[0].sum()


def test_a_number_does_not_pulse_between_sharp_and_soft_as_it_moves():
    card, found = pill("1234", colours("paper-inverted")), []
    for shift in SHIFTS:
        picture = np.zeros((40, 60, 3), np.uint8)
        draw(picture, [card.centred(30 + 20j + shift * (1 + 1j), 1, 12 / PILL_EM)])
        found.append(sharpness(picture[..., 1].astype(float)))
    assert min(found) > 0.8 * max(found)
