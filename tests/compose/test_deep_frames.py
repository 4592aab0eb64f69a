"""Deep frames through the renderer: shared samples, shared references, and the change from float64."""

from dataclasses import replace

import numpy as np
import pytest
from deep_places import scene_of

import animate
from animate import Timeline
from animate.kernel import perturbation, references
from animate.model.depth import anchor_of

pytestmark = pytest.mark.slow
SIZE = (96, 54)


def test_nothing_changes_where_perturbation_starts():
    scene = scene_of("conjugate -5.5")
    switch = 256 * 2.0**-53 * SIZE[1]
    above, below = (replace(scene, height=switch * factor) for factor in (1.000001, 0.999999))
    assert anchor_of(above, SIZE) is None and anchor_of(below, SIZE)
    first, second = (animate.still(each, size=SIZE, samples=4).astype(float) for each in (above, below))
    assert np.abs(first - second).mean() < 0.1 * first.std(axis=(0, 1)).mean()


def test_a_zoom_follows_one_reference(tmp_path):
    scene = scene_of("conjugate -5.5")
    maps = {name: getattr(scene, name) for name in ("alpha", "conjugate", "phi", "branch", "iterations")}
    start = replace(scene, height=2e-40).view.to_plane(SIZE, 30, 20)
    zoom = Timeline(**maps, center=start, height=2e-40).key(
        1, center=scene.center, height=1e-40, ease="linear"
    )
    assert zoom.frame(0.5).camera
    references._kept.clear()
    perturbation._tables.clear()
    animate.render(zoom, tmp_path / "zoom.mp4", size=SIZE, samples=4, start=0.4, stop=0.6)
    assert len(references._kept) == 1
