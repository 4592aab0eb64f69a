"""Each pixel takes the share of it that a shape covers."""

import math
from dataclasses import replace

import numpy as np
import pytest
from inks import white_on_black

from animate.model.marks import parse_text
from animate.model.scene import Scene
from animate.shapes import Bitmap, Fill, ShapeGroup, Stroke, Window, bounds, flattened, inked
from animate.shapes.outlines import box, polygons, rim
from animate.shapes.pixels import draw
from animate.typesetting.paragraph import lines


def covered(*shapes, size=(64, 64)):
    return white_on_black(shapes, size)[..., 0] / 255


def line(source):
    return lines(parse_text(source).of(Scene(alpha=-5.25)), 20, None, 999)[0]


@pytest.mark.parametrize("seed", range(8))
def test_a_triangle_covers_what_a_fine_grid_of_points_finds(seed):
    a, b, c = np.random.default_rng(seed).uniform(-4, 20, (3, 2)) @ (1, 1j)
    fine = (np.arange(16 * 32) + 0.5) / 32
    points = fine + 1j * fine[:, None]
    sides = [((points - p) / (q - p)).imag > 0 for p, q in ((a, b), (b, c), (c, a))]
    inside = (np.all(sides, axis=0) | ~np.any(sides, axis=0)).reshape(16, 32, 16, 32).mean(axis=(1, 3))
    assert np.abs(covered(Fill(polygons([[a, b, c]])), size=(16, 16)) - inside).max() < 0.02


def test_boxes_and_rims_have_their_areas():
    def area(width, height, radius):
        return width * height - (4 - math.pi) * radius**2

    assert covered(Fill(box(40 + 30j, 9), at=3.3 + 7.6j)).sum() == pytest.approx(area(40, 30, 9), abs=1)
    assert covered(Fill(rim(40 + 30j, 9, 2))).sum() == pytest.approx(area(40, 30, 9) - area(36, 26, 7), abs=1)
    assert set(np.unique(covered(Fill(box(5 + 4j), at=2 + 2j)))) == {0, 1}


def test_an_outline_widens_whichever_way_it_runs():
    for square in ([0, 4, 4 + 4j, 4j], [0, 4j, 4 + 4j, 4]):
        assert polygons([square]).widened(1).corners == pytest.approx((-1 - 1j, 5 + 5j))


def test_a_line_breaks_at_a_point_that_is_not_a_number():
    picture = np.zeros((20, 64, 3), np.uint8)
    path = 10j + np.array([math.nan, 5, 20, math.nan, math.inf, 40, 55, math.nan])
    draw(picture, [Stroke([path, [math.nan], []], 2, colour="#ffffff")])
    assert np.flatnonzero(picture[10, :, 0] == 255).tolist() == [*range(5, 20), *range(40, 55)]


def test_a_group_fades_as_one_and_gives_its_colour_to_shapes_that_have_none():
    picture = np.zeros((1, 3, 3), np.uint8)
    under, over = Fill(box(2 + 1j)), Fill(box(2 + 1j), at=1, colour="#0000c8")
    draw(picture, [inked("#c80000", [under, over], 0.5)])
    assert picture[0].tolist() == [[100, 0, 0], [0, 0, 100], [0, 0, 100]]


def test_a_bitmap_has_its_own_colours_or_is_the_coverage_of_one():
    picture = np.zeros((1, 2, 4), np.uint8)
    own, coverage = np.uint8([[[200, 100, 0, 128]]]), np.uint8([[128]])
    draw(picture, [Bitmap(own), Bitmap(coverage, at=1, colour="#00ff80")])
    assert picture[0].tolist() == [[100, 50, 0, 128], [0, 128, 64, 128]]


def test_a_window_cuts_off_what_reaches_out_of_it():
    picture = np.zeros((9, 9, 3), np.uint8)
    inside = [Fill(box(20 + 20j), at=-5 - 5j, colour="#ffffff"), Stroke([[-9, 20]], 30, colour="#ffffff")]
    draw(picture, [Window(inside, (3, 2), at=2 + 4j)])
    assert np.argwhere(picture[..., 0]).tolist() == [[y, x] for y in (4, 5) for x in (2, 3, 4)]


def test_scaled_type_is_drawn_at_its_size_and_not_resampled():
    group = ShapeGroup(line("a $x^2$").shapes, 1.5, at=4.25 + 40j)
    leaves = [*flattened([group])]
    assert np.abs(covered(group) - covered(*leaves)).max() < 0.02
    assert bounds([replace(group, scale=3, at=0j)])[1] == pytest.approx(3 * bounds(group.shapes)[1])


def test_shapes_know_their_text_in_the_order_of_reading():
    shapes = [*flattened(line(r"office $\alpha = {alpha}$").shapes)]
    assert "".join(shape.text for shape in shapes) == "office 𝛼=−5.25"
    assert [glyph.text for glyph in shapes[0].glyphs] == ["o", "ffi", "c", "e"]


@pytest.mark.parametrize("notation", ["circle", "roundedbox", "longdiv", "phasorangle"])
def test_a_frame_round_maths_is_a_line_and_is_not_filled(notation):
    frame = next(s for s in flattened(line(rf"$\enclose{{{notation}}}{{XXX}}$").at(8, 40)) if not s.text)
    top_left, bottom_right = bounds([frame])
    extent = bottom_right - top_left
    assert 0.02 < covered(frame, size=(128, 64)).sum() / (extent.real * extent.imag) < 0.25


def test_the_arrow_of_cancelto_slants():
    arrow = next(shape for shape in flattened(line(r"$\cancelto{0}{x}$").shapes) if not shape.text)
    top_left, bottom_right = bounds([arrow])
    assert 0.5 < (bottom_right - top_left).imag / (bottom_right - top_left).real < 1
