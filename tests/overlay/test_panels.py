"""Panels, markers, diagrams and cross-fades, as painted."""

import numpy as np
import pytest

from animate import Scene, Timeline, measure, still
from animate.compose import Renderer
from animate.compose import layers as composing
from animate.compose.bifurcation import Diagram, orbit_coverage
from animate.compose.panes import panes
from animate.model.settings import RenderSettings
from animate.shapes import inked

SIZE = (480, 270)


def slices(area):
    return np.s_[area.top : area.top + area.size[1], area.left : area.left + area.size[0]]


def film(**scene):
    return Timeline(**{"alpha": -2, "iterations": 50} | scene).with_video(readout=False, fade=1)


def painted(frame, size=SIZE):
    return Renderer(RenderSettings(size, samples=1)).render(frame)


def test_each_panel_is_the_still_of_its_scene():
    frame = film().panel(each={"alpha": [-2.5, -3.5, -4.5]}).frame(0)
    picture = painted(frame)
    for pane in panes(frame.grid, SIZE):
        assert np.array_equal(
            picture[slices(pane.picture)], still(pane.frame.scene, pane.picture.size, samples=1)
        )


@pytest.mark.parametrize("size", [(1, 1), (16, 9), (533, 7), (54, 96)])
def test_a_tiny_frame_is_no_fault(size):
    frame = film().panel(each={"height": [1, 2]}).show("bifurcation").caption("A").frame(0)
    assert painted(frame, size).shape == (size[1], size[0], 3)


def test_a_cross_fade_lies_between_its_two_pictures():
    talk = film(alpha=-2.5).move(2, conjugate=True)
    before, half, after = (painted(talk.frame(t)).astype(float) for t in (1, 1.5, 2))
    assert np.abs(before - after).max() > 100
    assert np.abs(half - (before + after) / 2).max() <= 1


def test_a_hold_draws_its_marks_once_and_a_fade_iterates_nothing(monkeypatch):
    drawn = []
    monkeypatch.setattr(
        composing, "shapes_of", lambda marks, *_, **__: drawn.append(marks) or [inked(None, ())] * len(marks)
    )
    talk = film().hold(2).caption("A").hold(3)
    renderer = Renderer(RenderSettings((64, 36), samples=1))
    pictures = list(renderer.render_all(map(talk.frame, [0, 1, 2, 2.5, 3, 4, 5])))
    assert ([len(marks) for marks in drawn], renderer.stats.measured) == ([0, 1, 1], 1)
    assert pictures[-1] is pictures[-2] and not np.shares_memory(pictures[0], pictures[-1])


@pytest.mark.parametrize(("height", "rotation"), [(1.5, 0), (0.7, 1)])
def test_the_marker_lies_on_the_c_of_the_julia_set(height, rotation):
    """At c = -1 the second step lands on the pole, so the measured island of that step is centred there."""
    view = {"julia": "none", "center": "-0.9+0.07i", "height": height, "rotation": rotation}
    talk = film(julia=-0.5, escape_radius=400).panel(**view).panel().move(1, julia=-1)
    marked = talk.show("marker", at=0).frame(1)
    plane, julia = panes(marked.grid, SIZE)
    island = np.argwhere(measure(plane.frame.scene, plane.picture.size).escape == 2)
    changed = (painted(marked) != painted(talk.frame(1))).any(axis=2)
    ring = np.argwhere(changed[slices(plane.picture)])
    assert len(island) > 10 and not changed[slices(julia.picture)].any()
    assert np.abs((ring.min(axis=0) + ring.max(axis=0)) / 2 - island.mean(axis=0)).max() < 1


@pytest.mark.parametrize(("center", "height"), [(-1.03, 0.05), (-1.0004 + 0.0001j, 0.001)])
def test_the_diagram_meets_zero_under_the_centre_of_a_bud(center, height):
    """The same island, and the branch of the superstable cycle that passes through x = 0."""
    size = (481, 274)
    talk = film(center=center, height=height, escape_radius=(40 / height) ** 2)
    frame = talk.show("bifurcation", span=3 * height).frame(0)
    (pane,) = panes(frame.grid, size)
    island = np.argwhere(measure(pane.frame.scene, pane.picture.size).escape == 2)
    diagram = painted(frame, size)[slices(pane.diagram)]
    middle = diagram[len(diagram) // 2, 40:, 0] > 128  # to the right of its caption
    assert len(island) > 3 and 0 < middle.sum() < 12
    assert abs(40 + np.flatnonzero(middle).mean() - island[:, 1].mean()) < 1


def test_the_diagram_forks_where_the_measured_period_doubles():
    scene, size = Scene(alpha=-2, method="period", iterations=2000, center=-0.66, height=0.001), (200, 201)
    periods = measure(scene, (size[0], 1)).period[0]
    diagram = orbit_coverage(Diagram(scene, 0.001, 1.2, size, (480, 270)))
    lit = diagram[115:185] > 128
    branches = (lit[1:] & ~lit[:-1]).sum(axis=0)
    assert abs(np.flatnonzero(branches == 2).max() - np.flatnonzero(periods == 4).max()) <= 1
