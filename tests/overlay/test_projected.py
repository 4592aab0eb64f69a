"""Pinned marks follow a projection, and hide behind the globe."""

import numpy as np
import pytest

from animate import Timeline
from animate.errors import RenderWarning
from animate.overlay import check_film, lay_out
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of
from animate.shapes import Glyphs, Stroke, flattened
from animate.timeline import parse

SIZE = (640, 360)


def drawn(table, options, **scene):
    frame = Timeline(**scene).with_video(readout=False).show(table, **options).key(at=1).frame(0.5)
    return canvas_of(frame.marks[0], frame.scene, SIZE, style_of(frame.scene, SIZE))


def in_plane(canvas):
    points = np.concatenate([path for stroke in canvas.strokes if not stroke.filled for path in stroke.paths])
    return canvas.scene.view.to_plane(SIZE, points.real, points.imag)


@pytest.mark.parametrize("projection", ["inverse", "strip", "sphere"])
def test_straight_marks_bend_with_the_view(projection):
    view = {"projection": projection, "tilt": 0.8, "alpha": 3}
    axes = in_plane(drawn("mirrors", {}, **view))
    assert len(axes) > 20 and np.nanmax(abs(np.sin(2 * np.angle(axes)))) < 0.02
    canvas = drawn("arrow", {"start": "0.6+0.2i", "end": "0.6+0.9i"}, **view)
    assert in_plane(canvas).real == pytest.approx(0.6, abs=0.02) and any(
        each.filled for each in canvas.strokes
    )


def test_the_cut_is_both_edges_of_the_strip_and_no_line_crosses_between_them():
    [cut] = drawn("branch_cut", {}, projection="strip", height=6).strokes
    assert {round(x, 3) for path in cut.paths for x in path.real} == {
        round(320 + k * 60 * np.pi, 3) for k in (-1, 1)
    }
    canvas = drawn("equipotential", {"level": 0.3}, projection="strip", height=6)
    assert max(abs(np.diff(path)).max() for path in canvas.strokes[0].paths) < 10


def test_a_label_hides_behind_the_globe():
    shown = [
        drawn("label", {"point": 0.5, "text": "c"}, projection="sphere", tilt=tilt).cards for tilt in (0, 3)
    ]
    assert [len(cards) for cards in shown] == [1, 0]


@pytest.mark.parametrize(
    ("view", "scale"),
    [
        ({"projection": "inverse", "center": 4}, 1 / 16),
        ({"projection": "inverse", "center": 0.25, "height": 1e-10, "rotation": 1}, 16),
        ({"projection": "strip", "center": 3j}, np.exp(3)),
        ({"projection": "sphere"}, 1 / 2),
    ],
)
def test_the_scale_bar_measures_the_plane_at_the_middle_of_the_view(view, scale):
    frame = Timeline(**view).with_video(readout=False).show("scale_bar").key(at=1).frame(0.5)
    [shown] = lay_out(frame.marks, frame.scene, SIZE)
    shapes = [*flattened(shown.card.shapes)]
    words = "".join(each.text for each in shapes if isinstance(each, Glyphs))
    length = float(words.replace(" × 10", "e").translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")))
    [(left, right)] = [each.paths[0] for each in shapes if isinstance(each, Stroke)]
    assert length == pytest.approx(abs(right - left) * scale * frame.scene.height / SIZE[1], rel=2e-3, abs=0)


@pytest.mark.parametrize("view", ["'inverse'", "'sphere'\ntilt = 'pi'", "'sphere'\ncenter = 2"])
def test_the_scale_bar_is_refused_where_the_middle_is_infinite_or_off_the_globe(view):
    frame = parse(f"[[scale_bar]]\n[video]\nreadout = false\n[scene]\nprojection = {view}").frame(0)
    assert not lay_out(frame.marks, frame.scene, SIZE)
    with pytest.warns(RenderWarning, match=r":1: \[\[scale_bar\]\] is left out: .*no finite scale"):
        check_film([frame])


@pytest.mark.parametrize("tilt", [0, np.pi])
def test_the_unit_circle_is_the_whole_rim_of_a_globe_that_faces_a_pole(tilt):
    canvas = drawn("axes", {}, projection="sphere", tilt=tilt)
    circle = canvas.strokes[0].paths[0]
    assert abs(np.diff(circle)).sum() == pytest.approx(2 * np.pi * SIZE[1] / 4, rel=1e-4)
    assert len(canvas.cards) == 5
