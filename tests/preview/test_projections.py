"""Panning, zooming, probing and dragging in the editor under each projection."""

import numpy as np
import pytest
from editor_page import drag, point_under_cursor, saved, says, settled, spot

import animate

pytestmark = pytest.mark.slow

SIZE = (320, 180)
FILM = """
[video]
size = "320x180"
readout = false
samples = 1
[scene]
iterations = 40
height = 2.4
projection = "{}"
[[key]]
at = 1
[[label]]
point = "{}"
text = "here"
"""


def point_at(scene, across, down):
    return complex(scene.view.to_plane(SIZE, across * SIZE[0], down * SIZE[1]))


@pytest.mark.parametrize("projection", ["inverse", "strip", "sphere"])
def test_points_go_through_the_projection(page, file, start, projection):
    scene = animate.Scene(height=2.4, projection=projection)
    file.write_text(FILM.format(projection, "{0.real}{0.imag:+}i".format(point_at(scene, 0.4, 0.3))))
    page.goto(start())
    settled(page)
    assert page.get_by_label("projection", exact=True).input_value() == projection

    page.wait_for_selector("#handles .dot", state="attached")
    drag(page, spot(page, "#picture", 0.4, 0.3), spot(page, "#picture", 0.6, 0.7))
    says(page, "#status", "unsaved")
    saved(page)
    (label,) = animate.load(file).frame(0.5).marks
    assert scene.view.to_frame(SIZE, label.point) == pytest.approx((192, 126), abs=1)

    # A pan takes a point along, and a zoom about that point leaves it there.
    point, there = point_at(scene, 0.45, 0.35), spot(page, "#picture", 0.35, 0.25)
    settled(page)
    drag(page, spot(page, "#picture", 0.45, 0.35), there)
    page.mouse.wheel(0, -300)
    page.wait_for_selector(".changed [aria-label=height]")
    settled(page)
    page.mouse.move(*np.add(there, 1).tolist())
    assert point_under_cursor(page) == pytest.approx(point, rel=0.03)

    page.mouse.click(*there)
    page.wait_for_selector(".changed [aria-label=julia]")
    julia = page.get_by_label("julia", exact=True).input_value()
    assert complex(julia.replace("i", "j")) == pytest.approx(point, rel=0.03)
    assert page.get_by_label("projection", exact=True).input_value() == "plane"


def test_beside_the_globe_there_is_no_point(page, file, start):
    file.write_text(FILM.format("sphere", 0))
    page.goto(start())
    settled(page)
    page.mouse.move(*spot(page, "#picture", 0.6, 0.7))
    says(page, "#point", "c =")
    page.mouse.click(*spot(page, "#picture", 0.03, 0.1))
    page.wait_for_selector("#point:empty", state="attached")
    assert page.locator(".row.changed").count() == 0
