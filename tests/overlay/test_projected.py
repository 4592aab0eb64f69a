"""Pinned marks follow a projection, and hide behind the globe."""

import numpy as np
import pytest

from animate import Timeline
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of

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
