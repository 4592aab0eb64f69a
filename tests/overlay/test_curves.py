"""Curves, rays and equipotentials as they are drawn."""

import numpy as np
import pytest

from animate.errors import InputError, RenderWarning
from animate.overlay import check_film, draw_marks
from animate.timeline import parse

SIZE = (480, 270)


def inked(text, t=1):
    """The points of the plane that the marks colour, and the width of a pixel."""
    frame = parse(f"[video]\nreadout = false\nduration = 4\nfade = 0\n{text}\ncolour = 'red'").frame(t)
    picture = np.zeros((SIZE[1], SIZE[0], 3), np.uint8)
    draw_marks(picture, frame.scene, frame.marks)
    rows, columns = np.nonzero(picture[..., 0] > 80)
    return frame.scene.view.to_plane(SIZE, columns + 0.5, rows + 0.5), frame.scene.height / SIZE[1]


def test_a_curve_moves_and_grows():
    points, pixel = inked("[[curve]]\npoints = '(1 + t/2) exp(2pi i s)'\ndrawn = 't/2'")
    assert np.abs(np.abs(points) - 1.5).max() < pixel
    assert points.imag.min() > -pixel and points.real.min() < -1.49


def test_a_curve_breaks_at_jumps_and_poles_and_where_it_has_no_value():
    points, pixel = inked("[[curve]]\npoints = 's + i floor(2s - 0.3) + 0 sqrt(s - 0.2)'")
    assert np.abs(points.imag - np.round(points.imag)).max() < pixel and points.real.min() > 0.2 - pixel
    points, pixel = inked("[[curve]]\npoints = '1/(s - 0.4)'")
    assert np.abs(points).min() > 1 / 0.6 - pixel and np.abs(points).max() > 3.5


@pytest.mark.parametrize("height", [3, 1e-3, 1e-9])
@pytest.mark.parametrize(("angle", "landing"), [("1/3", "-0.75"), ("1/6", "i")])
def test_a_ray_reaches_from_the_edge_to_its_landing_point(angle, landing, height):
    text = f"[scene]\ncenter = '{landing}'\nheight = {height}\n[[ray]]\nangle = '{angle}'\ndrawn = 't - 1'"
    center = parse(text).at(0).center
    assert not len(inked(text, 1)[0])
    early, pixel = inked(text, 1.3)
    assert np.abs(early - center).min() > height / 5
    assert np.abs(inked(text, 1.999)[0] - center).min() < 1.5 * pixel


def test_an_equipotential_of_the_unit_circle_is_a_circle():
    points, pixel = inked("[scene]\njulia = 0\n[[equipotential]]\nlevel = 'log(1.5)'\nthickness = 2")
    assert np.abs(np.abs(points) - 1.5).max() < 1.1 * pixel and abs(points.mean()) < pixel


def test_a_ray_of_another_map_says_what_it_needs():
    with pytest.warns(RenderWarning, match="needs a polynomial"):
        check_film([parse("[scene]\nalpha = 2.5\n[[ray]]\nangle = 0").frame(0)])


@pytest.mark.parametrize(
    "line", ["[[curve]]\npoints = 'x + s'", "[[curve]]\npoints = 's/0'", "[[ray]]\nangle = '1/0'"]
)
def test_a_mistake_has_its_line(line):
    with pytest.raises(InputError, match=":2"):
        parse(line)
